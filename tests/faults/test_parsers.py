"""Seeded fuzzing: a parser gives a result or a named error, in bounded time and memory."""

import io
import mmap
import os
import random
import re
import resource
import traceback
import warnings
import zipfile

import numpy as np
import pytest

import fragilis
from catalog.files import read_table
from catalog.measures import unit_factor
from catalog.readers import read_models
from catalog.readers.entries import Reading
from derivation.consequences.risk.hazard_files import read_hazard_curve
from fragilis.motions import read_record

from . import seeds
from .children import attempt, bounded

# For one input, of at most a few hundred kilobytes.
CPU_S, MEGABYTES = 5, 500

PIECES = [
    *("", " ", "0", "-0", "-1", "1e308", "1e999", "1e-320", "nan", "inf", "1,5", "1_0", "0x10"),
    *("9" * 18, "9" * 400, "9" * 5000, "999999999", "²", "٣", "１", "½", "İ", "é", "\u202e", "\0"),
    *("9**9**9**9", "m**999999999", "/0", "(", ")", "[", "]", "{", "%", "%s", "\\", "*", "^", "-"),
    *("+", "/", ":", ",", ";", ".", "=", "#", "'", '"', "\t", "\r", "\n", "<", ">", "&#0;", "&x;"),
    *("<a>", "<![CDATA[", "None", "true", "[]", "{}", "\ud800"),
]


def spoiled(text, others, rng):
    """The text with pieces replaced, added, cut or repeated up to 20,000 times."""
    tokens = re.findall(r"\d[\d.]*|[^\W\d]+|.", text, re.DOTALL)
    for _ in range(rng.choice([1, 1, 2, 4])):
        at, chance = rng.randrange(len(tokens) + 1), rng.random()
        if chance < 0.3:
            words = [n for n, token in enumerate(tokens) if token.isalnum() or "." in token] or [0]
            at = rng.choice(words)
            tokens[at : at + 1] = [rng.choice(PIECES)]
        elif chance < 0.5:
            tokens[at:at] = [rng.choice(PIECES)]
        elif chance < 0.65:
            tokens[at : at + 1] = [rng.choice(re.findall(r"\w+|.", rng.choice(others)))]
        elif chance < 0.8:
            del tokens[at : at + rng.choice([1, 1, 3, 10, len(tokens)])]
        else:
            part = rng.choice(["".join(tokens[at : at + rng.randint(1, 8)]), rng.choice(PIECES)])
            tokens[at:at] = [(part[:200] * rng.choice([2, 2, 40, 1500, 20_000]))[:100_000]]
    return "".join(tokens)


def saved(text, rng):
    encoding = rng.choice(["utf-8"] * 8 + ["utf-16", "cp1252"])
    content = bytearray(text.encode(encoding, "replace"))
    if content and rng.random() < 0.1:
        content[rng.randrange(len(content))] = rng.randrange(256)
    return bytes(content)


def spoiled_workbook(whole, rng):
    if rng.random() < 0.2:
        at = rng.randrange(len(whole))
        return whole[:at] + rng.randbytes(2) + whole[at + rng.choice([2, 2, 10_000]) :]
    target, out = rng.choice(["sheet1", "sheet1", "sheet1", "workbook", "Strings"]), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(whole)) as source, zipfile.ZipFile(out, "w") as copy:
        for name in source.namelist():
            text = source.read(name).decode()
            text = spoiled(text, [text], rng) if target in name else text
            copy.writestr(name, text.encode(errors="replace"))
    return out.getvalue()


def taxonomy(text):
    for asset_type in ("building", "bridge"):
        fragilis.taxonomy.covers(*[fragilis.taxonomy.parse(text, asset_type)] * 2)


def measure(text):
    found = fragilis.parse_measure(text)
    assert fragilis.IntensityMeasure.from_dict(found.to_dict()) == found and found.label
    assert 0 < unit_factor(found.unit, f" {found.unit}") < np.inf


