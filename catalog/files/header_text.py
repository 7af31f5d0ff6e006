"""The name and the unit in the text of one header. `headers` explains the use."""

import difflib
import re
from dataclasses import dataclass
from functools import lru_cache

from catalog.errors import UnitError
from catalog.measures.spellings import Mention, kind_of, mentions, spelling, tidy
from catalog.measures.units import unit_factor

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|<([^<>]*)>|\(((?:[^()]|\([^()]*\))*)\)")
_CUE = re.compile(r"(?:(?<![^\W_])(?:in[ _]units[ _]of|units?|in|en)[ _:=-]+)$", re.I)
_AFTER_NUMBER = re.compile(r"(?<![^\W_])(\d+(?:[.,]\d+)?)[ _-]?$")
# What brackets may hold without it being a unit: periods, a damping ratio, a span of years.
_QUALIFIER = re.compile(
    r"(?:(?:T[\w*]{0,3} ?= ?)?[\d.]+ ?(?:s|sec|% ?(?:damp\w*)?|years?|yrs?)?|T[\w*]{0,3}"
    r"|groningen|(?:GM)?RotD\d+|GM|[-,; ])+",
    re.I,
)
_SCALE = re.compile(
    r"(?:(?<![^\W\d_])x|[×*/]) ?(?:10+|0[.,]0*1)(?![\d.,])\S*|10 ?(?:\^|\*\*) ?[-+(]?\d\S*"
    r"|(?<![^\W_])(?:10-\d|1e[-+]?\d+|e-\d+|(?:tenth|hundredth|thousandth|hundred|thousand)s?"
    r"|ln|log(?:10)?)(?![^\W_])|^(?:ln|log)(?=pg|s[ad]|im)",
    re.I,
)
_POWER_OF_TEN = re.compile(r"10+|0[.,]0*1")
_SPECTRAL = re.compile(r"(?:avg|p)?_?s_?[adv](?![a-z])", re.I)
_STEM = re.compile(
    r"(?:depth|height|displacement|disp|settlement|acceleration|accel|acc|velocity|speed|drift"
    r"|shear|period|intensity|(?<![a-z])(?:pg[avd]|s[avd]|im))(?=[a-z])",
    re.I,
)
_DERIVED = re.compile(
    r"\d|(?<![a-z])(?:std\w*|sd|sigma|beta|cov|dev\w*|err\w*|uncert\w*|var\w*|min|low\w*|upper)(?![a-z])",
    re.I,
)
_LONG_WORDS = ("millimetres", "centimetres", "decimetres", "metres", "meters", "inches", "percent")
# pint knows these as lengths, but a header means something else by them.
_PLAIN_WORDS = ("in", "point", "points", "link", "chain", "hand", "dam", "rod", "am", "pm", "th")
_ODD = re.compile(r"(?:cm|mm|ft)[a-z]{1,3}|[a-z]{3,}s|[^\0-\u024f]{1,3}|\"", re.I)
_NO_UNIT = re.compile(
    r"\w*(?:ss|is|us|ies|ings|ments|tions|gs)|(?:depth|height|level|value|threshold|limit|result"
    r"|speed|gust|period|state|record|mean|site|house|wall|mark|stripe|bin|floor)s",
    re.I,
)
_EDGE = " _,;:/=-"


@dataclass(frozen=True)
class Header:
    """`name` is the header less its unit. `unread` may be a unit, but is not understood."""

    name: str
    unit: str | None = None  # in one spelling; "" for `[-]`, and None if none is stated
    unread: str = ""
    lead: str = ""  # what comes before the unit


@lru_cache(maxsize=4096)
def split_header(text: str, like: str | None = None) -> Header:
    """Part `Sd_cm` or `Sd [cm] mean` into a name and a unit. `SA(0.3 s)` is a name alone.

    `like` is any unit of the quantity that the column should hold. With it, a lone letter that
    measures something else, as in `PGA_N` or `C1_M`, is part of the name.
    """
    text = tidy(text)
    if len(text) > 300:
        return Header(text)
    whole = spelling(text, like)
    if whole and (len(text) > 1 or text in ("m", "g", "s", "%")):
        return Header("", whole)
    found, unknown, outside = _in_brackets(text, like)
    loose, unclear = _loose(outside, like, found)
    found += loose or ([] if found else _glued(outside, like))
    name, before = text, ""
    for mention in sorted(found, key=lambda one: -one.start):
        before = _CUE.sub("", name[: mention.start]).rstrip(_EDGE)
        name = f"{before} {name[mention.end :].lstrip(_EDGE)}".strip()
    name = re.sub(r"(?<=[(\[{]) | (?=[)\]}])| [.(\[]$", "", name) if found else name
    units = list(dict.fromkeys(mention.unit for mention in found))
    if scale := scale_in(name):
        return Header(name, None, scale)
    if len(units) > 1:
        return Header(name, None, " and ".join(unit or "-" for unit in units))
    if units:
        return Header(name, units[0], lead=before.rstrip(_EDGE + "([{"))
    return Header(name, None, next(iter(unknown + unclear), ""))


def bare_names(text: str, like: str | None = None) -> list[str]:
    """What a header may be called, the fullest first: less its unit, less what may be one, and
    less the words after its unit, unless they make it another quantity, as in `Sd [cm] std`."""
    header = split_header(text, like)
    names = [header.name]
    if header.unread:
        unread = rf"[(\[{{/]? ?{re.escape(header.unread)} ?[)\]}}]?"
        names.append(re.sub(unread, "", header.name, count=1).strip(_EDGE))
    if header.lead and not _DERIVED.search(header.name[len(header.lead) :]):
        names.append(header.lead)
    return list(dict.fromkeys(names))


