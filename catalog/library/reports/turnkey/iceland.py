"""Iceland: the loss model of Table 3.10, and the fragility that follows from it."""

from catalog.curves import ZeroInflatedBeta
from catalog.library.reports import Contents
from catalog.library.reports.turnkey.report import GRADES, entry, metadata, table, testbed
from catalog.library.tables import Row
from catalog.model import Model
from catalog.testbed import AssetClass
from catalog.vocabulary import slug

# The loss ratio at which each grade starts (section 3.3.2).
_THRESHOLDS = (0, 0.01, 0.075, 0.2, 0.6)


def load() -> Contents:
    contents, classes = Contents(), []
    for row in table("3.10"):
        taxonomy, names = metadata()["iceland"][row.name]
        models = _models(row, taxonomy, names)
        contents.models += models
        classes += [
            AssetClass(name=name, description=row.name, assigned=[model.id for model in models])
            for name in names
        ]
    return contents + Contents(testbeds=[testbed("iceland", classes)])


def _models(row: Row, taxonomy: str, classes: list[str]) -> list[Model]:
    curve = ZeroInflatedBeta(
        occurrence_intercept=row.number("beta0"),
        occurrence_slope=row.number("beta1"),
        mean_intercept=row.number("theta0"),
        mean_slope=row.number("theta1"),
        log_precision=row.number("theta0_prime"),
    )
    kinds = {
        "vulnerability": {"curve": curve, "loss": "repair_cost_ratio"},
        "fragility": {
            "curve": curve.replace(states=GRADES, loss_thresholds=_THRESHOLDS),
            "damage_scale": "EMS-98",
            "notes": [
                "The grades are bands of loss, which start at 0, 1, 7.5, 20 and 60 % of the "
                "replacement value (after Maiwald and Schwarz, 2020)."
            ],
        },
    }
    return [
        entry(
            "turnkey-bessason-2020",
            "3.10",
            [row],
            id=slug(f"iceland {row.name} {kind}"),
            title=f"{row.name} low-rise buildings of Iceland, {kind}",
            kind=kind,
            taxonomy=taxonomy,
            built_for=[f"iceland/{name}" for name in classes],
            original_id=row.name,
            **fields,
        )
        for kind, fields in kinds.items()
    ]
