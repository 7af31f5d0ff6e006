"""The time step that a header states, as an interval or as a rate."""

import re

from derivation.motions.records.numbers import DECIMAL, decimal

_NUMBER = rf"(?P<number>{DECIMAL})(?![\d.]*\d)"
_TIME_UNIT = r"ms(?:ec)?|millisec(?:onds?)?|s(?:ecs?|econds?)?"
_RATE_UNIT = r"k?hz|sps|samples?(?:/| per )s(?:ec(?:ond)?)?"
_STEP_NAMES = (
    r"dt|[δ∆]t|delta[ _]?t|delta(?=\s*[:=])|time[ _]?(?:step|increment|interval)"
    r"|sampl(?:e|ing)[ _]?(?:interval|period|step|time(?=\W*0[.,]))"
    r"|(?:spacing|intervals?|step) of|spaced at|^\W*(?:step|interval)(?=.*\b0?[.,]\d|.*ms)"
)
_RATE_NAMES = (
    r"sampl(?:e|ing)[ _]?(?:freq[a-z.]*|rate)|(?:fs|sps)(?!\s+\d)|samples per sec(?:ond)?"
    r"|sampled at|^\W*rate|abtast(?:rate|frequenz)"
)


def _statement(names: str, units: str) -> str:
    before = rf"(?:(?:[ _]in)?[ _]?[(\[]?(?P<before>{units})[)\]]?)?"
    after = rf"(?:\s*[(\[]?(?P<after>{units})\b)?"
    # In a title such as "Quake, 1/2/2003, DT, 90" the name is a station's.
    name = rf"(?<!\w)(?!(?<=, )\w+,)(?:{names})"
    return rf"{name}{before}[\s:=,;]+(?:1\s*/\s*(?P<inverse>))?{_NUMBER}{after}"


_STEPS = (
    _statement(_STEP_NAMES, _TIME_UNIT),
    rf"^\d+[\s,]+{_NUMBER}[\s,]+NPTS",
    # People also say "sampling rate: 0.01 s".
    rf"\b(?:{_RATE_NAMES})[\s:=]+{_NUMBER}\s*(?P<after>{_TIME_UNIT})\b",
)
_RATES = (
    _statement(_RATE_NAMES, _RATE_UNIT),
    rf"(?<![\w.]){_NUMBER}\s*(?:sps|samples?(?:/| per )s(?:ec(?:ond)?)?)\b",
)


def stated_steps(header: str) -> list[float]:
    """Every time step that the text gives, in seconds. Intervals come before rates."""
    # A resampled record may also give the rate at which it was recorded.
    header = re.sub(
        r"\b(?:original|raw|instrument|uncorrected)[ _](?:sampl|dt)", "_", header, flags=re.I
    )
    steps = [value for pattern in _STEPS for value in _values(pattern, header)]
    timeless = re.sub(_STEPS[-1], "", header, flags=re.I)
    rates = [value for pattern in _RATES for value in _values(pattern, timeless)]
    return steps + [1 / rate for rate in rates]


def possible_steps(header: str) -> list[float]:
    """The steps of frequencies that stand alone in a line, and so may be the sampling rate."""
    return [1 / rate for rate in _values(rf"^\W*(?:freq[a-z.]*\W*)?{_NUMBER}\s*hz\W*$", header)]


def _values(pattern: str, text: str) -> list[float]:
    """In seconds or hertz."""
    values = []
    for line in text.splitlines():
        for found in re.finditer(pattern, line, re.I):
            parts = found.groupdict()
            unit = (parts.get("after") or parts.get("before") or "").lower()
            if value := decimal(found["number"]):
                value = value if parts.get("inverse") is None else 1 / value
                values.append(value / 1000 if unit[:1] == "m" else value * 1000 ** (unit == "khz"))
    return values
