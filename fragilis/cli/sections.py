"""The commands of `fragilis --help`, in the order of the work."""

from typing import Any

from typer.core import TyperGroup

from fragilis.cli.repeats import refuse_repeats

SECTIONS = {
    "Start": "demo lab",
    "Find": "search show eval plot check taxonomy inventories sql",
    "Rank": "rank testbeds testbed rate unrate ratings pin unpin",
    "Derive": "notebooks run runs rerun ims fit",
    "Import and export": (
        "libraries import template convert vulnerability combine export release releases"
    ),
    "Review": "draft submit queue publish reject deprecate history diff",
    "Share and keep": "serve token backup restore",
}


class Sectioned(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for heading, names in SECTIONS.items():
            rows = [
                (name.ljust(width), self.commands[name].get_short_help_str(limit=200))
                for name in names.split()
            ]
            with formatter.section(heading):
                formatter.write_dl(rows)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        refuse_repeats(self, args)
        return super().parse_args(ctx, args)
