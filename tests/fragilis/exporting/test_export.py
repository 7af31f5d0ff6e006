import csv
import hashlib
import io
import json
import shutil
import zipfile
from xml.etree import ElementTree

import duckdb
import openpyxl
import pytest

import fragilis
from fragilis.errors import ConversionError, InvalidInputError, NoCurveError, NotFoundError
from fragilis.exporting import FORMATS, Snapshot, render
from fragilis.operations.gathering import take_snapshot

slow = pytest.mark.slow


def table(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def own_testbed(cat, *classes):
    area = fragilis.Testbed(id="town", hazards=["earthquake"], classes=classes)
    return cat.add_testbed(area)


@pytest.fixture(scope="module")
def essex(library):
    return take_snapshot(library, "essex")


@pytest.mark.parametrize(
    ("testbed", "classes"),
    [
        ("nice", 5),
        ("oslo", 3),
        *(
            pytest.param(*case, marks=slow)
            for case in {
                **{"essex": 3, "mulathing": 3, "groningen": 45, "bucharest": 11},
                **{"gioia-tauro": 5, "iceland": 4, "patras": 10, "pyrenees": 58},
            }.items()
        ),
    ],
)
def test_each_class_is_mapped_to_a_function_or_has_a_reason(library, testbed, classes, tmp_path):
    manifest = library.export(testbed, format="openquake", out=tmp_path)
    mapped = set()
    for row in manifest["models"]:
        place, model = row["written"], library.get(f"{row['id']}@{row['version']}")
        root = ElementTree.parse(tmp_path / place["file"])
        assert root.find(f".//*[@id='{place['function']}']") is not None
        assert not model.states or root.findtext(".//{*}limitStates").split() == [*model.states]
        listed = table(tmp_path / place["mapping"])
        own = {line["taxonomy"] for line in listed if line["risk_id"] == place["function"]}
        assert own == set(row["classes"])
        assert row["citation"]
        assert row["licence"]
        mapped |= own
    assert len(mapped) >= classes
    area = library.testbed(testbed)
    told = {(row["class"], row["hazard"]) for row in manifest["selection"] + manifest["uncovered"]}
    assert told == {(a.name, hazard) for a in area.classes for hazard in area.hazards_of(a)}
    for file in manifest["files"]:
        assert hashlib.sha256((tmp_path / file["name"]).read_bytes()).hexdigest() == file["sha256"]


def test_the_manifest_tells_of_fallbacks_and_of_a_format_that_can_hold_a_gap(essex):
    manifest = json.loads(render(essex, "openquake")["manifest.json"])
    frame = next(row for row in manifest["selection"] if row["class"] == "CR_LFINF_CDN_MID")
    assert frame["rank"] == 2
    assert frame["passed_over"] == [
        {"id": "crowley-2021", "rank": 1, "reason": "has no parameters"}
    ]
    floods = [row["reason"] for row in manifest["uncovered"] if row["hazard"] == "flood"]
    assert len(floods) == 4
    assert all("flood_depth" in reason and "pelicun can hold it" in reason for reason in floods)


@pytest.mark.parametrize("format", FORMATS)
def test_a_stored_snapshot_gives_the_same_bytes_and_no_date(essex, format):
    files = render(essex, format)
    assert files == render(Snapshot.from_dict(json.loads(essex.model_dump_json())), format)
    assert {"manifest.json", "references.bib", "report.html"} < set(files)
    for name in (name for name in files if name.endswith(".xlsx")):
        with zipfile.ZipFile(io.BytesIO(files[name])) as book:
            assert {part.date_time[0] for part in book.infolist()} == {1980}
            assert b"W3CDTF" not in book.read("docProps/core.xml")


def test_parquet_holds_the_same_table_as_csv(essex, tmp_path):
    for format in ("csv", "parquet"):
        (tmp_path / format).write_bytes(render(essex, format)[f"models.{format}"])
    query = "select model, median, value from read_parquet(?)"
    typed = duckdb.connect().execute(query, [str(tmp_path / "parquet")]).fetchall()
    assert typed == [
        (row["model"], *(float(row[name]) if row[name] else None for name in ("median", "value")))
        for row in table(tmp_path / "csv")
    ]


def test_text_stays_text(library, make_model, tmp_path):
    text = '=HYPERLINK("x") <script>alert(1)</script> & \x07'
    curve = fragilis.curves.Lognormal(states=[text], medians=[1], dispersions=[1])
    model = make_model(title=text, damage_scale=text, source=text, curve=curve)
    for format in ("xlsx", "csv", "openquake"):
        manifest = library.export(ids=model, format=format, out=tmp_path / format)
    cells = [c for row in openpyxl.load_workbook(tmp_path / "xlsx/models.xlsx").active for c in row]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=HYPER")} == {"s"}
    assert table(tmp_path / "csv/models.csv")[0]["source"] == f"'{text}"
    description = ElementTree.parse(manifest.folder / "fragility.xml").findtext(".//{*}description")
    assert text[:-1] in description
    for page in ((manifest.folder / "report.html").read_text("utf-8"), manifest._repr_html_()):
        assert "<script" not in page
        assert "http://" not in page


def test_a_pin_is_followed_at_its_version_and_never_replaced(cat, make_model, tmp_path):
    own_testbed(cat, "CR/LFINF+DUL/H:2")
    cat.publish(make_model(measures="AvgSa(groningen)"))
    cat.pin("town", "CR/LFINF+DUL/H:2", "my-frame@1", reason="Surveyed.")
    cat.publish(make_model(medians=(0.3, 0.9)))
    (row,) = cat.export("town", format="openquake", kind="fragility", out=tmp_path / "a")[
        "selection"
    ]
    assert (row["id"], row["version"], row["pin"]["reason"]) == ("my-frame", 1, "Surveyed.")
    with pytest.raises(ConversionError, match=r"pinned model my-frame .*openquake can hold it"):
        cat.export("town", format="pelicun", kind="fragility", out=tmp_path / "b")
    assert not (tmp_path / "b").exists()


def test_a_bundle_carries_a_testbed_to_another_catalogue(cat, library, make_model, tmp_path):
    own_testbed(cat, "CR/LFINF+DUL/H:2")
    (model,) = cat.publish(make_model())
    cat.pin("town", "CR/LFINF+DUL/H:2", "my-frame", reason="Surveyed.")
    cat.rate("my-frame", "fidelity", "high", reason="Tested.", testbed="town")
    first = cat.export("town", format="bundle", out=tmp_path / "set")
    other = fragilis.open(shutil.copy(library.path, tmp_path / "other.duckdb"))
    other.import_files(tmp_path / "set/bundle.json")
    assert other.get("my-frame").hash == model.hash
    again = other.export("town", format="bundle", out=tmp_path / "again")
    assert again["selection"] == first["selection"]


def test_conversions_are_applied_and_recorded(cli, cat, make_model, tmp_path):
    cat.publish(make_model(measures="AvgSa(groningen)"))
    options = ["--id", "my-frame", "--format", "csv", "--out", tmp_path / "set", "--im", "PGA"]
    refused = cli("export", *options)
    assert refused.code
    assert "my-frame" in refused.err
    manifest = cli("export", *options, "--ratio", "0.65", "--dispersion", "0.8", "--json").json()
    (step,) = manifest["models"][0]["conversions"]
    assert (step["kind"], step["dispersion"]) == ("measure", 0.8)
    assert manifest == json.loads((tmp_path / "set/manifest.json").read_text("utf-8"))
    row = table(tmp_path / "set/models.csv")[0]
    assert (row["im"], float(row["median"]), float(row["beta"])) == (
        "PGA",
        pytest.approx(0.65 * 0.2),
        pytest.approx(1.0),
    )


def test_a_matrix_brings_two_scales_into_one_file(library, tmp_path):
    (matrix := tmp_path / "matrix.csv").write_text(
        "ESRM20,D1,D2,D3,D4,D5\nslight,1\nmoderate,0,1\nextensive,0,0,1\ncomplete,0,0,0,0.5,0.5\n"
    )
    options = {"format": "openquake", "hazard": "earthquake", "scale": "EMS-98"}
    before = library.export("oslo", out=tmp_path / "set", **options)
    assert any("ESRM20" in row["reason"] for row in before["uncovered"])
    after = library.export("oslo", out=tmp_path / "set", matrix=matrix, **options)
    assert {row["written"]["file"] for row in after["models"]} == {"fragility.xml"}
    assert len(after["selection"]) == len(before["selection"]) + 1


def test_a_consequence_model_leaves_one_loss_for_each_class(library, make_model, tmp_path):
    costs = fragilis.curves.ConsequenceTable(
        states=["D1", "D2", "D3", "D4", "D5"],
        quantities=["repair_cost_ratio"],
        values=[[0.02, 0.1, 0.4, 0.8, 1]],
    )
    model = make_model("costs", kind="consequence", curve=costs, measures=[], damage_scale="EMS-98")
    manifest = library.export("iceland", format="climada", out=tmp_path, consequence=model)
    assert len(table(tmp_path / "mapping.csv")) == len(library.testbed("iceland").classes)
    assert all(row["id"].endswith("fragility") for row in manifest["selection"])
    assert "Own work" in (tmp_path / "references.bib").read_text("utf-8")


def test_exposure_gives_shares_of_buildings_and_value(cat, make_model, tmp_path):
    own_testbed(cat, "CR_LFINF-DUL_H2", "W/LWAL/H:1")
    frame = make_model(region={"regions": ["global"]})
    cat.publish([frame, make_model("generic", taxonomy="")], override="A test.")
    cat.pin("town", "CR_LFINF-DUL_H2", "my-frame", reason="Surveyed.")
    cat.pin("town", "W/LWAL/H:1", "generic", reason="Nothing better.")
    cat.deprecate("generic", reason="Superseded.")
    cat.publish(make_model("stone", taxonomy="MUR+STRUB/LWAL/H:1"), override="A test.")
    cat.add_testbed(
        cat.testbed("town").replace(classes=[*cat.testbed("town").classes, "MUR/LFM/H:9"]),
        replace=True,
    )
    cat.pin("town", "MUR/LFM/H:9", "stone", reason="Nearest.")
    (file := tmp_path / "stock.csv").write_text(
        "taxonomy,number,structural\nCR/LFINF+DUL/H:2,40,100\nCR/LFINF+DUL/HEX:2,20,100\n"
        "MUR/LFM/H:9,30,100\nW/LWAL/H:1,10,700\n"
    )
    options = {"format": "openquake", "kind": "fragility", "out": tmp_path / "set"}
    (row,) = cat.export("town", exposure=file, **options)["coverage"]
    assert row["buildings"] == {"covered": 0.6, "weak": 0.3, "uncovered": 0.1}
    assert row["value"] == {"covered": 0.2, "weak": 0.1, "uncovered": 0.7}
    mapping = {r["taxonomy"]: r["risk_id"] for r in table(tmp_path / "set/taxonomy_mapping.csv")}
    assert mapping == {
        **dict.fromkeys(["CR/LFINF+DUL/H:2", "CR/LFINF+DUL/HEX:2"], "my-frame"),
        "MUR/LFM/H:9": "stone",
    }


@slow
def test_real_exposure_needs_no_testbed(cli, cat, samples, tmp_path):
    file = samples / "esrm20/Exposure_Model_Iceland_Res.csv"
    options = ["--format", "openquake", "--kind", "fragility", "--out", tmp_path / "set", "--json"]
    manifest = cli("export", "--exposure", file, *options).json()
    told = {row["class"] for row in manifest["selection"] + manifest["uncovered"]}
    assert told == set(fragilis.read_exposure(file).assets["taxonomy"])
    assert sum(manifest["coverage"][0]["value"].values()) == pytest.approx(1)


def test_a_model_changed_in_memory_does_not_claim_the_stored_version(library, tmp_path):
    model = library.get("crowley-2021-mur-lwal-dno-h2")
    changed = model.replace(curve=model.curve.rescaled(2))
    versions = [
        library.export(ids=given, format="json", out=tmp_path)["models"][0]["version"]
        for given in (model, changed)
    ]
    assert versions == [1, None]


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"testbed": "nize"}, NotFoundError, "nice"),
        ({"testbed": "nice", "format": "openquak"}, NotFoundError, "openquake"),
        ({"testbed": "nice", "hazard": "flood"}, ConversionError, "pelicun can hold it"),
        ({"testbed": "nice", "scales": "EMS-98"}, InvalidInputError, "scale"),
        ({"ids": "crowley-2021"}, NoCurveError, "without parameters"),
        ({"ids": "calvo-2009"}, ConversionError, "climada can hold it"),
        ({"ids": "calvo-2009", "hazard": "wind"}, InvalidInputError, "not wind"),
        ({"ids": "calvo-2009", "licence": "x"}, InvalidInputError, "rdls"),
        ({}, InvalidInputError, "Say what to export"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(library, options, error, words, tmp_path):
    with pytest.raises(error, match=words):
        library.export(**{"format": "openquake"} | options, out=tmp_path / "set")
    assert not (tmp_path / "set").exists()


def test_the_command_tells_a_person_what_was_written(cli, cat, tmp_path):
    done = cli("export", "oslo", "--format", "climada", "--out", tmp_path / "set")
    assert done.code == 0
    assert all(word in done.out for word in ("Not fit for use", "uncovered", "report.html"))


def test_a_model_is_found_behind_a_hundred_that_the_format_cannot_hold(cat, make_model, tmp_path):
    steel = {"taxonomy": "S/LFM+DUH/H:30", "region": fragilis.Region(cities=["Atlantis"])}
    unfit = [make_model(f"a{n:03}", measures="AvgSa(0.1-1)", **steel) for n in range(120)]
    cat.publish([*unfit, make_model("z", **steel)])
    area = fragilis.Testbed(
        id="town",
        place=fragilis.Place(city="Atlantis"),
        hazards=["earthquake"],
        classes=[steel["taxonomy"]],
        weights={"geography": 100},
    )
    manifest = cat.export(area, format="pelicun", kind="fragility", out=tmp_path / "set")
    assert [(row["id"], row["rank"]) for row in manifest["selection"]] == [("z", 121)]
    assert any("None of the first 100" in note for note in manifest["notes"])


def test_exposure_strings_that_were_not_understood_are_named(library, tmp_path):
    (file := tmp_path / "stock.csv").write_text("taxonomy,number\nCR/LFM/H:2,4\nMud hut,2\n")
    manifest = library.export(exposure=file, format="json", kind="fragility", out=tmp_path / "set")
    assert any("no known taxonomy code: Mud hut." in note for note in manifest["notes"])
