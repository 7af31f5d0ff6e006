"""Write the stored examples of the current catalogue and bundle formats.

    python tests/compatibility/write_formats.py

An example that exists is never written again: it stands for the files that users already have.
"""

import json
import lzma
import sys
import tempfile
from pathlib import Path
from unittest import mock

import fragilis
from catalog.bundle import FORMAT_VERSION, bundle_bytes
from catalog.library.contents import Contents
from catalog.native import with_cells
from catalog.run import Run
from catalog.store.schema import SCHEMA_VERSION
from fragilis import curves

FOLDER = Path(__file__).parent / "formats"
AUTHOR = "example"
TWO = ["slight", "complete"]
SOURCE = fragilis.Source(
    name="Format example", citation="Made-up numbers for tests.", year=2026, licence="CC0-1.0"
)
# 0.1 + 0.2 needs all seventeen digits, and does not survive 32 bits or rounding.
LOGNORMAL = curves.Lognormal(states=TWO, medians=[0.1 + 0.2, 0.7], dispersions=[0.6, 0.5])
STRONG = curves.Lognormal(states=TWO, medians=[0.6, 1.4], dispersions=[0.4, 0.4])
WEAKENED = curves.Lognormal(states=["complete"], medians=[0.4], dispersions=[0.5])
NORMAL = curves.Normal(states=["slight"], means=[0.25], deviations=[0.06])
CROSSING = curves.Lognormal(states=TWO, medians=[0.3, 0.4], dispersions=[0.2, 0.9])
DEMAND = {"states": TWO, "intercept": -2, "slope": 1.4, "sigma": 0.45, "thresholds": [0.01, 0.1]}
BRANCHES = [
    curves.Branch(name="weak", weight=0.25, curve=LOGNORMAL),
    curves.Branch(name="strong", weight=0.75, curve=STRONG),
]
CURVES = [
    curves.AffectedShare(levels=[0, 2], damages=[0, 0.8], shares=[0.1, 1]),
    curves.Capacity(displacements_m=[0.01, 0.05], forces_kn=[200, 240], mass_t=90, height_m=6),
    curves.CappedLognormal(states=["mean"], medians=[0.3], dispersions=[0.6], caps=[0.25]),
    curves.CloudWithCollapse(**DEMAND, collapse_intercept=-1, collapse_slope=3),
    curves.ConsequenceTable(
        states=TWO, quantities=["repair_cost_ratio"], values=[[0.1, 1]], variations=[[0.3, 0]]
    ),
    curves.Demand(**DEMAND, demand="displacement", demand_unit="m"),
    curves.DiscreteLoss(levels=[0.1, 2], ratios=[0, 0.5], probabilities=[[0.9, 0.2], [0.1, 0.8]]),
    curves.Expectation(curve=LOGNORMAL, values=[[0.1, 1]], variations=[0.3, 0]),
    curves.Limited(curve=LOGNORMAL, minimum=0.01, maximum=0.5, no_damage_limit=0.06),
    curves.Logistic(states=TWO, intercepts=[3, 1], slopes=[3, 3], logarithmic=True),
    LOGNORMAL,
    curves.Macroseismic(index=0.74),
    curves.Mixture(branches=BRANCHES),
    curves.Mixture(branches=BRANCHES, form="logic_tree"),
    NORMAL,
    curves.PerState(curves=[NORMAL, WEAKENED]),
    curves.Polynomial(coefficients=[0, 0.02, 0.11], limit=2, cap=0.4),
    curves.Rescaled(curve=LOGNORMAL, factor=1.5),
    curves.StateDependent(states=TWO, curves=[LOGNORMAL, WEAKENED]),
    curves.Surface(states=TWO, slopes=[0.5, 1.5], thresholds=[-1, 0.5], extent=[5, 4]),
    curves.Tabulated(
        states=["mean"], levels=[0.1, 0.5, 1.3], values=[[0.2, 0.4, 0.8]], variations=[0.3, 0.2, 0]
    ),
    curves.Uncrossed(curve=CROSSING, repair="raise"),
    curves.Weibull(states=["mean"], scales=[2], shapes=[1.7], cap=0.4),
    curves.ZeroInflatedBeta(
        occurrence_intercept=-3,
        occurrence_slope=10,
        mean_intercept=-2,
        mean_slope=0.3,
        log_precision=1.5,
    ),
]
BY_FORM = {
    "capacity": {"kind": "capacity", "measures": (), "at": [[0.005, 0.03]]},
    "consequence": {"kind": "consequence", "measures": (), "at": [[0, 1, 2]]},
    "macroseismic": {"measures": "EMS98", "at": [[6, 8, 10]]},
    "surface": {
        "hazard": "flood",
        "measures": ["flood_depth", "flow_velocity"],
        "at": [[0.5, 2], [1, 1.5]],
    },
}


