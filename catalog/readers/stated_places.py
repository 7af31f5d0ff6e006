"""The place that a file's description says its models were made for.

A country's name alone proves nothing, since it may be an author, a source of records or part of a
citation. It counts only in a phrase such as "fragility model for buildings in Italy", which starts
a sentence and ends with the name.
"""

import re
from functools import lru_cache

from catalog.countries import country_named
from catalog.places import Region
from catalog.vocabulary import fold
from catalog.world import region_named

# Also a state of the US, a person's name, or a name that two places share.
_AMBIGUOUS = frozenset({"georgia", "jordan", "chad", "jersey", "congo", "micronesia", "holland"})
_SUBJECT = re.compile(r"\b(?:fragilit(?:y|ies)|vulnerability|damage|loss|consequence)\b", re.I)
_STATEMENT = re.compile(
    r"\b(?:for|(?:buildings?|houses|homes|dwellings|schools|hospitals|bridges|roads|stock)"
    r" (?:in|of)) (?:the )?",
    re.I,
)
# What follows these is about other work, or about where the models do not hold.
_DIGRESSION = re.compile(
    r"\b(?:not|no|never|except|excluding|outside|unlike|unsuitable|than|from|after|based|adapted|"
    r"using|with|see|et al|originally|proxy|instead|(?:19|20)\d\d\))|[\"“”]",
    re.I,
)
_END = re.compile(r"\s*(?:[(\[:]|\s[-–]\s|\b(?:v=|v\d|version\b|by\b|(?:19|20)\d\d\b)|$)", re.I)
_SEPARATOR = re.compile(r"(,? and |, | & )")
_MAX_LENGTH = 500


@lru_cache(maxsize=256)
def stated_region(*texts: str) -> Region:
    """The countries or parts of the world of the first of these titles that states any."""
    for text in texts:
        sentence = re.split(r"[.;](?:\s|$)", " ".join(text.replace("_", " ").split()))[0]
        if len(sentence) > _MAX_LENGTH or not (subject := _SUBJECT.search(sentence)):
            continue
        for found in _STATEMENT.finditer(sentence, subject.start()):
            if _DIGRESSION.search(sentence, 0, found.start()):
                break
            names = _END.split(sentence[found.end() :], maxsplit=1)[0].strip(" ,")
            if region := _listed(_SEPARATOR.split(names)):
                return region
    return Region()


def _listed(parts: list[str]) -> Region | None:
    """The places, if every name is one. `parts` has the separators too: a name may hold one."""
    for end in range(min(len(parts), 7), 0, -2):
        name = "".join(parts[:end])
        country, region = country_named(name), region_named(name.removeprefix("the "))
        if fold(name) in _AMBIGUOUS or not (country or region):
            continue
        if rest := _listed(parts[end + 1 :]) if parts[end:] else Region():
            if country:
                return rest.replace(countries=[country, *rest.countries])
            return rest.replace(regions=[region, *rest.regions])
    return None
