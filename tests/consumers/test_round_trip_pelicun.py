"""pelicun gives the same answer for our export of a table as for the table itself.

The two assessments share a seed and the user's component list, so they must agree in every
realisation, and under the same ids.
"""

import csv
import os
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

pytestmark = [pytest.mark.consumers, pytest.mark.filterwarnings("ignore")]

KINDS = {"LS1-Theta_0": "fragility", "DS1-Theta_0": "repair", "LossFunction-Theta_0": "repair"}
HAZARDS = {"flood": "flood", "hurricane": "wind", "seismic": "earthquake"}
# The rows that are not compared, and why.
LEFT_OUT = {
    "pelicun drops an incomplete row": lambda row: row.get("Incomplete") == "1",
    "pelicun stops with an error at a Weibull capacity": lambda row: "weibull" in row.values(),
    "pelicun stops with an error at a distribution with a plateau": lambda row: any(
        np.isclose(
            np.diff([float(f"{float(p):g}") for p in cell.split("|")[1].split(",")]), 0
        ).any()
        for name, cell in row.items()
        if name.startswith("LS") and name.endswith("Theta_0") and "|" in cell
    ),
    "the row is blank": lambda row: not any(row[name] for name in row if "Theta_0" in name),
}
# Of the two hurricane portfolios, with 25,820 rows of one pattern in each table, every 500th row
# is compared. They are not among the samples.
LONGEST, EVERY = 20_000, 500
STAND_IN_HEADER = (
    "ID,Incomplete,Demand-Type,Demand-Unit,Demand-Offset,Demand-Directional,"
    "LS1-Family,LS1-Theta_0,LS1-Theta_1,LS1-DamageStateWeights"
)


def kind_of(path):
    with path.open(errors="replace") as stream:
        header = stream.readline()
    return next((kind for column, kind in KINDS.items() if column in header), None)


def tables_under(root):
    folders = defaultdict(list)
    for path in sorted(root.rglob("*.csv")):
        if kind_of(path):
            folders[path.parent].append(path)
    return folders


def sets():
    """Each folder of samples, and each of simcenter-dlml that holds more than the samples do."""
    root = Path(
        os.environ.get("FRAGILIS_SAMPLES", Path(__file__).resolve().parents[3] / "shared/samples")
    )
    shipped = Path(find_spec("dlml").origin).parent / "data"
    found = {str(folder.relative_to(root)): own for folder, own in tables_under(root).items()}
    known = {path.read_bytes() for own in found.values() for path in own}
    for folder, own in tables_under(shipped).items():
        if not known.issuperset(contents := [path.read_bytes() for path in own]):
            found[f"dlml/{folder.relative_to(shipped)}"] = own
            known.update(contents)
    return found


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def shortened(path, folder):
    lines = path.read_text().splitlines(keepends=True)
    if len(lines) < LONGEST:
        return path
    (short := folder / path.name).write_text("".join([lines[0], *lines[1::EVERY]]))
    return short


def demands(rows):
    """For each demand type, its unit and levels that run through the rows' curves."""
    found, ends = {}, defaultdict(list)
    for row in (row for row in rows if row.get("Demand-Type")):
        unit, levels = found.setdefault(row["Demand-Type"], (row["Demand-Unit"], set()))
        for name in (name for name in row if name.endswith("Theta_0") and row[name]):
            points = row[name].split("|")[-1 if name.startswith("LossFunction") else 0]
            own = [float(point) for point in points.split(",")]
            levels.update(own if row["Demand-Unit"] == unit else ())
            if name.startswith("LossFunction"):
                ends[row["Demand-Type"]].append((own[0], own[-1] / 1.21))
    chosen = {}
    for name, (unit, levels) in found.items():
        spread = np.outer(np.quantile(list(levels), np.linspace(0, 1, 30)), [0.5, 0.9, 1.3, 3])
        # pelicun stops at a demand outside a loss function.
        low, high = np.transpose(ends[name] or [(0, np.inf)])
        chosen[name] = unit, spread.ravel().clip(low.max() + 1e-3, high.min()).tolist()
    return chosen


def last_state(row):
    names = (name for name in row if name.startswith("DS") and "Theta_0" in name and row[name])
    return max((int(name[2:].partition("-")[0]) for name in names), default=0)


