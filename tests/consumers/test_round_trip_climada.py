"""CLIMADA gives the same impacts for our export of a workbook as for the workbook itself.

Every function of every workbook is compared. An entity's other sheets (assets, measures and
discount rates) hold no models, and are not exported.
"""

import zipfile

import numpy as np
import openpyxl
import pytest

pytestmark = [pytest.mark.consumers, pytest.mark.filterwarnings("ignore")]

HEADER = ("impact_fun_id", "intensity", "mdd", "paa", "name", "intensity_unit", "peril_id")
INVENTED = [
    (7, "Shed", "km/h", "TC", [(0, 0, 0.5), (100, 0.2, 0.5), (250, 0.9, 0.5)]),
    (8, "Barn", "knots", "TC", [(40, 0.6, 0), (90, 0.6, 0.3), (140, 0.6, 1)]),
    (0, "Step", "ft", "RF", [(0, 0, 1), (2, 0, 1), (2, 0.7, 1), (9, 0.9, 1)]),
    ("cellar", "Cellar", "cm", "CF", [(0, 0.1, 0.2), (300, 0.8, 1)]),
    (3, "Forest edge", "K", "WFsingle", [(295, 0, 1), (500, 0.8, 1)]),
    (3, "Quay", "m", "TCSurgeBathtub", [(0, 0, 0), (4, 0.5, 1)]),
]


def holds_functions(path):
    """CLIMADA 6.1 reads impact functions from workbooks and from MATLAB files only."""
    assert path.suffix != ".mat", f"{path} may hold impact functions, and is not compared"
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as book:
        name = "xl/workbook.xml"
        return name in book.namelist() and b'"impact_functions"' in book.read(name)


def compare(paths, cat, engine, folder):
    asked = []
    for at, path in enumerate(paths):
        out = cat.export(
            ids=list(cat.import_files(path)["id"]), format="climada", out=folder / str(at)
        )
        (exported,) = out.folder.glob("*.xlsx")
        asked.append([path, exported])
    count = 0
    for theirs, ours in engine("climada", asked, driver="compare"):
        for name, answer in theirs.items():
            assert np.max(answer["impacts"]) > 0, name
            np.testing.assert_allclose(
                ours[name]["impacts"], answer["impacts"], 1e-12, err_msg=name
            )
            assert ours[name]["labels"] == answer["labels"]
        count += len(theirs)
    return count


def test_every_sample_gives_the_same_impacts(samples, cat, engine, tmp_path):
    paths = [path for path in sorted(samples.rglob("*")) if holds_functions(path)]
    assert paths
    print(f"CLIMADA: {compare(paths, cat, engine, tmp_path)} functions in {len(paths)} workbooks")


def test_units_codes_ids_and_constant_factors_go_back(cat, engine, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "impact_functions"
    book.active.append(HEADER)
    for id, name, unit, peril, points in INVENTED:
        for point in points:
            book.active.append((id, *point, name, unit, peril))
    book.save(path := tmp_path / "invented.xlsx")
    assert compare([path], cat, engine, tmp_path) == len(INVENTED)
