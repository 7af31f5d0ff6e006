"""Every controlled term of the catalogue."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator

from catalog.errors import unknown

Kind = Literal["fragility", "vulnerability", "consequence", "capacity"]
Method = Literal["empirical", "analytical", "hybrid", "judgement"]
Level = Literal["high", "medium", "low", "na"]
Origin = Literal["user", "report", "model-labelled"]
Status = Literal["draft", "submitted", "published", "rejected", "deprecated"]
Role = Literal["reader", "contributor", "curator"]

KINDS: tuple[Kind, ...] = get_args(Kind)
METHODS: tuple[Method, ...] = get_args(Method)
LEVELS: tuple[Level, ...] = get_args(Level)
STATUSES: tuple[Status, ...] = get_args(Status)
# Each role may do all that the one before it may.
ROLES: tuple[Role, ...] = get_args(Role)

# Hazards and asset types are open lists: a model may bring a new one.
HAZARDS = (
    "earthquake",
    "flood",
    "wind",
    "debris_flow",
    "landslide",
    "settlement",
    "ground_failure",
    "tsunami",
)
ASSET_TYPES = (
    "building",
    "bridge",
    "road",
    "embankment",
    "cut",
    "railway",
    "tunnel",
    "pipeline",
    "substation",
    "power_tower",
    "power_plant",
    "power_line",
    "water_facility",
    "wharf",
    "crane",
)

# The criteria of Gentile et al. (2022), in the order of MEDiate Table 3-1.
COMMON_CRITERIA = ("geography", "asset", "intensity_measure", "uncertainties", "first_principles")
EMPIRICAL_CRITERIA = ("impact_observations", "im_observations", "class_constraint", "data_quantity")
SYNTHETIC_CRITERIA = ("fidelity", "aggregation")
CRITERIA = COMMON_CRITERIA + EMPIRICAL_CRITERIA + SYNTHETIC_CRITERIA

# The one output of a vulnerability curve.
MEAN = "mean"
# The state below a fragility curve's first.
NO_DAMAGE = "no_damage"
# The loss that a vulnerability model is ranked under if it names none.
REPAIR_COST = "repair_cost_ratio"
# What a cost can be a ratio of: the whole replacement value, or one of its parts. Business
# interruption is a cost too, but no part of that value.
WHOLE = "whole"
COSTS = ("structural", "nonstructural", "contents")
# NRML has no loss category for the whole, so the description of a file that we write says it.
WHOLE_VALUE_MARK = "The ratios are of the whole replacement value."
# ESRM20 files its ratios of the whole value as structural, with this in the files' names.
WHOLE_VALUE_FILE = "total-repl-cost"
# Published weights are rounded, as three times 0.333. A wider miss means that a part is lost.
WEIGHT_ROUNDING = 2e-3


def term(text: str) -> str:
    """`Debris flow` and `debris-flow` are both the term `debris_flow`."""
    return re.sub(r"[\s-]+", "_", text.strip().casefold())


def choose(what: str, text: str, choices: Iterable[str]) -> str:
    """The choice that `text` spells, in any letter case; otherwise an error with the nearest."""
    choices = list(choices)
    if text in choices:
        return text
    for choice in choices:
        if term(choice) == term(text):
            return choice
    raise unknown(what, text, choices)


def fold(text: str) -> str:
    """Text without accents or letter case, for comparing names."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.sub(r"[^\x00-\x7f]", lambda m: "" if unicodedata.combining(m[0]) else m[0], letters)


def slug(text: str) -> str:
    """A readable id made from a title: `Papathoma-Köhle 2012` gives `papathoma-kohle-2012`."""
    return re.sub(r"[^a-z0-9]+", "-", fold(text)).strip("-")


def unversioned(ref: str) -> str:
    """The id in a reference: `my-model@3` and `my-model` both give `my-model`."""
    return ref.partition("@")[0]


def _checked_term(text: str) -> str:
    if not re.fullmatch(r"\w{1,60}", term(text)):
        raise ValueError(f"{text!r:.60} is not a name of letters, digits and underscores")
    return term(text)


def _checked_id(text: str) -> str:
    if not re.fullmatch(r"[a-z0-9][a-z0-9._-]{0,159}", text):
        raise ValueError(
            f"{text!r:.60} is not an id. Use up to 160 lower-case letters, digits, dots, hyphens "
            f"and underscores, as in {slug(text)[:60] or 'my-model'!r}"
        )
    return text


Term = Annotated[str, AfterValidator(_checked_term)]
Id = Annotated[str, AfterValidator(_checked_id)]
