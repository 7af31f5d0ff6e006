"""Fasan (2022): one concrete frame's fragility in 22 measures, for two kinds of demand."""

from typing import Any

from catalog.curves import CloudWithCollapse
from catalog.library.reports import Contents
from catalog.library.tables import Row, read_ratings, read_rows, read_yaml
from catalog.measures import STANDARD_GRAVITY, IntensityMeasure
from catalog.measures.intensity import COMPONENTS
from catalog.model import Model
from catalog.provenance import Misprint
from catalog.vocabulary import slug

REPORT = "sigma2"


def load() -> Contents:
    """The 44 five-parameter models of Tables 4 and 5."""
    report = read_yaml(REPORT, "report")
    models = [
        _model(report, name, row, proficiency)
        for name, demand in report["demands"].items()
        for row, proficiency in zip(
            read_rows(REPORT, f"table-{demand['table']}"),
            read_rows(REPORT, f"table-{demand['proficiency_table']}"),
            strict=True,
        )
    ]
    names = {model.id for model in models} | {model.study for model in models}
    ratings = [
        rating.replace(model=id)
        for rating in read_ratings(REPORT)
        for id in [rating.model, *(f"{rating.model}-{slug(each)}" for each in COMPONENTS)]
        if id in names
    ]
    return Contents(models, ratings)


def _model(report: Any, name: str, row: Row, proficiency: Row) -> Model:
    demand = report["demands"][name]
    family, component = (row.name, None) if row.name.startswith("I_") else _split(row.name)
    about = report["measures"][family]
    measure = IntensityMeasure(**about["measure"], component=component)
    doubt = about.get("doubtful_components") if component != "GM" else None
    of_both = demand.get("warnings_by_measure", {}).get(family)
    repeated = Misprint(
        where=f"table-{demand['proficiency_table']}, row {row.name}, column CP",
        printed=proficiency["CP"],
        reason="The proficiency of CP repeats that of LS. The curve does not depend on it.",
    )
    return Model(
        **report["common"],
        id=f"{REPORT}-{name}-" + slug(f"{measure.name} {component or ''}"),
        title=f"SIGMA-2 five-storey concrete frame: {demand['name']} against {measure.label}",
        measures=[measure],
        valid_range=about.get("valid_range", ()),
        curve=_curve(demand, row),
        conditions={"demand": demand["name"]},
        study=f"{REPORT}-{name}",
        preferred=row.name == demand["preferred"],
        table=f"SIGMA-2 Table {demand['table']}",
        original_id=row.name,
        notes=[*report["notes"], *filter(None, [demand.get("note"), about.get("note")])],
        warnings=list(filter(None, [demand.get("warning"), about.get("warning"), of_both, doubt])),
        misprints=[*row.misprints, repeated],
    )


def _split(printed: str) -> tuple[str, str]:
    """`PSA_avg,RotD50` is the family `PSA_avg` and the component `RotD50`."""
    family, _, component = printed.replace(",", "_").rpartition("_")
    return family, component


def _curve(demand: Any, row: Row) -> CloudWithCollapse:
    in_g = "thresholds_g" in demand
    thresholds = demand["thresholds_g" if in_g else "thresholds"]
    return CloudWithCollapse(
        states=list(thresholds),
        thresholds=[value * (STANDARD_GRAVITY if in_g else 1) for value in thresholds.values()],
        intercept=row.number("a"),
        slope=row.number("b"),
        sigma=row.number("sigma"),
        collapse_intercept=row.number("alpha0"),
        collapse_slope=row.number("alpha1"),
        demand=demand["name"],
        demand_unit="m/s2" if in_g else "ratio",
    )
