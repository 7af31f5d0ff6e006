"""How often a hazard curve's levels are exceeded, as a header or a title words it."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from catalog.errors import FileFormatError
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
    re.compile(rf"^(?:(?!\d ?%).)*?\b(?:in|over|within) {_NUMBER}[ -]?{_YEARS}"),
    re.compile(rf"\b(?:poe|probabilit\w+)[a-z ]*[(\[]{_NUMBER}[ -]?{_YEARS}"),
    re.compile(rf"{_NUMBER}[ -]?{_YEARS} (?:poe|probab|exceed)"),
)
_TITLED_PERCENT = re.compile(
    r"\b(?:poe|aep|probabilit\w+)[^,;%]*?(?<![\d ]) ?[(\[]?(?:%|per ?cent\w*)(?! ?(?:of )?g\b)"
)
_TITLED_RATE = re.compile(rf"\b(?:rates?|frequenc\w+)[a-z ]* per {_NUMBER} {_YEARS}")
_TITLED_OTHERWISE = re.compile(
    r"\b(?:return periods?|rates?|frequenc\w+|poe|probabilit\w+)[a-z ]*"
    r"(?: in | per | ?[(\[])(?:\d+ )?(?:month|week|day|decade|centur|millenni|kyr|ka\b)"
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
    # A bare number is a span in `poe_50`, but a percentile in `poe_84`, `rate_50` and `P50`.
    if spans and not yearly and not re.search(rf"\d[ -]?{_YEARS}", text):
        usual = spans <= {1, 10, 20, 25, 30, 50, 100} and meaning == "probability" and rest != "p"
        return Frequency(header, meaning, min(spans), bool(percent)) if usual else None
    return Frequency(header, meaning, next(iter(spans), None), bool(percent))


def with_title(table: Table, often: Frequency) -> Frequency:
    """With what a title adds to a plain header: `PoE in %`, or `Rates per 1000 years`."""
    for line in map(_plain, (*table.preamble, *table.comments)):
        if other := _TITLED_OTHERWISE.search(line):
            raise FileFormatError(
                f"{table.name}: the title says {other[0]!r}, but hazard curves go by years. "
                "Convert the column, and correct the title."
            )
        if often.meaning == "probability" and _TITLED_PERCENT.search(line):
            often = replace(often, percent=True)
        if often.meaning == "rate" and (span := _TITLED_RATE.search(line)):
            if often.years not in (None, float(span[1])) or not float(span[1]):
                raise FileFormatError(
                    f"{table.name}: the title says {span[0]!r}, but the header "
                    f"{often.header!r}. Correct one of them."
                )
            often = replace(often, years=float(span[1]))
    return often


def titled_spans(table: Table) -> dict[float, str]:
    """The spans of years that the title and comments give for probabilities, as written."""
    spans: dict[float, str] = {}
    for line in map(_plain, (*table.preamble, *table.comments)):
        spans |= {float(found[1]): found[1] for form in _TITLED if (found := form.search(line))}
        if _TITLED_YEARLY.search(line):
            spans[1.0] = "1"
    return spans


def _plain(text: str) -> str:
    return tidy(text[:1000]).casefold().replace("_", " ")
