"""`fragilis check`: faults and doubts in the catalogue's models."""

from collections import Counter
from typing import Annotated

import typer

from fragilis.cli.options import CatalogOption
from fragilis.cli.output import JsonFlag, print_json, print_note, print_table, print_text

app = typer.Typer()


@app.command()
def check(
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID]...", help="Default: every model.", show_default=False),
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Also list notes and explained findings of every model.")
    ] = False,
    catalog: CatalogOption = None,
    json: JsonFlag = False,
) -> None:
    """Find crossing curves, implausible numbers, duplicates and missing sources.

    The exit status is 1 if a model has an error that it does not explain.
    """
    import fragilis
    from catalog.checks.magnitude import IMPLAUSIBLE

    findings = fragilis.open(catalog).check(*(ids or []))
    if json:
        print_json([finding.to_dict() for finding in findings])
    else:
        open_findings = [f for f in findings if f.severity != "note" and not f.explanation]
        shown = findings if ids or everything else open_findings
        if shown:
            columns = ["id", "rule", "severity", "message"]
            columns += ["explanation"] if any(finding.explanation for finding in shown) else []
            print_table([finding.to_dict() for finding in shown], columns)
        counts = Counter("explained" if f.explanation else f.severity for f in findings)
        print_text(
            f"{counts['error']} error(s), {counts['warning']} warning(s), {counts['note']} note(s) "
            f"and {counts['explained']} explained finding(s)."
            + (" --all lists them all." if len(shown) < len(findings) else "")
        )
        hidden = (f for f in findings if f.message.startswith(IMPLAUSIBLE) and f not in shown)
        if kept := list(dict.fromkeys(finding.id for finding in hidden)):
            print_text(f"Implausible, but as their sources give them: {', '.join(kept)}.")
    if faulty := list(dict.fromkeys(finding.id for finding in findings if finding.blocks)):
        print_note(
            f"{len(faulty)} model(s), such as {faulty[0]}, have an unexplained error. Correct the "
            "model, or give the reason under the rule's name in its `explanations`."
        )
        raise typer.Exit(1)
