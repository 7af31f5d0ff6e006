"""A model on another damage scale."""

import numpy as np

from catalog.curves import (
    ConsequenceTable,
    Curve,
    Expectation,
    Floats,
    Mixture,
    StateDependent,
    Tabulated,
)
from catalog.errors import ConversionError
from catalog.harmonise.crossings import NEGLIGIBLE, largest_crossing, repair_crossings
from catalog.harmonise.limit_states import weights_of
from catalog.harmonise.matrix import CompatibilityMatrix, scale_key
from catalog.harmonise.published_scales import published
from catalog.harmonise.steps import Harmonised, Step
from catalog.model import Model
from catalog.vocabulary import NO_DAMAGE, term


def find_matrices(
    model: Model, scale: str, own: CompatibilityMatrix | None
) -> list[CompatibilityMatrix] | None:
    """The shortest chain from the model's scale to `scale`; the user's matrix comes first."""
    known = [own] if own else []
    if model.hazard == "earthquake" and model.asset_type in ("building", "building_stock"):
        known += published()
    # A model that names no scale is on that of the user's matrix if its states are.
    start = model.damage_scale or (own.source if own else "")
    chains: dict[str, list[CompatibilityMatrix]] = {scale_key(start): []}
    for _ in known:
        for reached, chain in list(chains.items()):
            for matrix in known:
                if scale_key(matrix.source) == reached:
                    chains.setdefault(scale_key(matrix.target), [*chain, matrix])
    chain_found = chains.get(scale_key(scale))
    return chain_found if chain_found or model.damage_scale else None


def convert_scale(done: Harmonised, scale: str, own: CompatibilityMatrix | None) -> Harmonised:
    """The model on `scale`. Each damage state's probability is shared out, and none is lost."""
    model = done.model
    if (chain := find_matrices(model, scale, own)) is None:
        ways = ", ".join(f"{matrix.source} to {matrix.target}" for matrix in published())
        raise ConversionError(
            f"{model.id} is on {model.damage_scale or 'an unnamed scale'} "
            f"({', '.join(model.states)}), and no correspondence leads to {scale}. Give a "
            f"compatibility matrix (--matrix). For buildings in earthquakes there are: {ways}."
        )
    for matrix in chain:
        done = _apply(done, matrix)
    return done


def _apply(done: Harmonised, matrix: CompatibilityMatrix) -> Harmonised:
    model, curve = done.model, done.model.require_curve()
    states, reach, unknown = _reach(model, matrix)
    renames = np.array_equal(reach, np.triu(np.ones((len(model.states),) * 2)))
    if not renames and isinstance(curve, ConsequenceTable | StateDependent):
        raise ConversionError(
            f"{model.id} is conditional on a damage state, and the states of {matrix.source} and "
            f"{matrix.target} do not match one to one. Keep it on {matrix.source}."
        )
    if not renames:
        done = repair_crossings(done, "raise")
    caveats = list(matrix.caveats)
    if unknown:
        caveats.append(f"The model's states do not determine {', '.join(unknown)}: left out.")
    step = Step(
        kind="scale",
        before=matrix.source,
        after=matrix.target,
        method=_in_words(matrix),
        reference=matrix.reference,
        caveats=caveats,
    )
    converted = _shared_out(done.model.require_curve(), states, reach, renames)
    conditions = _conditions(model, matrix)
    renamed = zip(states, weights_of(model), strict=True) if renames else ()
    splits = {state: weights for state, weights in renamed if len(weights) > 1}
    return done.then(
        step, curve=converted, damage_scale=matrix.target, conditions=conditions, splits=splits
    )


def _reach(model: Model, matrix: CompatibilityMatrix) -> tuple[list[str], Floats, list[str]]:
    """The target states, P(each or worse | each of the model's states), and those left unknown.

    A model without a curve for some state cannot tell it from the next milder one. A target
    state is known only if that makes no difference to it.
    """
    known = [term(state) for state in matrix.source_states]
    rows = [known.index(term(state)) for state in model.states if term(state) in known]
    if len(rows) < len(model.states) or rows != sorted(set(rows)):
        raise ConversionError(
            f"{model.id} has the states {', '.join(model.states)}, but the matrix from "
            f"{matrix.source} has {', '.join(matrix.source_states)}. Give a matrix (--matrix) "
            "with a row for each of the model's states, in their order."
        )
    worse = np.cumsum(np.array(matrix.shares)[:, ::-1], axis=1)[:, ::-1].round(12).clip(0, 1)
    counted_as = np.searchsorted(rows, np.arange(len(known)), side="right")
    seen = np.vstack([np.zeros(worse.shape[1]), worse[rows]])[counted_as]
    certain = (abs(seen - worse) < 1e-9).all(axis=0)
    damaged = np.array(matrix.target_states) != NO_DAMAGE
    names = np.array(matrix.target_states)
    if not (kept := certain & damaged).any():
        raise ConversionError(
            f"The states of {model.id} ({', '.join(model.states)}) determine no state of "
            f"{matrix.target}. Keep it on {matrix.source}, or give a matrix for these states."
        )
    return names[kept].tolist(), worse[rows][:, kept].T, names[~certain & damaged].tolist()


def _shared_out(curve: Curve, states: list[str], reach: Floats, renames: bool) -> Curve:
    """In the curve's own form where each new state is one of the old, so that engines keep it."""
    if isinstance(curve, StateDependent):
        parts = [
            part and _shared_out(part, states[first:], reach[first:, first:], renames)
            for first, part in enumerate(curve.curves)
        ]
        return curve.replace(states=states, curves=parts)
    if renames and "states" in type(curve).model_fields:
        return curve.replace(states=states)
    if isinstance(curve, Mixture) and (renames or _all_ordered(curve)):
        branches = [
            branch.replace(curve=_shared_out(branch.curve, states, reach, renames))
            for branch in curve.branches
        ]
        return curve.replace(branches=branches)
    first = reach.argmax(axis=1)
    if np.array_equal(reach, np.arange(reach.shape[1]) >= first[:, None]):
        if lognormal := curve.as_lognormal():
            return lognormal.replace(
                states=states,
                medians=[lognormal.medians[row] for row in first],
                dispersions=[lognormal.dispersions[row] for row in first],
            )
        if isinstance(curve, Tabulated):
            return curve.replace(states=states, values=[curve.values[row] for row in first])
    return Expectation(curve=curve, states=states, values=reach.tolist())


def _all_ordered(mixture: Mixture) -> bool:
    return all(largest_crossing(branch.curve) <= NEGLIGIBLE for branch in mixture.branches)


def _conditions(model: Model, matrix: CompatibilityMatrix) -> dict[str, str | float]:
    """An initial state stays one of the old scale, and says so."""
    initial = model.conditions.get("initial_state")
    if not isinstance(initial, str) or term(initial) not in map(term, matrix.source_states):
        return model.conditions
    return model.conditions | {"initial_state": f"{initial} ({matrix.source})"}


def _in_words(matrix: CompatibilityMatrix) -> str:
    def parts(row: tuple[float, ...]) -> str:
        pairs = zip(row, matrix.target_states, strict=True)
        return " + ".join(s if share == 1 else f"{share:.4g} {s}" for share, s in pairs if share)

    rows = zip(matrix.source_states, matrix.shares, strict=True)
    return ", ".join(f"{state} → {parts(row)}" for state, row in rows)