def record(path):
    found = read_record(path)
    assert np.isfinite(found.acceleration_g).all() and 0 < found.time_step_s < np.inf


def table(path):
    found = read_table(path)
    assert np.isfinite(found.numbers("exceeded")).all()


def models(path):
    for model in read_models(Reading(path, hazard="earthquake")).models:
        assert fragilis.Model.from_dict(model.to_dict()).hash == model.hash


def exposure(path):
    found = fragilis.read_exposure(path)
    assert np.isfinite(found.classes()["buildings"]).all()
    fragilis.testbed_from_exposure(found)


def hazard_curve(path):
    rates = np.array(read_hazard_curve(path).rates)
    assert np.isfinite(rates).all() and (np.diff(rates) <= 0).all()


PARSERS = {
    "taxonomy": (taxonomy, lambda: seeds.TAXONOMIES),
    "measure": (measure, lambda: seeds.MEASURES),
    "record": (record, lambda: seeds.RECORDS),
    "table": (table, lambda: seeds.TABLES),
    "workbook": (table, lambda: [seeds.workbook()]),
    "nrml": (models, lambda: seeds.model_files("*.xml")),
    "model table": (models, lambda: seeds.model_files("[a-z]*.csv", "*.json")),
    "exposure": (exposure, lambda: seeds.EXPOSURES),
    "hazard curve": (hazard_curve, lambda: seeds.HAZARD_CURVES),
}


def case(name, sound, number, path):
    """The input with this number, which depends on nothing else."""
    rng = random.Random(f"{name} {number}")
    if name == "workbook":
        path.write_bytes(spoiled_workbook(sound[0], rng))
        return path
    text = spoiled(rng.choice(sound), sound, rng)
    if name in ("taxonomy", "measure"):
        return text
    path.write_bytes(saved(text, rng))
    return path


def fuzz(parse, make, numbers):
    """The number of inputs accepted, and what went wrong, by the number of the input."""
    current = memoryview(mmap.mmap(-1, 8)).cast("q")

    def work():
        accepted, faults = 0, {}
        for current[0] in numbers:
            given = make(current[0])
            limit = int(sum(os.times()[:2])) + 1 + CPU_S
            resource.setrlimit(resource.RLIMIT_CPU, (limit, resource.RLIM_INFINITY))
            try:
                parse(given)
                accepted += 1
            except fragilis.FragilisError as error:
                if len(str(error)) > 3000:
                    faults[current[0]] = f"A message of {len(str(error))}: {str(error)[:200]}"
            except BaseException:
                faults[current[0]] = traceback.format_exc(limit=-3)[:1500]
        return accepted, faults

    outcome = attempt(work, bounded(MEGABYTES))
    return outcome.get("value") or (0, {current[0]: outcome["signal"]})


@pytest.mark.parametrize(
    "numbers", [range(60), pytest.param(range(60, 700), marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("name", PARSERS)
def test_spoiled_input_ends_in_a_result_or_a_named_error(tmp_path, name, numbers):
    parse, sound, path = PARSERS[name][0], PARSERS[name][1](), tmp_path / "input"
    with warnings.catch_warnings(action="ignore"):
        for seed in sound:
            path.write_bytes(seed if isinstance(seed, bytes) else seed.encode())
            parse(seed if name in ("taxonomy", "measure") else path)
        accepted, faults = fuzz(parse, lambda number: case(name, sound, number, path), numbers)
    assert not faults
    assert accepted and (accepted < len(numbers) or name == "taxonomy")


def test_the_limits_stop_a_parser_that_runs_away(monkeypatch):
    monkeypatch.setitem(globals(), "CPU_S", 0)
    assert fuzz(lambda _: sum(range(10**15)), str, [7]) == (0, {7: "SIGXCPU"})
    assert "MemoryError" in fuzz(lambda _: bytearray(2**31), str, [7])[1]["7"]
