"""How often a hazard curve's levels are exceeded, as a header or a title words it."""

import re
from dataclasses import dataclass
from typing import Literal

from catalog.files import Table
from catalog.measures.spellings import tidy

Meaning = Literal["rate", "return period", "probability"]

_NUMBER = r"(\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
_YEARS = r"(?:years?|yrs?|y|a|annum)(?![a-z])"
_SPAN = re.compile(rf"(?<![\d.])(?:t ?= ?)?{_NUMBER}[ -]?(?:{_YEARS}|(?=[)\]]?$))")
_YEARLY = re.compile(
    rf"(?:1 ?)?/ ?{_YEARS}|per ?{_YEARS}|(?<![a-z]){_YEARS}\^?-1|annual(?:ly|i[sz]ed)?|yearly"
    r"|(?:one|a) year|p\.a\.|(?<![a-z])(?=(?:aep|apoe|ape|afe|afoe|mafe?|mare?)(?![a-z]))"
)
_PERCENT = re.compile(r"%|per ?cent(?:age)?|pct")
_FILLER = re.compile(
    r"(?<![a-z])(?:of|in|over|within|for|per|mean|average|the|hazard)(?![a-z])|exceed[ae]nce|exceed"
)
_MEANINGS: dict[Meaning, re.Pattern[str]] = {
    "rate": re.compile(r"rate|freq(?:uency)?|lambda|λ|afo?e|mafe?|mare?"),
    "return period": re.compile(
        rf"(?:returnperiod|returntime|recurrence(?:interval|period)|m?rp|tr|[am]ri)(?:{_YEARS})?"
    ),
    "probability": re.compile(r"poes?|pe|ep|p|pr|prob|probability|aep|apo?e"),
}
_TITLED = (
    re.compile(
        r"(?:(?:investigation|exposure|reference|observation) (?:time|period)"
        rf"|time ?(?:span|window|horizon))(?: \(?{_YEARS}\)?)? ?(?:[:=]|of|is)? ?{_NUMBER}"
    ),
    # "10 % in 50 years" is one point of the curve, whatever the span of the column.
    re.compile(rf"^[^%]*?\b(?:in|over|within) {_NUMBER}[ -]?{_YEARS}"),
    re.compile(rf"\b(?:poe|probabilit\w+)[a-z ]*[(\[]{_NUMBER}[ -]?{_YEARS}"),
    re.compile(rf"{_NUMBER}[ -]?{_YEARS} (?:poe|probab|exceed)"),
)
_TITLED_YEARLY = re.compile(r"annual (?:poe|probab|exceed[ae]nce probab)|probabilit\w+ per year")


@dataclass(frozen=True)
class Frequency:
    """A column that says how often. Rates and probabilities are for `years`, if it says."""

    header: str
    meaning: Meaning
    years: float | None = None
    percent: bool = False


def frequency_of(header: str) -> Frequency | None:
    """What `poe (50 years)`, `AEP [%]` or `Tr_yr` holds; None unless every word is understood."""
    text, percent = _PERCENT.subn(" ", _plain(header))
    text, yearly = _YEARLY.subn(" ", text.strip())
    spans = {float(years) for years in _SPAN.findall(text.strip())} | ({1.0} if yearly else set())
    rest = re.sub(r"[\s()\[\]{},/-]", "", _FILLER.sub("", _SPAN.sub(" ", text.strip())))
    meaning = next((name for name, form in _MEANINGS.items() if form.fullmatch(rest)), None)
    if meaning is None or len(spans) > 1 or 0 in spans:
        return None
    if (meaning == "return period" and spans) or (percent and meaning != "probability"):
        return None
    # A bare number is a span in `poe_50`, but a percentile in `rate_84`.
    if meaning == "rate" and spans - {1.0} and not re.search(rf"\d[ -]?{_YEARS}", text):
        return None
    return Frequency(header, meaning, next(iter(spans), None), bool(percent))


def titled_spans(table: Table) -> dict[float, str]:
    """The spans of years that the title and comments give for probabilities, as written."""
    spans = {}
    for line in map(_plain, (*table.preamble, *table.comments)):
        spans |= {float(found[1]): found[1] for form in _TITLED if (found := form.search(line))}
        if _TITLED_YEARLY.search(line):
            spans[1.0] = "1"
    return spans


def _plain(text: str) -> str:
    return tidy(text[:1000]).casefold().replace("_", " ")
