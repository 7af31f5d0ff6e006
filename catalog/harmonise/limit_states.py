"""Limit states, and the numbered damage states that they lead to, as in pelicun and FEMA P-58.

A limit state leads to one damage state, or by its weights to one of several that exclude each
other. Damage states are numbered straight through: if LS1 has two, LS2 leads to DS3.
"""

import math
import re
from collections.abc import Sequence

import numpy as np

from catalog.curves import ConsequenceTable
from catalog.curves.base import variation_from_moments
from catalog.model import Model
from catalog.native import as_read, cells_of
from catalog.vocabulary import term

# A model stored before `Model.splits` existed has its weights only in this note.
_NOTED = re.compile(
    r"pelicun splits (LS[0-9]+) into exclusive damage states with the weights "
    r"((?: *[01]?\.?[0-9]+ *\|)+ *[01]?\.?[0-9]+)\."
)


def as_sampled(weights: Sequence[float]) -> tuple[float, ...]:
    """Weights that sum to 1, as pelicun takes them: the last has whatever the others leave."""
    if abs(math.fsum(weights) - 1) < 1e-12:
        return tuple(weights)
    ends = np.minimum(np.cumsum(weights[:-1]), 1)
    return tuple(np.diff(ends, prepend=0, append=1).round(12).tolist())


def weights_of(model: Model) -> list[tuple[float, ...]]:
    """For each state of a fragility model, the shares of its damage states."""
    splits = model.splits
    if not splits and not model.damage_scale:
        noted = filter(None, map(_NOTED.fullmatch, model.notes))
        splits = {found[1]: as_sampled([*map(float, found[2].split("|"))]) for found in noted}
    return [splits.get(state, (1.0,)) for state in model.states]


def is_split(model: Model) -> bool:
    return any(len(weights) > 1 for weights in weights_of(model))


def on_limit_states(consequence: Model, fragility: Model) -> Model:
    """A table by damage state (DS1, DS2...) as one by the fragility model's limit states.

    Each gets the weighted mean of its damage states, and their scatter by the law of total
    variance. Damage states beyond the last limit state stay. Any other pair is left as it is.
    """
    table = consequence.curve
    if not isinstance(table, ConsequenceTable) or not _pair_by_number(consequence, fragility):
        return consequence
    weights = weights_of(fragility)
    lacking = max(sum(map(len, weights)) - len(table.states), 0)
    # A blank cell costs nothing in pelicun, but a short table of another component is a mistake.
    own = consequence.original_id.rpartition("-")[0] == (fragility.original_id or None)
    if lacking and not own:
        return consequence
    beyond = table.states[sum(map(len, weights)) :]
    groups = [*weights, *[(1.0,)] * len(beyond)]
    shares = np.zeros((sum(map(len, groups)), len(groups)))
    columns = [at for at, group in enumerate(groups) for _ in group]
    shares[range(len(columns)), columns] = np.concatenate(groups)
    shares = shares[: len(table.states)]
    values = np.array(table.values)
    means = values @ shares
    squares = (values**2 * (1 + np.square(table.variations or 0.0))) @ shares
    scattered = table.variations is not None or is_split(fragility)
    blank = f"It gives nothing for the last {lacking} damage state(s); as in pelicun, that is zero."
    other = (
        f"{consequence.id} is not the table of {fragility.id}; their states were paired by number."
    )
    return consequence.replace(
        curve=table.replace(
            states=(*fragility.states, *beyond),
            values=means.tolist(),
            variations=variation_from_moments(means, squares).tolist() if scattered else None,
        ),
        warnings=[*consequence.warnings, *[blank] * bool(lacking), *[other] * (not own)],
    )


def _pair_by_number(consequence: Model, fragility: Model) -> bool:
    if not _numbered(consequence, "ds") or not fragility.states:
        return False
    from_pelicun = bool(cells_of(consequence, "pelicun")) and as_read(fragility, "pelicun")
    return from_pelicun or _numbered(fragility, "ls")


def _numbered(model: Model, prefix: str) -> bool:
    return all(term(state) == f"{prefix}{at}" for at, state in enumerate(model.states, 1))
