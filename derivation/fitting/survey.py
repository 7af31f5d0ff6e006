"""Fits to one outcome per asset or analysis: binary, ordinal, and given the initial state."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from derivation.fitting import checks
from derivation.fitting.engine import Flags
from derivation.fitting.goodness import Evidence
from derivation.fitting.initial_states import fit_jointly
from derivation.fitting.probit import Codes, fit_probit
from derivation.fitting.result import Fit, announce

# Higher numbers in a column of states are codes for "not assessed", such as 99.
_MOST_STATES = 12
_ORDINAL = "Ordinal probit by maximum likelihood: the states share one dispersion"


def fit_binary(
    intensity: ArrayLike,
    exceeded: ArrayLike,
    *,
    state: str = "exceeded",
    second_intensity: ArrayLike | None = None,
) -> Fit:
    """A probit regression of yes or no: a lognormal curve, or with two measures a surface."""
    evidence = _evidence(intensity, second_intensity)
    codes = checks.flags("exceeded", exceeded, len(evidence.counts)).astype(np.intp)
    _require_a_cause(evidence, codes > 0)
    notes = ["Binary outcomes: probit regression on ln intensity."]
    return announce(fit_probit("binary", evidence, codes, checks.state_names(state), notes))


def fit_ordinal(
    intensity: ArrayLike,
    damage: ArrayLike,
    *,
    states: Sequence[str] | None = None,
    second_intensity: ArrayLike | None = None,
) -> Fit:
    """The ordinal probit of MEDiate equations 5-3 (one measure) and 5-6 (two).

    `damage` is 0 for none and k for `states[k - 1]`, by default DS1, DS2 and so on.
    """
    evidence = _evidence(intensity, second_intensity)
    codes, names = _codes(damage, states, len(evidence.counts))
    _require_a_cause(evidence, codes > 0)
    return announce(fit_probit("ordinal", evidence, codes, names, [f"{_ORDINAL}."]))


def fit_state_dependent(
    intensity: ArrayLike,
    damage: ArrayLike,
    *,
    initial: ArrayLike,
    states: Sequence[str] | None = None,
    second_intensity: ArrayLike | None = None,
    ordered_tails: bool = False,
) -> Fit:
    """Curves from each `initial` state, numbered as `damage` is (MEDiate 5.2.3), fitted jointly.

    No median can rise with initial damage, and the fit warns if the data would have it so. With
    `ordered_tails`, nor can any percentile from the 5th to the 95th. An initial state whose data
    cannot carry all the remaining curves gets none, and a warning.
    """
    evidence = _evidence(intensity, second_intensity)
    codes, names = _codes(damage, states, len(evidence.counts))
    before = checks.whole("initial", initial, len(codes))
    checks.require(codes >= before, "damage", codes, "at least the initial state")
    _require_a_cause(evidence, codes > before)
    acting = np.asarray((evidence.intensities > 0).all(axis=0))
    rows = evidence.take(acting), before[acting].astype(np.intp), codes[acting]
    return announce(fit_jointly(*rows, names, tails=ordered_tails))


def _evidence(intensity: ArrayLike, second: ArrayLike | None) -> Evidence:
    rows = [checks.positive("intensity", intensity, or_zero=True)]
    if second is not None:
        rows.append(checks.positive("second_intensity", second, len(rows[0]), or_zero=True))
    return Evidence(np.array(rows), np.ones(len(rows[0])))


def _codes(
    damage: ArrayLike, states: Sequence[str] | None, size: int
) -> tuple[Codes, tuple[str, ...]]:
    codes = checks.whole("damage", damage, size).astype(np.intp)
    highest = min(int(codes.max(initial=1)), _MOST_STATES)
    names = checks.state_names([f"DS{k + 1}" for k in range(highest)] if states is None else states)
    checks.require(codes <= len(names), "damage", codes, f"a state from 0 to {len(names)}")
    return codes, names


def _require_a_cause(evidence: Evidence, damaged: Flags) -> None:
    for name, row in zip(("intensity", "second_intensity"), evidence.intensities, strict=False):
        checks.require((row > 0) | ~damaged, name, row, "above zero where there is damage")
