import warnings

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from catalog.errors import FileFormatError, FragilisError, FragilisWarning, UnitError
from fragilis.motions import load_records, read_record

VALUES = [0.01, -0.02, 0.03, -0.125, 0.25, -0.05, 0.04, -0.01, 0.02, -0.03, 0.015, -0.005]
TITLE = "PEER NGA RECORD\nQuake, Far-01, 1/2/2003, Town Hall, 90\n"
UNIT = "ACCELERATION TIME SERIES IN UNITS OF G\n"
G = {"unit": "g"}


def wrapped(width=5, form="{:15.7E}", values=VALUES):
    rows = (values[i : i + width] for i in range(0, len(values), width))
    return "".join("".join(map(form.format, row)) + "\n" for row in rows)


def columns(form, factor=1.0):
    return "".join(form.format(t=0.02 * i, a=a * factor, i=i) + "\n" for i, a in enumerate(VALUES))


AT2 = f"{TITLE}{UNIT}NPTS=  12, DT=   .0200 SEC,\n{wrapped()}"
ESM = (
    "EVENT_ID: E-1\nMAGNITUDE_W: 5.5\nMAGNITUDE_L: 5.2\nNETWORK: XX\nSTATION_CODE: AB1\n"
    "VS30_M/S: 310\nEPICENTRAL_DISTANCE_KM: 12.5\nSAMPLING_INTERVAL_S: 0.020000\nNDATA: 12\n"
    "STREAM: HNE\nUNITS: cm/s^2\nFULL_SCALE_G: 2\nPGA_CM/S^2: -245.166\nDATA_TYPE: ACCELERATION\n"
    "USER1: \n" + columns("{a}", 980.665)
)


