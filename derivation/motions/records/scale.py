"""What a record's numbers stand for: their unit, and any factor that its header gives."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from catalog.errors import UnitError
from catalog.files import split_header
from catalog.measures.spellings import kind_of, mentions, tidy
from derivation.motions.records.numbers import DECIMAL, decimal
from derivation.motions.records.record import GRAVITY

_PER_S2 = r"\s?(?:/\s?s(?:ec)?\s?(?:\^?2|²|\*\*2|/\s?s(?:ec)?)|[ .·*]?s(?:\^?-2|⁻²)|ps2)"
_UNITS = {  # name: spellings, size in g
    "g": (r"g(?:'?s)?", 1.0),
    "m/s2": (rf"m{_PER_S2}|m_s2|ms2", 1 / GRAVITY),
    "cm/s2": (rf"cm{_PER_S2}|cm_?s2|gals?", 0.01 / GRAVITY),
    "mm/s2": (rf"mm{_PER_S2}|mm_?s2", 0.001 / GRAVITY),
    "um/s2": (rf"[uµμ]m{_PER_S2}", 1e-6 / GRAVITY),
    "nm/s2": (rf"nm{_PER_S2}", 1e-9 / GRAVITY),
    "in/s2": (rf"in(?:ch|ches)?{_PER_S2}", 0.0254 / GRAVITY),
    "ft/s2": (rf"ft{_PER_S2}", 0.3048 / GRAVITY),
    "%g": (r"(?:%|percent)\s?(?:of )?g", 0.01),
    "mg": (r"mg|milli-?g", 0.001),
    "ug": (r"[uµμ]g|micro-?g", 1e-6),
    "mgal": (r"mgal", 1e-5 / GRAVITY),
}
UNIT = rf"(?P<unit>{'|'.join(spelling for spelling, _ in _UNITS.values())})(?![^\W_]|\^)"

_NUMBER = rf"(?P<number>10\s?(?:\^|\*\*)\s?[-+]?\d|10-\d|{DECIMAL})"
# Tenths of g are "0.1 g" or "g/10". "g x 10" is written for tenths as often as for tens.
_MULTIPLE = rf"(?:{_NUMBER}\s*[*x×]?\s*)?{UNIT}(?:\s*/\s*(?P<over>{DECIMAL}))?"
_MULTIPLIED = re.compile(r"[\s)\]]*[*x×/]\s*\d", re.I)
_LEAD = r"\bunits?(?: of acc[a-z]*| of| are| is| in)?|(?<![a-z])acc[a-z.]*"
_SERIES = r"\b(?:acc[a-z]*|data|values?|amplitudes?|samples|series|record|motion)[a-z ]{0,30} in"
_STATED = re.compile(rf"(?:{_LEAD}|{_SERIES})[\s:=_/(\[]+{_MULTIPLE}", re.I)
_POWER = re.compile(
    r"(?<![a-z])(?:[x×*]|times)\s*(?:10|1e|0?\.0*1)|10\s?(?:\^|\*\*)|(?:ten|hundred|thousand)ths",
    re.I,
)
_ALONE = re.compile(rf"(?:^|(?<=[\s,;:=_/(\[])){_MULTIPLE}(?![\s)\]]*[:=]?\s*[-\d.])", re.I)
_LABELLED = re.compile(rf"(?:[(\[_/,]|\s(?!\d))\s*{_MULTIPLE}\s*[)\]]?$", re.I)
_ABOUT_UNITS = re.compile(r"^\W*(?:\w+[ _])?units?\s*[:=]\s*\S|\bin units of\b", re.I)
_FOREIGN = re.compile(
    r"(?<![a-z])acc[a-z.]*\s*[(\[]\s*(?:[^)\]]*[/^*×][^)\]]*|m?v|volts?|counts?|%|x\s?\d+)\s*[)\]]",
    re.I,
)
# These lines may quote another unit than that of the series.
_ASIDE = re.compile(r"\W*(pg[avd]|peak|m(ax|in)|full[ _-]?scale|range|trigger|rms)", re.I)

_FACTOR = r"scal(?:e|ing)[ _-]?fac(?:tor)?|(?<!full.)scale(?=\s*[:=])|conversion[ _]factor"
_SCALING = re.compile(
    rf"{_FACTOR}|^\W*fa(?:[ck]tor|cteur|ttore)|multipli(?:er|ed by|cation)"
    r"|(?:multiply|divided?|scaled)\b.{0,20} by",
    re.I,
)
_INSTRUMENT = re.compile(r"\b(?:counts|lsb|gain|sensitivity|calib)|(?:/|per |1 )count\b", re.I)
_COUNT = r"(?:counts?|lsb|digits?|bit)"
_PER_COUNT = (
    rf"(?:{_FACTOR})[\s:=]+{_NUMBER}\s*\(?{UNIT}\)?(?:\s*/\s*(?P<over>{DECIMAL}))?\W*$",
    rf"{_NUMBER}\s*[(\[]?{UNIT}\)?\s*(?:/|per)\s*{_COUNT}",
    rf"\b1\s*{_COUNT}\s*=\s*{_NUMBER}\s*{UNIT}",
    rf"[(\[]{UNIT}\s*(?:/|per)\s*{_COUNT}[)\]][\s:=]+{_NUMBER}",
    rf"(?P<over>{DECIMAL})\s*[(\[]?{_COUNT}\s*(?:/|per)\s*\(?{UNIT}",
    rf"[(\[]{_COUNT}\s*(?:/|per)\s*\(?{UNIT}\)?[)\]][\s:=]+(?P<over>{DECIMAL})",
)


@dataclass(frozen=True)
class Scale:
    """A number in the file, times `factor`, is an acceleration in `unit`."""

    unit: str | None = None
    factor: float | None = None
    doubt: str | None = None
    """A line that bears on the scale, and that we cannot apply with certainty."""
    candidates: tuple[str, ...] = ()
    """The units of a header that names several."""


def unit_name(text: str) -> str:
    """Our name for a unit of acceleration, however it is spelled."""
    for name, (spelling, _) in _UNITS.items():
        if re.fullmatch(spelling, _respelt(text.strip()), re.I):
            return name
    raise UnitError(f"{text!r} is no unit of acceleration. Choose from: {', '.join(_UNITS)}.")


def _respelt(text: str) -> str:
    """The text with each unit of acceleration that tables know written as records write it."""
    plain = tidy(text)
    for one in reversed(list(mentions(plain, "g"))):
        words = plain[one.start : one.end]
        if kind_of(one.unit) == "acceleration" and not re.fullmatch(
            rf"{UNIT}|g ?/ ?100", words, re.I
        ):
            text = plain = plain[: one.start] + one.unit + plain[one.end :]
    return text


def unit_in_g(unit: str) -> float:
    """The size of a unit of acceleration, in g."""
    return _UNITS[unit_name(unit)][1]


def label_scale(label: str) -> Scale | None:
    """The scale in a column's label, such as "NS (cm/s2)", "acc_g" or "EW [0.001 g]"."""
    # A number in the label may be a factor, which only a record can have.
    header = split_header(label, "g")
    known = re.fullmatch(UNIT, header.unit or "")
    if known and not re.search(r"(?<![^\W_])\d", header.name):
        return Scale(unit_name(known[0]))
    found = _LABELLED.search(_respelt(label))
    return Scale(unit_name(found["unit"]), _factor(found)) if found else None


