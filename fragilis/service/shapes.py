"""The API's answers that are not stored values. Their keys are those of the command line."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from catalog.checks import Finding
from catalog.rating import Rating
from catalog.vocabulary import Kind, Level, Method, Status
from scoring.assessment import Basis
from scoring.offers import Grade
from scoring.rows import Standing


class Body(BaseModel):
    """The base of requests, in which a misspelt field is refused."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Summary(BaseModel):
    id: str
    title: str
    kind: Kind
    hazard: str
    taxonomy: str
    source: str
    im: str | None
    unit: str | None
    has_curve: bool
    derived: bool
    asset_type: str
    method: Method | None
    form: str | None
    study: str | None
    original_id: str
    version: int
    status: Status
    licence: str
    bundled: bool
    thin: str


class Event(BaseModel):
    id: str
    version: int
    status: Status
    author: str
    time: str
    comment: str
    successor: str | None


class Change(BaseModel):
    field: str
    before: Any
    after: Any


class Gap(BaseModel):
    """Where the two curves of a state are furthest apart."""

    state: str
    at: float
    unit: str
    before: float
    after: float


class Difference(BaseModel):
    before: str | None
    after: str
    changes: list[Change]
    gaps: list[Gap]
    ratings: list[Rating]


class Submission(BaseModel):
    id: str
    version: int
    status: Status
    title: str
    kind: Kind
    hazard: str
    run: str | None
    author: str
    time: str
    comment: str
    replaces: int | None
    stale: bool
    errors: int
    findings: list[Finding]
    ratings: list[Rating]


class Ranked(BaseModel):
    model_config = ConfigDict(extra="allow")

    asset_class: str = Field(alias="class")
    hazard: str
    kind: Kind
    rank: int
    id: str
    source: str
    score: float
    printed_score: float | None
    criteria: dict[str, Level]
    reasons: dict[str, str]
    basis: dict[str, Basis]
    unrated: list[str]
    loss: str
    version: int
    title: str
    taxonomy: str
    study: str | None
    variants: int
    rivals: int
    has_curve: bool
    derived: bool
    pinned: bool
    match: dict[str, Any]
    note: str
    caution: str
    standing: Standing
    distance: float
    grade: Grade
    differences: list[str]
    mix: dict[str, float]
    reason: str
    implausible: str
    passed_over: bool
    thin: str


class RunSummary(BaseModel):
    run: str
    notebook: str
    author: str
    time: str
    parameters: dict[str, Any]
    models: list[str]