@pytest.fixture
def read(tmp_path):
    def run(content, name="record.txt", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_record(tmp_path / name, **options)

    return run


STEP = G | {"time_step_s": 0.02}
COUNTS = columns("{t} {a:.0f}", 1000)
STEPS = [
    *("step = 0.02", "Interval: 20 ms", "Rate 50Hz"),
    *("dt = 20 ms", "DT (msec): 20", "Δt=0,02 s", "Sample interval: 0.02", "dt = 1/50"),
    *("Sampling Freq(Hz) 50Hz", "SAMPLING_RATE_HZ: 50", "fs=50", "12 samples, 50 sps"),
    *("Sample rate = 0.05 kHz", "50 samples/sec", "Sampling rate: 0.02 s", "# sampling_rate,50"),
    *("equally spaced at .020 sec", "Original sampling rate: 200 Hz\ndt: 0.02"),
]
UNITS = {
    **dict.fromkeys(["Values in gal", "(cm/s/s)", "Units: sec, cm/sec2", "t a_cms2"], 980.665),
    **dict.fromkeys(["time,acc/g", "time,NS in g", "time acc\ns g", "[s] [g]", "Units: s, g"], 1),
    **dict.fromkeys(["in units of g/10", "time,NS (0.1 g)", "Unit: 10^-1 g"], 10),
    **dict.fromkeys(["Scale factor: 1.0\nUnits: g", "Sensitivity: 1.9 cm/g\nData in g"], 1),
    "Acceleration: 2.45 m/s2 at most\nUnits: g": 1,
    "UNITS: nm/s^2": 9.80665e9,
}
FACTORS = [
    *("Scale factor: 0.001 g/count", "1 count = 0.980665 gal", "Sensitivity: 1000 counts/g"),
    *("Units: counts\nGain (g/count): 1e-3", "Units: g\nScale factor = 0.001"),
    *("Scale Factor 1961.33(gal)/2000", "Acceleration in units of 0.001 g"),
]
LAYOUTS = {
    **{line: (f"{line}\n" + columns("{a}"), G) for line in STEPS},
    **{line: (f"{line}\n" + columns("{t} {a}", size), {}) for line, size in UNITS.items()},
    **{line: (f"{line}\n{COUNTS}", {}) for line in FACTORS},
    "counts": ("Raw counts\n" + COUNTS, G | {"factor": 0.001}),
    "scaled already": (AT2.replace(UNIT, f"{UNIT}Scaled by 2.5\n"), {"factor": 1}),
    "milliseconds": (
        "time (ms),acc (g)\n" + "".join(f"{20 * i},{a}\n" for i, a in enumerate(VALUES)),
        {},
    ),
    "options that agree": (AT2, STEP | {"wrapped": True}),
    "padded": (columns("{a}") + "NaN\nnan\n", STEP),
    "padded beside times": (columns("{t},{a}") + "0.24,#N/A\n0.26,\n", G),
    "padded beside another": (columns("{a},0.1") + ",0.2\nNA,0.1\n", STEP | {"column": 1}),
    "padded last row": (AT2.rstrip() + " NaN NaN NaN\n", {}),
    "at2": (AT2, {}),
    "no SEC": (f"{TITLE}{UNIT}NPTS= 12, DT= .0200\n{wrapped(1)}", {}),
    "numbers first": (f"{TITLE}{UNIT}12   0.0200   NPTS, DT\n{wrapped()}", {}),
    "full last row": (f"{TITLE}{UNIT}NPTS= 12, DT= .02\n{wrapped(3)}", {}),
    "free text": (f"A\nB\n12 points\nThe units are (g)\nNPTS= 12, DT= .02\n{wrapped(8)}*End*", {}),
    "no header": (wrapped(), G | {"time_step_s": 0.02}),
    "said to wrap": (wrapped(3), G | {"time_step_s": 0.02, "wrapped": True}),
    "station Delta": (AT2.replace("Town Hall", "Delta"), {}),
    "station DT": (AT2.replace("Town Hall", "DT"), {}),
    "fortran": (AT2.replace("E-0", "D-0"), {}),
    "run together": (
        "Time Increment (s) : 0.02\nPGA (g) : 0.25\nAccelaration time series in m/s/s\n"
        + wrapped(form="{:14.7E}", values=[a * 9.80665 for a in VALUES]),
        {},
    ),
    "esm": (ESM, {}),
    "afad": ("AAD_Filtered_TADAS_FILE\n" + ESM, {}),
    "utf-16": (AT2.replace("\n", "\r\n").encode("utf-16"), {}),
    "latin-1": (("Accel (m/s²), dt = 0.02\n" + columns("{a}", 9.80665)).encode("cp1252"), {}),
    "two columns": (columns("{t} {a}"), G),
    "labelled": ("Title\nTime[s] Accel[g]\n" + columns("{t}\t{a}"), {}),
    "csv": ("time,acc (gal)\n" + columns("{t},{a}", 980.665), {}),
    "time last": ("acc (g),time\n" + columns("{a},{t}"), {}),
    "full width": ("time,acc （g）\n" + columns("{t},{a}").replace("0.0", "０．０", 1), {}),
    "decimal comma": ("t;acc_g\n" + columns("{t};{a}").replace(".", ","), {}),
    "one column, comma": (columns("{a}").replace(".", ","), G | {"time_step_s": 0.02}),
    "sample numbers": (columns("{i} {a}"), G | {"time_step_s": 0.02}),
    "with velocity": ("time,vel (cm/s),acc (g),disp (cm)\n" + columns("{t},1,{a},2"), {}),
    "chosen column": (columns("{t} 0.5 {a}"), G | {"column": 3}),
    "title like labels": ("Peru Paradise\n" + columns("{t} {a}"), G),
    "inches": (columns("{t} {a}", 9.80665 / 0.0254), {"unit": "in/sec^2"}),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("content", "options"), LAYOUTS.values(), ids=LAYOUTS)
def test_every_layout_gives_the_same_record(read, content, options):
    record = read(content, **options)
    assert record.time_step_s == 0.02
    assert record.acceleration_g == pytest.approx(VALUES, rel=1e-6)


FAULTS = {
    "does not state the unit": (columns("{t} {a}"), {}),
    "says 'ACCELERATION TIME SERIES IN UNITS OF G X 10'": (AT2.replace("OF G", "OF G X 10"), G),
    "says 'Scale factor: 2.5'": ("Scale factor: 2.5\n" + AT2, {}),
    "says 'Units: cm/s'": ("Units: cm/s\n" + columns("{t} {a}"), G),
    "says 'time,acc .V.'": ("time,acc (V)\n" + columns("{t},{a}"), G),
    "says 'Acceleration in tenths of g'": ("Acceleration in tenths of g\n" + columns("{a}"), STEP),
    "says 'Data in gal times 10'": ("Data in gal times 10\n" + COUNTS, {}),
    "says 'Values x 1e-3 g'": ("Values x 1e-3 g\n" + columns("{a}"), STEP),
    "names 200 Hz": ("Frequency: 200 Hz\nUnits: g\n" + columns("{a}"), STEP),
    "says 'Raw counts'": ("Raw counts\n" + COUNTS, {"unit": "cm/s2"}),
    "says 'Gain: 32'": ("Gain: 32\n1 count = 0.001 g\n" + COUNTS, {}),
    "says 'Scale factor = 1000'": ("Units: mg\nScale factor = 1000\n" + COUNTS, {}),
    "names cm/s2 and g, not m/s2": ("In gal\nOr (g)\n" + columns("{t} {a}"), {"unit": "m/s2"}),
    "peak is 6 g.*another unit": (columns("{t} {a}", 24), G),
    "peak of 0.25 g, but": ("PGA = 0.25 g\n" + columns("{t} {a}"), {"unit": "m/s2"}),
    "two time steps": ("dt = 0.02\nSampling rate: 100 Hz\n" + columns("{a}"), G),
    "has no columns.*--column": (AT2, {"column": 2}),
    "column of times.*--wrapped": (columns("{t} {a}"), G | {"wrapped": True}),
    "units of 1 g.*--factor": (AT2, {"factor": 2}),
    "column 2 is 'vel": ("time,vel (cm/s),acc (g)\n" + columns("{t},1,{a}"), {"column": 2}),
    "line 13 ": (columns("{t} {a}") + "0.24 nan\n0.26 0.1\n", G),
    "line 14 ": (columns("{a} 0.1") + "0.1 nan\nnan nan\n0.1 nan\n", STEP | {"column": 1}),
    "state the unit": ("PGA (g): 0.25\n" + columns("{t} {a}"), {}),
    "does not state the time step": (columns("{a}"), G),
    "no accelerogram's": (columns("{i}0 {a}"), G),
    "does not say what they are": (wrapped(3), STEP),
    "3 columns and does not say": ("A short title\n" + columns("{t} {a} 0.5"), G),
    "holds velocity": (AT2.replace("ACCELERATION", "VELOCITY"), {}),
    "holds displacement": (ESM.replace("ACCELERATION", "DISPLACEMENT"), {}),
    "is a spectrum": ("Period (s),Sa (g)\n" + columns("{t},{a}"), {}),
    "announces 120 values, but it holds 12": (AT2.replace("  12,", "120,"), {}),
    "line 6 ": (AT2.replace("4.0000000E-02", "NaN"), {}),
    "line 1 ": (columns("{a}").replace("0.01\n", "nan\n", 1), STEP),
    "line 2 ": ("time,acc (g)\nabout " + columns("{t},{a}"), {}),
    "line 4 has 1 numbers": (columns("{t} {a}").replace(" -0.125", ""), G),
    "middle of a number": (AT2[:-5], {}),
    "not equally spaced": (columns("{t} {a}").replace("0.08 0.25\n", ""), G),
    "times step by 0.02": ("dt = 0.01\n" + columns("{t} {a}"), G),
    "beyond any earthquake": (columns("{t} {a}", 980.665), G),
    "are zero": (columns("{t} {a}", 0), G),
    "time axis": (columns("{t}"), STEP),
    "holds 2 records": ("time,NS (g),EW (g)\n" + columns("{t},{a},0.1"), {}),
    "HTML page": ("<!DOCTYPE html><html>404</html>", {}),
    "empty": ("", {}),
}


@pytest.mark.parametrize("reason", FAULTS)
def test_a_doubtful_file_is_refused_with_its_name_and_the_reason(read, reason):
    content, options = FAULTS[reason]
    with pytest.raises(FileFormatError, match=rf"record\.txt.*{reason}"):
        read(content, **options)


def test_headers_give_event_site_and_component(read):
    peer, esm = read(AT2), read(ESM)
    assert (peer.event, peer.station) == ("Quake, Far-01, 1/2/2003", "Town Hall")
    assert (peer.component, peer.magnitude) == ("90", None)
    assert (esm.magnitude, esm.magnitude_type, esm.vs30) == (5.5, "Mw", 310)
    assert (esm.distance_km, esm.distance_type, esm.station) == (12.5, "epicentral", "XX.AB1")


def test_what_the_file_states_wins_over_options_with_a_warning(read):
    with pytest.warns(FragilisWarning) as caught:
        record = read(AT2, unit="m/s2", time_step_s=0.01)
    assert (len(caught), record.time_step_s, record.acceleration_g.max()) == (2, 0.02, 0.25)


def test_an_option_serves_the_files_that_need_it_and_the_others_keep_their_own(tmp_path):
    (tmp_path / "a.at2").write_text(AT2)
    (tmp_path / "b.txt").write_text(columns("{a}", 2 * 9.80665))
    with pytest.warns(FragilisWarning, match=r"a\.at2: its own .* not used for it") as caught:
        records = load_records(tmp_path, unit="m/s2", time_step_s=0.01)
    assert len(caught) == 2
    assert [(r.time_step_s, r.acceleration_g.max()) for r in records] == [(0.02, 0.25), (0.01, 0.5)]


@pytest.mark.parametrize("option", [{"factor": 2}, {"column": 1}])
def test_a_bundled_set_takes_no_options(option):
    with pytest.raises(FileFormatError, match=f"Leave out `{next(iter(option))}`"):
        load_records("p695-farfield", **option)


@pytest.mark.parametrize(
    ("content", "options", "doubt"),
    [
        ("Units: g\n" + columns("{t} {a}", 24), {}, "peak is 6 g"),
        (columns("{t} {a}", 24), G | {"factor": 1}, "peak is 6 g"),
        (columns("{t} {a}", 9.80665), G, "peak is 2.452 g"),
        (columns("{t} {a}"), {"unit": "cm/s2"}, "below 0.001 g"),
        (COUNTS, {"unit": "cm/s2"}, "whole numbers"),
    ],
)
def test_a_result_of_an_unlikely_size_is_doubted(read, content, options, doubt):
    with pytest.warns(FragilisWarning, match=doubt):
        read(content, **options)


def test_a_unit_must_be_one_of_acceleration(read):
    with pytest.raises(UnitError, match="cm/s2"):
        read(AT2, unit="cm/s")


def test_small_disagreements_with_the_header_are_warnings(read):
    with pytest.warns(FragilisWarning, match="All 240 are used"):
        read(f"{UNIT}NPTS= 239, DT= .02\n{wrapped(values=VALUES * 20)}")
    with pytest.warns(FragilisWarning, match=r"peak of 0\.3 g"):
        read(ESM.replace("-245.166", "294.2"))


def test_the_time_step_comes_from_a_second_file(read, tmp_path):
    (tmp_path / "dts_3.csv").write_text(columns("{t}"))
    (tmp_path / "step.txt").write_text("0.004\n")
    assert read(columns("{a}"), "acc_3.csv", **G).time_step_s == 0.02
    assert read(columns("{a}"), time_file=tmp_path / "step.txt", **G).time_step_s == 0.004
    with pytest.raises(FileFormatError, match="Leave out `time_file`"):
        read(AT2, time_file=tmp_path / "step.txt")
    with pytest.raises(FileFormatError, match="12 times for 24"):
        read(columns("{a}") * 2, "acc_3.csv", **G)


def test_rounded_times_give_the_true_step(read):
    rows = "".join(f"{i / 256:.3f} {np.sin(i):.3f}\n" for i in range(2561))
    assert read(rows, **G).time_step_s == 1 / 256


@settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    st.sampled_from([AT2, ESM, LAYOUTS["csv"][0], f"{FACTORS[5]}\n{STEPS[5]}\n{COUNTS}"]),
    st.integers(0, 400),
    st.integers(0, 200),
    st.text('0123456789.,;-+eE \n"xé', max_size=8) | st.just("1e999"),
)
def test_a_spoiled_file_ends_in_a_record_or_a_named_error(read, text, start, cut, insert):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FragilisWarning)
        try:
            record = read(text[:start] + insert + text[start + cut :])
        except FragilisError as error:
            assert "record.txt" in str(error)
        else:
            assert 0 < np.abs(record.acceleration_g).max() <= 10


REFUSED = {
    "peer_nga_west2.json.gz": "gzip",
    "MetaData.txt": "no rows of numbers",
    "dts_8.csv": "time axis",
}


@pytest.mark.filterwarnings("ignore:.*4615_ap_AAD_Acc_E.*header gives a peak")
def test_every_sample_reads_or_is_refused_for_a_true_reason(samples):
    listed = {}
    for row in (samples / "records_p695_two_column/MetaData.txt").read_text().split()[1:]:
        _, first, second, *peaks = row.split(",")[:5]
        listed |= dict(zip((first, second), map(float, peaks), strict=True))
    files = sorted(samples.glob("records_*/*"))
    assert len(files) > 60
    for path in files:
        unitless = path.name in listed or path.name.startswith(("acc_", "esm_rec"))
        if reason := "state the unit" if unitless else REFUSED.get(path.name):
            with pytest.raises(FileFormatError, match=reason):
                read_record(path)
        if path.name not in REFUSED:
            record = read_record(path, unit="g" if unitless else None)
            peak = np.abs(record.acceleration_g).max()
            assert peak == pytest.approx(listed.get(path.name, peak), rel=1e-4)
            assert 15 < record.duration_s < 140
