"""What the header of a record states. Nothing is inferred."""

import math
import re
from dataclasses import dataclass
from typing import Any

from catalog.errors import FileFormatError
from derivation.motions.records.knet import knet_details, knet_duration_s, knet_fields
from derivation.motions.records.numbers import DECIMAL, NotARecordError, decimal
from derivation.motions.records.sampling import stated_steps
from derivation.motions.records.scale import UNIT, unit_in_g

_PEAK = r"^\W*(?:pga|(?:peak|max[a-z.]*)[ _](?:ground )?acc[a-z.]*)"
_PEAKS = (
    rf"{_PEAK}[ _(\[]+{UNIT}[)\]]?[ \t:=]+-?(?P<peak>{DECIMAL})",
    rf"{_PEAK}[ \t:=]+-?(?P<peak>{DECIMAL}) *[(\[]?{UNIT}(?!\s*/)",
)
_COUNT = (
    r"\b(?:npts|ndata|number of (?:data|points|samples))[\s:=]+(\d{1,9})\b",
    r"^(\d{1,9})[\s,]+[\d.e-]+[\s,]+NPTS",
)
_NOT_ACCELERATION = re.compile(
    r"^(?:DATA_TYPE:\s*)(vel\w*|dis\w*|.*spectrum)|^(velocity|displacement) time (?:series|hist)",
    re.I | re.M,
)
_PEER_TITLE = re.compile(
    r"(?P<event>.*?\d+/\d+/\d+[^,]*),\s*(?P<station>.+?),\s*(?P<component>[\w-]+)[\s,]*(?:\(.*)?"
)


@dataclass(frozen=True)
class Header:
    """A header's statements. `details` holds fields of `Record`."""

    lines: list[str]
    time_step_s: float | None
    count: int | None
    peak_g: float | None
    knet: bool
    details: dict[str, Any]


def parse_header(lines: list[str]) -> Header:
    """Collect what the lines above the numbers say."""
    text = "\n".join(lines)
    if match := _NOT_ACCELERATION.search(text):
        raise NotARecordError(f"it holds {(match[1] or match[2]).lower()}, not acceleration.")
    keyed = {
        key.strip("# \t").upper(): value.strip(",; \t")
        for key, _, value in (line.partition(":") for line in lines)
    }
    knet, step, written = knet_fields(lines), _time_step(text), _first(_COUNT, text)
    count = int(written) if written else None
    if step and (duration := knet_duration_s(knet)) and duration < 1e9 * step:
        count = round(duration / step)
    return Header(
        lines=lines,
        time_step_s=step,
        count=count,
        peak_g=_stated_peak(text),
        knet=bool(knet),
        details=knet_details(knet) if knet else _peer_details(lines) or _keyed_details(keyed),
    )


def _time_step(text: str) -> float | None:
    steps = stated_steps(text)
    if other := next((s for s in steps if not math.isclose(s, steps[0], rel_tol=0.02)), None):
        raise FileFormatError(
            f"its header gives two time steps, {steps[0]:g} and {other:g} s. Remove the wrong one."
        )
    return steps[0] if steps else None


def _first(patterns: tuple[str, ...], text: str) -> str | None:
    matches = (re.search(pattern, text, re.I | re.M) for pattern in patterns)
    return next((match[1] for match in matches if match), None)


def _number(text: str | None) -> float | None:
    found = re.fullmatch(rf"-?{DECIMAL}", (text or "").rstrip(","), re.I)
    return decimal(found[0]) if found else None


def _stated_peak(text: str) -> float | None:
    """The peak in g, unless there are several, as of several components."""
    matches = (found for pattern in _PEAKS for found in re.finditer(pattern, text, re.I | re.M))
    peaks = [decimal(found["peak"]) * unit_in_g(found["unit"]) for found in matches]
    return peaks[0] if peaks and max(peaks) < 1.02 * min(peaks) else None


def _peer_details(lines: list[str]) -> dict[str, Any]:
    match = _PEER_TITLE.fullmatch(lines[1][:200]) if len(lines) > 2 else None
    return match.groupdict() if match else {}


def _keyed_details(keyed: dict[str, str]) -> dict[str, Any]:
    def first(*keys: str) -> str | None:
        return next((keyed[key] for key in keys if keyed.get(key)), None)

    station = ".".join(filter(None, (first("NETWORK"), first("STATION_CODE"))))
    details: dict[str, Any] = {
        "event": first("EVENT_ID", "EVENT_NAME", "EVENT DATE & TIME"),
        "station": station if first("STATION_CODE") else first("STATION CODE / NAME"),
        "component": first("STREAM", "ORIENTATION", "COMPONENT"),
    }
    if (vs30 := _number(first("VS30_M/S"))) and vs30 > 0:
        details["vs30"] = vs30
    if (distance := _number(first("EPICENTRAL_DISTANCE_KM"))) is not None and distance >= 0:
        details |= {"distance_km": distance, "distance_type": "epicentral"}
    for key, kind in (("MAGNITUDE_L", "ML"), ("MAGNITUDE_W", "Mw")):  # the later one wins
        if (magnitude := _number(first(key))) and magnitude > 0:
            details |= {"magnitude": magnitude, "magnitude_type": kind}
    return details