def model(id, curve=LOGNORMAL, **changes):
    fields = {
        "title": f"Example {id}",
        "kind": "vulnerability" if curve and curve.outputs == ("mean",) else "fragility",
        "hazard": "earthquake",
        "source": SOURCE,
        "table": "Table 1",
        "taxonomy": "CR/LFINF+DUL/H:2",
        "method": "analytical",
        "measures": "PGA",
        "damage_scale": "own",
    }
    fields |= BY_FORM.get(curve and curve.form, {}) | changes
    fields.pop("at", None)
    return fragilis.Model(id=id, curve=curve, **fields)


def rating(id, level, **scope):
    return fragilis.Rating(
        model=id, criterion="fidelity", level=level, reason="An example", author=AUTHOR, **scope
    )


def fill(cat):
    """One of everything that a catalogue can hold."""
    cat.publish([model(f"form-{c.form.replace('_', '-')}", c) for c in CURVES], override="Made up")
    cat.publish(model("no-curve", None))
    tank = model("tank", splits={TWO[0]: (0.25, 0.75)}, mapped={"S/LFM/H:1": 1.0})
    cat.publish(with_cells(tank, "pelicun", {"Demand-Offset": "1"}), override="Made up")
    house = model(
        "house",
        title="Maison à Múlaþing, 二階",
        taxonomy="MUR/LWAL/H:2",
        measures="AvgSa(0.2-1.5) [m/s2]",
        built_for=["town/MUR/LWAL/H:2"],
        region=fragilis.Region(cities=["Nice"], countries=["France"]),
        conditions={"foundation": "piles", "age": 40.0},
        valid_range=[(0.01, 4)],
        study="houses",
        preferred=True,
        sample=fragilis.Sample(observations=300, bins=10, smallest_bin=12),
        original_id="H/1",
        notes=['Two lines,\nand "quotes"'],
        warnings=["Not for use"],
        misprints=[fragilis.Misprint(where="Row 2", printed="7", stored="0.7", reason="A slip")],
        explanations={"crossing": "Only in the far tail"},
    )
    cat.publish(house, ratings=[rating("house", "medium")], override="Made up")
    derived = house.replace(curve=STRONG)
    run = Run(
        notebook="example",
        parameters={"storeys": 2},
        seed=7,
        records={"record": "0" * 64},
        packages={"fragilis": fragilis.__version__},
        results=[{"peak_m": 0.1 + 0.2, "collapsed": False}, {"peak_m": None, "collapsed": True}],
        models={"house": derived.hash},
        executed_notebook='{"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}',
    )
    cat.publish(derived, run=run, comment="Refitted", override="Made up")
    cat.draft(model("a-draft"))
    cat.submit(model("submitted"), ratings=[rating("submitted", "high")])
    cat.submit(model("rejected"))
    cat.reject("rejected", reason="Wrong unit")
    cat.publish(model("deprecated"), override="Made up")
    cat.deprecate("deprecated", reason="Replaced", successor="form-lognormal")
    town = fragilis.Testbed(
        id="town",
        title="A town",
        place=fragilis.Place(city="Nice", country="France"),
        hazards=["earthquake"],
        classes=[
            fragilis.AssetClass(name="MUR/LWAL/H:2", share=0.4),
            fragilis.AssetClass(name="CR/LFINF+DUL/H:2", share=0.6),
        ],
    )
    cat.add_testbed(town)
    cat.add_criterion("town", "local", description="Seen on site", weight=2)
    cat.rate("house", "local", "high", reason="Seen", testbed="town", asset_class="MUR/LWAL/H:2")
    cat.rate("form-normal", "fidelity", "low", reason="To be withdrawn")
    cat.unrate("form-normal", "fidelity")
    cat.pin("town", "MUR/LWAL/H:2", "house@1", reason="Agreed")
    cat.pin("town", "CR/LFINF+DUL/H:2", "form-lognormal", reason="Follows the newest")
    cat.release("town-1", "town", comment="The first")
    # After the release, so that the release and the catalogue differ.
    cat.publish(model("form-lognormal", STRONG), override="Made up")
    return run


