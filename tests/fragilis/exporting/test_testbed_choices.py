"""The bundled testbeds get the models that their reports gave them."""

import pytest


def export(library, testbed, tmp_path, **options):
    return library.export(testbed, format="csv", out=tmp_path / "set", **options)


def choices(manifest, loss=""):
    return {row["class"]: row["id"] for row in manifest["selection"] if row["loss"] == loss}


@pytest.mark.parametrize("testbed", ["pyrenees", "patras"])
@pytest.mark.parametrize("whole_library", [False, True])
def test_a_class_gets_the_model_that_its_report_assigns(library, tmp_path, testbed, whole_library):
    found = choices(export(library, testbed, tmp_path, whole_library=whole_library))
    assigned = {asset.name: asset.assigned for asset in library.testbed(testbed).classes}
    printed = {n for n, ids in assigned.items() if ids and library.get(ids[0]).curve}
    assert all(found[name] in assigned[name] for name in printed)
    if testbed == "patras":
        assert found["RC2_a medium-high"] == "patras-pomonis-rc2-a-medium-high"
    else:
        buildings = [found[name] for name in printed if "/" in name]
        assert len(buildings) == 37 and all(id.startswith("luchon-") for id in buildings)


def test_no_other_literature_replaces_an_assigned_model_that_cannot_be_written(
    cat, make_model, tmp_path
):
    name, options = "RC2_a medium-high", {"format": "openquake", "out": tmp_path / "set"}
    manifest = cat.export("patras", **options)
    (gap,) = (row for row in manifest["uncovered"] if row["class"] == name and not row["loss"])
    assert "pomonis" in gap["reason"] and "--im" in gap["reason"]
    taxonomy = cat.testbed("patras").find_class(name).taxonomy
    cat.publish(make_model(taxonomy=taxonomy, region={"countries": ["GR"]}), override="A test.")
    assert choices(cat.export("patras", **options))[name] == "my-frame"


@pytest.mark.parametrize("asked", [None, "fatality_chimney"])
def test_chimney_curves_follow_turnkey_table_3_32(library, tmp_path, asked):
    found = choices(export(library, "groningen", tmp_path, with_loss=asked), "fatality_chimney")
    assert "URM10" not in found
    farms = {found[name] for name in ("URM1F_B", "URM1F_HA", "URM1F_HC")}
    assert farms == {"turnkey-groningen-urm1-f-chimney"}
    assert library.get(found["URM9L"]).curve.curve.dispersions == (2.3,)
    ranked = library.rank("groningen", asset_class="URM10", kind="vulnerability")
    assert {"fatality_inside", "fatality_chimney"} & set(ranked["loss"]) == {"fatality_inside"}


def test_nices_coverage_is_of_the_whole_stock(library, tmp_path):
    (row,) = export(library, "nice", tmp_path, hazard="earthquake")["coverage"]
    assert row["buildings"] == pytest.approx({"covered": 0.769, "weak": 0, "uncovered": 0.231})


@pytest.mark.parametrize("testbed", ["nice", "oslo", "essex", "mulathing"])
def test_mediates_rankings_are_the_same_in_either_order(library, testbed):
    columns = ["class", "hazard", "kind", "rank", "source", "score", "printed_score"]
    by_relevance, by_score = (
        library.rank(testbed, by=by).dropna(subset="printed_score")[columns].to_dict("records")
        for by in ("relevance", "score")
    )
    assert by_relevance and by_relevance == by_score


def test_no_library_is_offered_for_a_hazard_or_asset_that_it_lacks(library, tmp_path):
    for testbed in ("groningen", "nice"):
        verdict = export(library, testbed, tmp_path / testbed)["verdict"]
        assert not verdict["fit"] and "--library" not in verdict["text"]
    assert "--library esrm20" in export(library, "patras", tmp_path)["verdict"]["text"]
