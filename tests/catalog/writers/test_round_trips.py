"""Export and then import gives the same curves."""

import numpy as np
import pytest

from catalog import curves
from catalog.curves.sampling import grid
from catalog.errors import ConversionError, FileFormatError
from catalog.measures import unit_factor
from catalog.readers import read_models
from catalog.readers.entries import Reading
from catalog.writers import ENGINES, Engine, Entry, Written, template
from catalog.writers.text import csv_bytes
from catalog.writers.workbook import xlsx_bytes


def write_table(entries, file):
    sheet, places = template.models_sheet(entries, file)
    as_csv = file.endswith("csv")
    content = csv_bytes(list(sheet.columns), sheet.rows) if as_csv else xlsx_bytes({"m": sheet})
    return Written({file: content}, places)


WRITERS = ENGINES | {
    "csv": Engine(template.check, lambda entries, _: write_table(entries, "models.csv")),
    "xlsx": Engine(template.check, lambda entries, _: write_table(entries, "models.xlsx")),
}


def round_trip(format, models, folder):
    """Check each model that the format holds, and return how many those were."""
    entries = []
    for model in models:
        try:
            WRITERS[format].check(model)
        except ConversionError:
            continue
        entries.append(Entry(f"m{len(entries)}", model, model.hazard, (f"c{len(entries)}",)))
    if not entries:
        return 0
    written = WRITERS[format].write(entries, "test")
    read = {}
    for file in {place.file for place in written.places.values()}:
        (folder / file).write_bytes(written.files[file])
        # Only OpenQuake's consequences and the tables state the hazard of every model.
        hazard = "flood" if format == "climada" else "earthquake" if format == "pelicun" else None
        if format == "pelicun" and b"Wind" in written.files[file]:
            hazard = None
        for model in read_models(Reading(folder / file, hazard)).models:
            read[file, (model.original_id or model.title).removesuffix("-Cost")] = model
    for entry in entries:
        place = written.places[entry.name]
        # pelicun names a row of repair times after its component, and a suffix.
        timed = format == "pelicun" and entry.model.original_id.endswith("-Time")
        assert_same(entry.model, read[place.file, place.function + "-Time" * timed], place, format)
    return len(entries)


def assert_same(ours, theirs, place, format):
    if ours.kind == "consequence":
        assert theirs.curve.values[0] in ours.curve.values
        return
    at = grid(ours.curve, 60)
    at = np.concatenate([(at[1:] + at[:-1])[np.diff(at) > 1e-6] / 2, [3 * at[-1]]])
    at = at[at > 0] if format == "openquake" else at
    values = theirs.curve.evaluate(at * unit_factor(ours.measure.unit, theirs.measure.unit))
    limit = 1e-6 if place.form != "table" else 1e-5 + 1.5 * place.error
    assert place.error < 1.3e-3
    np.testing.assert_allclose(values, ours.curve.evaluate(at), atol=limit, rtol=0, err_msg=ours.id)


def random_curve(random, states):
    count, size = len(states), 10 ** random.uniform(-2, 2)
    centres = (size * np.sort(random.uniform(0.2, 3, count))).tolist()
    spreads = random.uniform(0.1, 1.2, count).tolist()
    lognormal = {"states": states, "medians": centres, "dispersions": spreads}
    levels = (size * np.cumsum(random.uniform(0.05, 1, 6))).tolist()
    values = np.sort(random.choice([0, 0.1, 0.3, 0.55, 0.9, 1], (count, 6))).tolist()
    plain = curves.Lognormal(**lognormal)
    return [
        plain,
        curves.CappedLognormal(**lognormal, caps=random.uniform(0.01, 1, count).tolist()),
        curves.Limited(curve=plain, minimum=size / 9, maximum=2 * size, no_damage_limit=size / 5),
        curves.Limited(curve=plain, no_damage_limit=size / 2),
        curves.Rescaled(curve=plain, factor=9.81),
        curves.Normal(states=states, means=centres, deviations=[size / 3] * count),
        curves.Weibull(states=states, scales=centres, shapes=[1 + 2 * s for s in spreads]),
        *(
            curves.Tabulated(states=states, levels=levels, values=values, below=below)
            for below in ("zero", "hold", "ramp")
        ),
    ]


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))])
@pytest.mark.parametrize("format", WRITERS)
def test_random_curves_of_every_form(format, seed, make_model, tmp_path):
    random = np.random.default_rng(seed)
    measures = ["PGA", "PGA [m/s2]", "SA(0.3) [cm/s2]", "PGV [m/s]", "PGV [inch/s]"]
    shapes = {
        "fragility": [f"D{n}" for n in range(random.integers(1, 6))],
        "vulnerability": ["mean"],
    }
    models = [
        make_model(f"{kind}-{at}", kind=kind, curve=curve, measures=str(random.choice(measures)))
        for kind, states in shapes.items()
        for at, curve in enumerate(random_curve(random, states))
    ]
    assert round_trip(format, models, tmp_path) == (10 if format == "climada" else 20)


