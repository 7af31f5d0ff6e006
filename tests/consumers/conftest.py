"""Each engine runs in its own environment, through the script of its name in `drivers/`."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import fragilis
from catalog.curves.sampling import grid
from catalog.measures import unit_factor
from fragilis.exporting import Options, deliver
from fragilis.operations.gathering import take_snapshot

HERE = Path(__file__).parent
ENVIRONMENTS = Path(os.environ.get("FRAGILIS_CONSUMERS", HERE.parents[1] / "build" / "consumers"))


@pytest.fixture
def engine(tmp_path):
    """Give an engine's driver a JSON request, and get its JSON answer."""

    def run(name, request, driver="run"):
        python = ENVIRONMENTS / name / "bin" / "python"
        assert python.exists(), f"{name} is not installed; run `make test-consumers`"
        asked, answered = tmp_path / "request.json", tmp_path / "answer.json"
        asked.write_text(json.dumps(request, default=str))
        (home := tmp_path / "home").mkdir(exist_ok=True)
        variables = {"HOME": str(home), "OQ_DATADIR": str(home), "OQ_DISTRIBUTE": "no"}
        done = subprocess.run(
            [python, HERE / "drivers" / f"{driver}_{name}.py", asked, answered],
            env=os.environ | variables,
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr[-4000:]
        return json.loads(answered.read_text())

    return run


@pytest.fixture
def probe():
    """Intensities in the model's unit and in the engine's, from zero to far above the curve."""

    def levels(model, unit, count=60):
        own = grid(model.curve, count)
        own = np.concatenate([[0], (own[1:] + own[:-1]) / 2, own[-1] * np.array([1.5, 4, 30])])
        own = np.unique(own[own >= 0])
        own = own[:: len(own) // (2 * count) + 1]
        return own, own * unit_factor(model.measure.unit, unit)

    return levels


@pytest.fixture
def awkward(make_model):
    """Models with the units, limits, steps and names on which an export could go wrong."""
    curves = fragilis.curves
    states = ["very slight", "Effondré/2"]
    plain = curves.Lognormal(states=states, medians=[2.0, 6.0], dispersions=[0.6, 0.6])
    table = {"states": states, "levels": [1, 2, 5, 9], "values": [[0.2, 0.6, 0.6, 0.9]] * 2}
    loss = {"states": ["mean"], "levels": [1, 2, 5], "values": [[0.1, 0.5, 1.0]]}
    fragility = {
        "plain": plain,
        "limited": curves.Limited(curve=plain, minimum=0.5, maximum=8, no_damage_limit=1.1),
        "clamped": curves.Limited(curve=plain, maximum=4),
        "capped": curves.CappedLognormal(**plain.model_dump(exclude={"form"}), caps=[0.8, 0.3]),
        "normal": curves.Normal(states=states, means=[4, 6], deviations=[0.8, 0.8]),
        "weibull": curves.Weibull(states=states, scales=[3, 6], shapes=[2, 2]),
        "zero": curves.Tabulated(**table, below="zero"),
        "ramp": curves.Tabulated(**table, below="ramp"),
        "hold": curves.Tabulated(**table, below="hold"),
    }
    vulnerability = {
        "loss-zero": curves.Tabulated(**loss, below="zero"),
        "loss-hold": curves.Tabulated(**loss, below="hold"),
        "loss-beta": curves.Tabulated(**loss, variations=[3, 1, 0], distribution="beta"),
        "loss-wide": curves.Tabulated(**loss, variations=[6, 2, 1], distribution="lognormal"),
        "loss-shares": curves.AffectedShare(levels=[1, 5], damages=[0, 0.9], shares=[0.1, 1]),
        "loss-masses": curves.DiscreteLoss(
            levels=[1, 5], ratios=[0, 0.5, 1], probabilities=[[0.9, 0.1], [0.1, 0.3], [0, 0.6]]
        ),
    }
    return [
        make_model(f"{name}-{number}", kind=kind, curve=curve, measures=measure, taxonomy="")
        for number, measure in enumerate(["SA(0.3) [m/s2]", "PGV [inch/s]"])
        for kind, group in (("fragility", fragility), ("vulnerability", vulnerability))
        for name, curve in group.items()
    ]


@pytest.fixture(scope="session")
def snapshots(library):
    """Each testbed is ranked once, for all the engines."""
    return {testbed: take_snapshot(library, testbed) for testbed in library.testbeds()["id"]}


@pytest.fixture
def exported(library, snapshots, awkward, tmp_path):
    """(manifest row, model, folder) for each model of every testbed's set and an awkward one."""

    def export(format, models=awkward):
        manifests = [library.export(ids=models, format=format, out=tmp_path / "awkward")]
        for testbed, snapshot in snapshots.items():
            try:
                manifests.append(deliver(snapshot, format, Options(), tmp_path / testbed))
            except fragilis.errors.ConversionError:
                assert format == "climada", "only CLIMADA cannot hold a testbed's fragility"
        known = [*models, *(m for taken in snapshots.values() for m in taken.models.values())]
        by_id = {model.id: model for model in known}
        return [
            (row, by_id[row["id"]], manifest.folder)
            for manifest in manifests
            for row in manifest["models"]
        ]

    return export
