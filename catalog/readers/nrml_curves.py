"""Curves from NRML elements, with the end behaviour of openquake.risklib.scientific."""

import numpy as np

from catalog.curves import AnyCurve, ConsequenceTable, DiscreteLoss, Limited, Tabulated
from catalog.errors import InvalidInputError
from catalog.files.documents import Node
from catalog.readers.entries import from_moments, number, numbers
from catalog.vocabulary import MEAN

# What OpenQuake puts in place of an intensity or a no-damage limit of zero.
_TINY = 1e-10
_DISTRIBUTIONS = {"LN": "lognormal", "BT": "beta"}


def children(node: Node, *tags: str) -> list[Node]:
    """The children with one of these tags, in any letter case."""
    wanted = {tag.casefold() for tag in tags}
    return [part for part in node if isinstance(part, Node) and part.tag.casefold() in wanted]


def child(node: Node, *tags: str) -> Node:
    """The one child with one of these tags."""
    if len(found := children(node, *tags)) != 1:
        raise InvalidInputError(f"<{node.tag}> needs one <{tags[0]}>, but has {len(found)}")
    return found[0]


def attribute(node: Node, *names: str) -> str:
    """The first of these attributes that is present, in any letter case; or nothing."""
    given = {name.casefold(): value.strip() for name, value in node.attrib.items()}
    return next((given[name.casefold()] for name in names if name.casefold() in given), "")


def fragility_curve(function: Node, states: list[str]) -> tuple[AnyCurve, dict[str, str]]:
    """The curves of a <fragilityFunction> or, in version 0.4, an <ffs>.

    With them come the numbers as written, which the curve does not give back exactly.
    """
    levels = child(function, "imls", "IML")
    parts = children(function, "params", "poes", "ffc", "ffd")
    _require_states(parts, states)
    written = attribute(levels, "noDamageLimit") or attribute(function, "noDamageLimit") or "0"
    limit = number(written, "noDamageLimit")
    if parts[0].tag.casefold() in ("poes", "ffd"):
        rows = [
            _list(children(part, "poEs")[0] if children(part, "poEs") else part) for part in parts
        ]
        given = _list(levels)
        cells = _cells(noDamageLimit=[limit], imls=given) | {"poes": "|".join(map(_text, rows))}
        return _discrete(states, given, rows, limit), cells
    moments = [child(part, "params") if len(part) else part for part in parts]
    means, deviations = ([_value(m, name) for m in moments] for name in ("mean", "stddev"))
    low, high = _value(levels, "minIML"), _value(levels, "maxIML")
    curve = Limited(
        curve=from_moments(states, means, deviations),
        minimum=low or _TINY,
        maximum=high or None,
        no_damage_limit=limit or _TINY,
    )
    limits = _cells(noDamageLimit=[limit], minIML=[low], maxIML=[high])
    return curve, limits | _cells(mean=means, stddev=deviations)


def _cells(**lists: list[float]) -> dict[str, str]:
    return {name: _text(values) for name, values in lists.items()}


def _text(values: list[float]) -> str:
    return " ".join(map(repr, values))


def _discrete(
    states: list[str], levels: list[float], rows: list[list[float]], limit: float
) -> Tabulated:
    """Zero below the no-damage limit, from which the curve rises to its first level."""
    if levels[0] < 0 or limit < 0:
        raise InvalidInputError("intensities must not be negative")
    if levels[0] == 0 and any(row[0] for row in rows):
        levels = [_TINY, *levels[1:]]
    if 0 < limit < levels[0] or len(levels) == 1:
        start = limit if limit < levels[0] else float(np.nextafter(levels[0], 0))
        levels, rows = [start, *levels], [[0.0, *row] for row in rows]
    ramps = limit == 0 and levels[0] > _TINY
    table = Tabulated(states=states, levels=levels, values=rows, below="ramp" if ramps else "zero")
    if limit <= max(levels[0], _TINY):
        return table
    kept = [limit, *([level for level in levels if level > limit] or [2 * limit])]
    return table.replace(levels=kept, values=table.evaluate(kept).tolist())


def vulnerability_curve(function: Node, levels: Node) -> AnyCurve:
    """The curve of a <vulnerabilityFunction> or, in version 0.4, a <discreteVulnerability>."""
    distribution = attribute(function, "dist", "probabilisticDistribution").upper()
    if distribution == "PM":
        rows = children(function, "probabilities")
        return DiscreteLoss(
            levels=_list(levels),
            ratios=[_value(row, "lr") for row in rows],
            probabilities=[_list(row) for row in rows],
        )
    if distribution not in _DISTRIBUTIONS:
        raise InvalidInputError(f"the distribution must be LN, BT or PM, not {distribution!r:.20}")
    means = _list(child(function, "meanLRs", "lossRatio"))
    spread = children(function, "covLRs", "coefficientsVariation")
    intensities = _list(levels)
    if min(*means, *intensities) < 0 or (distribution == "BT" and max(means) > 1):
        raise InvalidInputError("levels and ratios must not be negative, nor BT ratios above 1")
    return Tabulated(
        states=[MEAN],
        levels=intensities,
        values=[means],
        below="zero",
        variations=_list(spread[0]) if spread else None,
        distribution=_DISTRIBUTIONS[distribution] if spread else None,
    )


def consequence_table(function: Node, states: list[str], quantity: str) -> ConsequenceTable:
    """The ratios of a <consequenceFunction>."""
    parts = children(function, "params")
    _require_states(parts, states)
    means, deviations = ([_value(part, name) for part in parts] for name in ("mean", "stddev"))
    spread = [s / m if m else 0.0 for m, s in zip(means, deviations, strict=True)]
    return ConsequenceTable(
        states=states,
        quantities=[quantity],
        values=[means],
        variations=[spread] if any(spread) else None,
    )


def _require_states(parts: list[Node], states: list[str]) -> None:
    if (found := [attribute(part, "ls") for part in parts]) != states:
        raise InvalidInputError(f"the limit states must be {states}, in order, but are {found}")


def _value(node: Node, name: str) -> float:
    return number(attribute(node, name), f"{name} on line {node.line}")


def _list(node: Node) -> list[float]:
    return numbers(node.text, f"<{node.tag}> on line {node.line}", r"\s*,\s+|\s+")