def stated_scale(header: Sequence[str], label: str, whole: bool) -> Scale:
    """What the header and a column's label say of its numbers, which may all be `whole`.

    A processed record often still names its instrument's sensitivity, so such a line counts
    only above whole numbers.
    """
    lines = [_respelt(line) for line in header if not _ASIDE.match(line)]
    scaling = [ln for ln in lines if _SCALING.search(ln) or (whole and _INSTRUMENT.search(ln))]
    plain = label_scale(label) or _stated_unit([line for line in lines if line not in scaling])
    if not (scaling := [line for line in scaling if not _changes_nothing(line)]):
        about = (line for line in lines if _ALONE.search(line) or re.search(_LEAD, line, re.I))
        power = None if plain.factor else next(filter(_POWER.search, about), None)
        return replace(plain, doubt=plain.doubt or power)
    given = {scale for line in scaling if (scale := _per_count(line, plain.unit))}
    understood = all(_per_count(ln, plain.unit) or not re.search(r"\d", ln) for ln in scaling)
    if whole and understood and len(given) == 1 and plain.factor is None:
        return given.pop()
    return Scale(plain.unit, doubt=scaling[0], candidates=plain.candidates)


def _changes_nothing(line: str) -> bool:
    """A field that is empty, or a factor of one."""
    return bool(re.search(r"[:=]\W*$|[a-z][\s:=]+1(?:[.,]0*)?(?:e[-+]?0+)?[\s,;]*$", line, re.I))


def _per_count(line: str, unit: str | None) -> Scale | None:
    for pattern in _PER_COUNT:
        if found := re.search(pattern, line, re.I):
            factor = _factor(found)
            return Scale(unit_name(found["unit"]), factor) if factor else None
    # A factor above one may as well be a divisor, or one that was applied to make whole numbers.
    bare = re.search(rf"(?:{_FACTOR}|multiplier)[\s:=]+{_NUMBER}[\s,;]*$", line, re.I)
    return Scale(unit, factor) if bare and 0 < (factor := _factor(bare) or 0) < 1 else None


def _factor(found: re.Match[str]) -> float | None:
    number, over = (found.groupdict().get(name) for name in ("number", "over"))
    if not number and not over:
        return None
    power = re.fullmatch(r"10[\s^*]*([-+]\d|(?<!0)\d)", number or "")
    times = 10.0 ** int(power[1]) if power else decimal(number or "1")
    return times / divisor if (divisor := decimal(over or "1")) else 0.0


def _stated_unit(lines: list[str]) -> Scale:
    found = [(line, match) for line in lines for match in _STATED.finditer(line)]
    # "Acceleration: 0.3 g" gives a value, and only "units of 0.001 g" a unit.
    found = [
        (ln, m) for ln, m in found if not m["number"] or re.search(r"unit|in |[(\[]", m[0], re.I)
    ]
    found = found or [(line, match) for line in lines for match in _mentions(line)]
    scales = {Scale(unit_name(match["unit"]), _factor(match)) for _, match in found}
    doubts = [line for line, match in found if _MULTIPLIED.match(line, match.end())]
    if not found:
        doubts = [line for line in lines if _ABOUT_UNITS.search(line) or _FOREIGN.search(line)]
    if len(scales) == 1 and not doubts:
        return scales.pop()
    doubts += [line for line, match in found if _factor(match) is not None]
    units = tuple(sorted({scale.unit or "" for scale in scales}))
    return Scale(doubt=next(iter(doubts), None), candidates=units)


def _mentions(line: str) -> list[re.Match[str]]:
    """Units that stand by themselves. A lone letter g is one only in brackets or after "units"."""
    return [
        found
        for found in _ALONE.finditer(line)
        if (bracketed := line[: found.start()].rstrip().endswith(("(", "["))) or not found["number"]
        if bracketed or len(found["unit"]) > 2 or _ABOUT_UNITS.search(line)
    ]