@pytest.mark.parametrize("format", ["openquake", "csv"])
def test_every_initial_state_is_kept(format, make_model, tmp_path):
    intact = curves.Lognormal(states=["a", "b"], medians=[0.2, 0.5], dispersions=[0.5, 0.5])
    after = curves.Lognormal(states=["b"], medians=[0.3], dispersions=[0.4])
    model = make_model(curve=curves.StateDependent(states=["a", "b"], curves=[intact, after]))
    written = WRITERS[format].write([Entry("m", model, "earthquake")], "test")
    (path := tmp_path / "file").write_bytes(written.files[written.places["m"].file])
    first, second = read_models(Reading(path)).models
    assert first.exceedance(0.2)["a"] == pytest.approx(0.5)
    assert second.exceedance(0.3)["b"] == pytest.approx(0.5)


@pytest.mark.parametrize("format", ["pelicun", "climada", "csv"])
def test_a_flooded_basement_keeps_its_negative_depths(format, make_model, tmp_path):
    table = curves.Tabulated(
        states=["mean"], levels=[-4, 0, 9], values=[[0.1, 0.2, 1]], below="hold"
    )
    model = make_model(
        kind="vulnerability", hazard="flood", measures="flood_depth [ft]", curve=table
    )
    written = WRITERS[format].write([Entry("m", model, "flood")], "test")
    (path := tmp_path / "file").write_bytes(written.files[written.places["m"].file])
    (back,) = read_models(Reading(path)).models
    assert back.curve.evaluate(np.array([-8, -2, 20]) * unit_factor("ft", back.measure.unit))[
        0
    ] == pytest.approx([0.1, 0.15, 1])


HOMES = {
    "climada": "climada",
    "consequence": "openquake",
    "flood_wind": "climada",
    "gem_2016_database": "openquake",
    "gem_vulnerability": "openquake",
    "martins_silva": "openquake",
    "nrml_fragility": "openquake",
    "nrml_vulnerability": "openquake",
    "simcenter_dlml": "pelicun",
}


@pytest.mark.slow
@pytest.mark.parametrize("folder", HOMES)
def test_sample_files_survive_their_own_format_and_the_tables(samples, folder, tmp_path):
    checked = {HOMES[folder]: 0, "csv": 0}
    for path in sorted(path for path in (samples / folder).rglob("*") if path.is_file()):
        try:
            models = [model for model in read_models(Reading(path)).models if model.curve]
        except FileFormatError:
            continue  # The readers' tests hold each refusal to its reason.
        some = models[:: len(models) // 4 + 1]
        checked[HOMES[folder]] += round_trip(HOMES[folder], some, tmp_path)
        # The template takes ratios only.
        ratios = [m for m in some if m.kind != "capacity" and m.curve.dimensions == 1]
        ratios = [m for m in ratios if m.curve.evaluate(grid(m.curve)).max() <= 1]
        checked["csv"] += round_trip("csv", ratios, tmp_path)
    assert min(checked.values()) > 0
