"""The European Seismic Risk Model 2020: fragility, losses and capacity of 511 building classes.

A model in the measure of the sheet `Final` has the plain id, and one in another measure has
that measure at its end. Seven PGA curves are bundled from MEDiate, and are not stored again.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from catalog.bundle import Bundle
from catalog.curves import Capacity, Lognormal, Tabulated
from catalog.errors import InvalidInputError
from catalog.files.grids import open_workbook
from catalog.libraries import esrm20_remarks as say
from catalog.libraries.download import fetch
from catalog.libraries.library import Library, Part, Rows, labelled
from catalog.libraries.pins import PinnedFile, pinned_files
from catalog.measures import parse_measure
from catalog.measures.units import STANDARD_GRAVITY
from catalog.model import Model
from catalog.places import Region
from catalog.provenance import Source
from catalog.vocabulary import MEAN, REPAIR_COST, slug

ORIGIN = "hcrowley/esrm20_vulnerability/982de33d025ae32e86e60827542de1afb699707c"
STUDY = "crowley-2021"
#: The start of each id, which a curve keeps when it is scaled.
PREFIX = "esrm20-"
# Those that its exposure model covers.
COUNTRIES = frozenset(
    re.findall(
        r"\w+",
        "AD AL AT BA BE BG CH CY CZ DE DK EE ES FI FR GB GI GR HR HU IE IM IS IT LI LT LU LV MC MD "
        "ME MK MT NL NO PL PT RO RS SE SI SK TR XK",
    )
)

# Each measure's sheet.
_SHEETS = {"PGA": "PGA", "SA(0.3)": "SA(0.3s)", "SA(0.6)": "SA(0.6s)", "SA(1.0)": "SA(1.0s)"}
MEASURES = tuple(_SHEETS)
_STATES = ("slight", "moderate", "extensive", "complete")
_FRAGILITY = "esrm20_fragility_various_IM_lognormal.xlsx"
_BUNDLED_IN_PGA = (
    *("MUR_LWAL-DNO_H2", "MUR_LWAL-DNO_H4", "MUR_LWAL-DNO_H5", "CR_LWAL-DUL_H4"),
    *("MCF_LWAL-DUL_H4", "CR_LFINF-CDL-10_H2", "CR_LFINF-CDM-10_H2"),
)
_CLASS = re.compile(r"([^_]+)_([A-Z]+)-([A-Z]+)(?:-(\d+))?_H(\d+)")
_LICENCE = "CC BY 4.0"
_SOURCE = Source(
    name="Crowley et al. (2021)",
    citation=(
        "Crowley H, Dabbeek J, Despotaki V, Rodrigues D, Martins L, Silva V, Romão X, Pereira N, "
        "Weatherill G, Danciu L (2021). European Seismic Risk Model (ESRM20). EFEHR Technical "
        "Report 002."
    ),
    year=2021,
    doi="10.7414/EUC-EFEHR-TR002-ESRM20",
    url="https://github.com/{}/{}/tree/{}".format(*ORIGIN.split("/")),
    licence=_LICENCE,
    via=(
        "Romão X, Pereira N, Castro JM, Crowley H, Silva V, Martins L, De Maio F (2021). European "
        "Building Vulnerability Data Repository (v2.1). doi 10.5281/zenodo.4062410"
    ),
)


@dataclass(frozen=True)
class _Loss:
    label: str
    name: str
    workbook: str
    note: str
    warnings: tuple[str, ...] = ()
    only_in: str | None = None


_LOSSES = (
    _Loss("cost", REPAIR_COST, "total-repl-cost", say.COST),
    _Loss("deaths", "fatality_ratio", "loss-of-life", say.DEATHS),
    # The injury workbooks have sheets for SA too, but those were never filled: they hold zeros.
    *(
        _Loss(
            f"injuries {n}",
            f"injury_severity_{n}",
            f"injury_severity{n}",
            say.INJURIES,
            (say.INJURIES_OVERSTATED,),
            only_in="PGA",
        )
        for n in range(1, 5)
    ),
)


def capacity_files() -> dict[str, PinnedFile]:
    """Each class's file."""
    return {
        file.name.removeprefix("capCurves_").removesuffix(".csv"): file
        for file in pinned_files("esrm20", ORIGIN)
        if file.name.startswith("capCurves_")
    }


def _read(part: Part, remarks: list[str]) -> Bundle:
    asked = None if part.im is None else _measure_named(part.im)
    paths = fetch("esrm20", pinned_files("esrm20", ORIGIN))
    workbooks = {file.name: path for file, path in paths.items()}
    sheets = _sheets(workbooks[_FRAGILITY])
    final = {name: measure for name, measure, *_ in sheets["Final"][1:]}
    chosen = dict.fromkeys(final, asked) if asked else final
    models = list(_fragilities(sheets, chosen, final))
    for loss in _LOSSES:
        models += _losses(
            loss, workbooks[f"esrm20_vulnerability_{loss.workbook}.xlsx"], chosen, final
        )
    models += [capacity_model(name, file, paths[file]) for name, file in capacity_files().items()]
    if asked == "PGA":
        remarks.append(
            f"{len(_BUNDLED_IN_PGA)} of ESRM20's fragility curves in PGA are bundled already, as "
            f"{STUDY}-CLASS, and are not stored again."
        )
    return Bundle(tuple(models), tuple(labelled(STUDY, say.RATINGS)))


