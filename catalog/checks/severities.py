"""How severe a damage state is, from its name and its place among the others."""

import re
from functools import lru_cache
from typing import NamedTuple

from catalog.vocabulary import MEAN, term


class Severity(NamedTuple):
    """The mildest and the worst that a state may mean, from 0 (slight) to 1 (collapse)."""

    mildest: float
    worst: float


ANY = Severity(0.0, 1.0)
# Half of the greatest loss may come with extensive damage, or only with collapse.
_HALF_THE_LOSS = Severity(0.5, 1.0)
_STEP = 0.25
_WORDS = {
    r"slight|light|minor|negligible": 0.0,
    r"moderate": 0.25,
    r"extensive|substantial|heavy|severe|major|extreme": 0.5,
    r"complete|collapsed?|destruction|destroyed|cs\d|cls": 1.0,
}
_GRADE = re.compile(r"(?:d|ds|dg|grade)_?([1-5])")


@lru_cache(maxsize=1024)
def severities(states: tuple[str, ...], scale: str) -> tuple[Severity, ...]:
    """Of each state, or of the mean loss."""
    if states == (MEAN,):
        return (_HALF_THE_LOSS,)
    last = len(states) - 1
    return tuple(_severity(term(state), at, last - at, scale) for at, state in enumerate(states))


def _severity(name: str, milder: int, worse: int, scale: str) -> Severity:
    """A name that says nothing is bounded by the number of `milder` and `worse` states."""
    words = name.split("_")
    if named := [s for known, s in _WORDS.items() if any(re.fullmatch(known, w) for w in words)]:
        return Severity(min(named), max(named))
    mildest = min(milder * _STEP, 1.0) if milder + worse <= 4 else milder / (milder + worse)
    if grade := _GRADE.fullmatch(name):
        if scale.upper().startswith("EMS"):
            return Severity(*[(int(grade[1]) - 1) * _STEP] * 2)
        mildest = max(mildest, (int(grade[1]) - 1) * _STEP) if milder + worse <= 4 else mildest
    return Severity(mildest, max(mildest, 1 - worse * _STEP))
