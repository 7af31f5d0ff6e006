"""`fragilis rank`."""

from itertools import groupby
from operator import itemgetter
from typing import Annotated, Any

import typer

import fragilis
from catalog.errors import warn_idle
from fragilis.cli.options import ByOption, CatalogOption, ClassOption, HazardOption, TestbedArgument
from fragilis.cli.output import JsonFlag, print_json, print_note, print_table, print_text

app = typer.Typer()

_LETTERS = {"high": "H", "medium": "M", "low": "L", "na": "-"}
_TOP = 8
_GROUP_STARTS = (3, 5, 9, 11)


@app.command()
def rank(
    testbed: TestbedArgument,
    hazard: HazardOption = None,
    asset_class: ClassOption = None,
    kind: Annotated[
        str | None, typer.Option(help="Only this kind. Default: fragility and vulnerability.")
    ] = None,
    method: Annotated[str, typer.Option(help="sum, normalised or topsis.")] = "sum",
    by: ByOption = "relevance",
    why: Annotated[bool, typer.Option("--why", help="Give the reason for every level.")] = False,
    top: Annotated[
        int, typer.Option(min=1, help="Rows shown for each class. --json gives them all.")
    ] = _TOP,
    variants: Annotated[
        bool, typer.Option("--variants", help="A row for every variant of a study.")
    ] = False,
    whole_library: Annotated[
        bool, typer.Option("--whole-library", help="Look beyond the report's shortlist.")
    ] = False,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Rank the models for each class and hazard of a testbed: by fit, then by score."""
    from fragilis.operations.ranking import hazard_of, ranked_rows
    from scoring.ranking import slots

    cat = fragilis.open(catalog)
    area = cat.testbed(testbed)
    ranked = ranked_rows(
        cat._store,
        area,
        hazard=hazard,
        asset_class=asset_class,
        kinds=[kind] if kind else None,
        method=method,
        by=by,
        variants=variants,
        whole_library=whole_library,
        top=None if json else top,
        reserves=0,
    )
    rows = (row.to_dict() for row in ranked)
    if json and top != _TOP and any(row.rank > top for row in ranked):
        warn_idle("--json gives every row, whatever --top says. Filter on `rank`.")
    if json:
        print_json(rows)
    elif ranked:
        print_ranking(list(rows), why=why, top=top)
        if (area.shortlist or any(asset.assigned for asset in area.classes)) and not whole_library:
            print_text(
                "Bundled models are screened as in this testbed's report; see --whole-library."
            )
    filled = {(row.asset.name, row.hazard) for row in ranked}
    classes = [area.find_class(asset_class)] if asset_class else None
    for asset, peril in slots(area, hazard_of(cat._store, area, hazard), classes):
        if (asset.name, peril) not in filled:
            print_note(f"No {peril} model fits {asset.name}.")


def print_ranking(rows: list[dict[str, Any]], *, why: bool = False, top: int = _TOP) -> None:
    """A table for each class, hazard and kind, and the key to its letters."""
    for key, members in groupby(rows, itemgetter("class", "hazard", "kind", "loss")):
        group = [
            row
            for row in members
            if row["rank"] <= top or any(map(row.get, ("pinned", "derived", "passed_over", "thin")))
        ]
        lines = [_line(row) for row in group]
        columns = [name for name in lines[0] if any(line[name] for line in lines)]
        print_table(lines, columns, title="{}: {} {} ({})".format(*key).removesuffix(" ()"))
        if (hidden := group[0]["rivals"] - len(group)) > 0:
            print_text(f"and {hidden} more; see --top.")
        if first := next((row for row in group if row["has_curve"]), None):
            print_text(f"{first['id']}: {first['reason']}{_shared(first)}")
        thin = next((r for r in group if r["thin"] and r["grade"] != "uncovered"), None)
        if thin and thin is not first:
            print_text(f"{thin['id']}: {thin['reason']}")
        if group[0]["caution"]:
            print_text(f"Caution: {group[0]['caution']}")
        for row in group if why else ():
            reasons = [
                {"criterion": name, "level": level, "basis": row["basis"][name]}
                | {"reason": row["reasons"][name]}
                for name, level in row["criteria"].items()
            ]
            title = f"\n{row['rank']}. {row['id']}  {row['reason']} {row['note']}"
            print_table(reasons, title=title.rstrip())
        print_text()
    names = _in_groups([f"{name} " for name in rows[0]["criteria"]], "| ")
    print_text(f"Criteria: {names.strip()}")
    print_text("H high, M medium, L low, ? unrated (counts as low), - does not apply. See --why.")


def _shared(row: dict[str, Any]) -> str:
    parts = ", ".join(f"{id} × {weight:.2g}" for id, weight in row["mix"].items())
    return f" The class spans {parts}." * (len(row["mix"]) > 1)


def _line(row: dict[str, Any]) -> dict[str, Any]:
    letters = ["?" if n in row["unrated"] else _LETTERS[v] for n, v in row["criteria"].items()]
    marks = {
        row["standing"]: row["standing"] != "relevant",
        "implausible": bool(row["implausible"]),
        "pinned": row["pinned"],
        "derived": row["derived"],
        "no parameters": not row["has_curve"],
        "model-labelled": "model-labelled" in row["basis"].values(),
    }
    return {
        "rank": row["rank"],
        "score": round(row["score"]),
        "printed": row["printed_score"],
        "id": row["id"],
        "fit": row["grade"],
        "criteria": _in_groups(letters, "|"),
        "source": row["source"],
        "remarks": ", ".join(mark for mark, holds in marks.items() if holds),
    }


def _in_groups(items: list[str], separator: str) -> str:
    """Relevance, statistical refinement, empirical quality, synthetic quality, the user's own."""
    return "".join(separator * (index in _GROUP_STARTS) + item for index, item in enumerate(items))
