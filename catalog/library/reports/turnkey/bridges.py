"""Bridges: Luchon's typologies (Tables 3.5, 3.6) and the Eucentre classes of both inventories."""

from collections import Counter

from catalog.library.reports import Contents
from catalog.library.reports.turnkey.report import GRADES, entry, lognormal, table
from catalog.library.tables import Row
from catalog.model import Model
from catalog.testbed import AssetClass
from catalog.vocabulary import slug

# The tables that give Eucentre classes, and what each lists.
_LUCHON = {"3.7": "Arch bridges", "3.8": "Girder bridges"}
_GRONINGEN = {"3.21": "Bridges", "3.22": "Viaducts", "3.23": "Underpasses"}

# Each reference of Table 3.6: its study, and the bridges that the report gives it.
_TYPOLOGIES = {
    "Shinozuka et al. (2003)": ("Single-span concrete bridge", "BRG/GIRDER/SINGLESPAN/CR"),
    "Kaynia et al. (2013)": ("Continuous concrete bridge", "BRG/GIRDER/MULTISPAN/CR"),
    "Zampieri (2014)": ("Masonry arch bridge", "BRG/ARCH/M"),
}


def load() -> Contents:
    # A class's parameters are repeated for each bridge; the first row is an undamaged one.
    eucentre: dict[str, Model] = {}
    for number in _LUCHON | _GRONINGEN:
        for row in table(number):
            if row["taxonomy"] not in eucentre:
                eucentre[row["taxonomy"]] = _eucentre(number, row)
    return Contents(
        [*map(_typology, table("3.6")), *eucentre.values()],
        extra_classes=[("groningen", asset) for asset in _classes(_GRONINGEN, shares=True)],
    )


def luchon_classes() -> list[AssetClass]:
    counts = Counter(row["fragility_id"] for row in table("3.5"))
    typologies = [
        AssetClass(
            name=typology_class(row.name),
            taxonomy=_TYPOLOGIES[row["reference"]][1],
            asset_type="bridge",
            description=_description(row),
            count=counts[row.name],
            share=counts[row.name] / counts.total(),
            assigned=[typology_id(row.name)],
        )
        for row in table("3.6")
    ]
    return [*typologies, *_classes(_LUCHON, shares=False)]


def typology_class(fragility_id: str) -> str:
    return f"bridge-{fragility_id}"


def typology_id(fragility_id: str) -> str:
    return f"luchon-bridge-{fragility_id}"


def eucentre_id(name: str) -> str:
    return slug(f"eucentre {name}")


def _description(row: Row) -> str:
    features = next(b["features"] for b in table("3.5") if b["fragility_id"] == row.name)
    return f"{_TYPOLOGIES[row['reference']][0]}, {features.lower().replace(' ;', ',')}"


def _typology(row: Row) -> Model:
    return entry(
        slug(f"turnkey {row['reference'].replace('et al.', '')}"),
        "3.6",
        [row],
        id=typology_id(row.name),
        title=_description(row),
        asset_type="bridge",
        taxonomy=_TYPOLOGIES[row["reference"]][1],
        original_id=row.name,
        curve=lognormal(row, GRADES[:3]).replace(states=("minor", "moderate", "major")),
    )


def _eucentre(number: str, row: Row) -> Model:
    name = row["taxonomy"]
    form = "arch" if name.startswith("A") else "girder"
    return entry(
        f"turnkey-eucentre-{form}",
        number,
        [row],
        id=eucentre_id(name),
        title=f"Eucentre {form} bridge {name}",
        asset_type="bridge",
        taxonomy=name,
        curve=lognormal(row, ("dls", "cls")).replace(states=("DLS", "CLS")),
    )


def _classes(tables: dict[str, str], shares: bool) -> list[AssetClass]:
    counts = {what: Counter(row["taxonomy"] for row in table(n)) for n, what in tables.items()}
    totals = sum(counts.values(), Counter[str]())
    return [
        AssetClass(
            name=name,
            asset_type="bridge",
            description=". ".join(f"{what}: {n[name]}" for what, n in counts.items() if n[name]),
            count=count,
            share=count / totals.total() if shares else None,
            assigned=[eucentre_id(name)],
        )
        for name, count in sorted(totals.items())
    ]
