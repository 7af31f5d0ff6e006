"""`export --derive` from end to end, through a service."""

import pytest

from fragilis.errors import PermissionDeniedError

FRAME, TIMBER = "S/LFBR+DUM/H:2", "W/LWAL+DUM/H:1"
BUNDLED = {"derive": True, "records": "p695-farfield", "workers": 1}


def mixes(manifest):
    return {r["kind"]: sorted(r["mix"]) for r in manifest["selection"] if r["class"] == FRAME}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fragilis.errors.FragilisWarning")
def test_a_contributors_models_fill_the_set_and_await_review(serve, add_braces, capsys):
    service = serve()
    curator, contributor = service.open("curator"), service.open("contributor")
    asked = add_braces(curator, FRAME, TIMBER)
    with pytest.raises(PermissionDeniedError, match="Only a contributor may derive"):
        service.open("reader").export(**asked, **BUNDLED)

    first = contributor.export(**asked, **BUNDLED)
    said = capsys.readouterr()
    assert not said.out and said.err.index("To run: ") < said.err.index("Running capacity-cloud")
    (derived,) = first["derivation"]["derived"]
    queue = sorted(curator.queue()["id"])
    assert derived["awaiting_review"] and sorted(derived["models"]) == queue and len(queue) == 2
    assert sorted(id for ids in mixes(first).values() for id in ids) == queue
    assert "awaiting review" in (asked["out"] / "report.html").read_text()
    assert "slack" in first["derivation"]["not_derived"][0]["reason"]

    assert contributor.export(**asked, **BUNDLED).to_dict() == first.to_dict()
    assert "Running" not in capsys.readouterr().err and len(curator.queue()) == 2

    curator.publish(queue)
    assert mixes(service.open("reader").export(**asked)) == mixes(first)
    assert not curator.export(**asked, **BUNDLED, im="SA(0.3)", dry_run=True)["runs"]
    assert curator.export(**asked, derive=True, records="p695", dry_run=True)["runs"]
    curator.deprecate(queue[0], reason="Doubted")
    plan = contributor.export(**asked, **BUNDLED, dry_run=True)
    assert not plan["runs"] and "is deprecated" in repr(plan)