def stand_ins(states, folder):
    """Fragility that leads to each damage state, for consequences with none of their own id."""
    lines = [
        f"{name},0,Peak Ground Acceleration,g,0,1,lognormal,0.01,0.4,{weights * (count > 1)}"
        for name, count in states.items()
        for weights in ["|".join([f"{0.999 / count:.4f}"] * count)]
    ]
    (path := folder / "stand_ins.csv").write_text("\n".join([STAND_IN_HEADER, *lines]))
    return [path] if lines else []


def requests(rows, original, exported, folder):
    """Pairs of assessments. pelicun is far quicker for a batch with few damage states."""
    components = defaultdict(list)
    for row in rows:
        name = row["ID"].rpartition("-")[0] or row["ID"]
        components[name, "LossFunction-Theta_0" not in row].append(row)
    states = {key: max(map(last_state, own)) for key, own in components.items()}
    fragile = {row["ID"] for row in rows if "LS1-Theta_0" in row}
    # They come first, since pelicun would otherwise take an incomplete row of the same id.
    extra = stand_ins({id: n for (id, _), n in states.items() if n and id not in fragile}, folder)
    batches = defaultdict(list)
    for (name, damaged), count in states.items():
        batches[count, damaged].append(name)
    for (_, damaged), names in batches.items():
        own = [row for name in names for row in components[name, damaged]]
        variables = sorted({row["ID"].rpartition("-")[2] for row in own if "DV-Unit" in row})
        for paths in (original, exported):
            files = {kind: [p for p in paths if kind_of(p) == kind] for kind in KINDS.values()}
            yield {
                "components": names,
                "demands": {"Peak Ground Acceleration": ("g", [0.1, 0.3, 1.0])} | demands(own),
                "fragility": (extra + files["fragility"]) * damaged,
                "repair": files["repair"] * bool(variables),
                "variables": variables,
            }


def compare(paths, hazard, cat, engine, folder):
    """The ids of the rows that were compared, and of those among them that gave damage or loss."""
    rows = [row for path in paths for row in rows_of(path)]
    rows = [row for row in rows if not any(applies(row) for applies in LEFT_OUT.values())]
    models = cat.import_files(paths, hazard=hazard)
    out = cat.export(
        ids=list(models["id"][models["has_curve"]]), format="pelicun", out=folder / "out"
    )
    asked = list(requests(rows, paths, sorted(out.folder.glob("*.csv")), folder))
    answers = engine("pelicun", asked, driver="compare")
    theirs, ours = ({k: v for part in answers[at::2] for k, v in part.items()} for at in (0, 1))
    assert ours.keys() == theirs.keys()
    for name, values in theirs.items():
        np.testing.assert_allclose(ours[name], values, rtol=1e-9, err_msg=name)
    keys = {row["ID"] + "/state" * ("LS1-Theta_0" in row) for row in rows}
    return keys, {key for key in keys if any(theirs.get(key, ()))}


def test_the_samples_hold_tables_and_the_package_all_of_fema_p58(samples):
    assert tables_under(samples)
    assert all(own in sets().values() for own in tables_under(samples).values())
    paths = {p.name: p for name, own in sets().items() if "P-58" in name for p in own}
    assert sum(row["Incomplete"] == "0" for row in rows_of(paths["fragility.csv"])) == 571
    assert len(rows_of(paths["consequence_repair.csv"])) == 2948


@pytest.mark.parametrize(("name", "paths"), [pytest.param(*s, id=s[0]) for s in sets().items()])
def test_the_answer_is_the_same_in_every_realisation(name, paths, cat, engine, tmp_path):
    hazard = next((ours for word, ours in HAZARDS.items() if word in name), "earthquake")
    keys, felt = compare(
        [shortened(path, tmp_path) for path in paths], hazard, cat, engine, tmp_path
    )
    print(f"pelicun, {name}: {len(keys)} rows, {len(felt)} with damage or loss")
    assert len(felt) >= 0.97 * len(keys) > 0


def test_every_family_and_field_goes_back(cat, engine, tmp_path):
    paths = sorted((Path(__file__).parent / "pelicun_tables").glob("*.csv"))
    keys, felt = compare(paths, "earthquake", cat, engine, tmp_path)
    assert felt == keys
