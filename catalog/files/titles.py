"""What the title and comment lines of a table say about the unit of one column."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from catalog.files.header_text import resembles_unit, scale_in
from catalog.measures.spellings import kind_of, mentions, spelling, tidy

_CLAUSE = re.compile(r"(?:[,;|\t]|\. )(?![^(\[]*[)\]])")
_CUE = re.compile(r"(?:[(\[{/:=_]|\b(?:in|en|of|and|are|is|units?)) ?$|^\W*$", re.I)
_VALUE = re.compile(r"(?<![^\W_])[\d.]*\d[ -]?$")
_NAMED = re.compile(r"\bunits? ?[:=] ?([^\s,;]+)|\b(SI) units|\bin ([^\W\d_]+)\W*$", re.I)
_ENDING = re.compile(r"\W*(\w+) (?:in |[(\[])([a-z]+)[)\].]?")
_STATISTICS = ("mean", "median", "max", "peak", "rock", "soil")
_FACTOR = re.compile(r"(?:\bin (?:units of )?|[(\[])0\.0*1 ?(?!s)[a-z]", re.I)
_SI = {"length": "m", "velocity": "m/s"}
_GENERAL = re.compile(
    r"units?|all|values?|data|table|curves?|levels?|intensit(?:y|ies)|iml?s?|thresholds?|limits?"
    r"|hazard|capacity|pushover|spectrum|results?|stripes|survey|lengths?|fragility|vulnerability"
)
_FILLER = {"in", "en", "are", "is", "given", "expressed", "measured", "the", "of", "and", "note"}
_FAMILIES = (
    re.compile(r"sd|d|disp|displacements?"),
    re.compile(r"p?sa|pga|avgsa|acc|accel|accelerations?"),
    re.compile(r"pgv|velocit(?:y|ies)|speeds?|wind|gusts?"),
    re.compile(r"depths?|water|inundation|flood"),
    re.compile(r"v|shear|forces?"),
    re.compile(r"t|periods?"),
)


@dataclass(frozen=True)
class Statement:
    """A clause that gives a unit. One that is not `sure` may be about something else."""

    clause: str
    unit: str | None  # None if it is not understood
    sure: bool


def statements(
    lines: Iterable[str], name: str, others: Iterable[str], like: str
) -> list[Statement]:
    """What `lines` say of the column `name`, whose unit is of the same kind as `like`.

    A clause that names the column outweighs a general one, such as `Units: cm`. One that names
    only `others`, the table's other columns, is about those.
    """
    own = _words(name) - _FILLER
    foreign = {word for other in others for word in _words(other)} - own - _FILLER
    direct, general = [], []
    for line in lines:
        for clause in _CLAUSE.split(line[:1000]):
            if _unclear(tidy(clause), own, like):
                direct.append(Statement(clause.strip("# "), None, True))
                continue
            for unit, subject in _units(tidy(clause), like):
                words = _words(subject) - _FILLER
                if _related(words, own):
                    direct.append(Statement(clause.strip("# "), unit, True))
                elif not _related(words, foreign):
                    sure = not words or any(map(_GENERAL.fullmatch, words))
                    general.append(Statement(clause.strip("# "), unit, sure))
    return direct or general


def _unclear(clause: str, name: set[str], like: str) -> bool:
    """Whether a clause gives the column a factor, or ends as if in a unit: `Sd in cubits`."""
    ending = _ENDING.fullmatch(clause)
    if ending and ending[1].casefold() in name and spelling(ending[2], like) is None:
        return kind_of(like) != "ratio" and ending[2] not in _STATISTICS
    return (
        _related(_words(clause), name)
        and bool(_FACTOR.search(clause) or scale_in(clause))
        and (not re.search(r"\b(?:ln|log)", clause, re.I))
    )


def _units(clause: str, like: str) -> Iterator[tuple[str | None, str]]:
    """Each unit of the right kind in a clause, with the words that say what it is a unit of."""
    kind, found = kind_of(like), []
    for one in mentions(clause, like):
        before, word, after = clause[: one.start], clause[one.start : one.end], clause[one.end :]
        ends = not re.match(r" ?[^\W_]|\.\w|-\w", after)
        if kind_of(one.unit) != kind or _VALUE.search(before):
            continue
        if word.casefold() == "in" and not (ends and before.strip("# ") and after[:2] != " ("):
            continue
        cued = _CUE.search(before) or (word.islower() and not after)
        if len(word) > 1 or not word.isalpha() or (cued and (ends or word.islower())):
            found.append(one)
    for at, one in enumerate(found):
        start = found[at - 1].end if at else 0
        subject = clause[start : one.start]
        if len(found) == 1 and not _words(subject) - _FILLER - {"unit", "units"}:
            subject += clause[one.end :]  # "cm for Sd"
        yield one.unit, subject
    if not found and (named := _NAMED.search(clause)):
        word = named[1] or named[2] or named[3]
        known = any(mentions(clause[named.start() + 2 :]))
        if word.upper() == "SI":
            yield _SI.get(kind or ""), ""
        elif not known and spelling(word) is None and (named[1] or resembles_unit(word, like)):
            yield None, clause[: named.start()]


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", text.casefold()))


def _related(words: set[str], name: set[str]) -> bool:
    kin = (f for f in _FAMILIES if any(map(f.fullmatch, name)))
    return bool(words & name) or any(any(map(f.fullmatch, words)) for f in kin)
