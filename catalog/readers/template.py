"""Models typed into the template: one row for each damage state, or for each point."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from catalog.curves import AnyCurve, ConsequenceTable, Lognormal, Normal, Tabulated
from catalog.errors import InvalidInputError
from catalog.files import Table, find_column
from catalog.files.totals import refuse_totals
from catalog.measures.spellings import spelling
from catalog.model import Model
from catalog.places import Region
from catalog.ratios import as_ratio_of
from catalog.readers.entries import Reading, entry, from_moments, located, part_named
from catalog.readers.points import RATIO_UNITS, ratios, rising, variations
from catalog.readers.template_columns import DESCRIPTIVE, PARAMETERS, REMARKS
from catalog.readers.template_units import TWO_READINGS, Sheet
from catalog.vocabulary import KINDS, MEAN, METHODS, REPAIR_COST, WHOLE, choose, term

HEADER = ("model", "median", "beta", "im", "unit", "state", "stddev")

_SOURCE_FIELDS = ("citation", "doi", "licence")
_PLAIN_FIELDS = ("taxonomy", "damage_scale", "table")
_STATE = re.compile(
    r".*\d.*|.*(none|light|minor|moderate|medium|extensive|heavy|severe|major|complete|collapse"
    r"|destr|partial).*|[ivx]+|[a-f]"
)


def recognises(table: Table) -> bool:
    marks = ("state", "kind", "im", "median", "intensity")
    return "model" in table and find_column(table, *marks) is not None


def read(table: Table, reading: Reading) -> Iterator[Model]:
    """One model for each title."""
    sheet = Sheet.of(table)
    groups, title = defaultdict(list), ""
    for row, cell in enumerate(table.text("model", blank=True)):
        if not (title := cell or title):
            raise table.error(row, "model", "the first row needs the model's title")
        groups[title.casefold()].append(row)
    for rows in groups.values():
        part = sheet.take(rows)
        title = part.named.text("model", blank=True)[0]
        with located(f"{table.name}, row {part.named.rows[0]} ({title:.80})"):
            yield _model(title, part, reading)


def _model(title: str, sheet: Sheet, reading: Reading) -> Model:
    part = sheet.named
    given = {name: _shared(part, name) for name in DESCRIPTIVE if name not in REMARKS}
    loss = term(given["loss"]) or REPAIR_COST
    filled = {name for name in PARAMETERS if any(part.optional_text(name))} - {"state"}
    by_state = filled in ({"value"}, {"value", "cov"})
    if not (im := given["im"]) and filled and not by_state and not (im := reading.im or ""):
        raise InvalidInputError("column 'im' is empty. Name the intensity measure, or give --im")
    measures = [sheet.measure(im, given["unit"], reading)] if im else []
    unit = measures[0].unit if measures else ""
    if by_state:
        curve: AnyCurve | None = _consequences(sheet, loss, "" if im else given["unit"], reading)
    else:
        curve = _curve(sheet, filled, given["distribution"], unit, reading)
    kind = _kind(curve, given["kind"])
    places = {
        name: [place for place in re.split(r"\s*[;|]\s*", given[name]) if place]
        for name in ("countries", "cities", "regions")
    }
    details: dict[str, Any] = {name: given[name] for name in _SOURCE_FIELDS}
    remarks = (cell for name in REMARKS for cell in part.optional_text(name))
    ratio_of = part_named(given["ratio_of"]) if given["ratio_of"] else ""
    model = entry(
        title,
        context=given["source"] + given["taxonomy"] + ratio_of.replace(WHOLE, ""),
        kind=kind,
        hazard=reading.hazard_of(given["hazard"] and reading.name_of("hazard", given["hazard"])),
        asset_type=reading.name_of("asset_type", given["asset_type"] or "building"),
        measures=measures,
        curve=curve,
        loss=loss if kind == "vulnerability" else "",
        method=choose("method", given["method"], METHODS) if given["method"] else None,
        region=Region(**places),
        valid_range=_valid_range(sheet, unit),
        notes=list(dict.fromkeys(filter(None, remarks))),
        source=reading.source(given["source"], year=given["year"] or None, **details),
        **{name: given[name] for name in _PLAIN_FIELDS if given[name]},
    )
    if ratio_of and model.ratio_of not in (WHOLE, ratio_of):
        what = f"the loss {loss}" if kind != "fragility" else "a fragility curve"
        raise InvalidInputError(f"column 'ratio_of' says {ratio_of}, which does not fit {what}")
    if given["id"]:
        reading.own_ids.add(given["id"])
    reading.typed_ids.add(given["id"] or model.id)
    model = model.replace(id=given["id"] or model.id)
    return as_ratio_of(model, ratio_of) if ratio_of else model


def _shared(part: Table, column: str) -> str:
    """What the rows of one model say in a descriptive column; one row is enough."""
    cells = part.optional_text(column)
    first = next(filter(None, cells), "")
    for row, cell in enumerate(cells):
        if cell.casefold() not in ("", first.casefold()):
            problem = f"one model has both {first!r} and {cell!r}. Give each model its own title"
            raise part.error(row, column, problem)
    return first


def _kind(curve: AnyCurve | None, written: str) -> str:
    if curve is None and not written:
        raise InvalidInputError("there are no numbers. Add them, or fill in the column 'kind'")
    if curve is None or written:
        return choose("kind", written, KINDS)
    if isinstance(curve, ConsequenceTable):
        return "consequence"
    return "vulnerability" if curve.outputs == (MEAN,) else "fragility"


def _valid_range(sheet: Sheet, unit: str) -> list[tuple[float, float]]:
    low, high = (
        float(np.nanmax(sheet.numbers(name, unit, blank=True)))
        if _shared(sheet.named, name).strip("-")
        else None
        for name in ("min_im", "max_im")
    )
    if high is None and low is not None:
        raise InvalidInputError("min_im needs max_im")
    return [] if high is None else [(low or 0.0, high)]


def _curve(
    sheet: Sheet, filled: set[str], distribution: str, unit: str, reading: Reading
) -> AnyCurve | None:
    if not filled:
        return None
    if filled in ({"intensity", "value"}, {"intensity", "value", "cov"}):
        return _tabulated(sheet, "cov" in filled, distribution, reading)
    part = sheet.named
    states = part.text("state") if any(part.optional_text("state")) or len(part) > 1 else [MEAN]
    if filled == {"median", "beta"}:
        choose("distribution for median and beta", distribution or "lognormal", ["lognormal"])
        medians = sheet.numbers("median", unit, positive=True).tolist()
        betas = sheet.numbers("beta", "", positive=True).tolist()
        return Lognormal(states=states, medians=medians, dispersions=betas)
    if filled == {"mean", "stddev"}:
        means, spreads = (
            sheet.numbers(c, unit, positive=True).tolist() for c in ("mean", "stddev")
        )
        if not distribution:
            raise InvalidInputError("mean and stddev need a distribution: lognormal or normal")
        if choose("distribution", distribution, ["lognormal", "normal"]) == "normal":
            return Normal(states=states, means=means, deviations=spreads)
        return from_moments(states, means, spreads)
    if filled in ({"median", "stddev"}, {"mean", "beta"}):
        raise InvalidInputError(f"{' with '.join(sorted(filled))} {TWO_READINGS}")
    raise InvalidInputError(
        f"the columns {', '.join(sorted(filled))} do not make a curve. Fill in median and beta, "
        "mean and stddev, intensity and value, or state and value"
    )


def _consequences(sheet: Sheet, loss: str, unit: str, reading: Reading) -> ConsequenceTable:
    """With no measure, the column `unit` is that of the values: a ratio's, or an amount's."""
    part, at = sheet.named, sheet.named.position("value")
    states, ratio = part.text("state"), spelling(unit) if unit else None
    amounts = bool(unit) and ratio not in RATIO_UNITS
    values = part.numbers(at, minimum=0) if amounts else ratios(sheet.written, at, reading, ratio)
    # The last state may well be called `total`, but then it costs all.
    real = np.array([bool(_STATE.fullmatch(term(state))) for state in states]) | (values == 1)
    if not real.all():
        refuse_totals(part, None, "damage state", [values / (values.max() or 1)], real)
    spread = any(part.optional_text("cov"))
    return ConsequenceTable(
        states=states,
        quantities=[loss],
        values=[values.tolist()],
        variations=[_variations(sheet, reading)] if spread else None,
        unit=unit if amounts else "ratio",
    )


def _tabulated(sheet: Sheet, spread: bool, distribution: str, reading: Reading) -> Tabulated:
    part, rows, state = sheet.named, defaultdict(list), MEAN
    for row, cell in enumerate(part.optional_text("state")):
        state = cell or state
        rows[state].append(row)
    if len(rows) > 1 and MEAN in rows:
        raise part.error(0, "state", "the first point needs a state, as the later ones have")
    if spread and MEAN not in rows:
        raise InvalidInputError("cov belongs to a loss ratio, but these points have damage states")
    series = {}
    for state, own in rows.items():
        points = sheet.written.take(own)
        values = ratios(points, part.position("value"), reading)
        series[state] = (rising(points, part.position("intensity")).tolist(), values.tolist())
    curve = Tabulated.from_series(series)
    if not spread:
        return curve
    return curve.replace(
        variations=_variations(sheet, reading), distribution=term(distribution) or None
    )


def _variations(sheet: Sheet, reading: Reading) -> list[float]:
    spread, means = map(sheet.named.position, ("cov", "value"))
    return list(variations(sheet.written, spread, means, reading).tolist())