def described(stored):
    """A version with its hash, and its values as the release that wrote it computed them."""
    entry = {"model": stored.to_dict(), "hash": stored.hash}
    if stored.curve:
        at = BY_FORM.get(stored.curve.form, {}).get("at", [[0.05, 0.3, 0.9]])
        values = {name: row.tolist() for name, row in stored.evaluate(*at).items()}
        entry |= {"at": at, "values": values}
    return entry


def write_expected(path, sections):
    """JSON with one entry to a line."""
    parts = (
        f'"{name}": [\n' + ",\n".join(json.dumps(e, ensure_ascii=False) for e in entries) + "\n]"
        for name, entries in sections.items()
    )
    path.write_text("{" + ",\n".join(parts) + "}\n", encoding="utf-8")


def write(scratch):
    literature = Contents([model("withdrawn-paper")], [rating("withdrawn-paper", "low")])
    with (
        mock.patch("catalog.library.contents.load_library", lambda: literature),
        mock.patch("catalog.store.lifecycle.library_fingerprint", lambda: "example"),
    ):
        cat = fragilis.open(scratch / "catalog.duckdb", author=AUTHOR)
    run, store = fill(cat), cat._store
    current = [found for found in store.published() if not found.bundled]
    ratings = [found for found in store.ratings("town") if found.model != "withdrawn-paper"]
    shared = {
        "ratings": [found.to_dict() for found in ratings],
        "testbeds": [cat.testbed("town").to_dict()],
        "runs": [{"id": run.id, "run": run.to_dict()}],
    }
    if not (bundle := FOLDER / f"bundle-{FORMAT_VERSION}.json").exists():
        # A bundle holds one version of each model: here, the pinned one.
        models = [cat.get("house@1") if found.id == "house" else found for found in current]
        bundle.write_bytes(bundle_bytes(models, ratings, [cat.testbed("town")], [run]))
        write_expected(
            bundle.with_suffix(".expected.json"), {"versions": map(described, models), **shared}
        )
        yield bundle
    if not (packed := FOLDER / f"catalogue-{SCHEMA_VERSION}.xz").exists():
        ids = [*(found.id for found in current), "a-draft", "submitted", "rejected", "deprecated"]
        events = [event for id in ids for event in store.history(id)]
        refs = list(dict.fromkeys(f"{event['id']}@{event['version']}" for event in events))
        secrets = [cat.create_token(name, "reader") for name in ("Holder", "Former holder")]
        cat.revoke_token("Former holder")
        cat.export(release="town-1", format="bundle", out=scratch / "set")
        released = json.loads(next((scratch / "set").glob("*bundle*.json")).read_bytes())["models"]
        hashes = {m.ref: m.hash for m in map(fragilis.Model.from_dict, released)}
        sections = {
            "versions": map(described, store.get(refs)),
            "events": events,
            "releases": [{"release": store.releases()[0].to_dict(), "models": hashes}],
            "tokens": [
                {"secret": s, "holder": name}
                for s, name in zip(secrets, ("Holder", None), strict=True)
            ],
        }
        write_expected(packed.with_suffix(".expected.json"), sections | shared)
        packed.write_bytes(lzma.compress(cat.path.read_bytes()))
        yield packed


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        written = [path.name for path in write(Path(folder))]
    print(f"Wrote {', '.join(written)}." if written else "Both are stored.", file=sys.stderr)