def resembles_unit(word: str, like: str) -> bool:
    """Whether a word is a rare unit of the quantity, such as `yards`, or a misspelt one."""
    if len(word) > 4 and difflib.get_close_matches(word.casefold(), _LONG_WORDS, cutoff=0.82):
        return True
    rare = len(word) > 1 and kind_of(like) != "ratio" and word.casefold() not in _PLAIN_WORDS
    return rare and _converts(word.lower(), like)


def suspect_words(name: str, like: str) -> list[str]:
    """The words after the first that may be units: rare, misspelt, or plurals such as `cubits`."""
    words = re.findall(r"[^\W\d_]+|[\"″]$", name)[1:]
    last = words[-1:] if kind_of(like) != "ratio" else []
    odd = [word for word in last if _ODD.fullmatch(word) and not _NO_UNIT.fullmatch(word)]
    return odd + [word for word in words if resembles_unit(word, like)]


def scale_in(text: str) -> str | None:
    """A factor or a logarithm, which makes numbers something else than their unit says."""
    return found[0] if (found := _SCALE.search(text)) else None


def _converts(text: str, like: str | None) -> bool:
    try:
        return bool(like and unit_factor(text, like))
    except UnitError:
        return False


def _in_brackets(text: str, like: str | None) -> tuple[list[Mention], list[str], str]:
    """The units in brackets, what else in them may be one, and the text with them blotted out."""
    found, unknown, outside = [], [], text
    for pair in _BRACKETS.finditer(text):
        if text[: pair.start()].endswith("^"):
            continue
        start, end = pair.span()
        held = pair[0][1:-1].strip()
        outside = outside[:start] + "\0" * (end - start) + outside[end:]
        bare = re.sub(r"(?i)^(?:in units of|units?|in|en)[ :=]+", "", held)
        if kind_of(spelling(held)) in ("velocity", "acceleration") and kind_of(like) != "time":
            bare = held if like or bare[1:].strip("econds") else bare  # `in s-1`, but `in s`
        # The brackets of SA(1) hold a period.
        unit = (
            None if pair[0] in ("(1)", "(0-1)") and _SPECTRAL.match(text) else spelling(bare, like)
        )
        if unit is not None:
            found.append(Mention(unit, start, end))
        elif _QUALIFIER.fullmatch(held[:24]) and (pair[0][0] == "(" or _SPECTRAL.match(text)):
            continue
        elif _converts(bare, like):
            found.append(Mention(bare, start, end))
        elif among := _among_words(held, like):
            shift = text.index(held, start)
            found += [Mention(one.unit, one.start + shift, one.end + shift) for one in among]
        else:
            unknown.append(held)
    return found, unknown, outside


def _among_words(held: str, like: str | None) -> list[Mention]:
    """The unit of `m above ground` or `0.3 s, g`, but not of `0.01 g` or `USD/m2`."""
    return [
        one
        for one in _loose(f"x {held}", like, [])[0]
        for one in [Mention(one.unit, one.start - 2, one.end - 2)]
        if not re.search(r"[\d/*^] ?$", held[: one.start])
    ]


def _loose(
    text: str, like: str | None, bracketed: list[Mention]
) -> tuple[list[Mention], list[str]]:
    """The units outside brackets, and the words that stand where one would."""
    wanted = kind_of(like) or next((kind_of(one.unit) for one in bracketed), None)
    found, unclear = [], []
    for one in mentions(text, like):
        before, word, after = text[: one.start], text[one.start : one.end], text[one.end :]
        number = _AFTER_NUMBER.search(before)
        if (word.casefold() == "in" and not _ends(after)) or re.match(r"[/^*·] ?\w", after):
            unclear.append(text[one.start :].strip("\0 "))  # "in cubits", "cm/yr"
        elif _is_a_word(one, text, wanted, bool(bracketed)):
            continue
        elif number and _POWER_OF_TEN.fullmatch(number[1]) and not _SPECTRAL.match(text):
            unclear.append(f"{number[1]} {word}")
        else:
            found.append(one)
    if len(found) > 1:  # the `m` of `Sd_m_cm` is a mean
        found = [one for one in found if one.end - one.start > 1 or one is found[-1]]
    if slash := re.search(r"/ ?([^\W\d].*)", text):
        unclear.append(slash[1].strip("\0 "))
    return found, unclear


def _ends(after: str) -> bool:
    return not after.strip(_EDGE + ".\0")


def _is_a_word(one: Mention, text: str, wanted: str | None, has_unit: bool) -> bool:
    """Whether what is spelt like a unit belongs to the name, as in `PGA_N` and `Sa 0.3 s`."""
    before, word, last = text[: one.start], text[one.start : one.end], _ends(text[one.end :])
    kind, numbered = kind_of(one.unit), bool(_AFTER_NUMBER.search(before))
    short = word.isalpha() and (len(word) == 1 or word.casefold() in ("in", "pa", "mn", "tf"))
    if wanted and kind != wanted:
        return short or numbered or has_unit or not last
    if short and (not before.strip(_EDGE) or (not last and (has_unit or not wanted))):
        return True
    return not wanted and ((numbered and kind in ("time", "ratio")) or word in ("n", "N", "S"))


def _glued(text: str, like: str | None) -> list[Mention]:
    """The unit of `depthcm` or `PGAg`."""
    for stem in _STEM.finditer(text):
        rest = re.sub(r"^In(?=[A-Z])", "", text[stem.end() :])  # `depthInCm`
        unit = spelling(rest, like)
        fits = unit in ("m", "g") and (like is None or kind_of(unit) == kind_of(like))
        if unit and (len(rest) > 1 or fits):
            return [Mention(unit, stem.end(), len(text))]
    return []
