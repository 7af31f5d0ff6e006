"""Reading a hazard curve: OpenQuake's export, or a table with a row for each level."""

import re
from pathlib import Path

import numpy as np

from catalog.errors import FileFormatError, unknown
from catalog.files import Table, parse_number, read_table
from catalog.files.headers import in_unit
from catalog.measures import IntensityMeasure
from derivation.consequences.risk import headers
from derivation.consequences.risk.frequencies import (
    Frequency,
    frequency_of,
    titled_spans,
    with_title,
)
from derivation.consequences.risk.hazard import HazardCurve

_ORDINATES = (
    *("rate", "annual_rate", "annual_frequency", "exceedance_rate", "afe", "afoe", "mafe"),
    *("return_period", "return_period_years", "rp", "annual_probability", "aep"),
    *("poe", "probability", "probability_of_exceedance"),
)
_LEVEL = re.compile(r"poe[-_ ]+(.+)", re.IGNORECASE)
# Rarer levels may be far beyond any on record, so they say nothing about the unit.
_BELIEVABLE_RATE = 1 / 3000


def read_hazard_curve(
    path: str | Path,
    *,
    im: str | IntensityMeasure | None = None,
    years: float | None = None,
    site: int | str | None = None,
) -> HazardCurve:
    """Read OpenQuake's hazard curves, or a table of intensity against rate or probability.

    A table has a column of intensities, headed like `PGA [g]`, and one called `rate` (per year),
    `return_period` (years), `annual_probability` or `poe (50 years)`. Two columns without a
    header are intensity and `poe`. `im` and `years` supply what the file does not say. Where an
    OpenQuake file has several sites, `site` is one's `custom_site_id`, or its row from 0.
    """
    table = read_table(path, expect=("lon", "lat", *_ORDINATES, *headers.COMMON))
    levels = [name for name in table.columns if _LEVEL.fullmatch(name)]
    # Beside a column of intensities, `poe_1` and `poe_50` are spans of years. A site has a depth.
    listed = any(headers.is_intensity(name) and name.lower() != "depth" for name in table.columns)
    if len(levels) > 1 and not listed:
        return _openquake(table, im, years, site)
    if site is not None:
        raise FileFormatError(f"{table.name} holds one curve and no sites. Leave `site` out.")
    return _listed(table, im, years)


def _openquake(
    table: Table, im: str | IntensityMeasure | None, years: float | None, site: int | str | None
) -> HazardCurve:
    comment = " ".join(table.preamble)
    if imt := re.search(r"imt\s*=\s*['\"‘’“”]+([^'\"‘’“”]+)", comment, re.IGNORECASE):
        named = headers.openquake_measure(imt[1])
        im = named if im is None else headers.refined(table.name, named, named.unit, im)
    if im is None:
        raise FileFormatError(f"{table.name} has no first line with imt='…'. Give `im`.")
    row = table.take([_site(table, site)])
    found = [match for name in table.columns if (match := _LEVEL.fullmatch(name))]
    try:
        levels = [parse_number(match[1], "," if "," in match[1] else ".") for match in found]
    except ValueError as error:
        raise FileFormatError(f"{table.name}: a poe- header holds no level: {error}") from None
    chances = [row.numbers(match[0])[0] for match in found]
    order = np.argsort(levels)
    span = _years(table, None, years)
    believable = np.array(levels)[np.array(chances) >= -np.expm1(-_BELIEVABLE_RATE * span)]
    return HazardCurve.from_probabilities(
        headers.column_measure(table, found[0][0], im, believable),
        np.array(levels)[order],
        np.array(chances)[order],
        years=span,
        name=table.name + (f", site {site}" if site is not None else ""),
    )


def _site(table: Table, site: int | str | None) -> int:
    column = table.find("custom_site_id", "site_id")
    names = table.text(column) if column else [str(row) for row in range(len(table))]
    if site is None and len(table) > 1:
        raise FileFormatError(
            f"{table.name} holds curves for {len(table)} sites. Choose one with `site`, by "
            f"{column or 'row'}: {', '.join(names[:8])}{' …' * (len(names) > 8)}."
        )
    if site is not None and str(site) not in names:
        raise unknown(f"site of {table.name}", site, names)
    return 0 if site is None else names.index(str(site))