def _measure_named(text: str) -> str:
    measure = parse_measure(text, unit="g") if text.strip() else None
    for name in _SHEETS:
        if measure == parse_measure(name, unit="g"):
            return name
    raise InvalidInputError(f"esrm20 has no curves in {text!r}. Choose from: {', '.join(_SHEETS)}.")


def _sheets(path: Path) -> dict[str, list[list[Any]]]:
    with open_workbook(path.read_bytes(), path.name) as book:
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def taxonomy_of(name: str) -> str:
    """`CR_LFINF-CDL-10_H2` is `CR/LFINF+CDL+LFC:10.0/H:2`, as ESRM20's exposure writes it."""
    ((material, system, code, coefficient, storeys),) = _CLASS.findall(name)
    force = f"+LFC:{coefficient}.0" if coefficient else ""
    return f"{material.replace('-', '+')}/{system}+{code}{force}/H:{storeys}"


def _model(name: str, label: str, variant: str = "", **fields: Any) -> Model:
    """`variant` is the measure, if it is not the one that the class has by default."""
    return Model(
        id=slug(f"esrm20 {name} {label} {variant}"),
        title=f"ESRM20, {name}" + f": {label}" * bool(label) + f" in {variant}" * bool(variant),
        hazard="earthquake",
        source=_SOURCE,
        taxonomy=taxonomy_of(name),
        region=Region(regions=["Europe"]),
        method="analytical",
        study=STUDY,
        preferred=not variant,
        original_id=name,
        **fields,
    )


def _fragilities(
    sheets: dict[str, list[list[Any]]], chosen: dict[str, str], final: dict[str, str]
) -> Iterator[Model]:
    for measure, sheet in _SHEETS.items():
        for name, *medians, dispersion in sheets[sheet][1:]:
            if chosen[name] == measure and not (measure == "PGA" and name in _BUNDLED_IN_PGA):
                yield _model(
                    name,
                    "",
                    "" if measure == final[name] else measure,
                    kind="fragility",
                    measures=measure,
                    damage_scale="ESRM20",
                    curve=Lognormal(states=_STATES, medians=medians, dispersions=[dispersion] * 4),
                    table=f"{_FRAGILITY}, sheet {sheet}",
                    notes=[say.FRAGILITY],
                    warnings=[say.FAR_MEDIAN] if medians[-1] > 10 else [],
                )


def _losses(
    loss: _Loss, path: Path, chosen: dict[str, str], final: dict[str, str]
) -> Iterator[Model]:
    sheets = _sheets(path)
    for measure, sheet in _SHEETS.items():
        (_, *levels), *columns = zip(*sheets[sheet], strict=True)
        for name, *means in columns:
            if measure == (loss.only_in or chosen[name]):
                swapped = loss.name != REPAIR_COST and say.has_rates_of_another(name)
                yield _model(
                    name,
                    loss.label,
                    "" if measure == (loss.only_in or final[name]) else measure,
                    kind="vulnerability",
                    loss=loss.name,
                    measures=measure,
                    curve=Tabulated(states=[MEAN], levels=levels, values=[means], below="zero"),
                    table=f"{path.name}, sheet {sheet}",
                    notes=[loss.note, say.TABULATED],
                    warnings=[*loss.warnings, *[say.RATES_OF_ANOTHER_CLASS] * swapped],
                )


def capacity_model(name: str, file: PinnedFile, path: Path) -> Model:
    lines = path.read_text(encoding="utf-8").splitlines()[1:]
    rows = [[float(cell) for cell in line.split(",")] for line in lines if line.strip()]
    points = [row for row in rows if any(row)]
    displacements: list[float] = []
    for displacement, _ in points:
        displacements.append(displacement + 1e-6 * (displacement in displacements))
    moved = displacements != [displacement for displacement, _ in points]
    forces = [acceleration * STANDARD_GRAVITY for _, acceleration in points]
    return _model(
        name,
        "capacity",
        kind="capacity",
        curve=Capacity(displacements_m=displacements, forces_kn=forces, mass_t=1),
        table=file.path,
        notes=[say.CAPACITY, *[say.SUDDEN_DROP] * moved],
        # Its script drops every file's first row, which in the others is the origin.
        warnings=[say.FIRST_POINT] if points == rows else [],
    )


def _holds(rows: Rows, part: Part) -> bool:
    return {slug(f"esrm20 {name}") for name in capacity_files()} <= {row["id"] for row in rows}


def _held(rows: Rows) -> list[str]:
    ids = [row["id"] for row in rows if row["id"].startswith(PREFIX)]
    others = [name for name in _SHEETS if any(id.endswith(slug(name)) for id in ids)]
    return ["Final"] * _holds(rows, Part()) + others


LIBRARY = Library(
    name="esrm20",
    title="European Seismic Risk Model 2020",
    place="Europe, with Turkey",
    hazards=("earthquake",),
    size="511 classes, 5 MB",
    licence=_LICENCE,
    read=_read,
    mark=lambda part: "esrm20- fragility",
    holds=_holds,
    held=_held,
    takes=("im",),
)
