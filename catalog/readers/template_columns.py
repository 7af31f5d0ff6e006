"""The template for typing models from a paper: its columns, and the blank file."""

import csv
import io

DESCRIPTIVE = {
    "model": "The model's title. Rows that leave it empty continue the model above.",
    "hazard": "earthquake, flood, wind, debris_flow, landslide, tsunami, or another, as new:NAME.",
    "taxonomy": "The asset class as published. Empty for a generic model.",
    "im": "The intensity measure: PGA, SA(0.3), AvgSa(0.2-1.5), flood_depth, gust_speed...",
    "unit": "The unit of the intensity: g, m/s2, cm/s, m, km/h...",
    "source": "The short name of the paper: authors and year.",
    "citation": "The full reference.",
    "year": "The year of publication.",
    "doi": "The paper's DOI.",
    "table": "Where in the paper the numbers are.",
    "licence": "The licence of the numbers. Empty if unstated.",
    "method": "empirical, analytical, hybrid or judgement. Empty if unstated.",
    "countries": "The countries that it was made for, as names or ISO codes, separated by ; or |.",
    "cities": "The cities that it was made for, separated likewise.",
    "regions": "Parts of the world, such as Europe or global, if it was made for all of them.",
    "asset_type": "building (the default), bridge, road, pipeline...",
    "damage_scale": "The name of the damage scale, such as EMS-98 or HAZUS.",
    "loss": "What a loss is: repair_cost_ratio (the default), fatality_ratio...",
    "ratio_of": "What a repair cost is a ratio of: whole (the default), structural, "
    "nonstructural or contents.",
    "min_im": "The lowest intensity for which it holds.",
    "max_im": "The highest intensity for which it holds.",
    "distribution": "With mean and stddev: lognormal or normal. With cov: lognormal or beta.",
    "kind": "fragility, vulnerability or consequence. Needed only for a model with no numbers.",
    "id": "An id of your own, so that `import --update` can store a corrected version.",
    "notes": "Anything else that a user should know.",
}
PARAMETERS = {
    "state": "A damage state, mildest first. Empty for a vulnerability curve.",
    "median": "The median of a lognormal curve, in the unit of the intensity.",
    "beta": "With median: the standard deviation of the natural logarithm.",
    "mean": "The arithmetic mean capacity, in the unit of the intensity.",
    "stddev": "With mean: the arithmetic standard deviation, in the unit of the intensity.",
    "intensity": "The intensity of one point of a tabulated curve.",
    "value": "From 0 to 1: a point's P(damage >= state) or loss ratio, or a state's loss ratio.",
    "cov": "The coefficient of variation of a loss ratio.",
}
COLUMNS = {**dict(list(DESCRIPTIVE.items())[:5]), **PARAMETERS, **DESCRIPTIVE}
GUIDE_SHEET = "Guide"
REMARKS = ("notes", "note", "remarks", "remark", "comments", "comment")
"""Headers of columns that people add for themselves."""

_ADVICE = "Rows that start with # are not read. The numbers in these examples are made up."
_EXAMPLES = [
    ("# Lognormal fragility", "earthquake", "MUR/LWAL/H:2", "PGA", "g", "slight", 0.1, 0.6),
    ("#", *[""] * 4, "collapse", 0.5, 0.6),
    ("# Depth-damage points", "flood", "RES", "flood_depth", "m", *[""] * 5, 0, 0),
    ("#", *[""] * 9, 2, 0.6),
    ("# Repair cost by state", "earthquake", "MUR", "", "", "slight", *[""] * 5, 0.05),
    ("#", *[""] * 4, "collapse", *[""] * 5, 1),
]


def is_guide(line: str) -> bool:
    """Whether a comment is one that the blank template came with, and so states no unit."""
    text = line.lstrip("#\"' ")
    explains = any(text.startswith(f"{name}: {meaning[:25]}") for name, meaning in COLUMNS.items())
    return explains or any(row[0] != "#" and line.startswith(str(row[0])) for row in _EXAMPLES)


def template_csv() -> bytes:
    """The blank template, with the meaning of each column in comments above the header."""
    text = io.StringIO()
    guide = [[f"# {name}: {meaning}"] for name, meaning in COLUMNS.items()]
    csv.writer(text).writerows([*guide, [f"# {_ADVICE}"], list(COLUMNS), *_EXAMPLES])
    return text.getvalue().encode("utf-8-sig")


def template_xlsx() -> bytes:
    """The blank template, with the meaning of each column on a second sheet."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    models, guide = book.worksheets[0], book.create_sheet(GUIDE_SHEET)
    models.title, models.freeze_panes = "Models", "B2"
    for row in [list(COLUMNS), *_EXAMPLES]:
        models.append([None if cell == "" else cell for cell in row])
    for cell in models[1]:
        cell.font = Font(bold=True)
    for line in [("Column", "Meaning"), *COLUMNS.items(), ("", _ADVICE)]:
        guide.append(line)
    models.column_dimensions["A"].width = 30
    guide.column_dimensions["A"].width, guide.column_dimensions["B"].width = 14, 100
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