def _listed(table: Table, im: str | IntensityMeasure | None, years: float | None) -> HazardCurve:
    intensity, often, alone = _columns(table, years)
    often = with_title(table, often)
    levels = table.numbers(intensity, minimum=0)
    order = np.argsort(levels, kind="stable")
    positive = often.meaning == "return period"
    values = in_unit(table, often.header, "%" * often.percent, "", positive=positive)[order]
    levels = levels[order]
    if often.meaning == "probability":
        span = _years(table, often.years, years, titled=alone or not often.years)
        believable = levels[values >= -np.expm1(-_BELIEVABLE_RATE * span)]
        measure = headers.column_measure(table, intensity, im, believable)
        return HazardCurve.from_probabilities(measure, levels, values, years=span, name=table.name)
    if years is not None and (positive or years != (often.years or 1)):
        raise FileFormatError(f"{table.name} gives {often.header!r}, so leave `years` out.")
    rates = 1 / values if positive else values / (often.years or 1)
    measure = headers.column_measure(table, intensity, im, levels[rates >= _BELIEVABLE_RATE])
    return HazardCurve(
        measure=measure, levels=levels.tolist(), rates=rates.tolist(), name=table.name
    )


def _columns(table: Table, years: float | None) -> tuple[str, Frequency, bool]:
    """The header of the intensities, their frequencies, and whether no other column has those."""
    if not table.has_header and len(table.columns) == 2:
        return table.columns[0], Frequency(table.columns[1], "probability"), True
    given = list(filter(None, map(frequency_of, table.columns)))
    others = [name for name in table.columns if not frequency_of(name)]
    intensities = others if len(others) == 1 else list(filter(headers.is_intensity, others))
    if not given or len(intensities) != 1:
        unused = [name for name in others if name not in intensities]
        raise FileFormatError(
            f"{table.name} is no hazard curve that can be read. It needs one column of "
            "intensities, such as 'PGA [g]', and one called rate, return_period, "
            f"annual_probability or 'poe (50 years)'. Its columns are: "
            f"{', '.join(table.columns[:12])}."
            + (f" Rename {unused[0]!r} if it is one of these." if len(unused) == 1 else "")
        )

    def rank(one: Frequency) -> tuple[int, bool, float]:
        kind = ("rate", "return period", "probability").index(one.meaning)
        return kind, one.years != years or not years, one.years or np.inf

    best, *rest = sorted(given, key=rank)
    if rest and rank(rest[0]) == rank(best) and not _same(table, best, rest[0]):
        raise FileFormatError(
            f"{table.name}: both {best.header!r} and {rest[0].header!r} could be the curve. "
            "Remove one."
        )
    return intensities[0], best, not rest


def _same(table: Table, one: Frequency, other: Frequency) -> bool:
    first, second = (in_unit(table, each.header, "%" * each.percent, "") for each in (one, other))
    return bool(np.allclose(first, second, rtol=0.01, atol=0))


def _years(table: Table, headed: float | None, years: float | None, titled: bool = True) -> float:
    """The span of the probabilities, on which the header, the title and the user must agree."""
    stated = (titled_spans(table) if titled else {}) | ({headed: f"{headed:g}"} if headed else {})
    if len(stated) > 1:
        raise FileFormatError(
            f"{table.name} gives its probabilities both in {' and in '.join(stated.values())} "
            "years. Correct the title or the header."
        )
    for span, written in stated.items():
        if years is not None and years != span:
            raise FileFormatError(
                f"{table.name} gives probabilities in {written} years, not {years:g}. "
                "Leave `years` out."
            )
        return span
    if years is None:
        raise FileFormatError(
            f"{table.name} does not say over how many years its probabilities hold. Give `years`, "
            "or head the column rate or return_period if that is what it holds."
        )
    return years
