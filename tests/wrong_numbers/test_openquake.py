"""What a ratio is of, on its way through OpenQuake's files."""

from xml.etree import ElementTree

import pytest

import fragilis

# VULN_TYPES of openquake.commonlib.oqvalidation in 3.26.2.
LOSS_TYPES = [
    *("structural", "nonstructural", "contents", "business_interruption", "embodied_carbon"),
    *("number", "area", "occupants", "residents", "affectedpop", "injured"),
]


def filed_as(category, inputs, folder):
    text = (inputs / "losstypes" / "area.xml").read_text()
    (file := folder / f"{category}.xml").write_text(text.replace('"area"', f'"{category}"'))
    return file


def written(manifest):
    """By file, its loss category and the means of each function."""
    holders = {
        file.name: ElementTree.parse(file).getroot()[0] for file in manifest.folder.glob("*.xml")
    }
    return {
        name: (holder.get("lossCategory"), [[*map(float, f[1].text.split())] for f in holder[1:]])
        for name, holder in holders.items()
    }


def on_whole_value(manifest):
    return [note for note in manifest["notes"] if "whole replacement value as `structural`" in note]


def test_every_loss_type_comes_back_as_itself(cat, inputs, tmp_path):
    ids = cat.import_files([filed_as(name, inputs, tmp_path) for name in LOSS_TYPES])["id"]
    manifest = cat.export(ids=list(ids), format="openquake", out=tmp_path / "set")
    assert sorted(written(manifest).values()) == [(n, [[0, 0.15, 0.5]]) for n in sorted(LOSS_TYPES)]
    assert not on_whole_value(manifest)
    assert cat.get(ids[LOSS_TYPES.index("area")]).loss == "area_loss_ratio"


def test_each_cost_is_a_ratio_of_its_own_part(cat, inputs, tmp_path):
    parts = ["structural", "nonstructural", "contents"]
    files = [inputs / "costs" / f"{part}.xml" for part in parts]
    ids = cat.import_files([*files, filed_as("economic_loss", inputs, tmp_path)])["id"]
    assert [cat.get(id).ratio_of for id in ids] == [*parts, "whole"]


def test_a_consequence_is_a_ratio_of_its_loss_type(cat, tmp_path):
    (stated := tmp_path / "stated.csv").write_text(
        "risk_id,consequence,loss_type,ds1,ds2\nW,losses,structural,0.1,1\n"
        "W,losses,contents,0,0.5\nW,fatalities,structural,0,0.1\n"
    )
    (silent := tmp_path / "silent.csv").write_text("risk_id,consequence,ds1,ds2\nX,losses,0.2,1\n")
    parts = [cat.get(id).ratio_of for id in cat.import_files([stated, silent])["id"]]
    assert parts == ["structural", "contents", "", "structural"]


def test_the_whole_value_goes_out_with_a_word_and_in_a_file_of_its_own(cat, cli, inputs, tmp_path):
    files = [inputs / "costs" / "structural.xml", filed_as("economic_loss", inputs, tmp_path)]
    structure, whole = cat.import_files(files)["id"]
    manifest = cat.export(ids=[structure, whole], format="openquake", out=tmp_path / "set")
    assert written(manifest) == {
        "vulnerability.xml": ("structural", [[0, 0.2, 0.6]]),
        "vulnerability_whole_value.xml": ("structural", [[0, 0.15, 0.5]]),
    }
    (note,) = on_whole_value(manifest)
    assert note.startswith("vulnerability_whole_value.xml") and "no nonstructural" in note
    again = cat.import_files(sorted(manifest.folder.glob("*.xml")))["id"]
    assert [cat.get(id).ratio_of for id in again] == ["structural", "whole"]
    shown = cli("export", "--id", whole, "--format", "openquake", "--out", tmp_path / "one").out
    assert "whole replacement value as `structural`, and add no nonstructural or contents" in shown


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        (["structural", "structural"], []),
        (["", ""], ["has ratios of the whole value"]),
        (["structural", ""], ["contents losses: class-1. The others"]),
    ],
)
def test_consequences_of_the_whole_value_are_named(library, make_model, tmp_path, parts, said):
    curve = fragilis.curves.ConsequenceTable(
        states=["DS1", "DS2"], quantities=["repair_cost_ratio"], values=[[0.1, 1]]
    )
    shared = {"kind": "consequence", "measures": [], "curve": curve}
    tables = [
        make_model(
            f"t{n}", taxonomy=f"class-{n}", conditions={"loss_type": p} if p else {}, **shared
        )
        for n, p in enumerate(parts)
    ]
    notes = on_whole_value(library.export(ids=tables, format="openquake", out=tmp_path / "set"))
    assert len(notes) == len(said) and all(map(str.__contains__, notes, said))
