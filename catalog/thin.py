"""Whether a model comes from a run that is too small to rely on, and how to say so.

Release 0.1.0 had no field for it. Its models keep their content, and are known by the warning
that it gave them: under 20 records, pairs or sequences, under 1,200 chains, or fewer realisations
than the paper's. It warned of chains and realisations only below those limits.
"""

import re
from collections.abc import Iterable

from catalog.entry import Entry

#: In the name of the source of every model that a study derives.
DERIVED = "Fragilis "
#: Follows a model's id in each sentence that tells of it.
IS_THIN = " is thin: "
REMEDY = "Run its study at size (--preset full), or pin it."

_SMALL = re.compile(
    r"(Only 1?\d records were used"
    r"|This model comes from a small sample, 1?\d (records|pairs|sequences)"
    r"|This comes from a small sample: \d+ (chains|realisations))[^.]*\."
)


def why_thin(model: Entry) -> str:
    """The reason, as whole sentences; empty if the model is not thin."""
    if why := model.thin.strip():
        return why.removesuffix(".") + "."
    if DERIVED not in model.source.name:
        return ""
    return next((found[0] for found in map(_SMALL.search, model.warnings) if found), "")


def thin_warning(model: Entry) -> str:
    """A sentence that names the model; empty if it is not thin."""
    why = why_thin(model)
    return why and f"{model.id}{IS_THIN}{why}"


def warnings_of(model: Entry) -> list[str]:
    """All that a user must see before relying on it, led by why it is thin. Nothing comes twice."""
    if not (first := thin_warning(model)):
        return list(model.warnings)
    why = why_thin(model)
    return [first, *(text for text in model.warnings if text not in why and not text.endswith(why))]


def inherited(parts: Iterable[Entry]) -> str:
    """The mark of a model that is made from these."""
    return " ".join(dict.fromkeys(filter(None, map(why_thin, parts))))
