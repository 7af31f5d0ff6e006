"""The testbeds, and the ranking of each."""

from dataclasses import dataclass, field

from fastapi import APIRouter, Request, Response

from catalog.testbed import AssetClass
from fragilis.operations.ranking import hazard_of, selection_for
from fragilis.service.pages.rendering import render
from fragilis.service.pages.visitors import Reading
from scoring.methods import METHODS
from scoring.ranking import ORDERS, slots
from scoring.rows import Ranked
from scoring.selection import Choice, Selection

router = APIRouter()

_TOP = 8
_SHORT_NAMES = {
    "geography": "Place",
    "asset": "Asset",
    "intensity_measure": "Measure",
    "uncertainties": "Uncer\u00adtainty",
    "first_principles": "Prin\u00adciples",
    "impact_observations": "Impact obs.",
    "im_observations": "IM obs.",
    "class_constraint": "Class",
    "data_quantity": "Data",
    "fidelity": "Fidelity",
    "aggregation": "Aggre\u00adgation",
}


@dataclass
class Contest:
    """The rivals for one class, hazard, kind and loss. Without any, `gap` says why."""

    asset: AssetClass
    hazard: str
    kind: str
    loss: str
    rows: list[Ranked] = field(default_factory=list)
    choice: Choice | None = None
    gap: str = ""

    def leading(self) -> list[Ranked]:
        """The best few, and any that is chosen, pinned, passed over, thin or the team's own."""
        chosen = self.choice and self.choice.row
        return [
            row
            for row in self.rows
            if row.rank <= _TOP
            or row is chosen
            or row.candidate.pinned
            or row.model.run
            or row.passed_over
            or row.standing == "thin"
        ]


@router.get("/testbeds")
def testbeds_page(request: Request, cat: Reading) -> Response:
    store = cat._store
    return render(request, "testbeds.html", areas=store.testbeds(), releases=store.releases()[::-1])


@router.get("/testbeds/{testbed}")
def ranking_page(
    request: Request,
    cat: Reading,
    testbed: str,
    hazard: str = "",
    asset_class: str = "",
    method: str = "sum",
    variants: bool = False,
    whole_library: bool = False,
    by: str = "relevance",
) -> Response:
    area = cat.testbed(testbed)
    asset = area.find_class(asset_class) if asset_class else None
    peril = hazard_of(cat._store, area, hazard or None)
    selection = selection_for(
        cat._store,
        area,
        hazard=peril,
        asset_class=asset_class,
        method=method,
        variants=variants,
        whole_library=whole_library,
        by=by,
    )
    wanted = slots(area, peril, [asset] if asset else None)
    return render(
        request,
        "ranking.html",
        area=area,
        hazards=list(dict.fromkeys([*(name for _, name in slots(area)), *filter(None, [peril])])),
        hazard=peril,
        asset=asset,
        method=method,
        methods=list(METHODS),
        by=by,
        orders=ORDERS,
        variants=variants,
        whole_library=whole_library,
        contests=_contests(selection, wanted),
        short_names=_SHORT_NAMES,
    )


def _contests(selection: Selection, wanted: list[tuple[AssetClass, str]]) -> list[Contest]:
    found: dict[tuple[str, ...], Contest] = {}

    def contest(asset: AssetClass, hazard: str, kind: str, loss: str) -> Contest:
        key = (asset.name, hazard, kind, loss)
        return found.setdefault(key, Contest(asset, hazard, kind, loss))

    for row in selection.ranking:
        contest(row.asset, row.hazard, *row.model.purpose).rows.append(row)
    for choice in selection.choices:
        contest(choice.row.asset, choice.row.hazard, *choice.row.model.purpose).choice = choice
    for gap in selection.gaps:
        contest(gap.asset, gap.hazard, gap.kind or "", gap.loss).gap = gap.reason
    order = {(asset.name, hazard): place for place, (asset, hazard) in enumerate(wanted)}
    keys = sorted((key for key in found if key[:2] in order), key=lambda k: order[k[0], k[1]])
    return [found[key] for key in keys]
