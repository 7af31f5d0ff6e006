"""A quick corroded frame was exported for Nice's wall class. A thin run serves only if pinned."""

import pytest

WALLS = "CR_LWAL_DUL_MID"
WHY = "Only 18 sequences of records were used."
# As release 0.1.0 stored a quick run, before a model could be marked.
RELEASED = (
    "This model comes from a small sample, 18 sequences of records. It shows the method; do not "
    "base a decision on it. Use 40 or more."
)


@pytest.fixture(params=[{"thin": WHY}, {"warnings": [RELEASED]}], ids=["marked", "released"])
def quick(request, make_model):
    source = {"name": "Fragilis corroded-sequence", "citation": "Derived with its notebook."}
    fields = {"source": source, "built_for": [f"nice/{WALLS}"]}
    return make_model("quick", taxonomy="CR/LFM+DUC/H:4", **fields, **request.param)


def test_a_thin_run_is_exported_for_nice_only_if_pinned(cat, quick, tmp_path):
    def export():
        return cat.export("nice", hazard="earthquake", format="json", out=tmp_path / "set")

    before = export()
    cat.publish(quick)
    after = export()
    assert "quick" not in [model["id"] for model in after["models"]]
    assert [after[key] for key in ("uncovered", "coverage", "verdict")] == [
        before[key] for key in ("uncovered", "coverage", "verdict")
    ]
    last = cat.rank("nice", hazard="earthquake", asset_class=WALLS, kind="fragility").iloc[-1]
    assert (last["id"], last["standing"]) == ("quick", "thin")
    assert "18 sequences" in last["reason"]

    cat.pin("nice", WALLS, "quick", reason="To try the job.")
    pinned = export()
    (written,) = (model for model in pinned["models"] if model["id"] == "quick")
    assert written["classes"] == [WALLS]
    assert "18 sequences" in written["warnings"][0]
    assert [(row["id"], row["classes"]) for row in pinned["thin"]] == [("quick", [WALLS])]
    assert "Thin runs serve" in pinned["verdict"]["text"]
