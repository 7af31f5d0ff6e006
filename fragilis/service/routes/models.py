"""Finding, reading and evaluating models, and the runs that derived them."""

from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Path, Query
from pydantic import BaseModel, Field

from catalog.checks import Finding
from catalog.errors import InvalidInputError
from catalog.model import Model
from catalog.run import Run
from catalog.store import Search
from catalog.thin import warnings_of
from fragilis.operations.browsing import search_rows
from fragilis.service.access import AsReader
from fragilis.service.paging import Page, Paged
from fragilis.service.problems import collected_warnings
from fragilis.service.shapes import Difference, Event, RunSummary, Summary

router = APIRouter(tags=["models"])

Ref = Annotated[str, Path(description="`id`, or `id@3`.", examples=["fuchs-2007"])]


class Evaluation(BaseModel):
    """`values` holds P(damage ≥ state) for each state, mildest first, or else the `mean`."""

    id: str
    im: str
    unit: str
    at: list[float] | list[Annotated[list[float], Field(min_length=2, max_length=2)]]
    values: dict[str, list[float]]
    warnings: list[str]


@router.get("/models", response_model=Page[Summary])
def search_models(
    cat: AsReader,
    window: Paged,
    text: str | None = None,
    hazard: str | None = None,
    kind: str | None = None,
    taxonomy: str | None = None,
    im: str | None = None,
    testbed: str | None = None,
    method: str | None = None,
    asset_type: str | None = None,
    status: str | None = None,
) -> Any:
    """The models that meet every condition, in order of id; by default, published ones."""
    terms = {"hazard": hazard, "kind": kind, "method": method, "asset_type": asset_type}
    wanted = Search(text=text, taxonomy=taxonomy, im=im, status=status, **terms)
    return window.of(search_rows(cat._store, wanted, testbed, None))


@router.get("/models/{id}")
def get_model(cat: AsReader, id: Ref) -> Model:
    """The newest published version, or a fixed one. Its `status` may be `deprecated`."""
    return cat._store.get([id])[0]


@router.get("/models/{id}/evaluation")
def evaluate_model(
    cat: AsReader,
    id: Ref,
    at: Annotated[list[float], Query(description="Intensities.", examples=[[0.5, 1.0]])],
    second: Annotated[
        list[float] | None, Query(description="For a surface, the second measure at each point.")
    ] = None,
    unit: Annotated[str | None, Query(description="Of `at`; by default the model's.")] = None,
    initial_state: str | None = None,
) -> Evaluation:
    """Evaluate a model. Read the `warnings`: a value may lie outside the model's range."""
    with collected_warnings() as warnings:
        model = cat.get(id)
        levels = [at, second] if second else [at]
        if second and len(second) != len(at):
            raise InvalidInputError("Give one value of `second` for each value of `at`.")
        values = model.evaluate(*levels, unit=unit, initial_state=initial_state)
    if not all(np.isfinite(row).all() for row in values.values()):
        raise InvalidInputError(f"{model.ref} has no finite value at such an intensity.")
    return Evaluation(
        id=model.ref,
        im=", ".join(measure.label for measure in model.measures) or "damage_state",
        unit=", ".join(measure.unit for measure in model.measures) if unit is None else unit,
        at=[list(pair) for pair in zip(at, second, strict=True)] if second else at,
        values={name: row.tolist() for name, row in values.items()},
        warnings=[*warnings_of(model), *warnings],
    )


@router.get("/models/{id}/findings", response_model=Page[Finding])
def check_model(cat: AsReader, id: Ref, window: Paged) -> Any:
    """What `fragilis check` finds in a model."""
    return window.of(cat.check(*cat._store.get([id])))


@router.get("/models/{id}/history", response_model=Page[Event])
def model_history(cat: AsReader, id: Ref, window: Paged) -> Any:
    """Who did what to which version, oldest first."""
    return window.of(cat._store.history(id))


@router.get("/models/{id}/difference", response_model=Difference)
def model_difference(cat: AsReader, id: Ref, before: str | None = None) -> Any:
    """What changed since `before`; by default, since the version published before this one."""
    with collected_warnings():
        return (cat.diff(before, id) if before else cat.diff(id)).to_dict()


@router.get("/hazards", response_model=Page[str])
def list_hazards(cat: AsReader, window: Paged) -> Any:
    """The standard hazards, and any others that models have brought."""
    return window.of(cat._store.hazards())


@router.get("/runs", response_model=Page[RunSummary])
def list_runs(cat: AsReader, window: Paged) -> Any:
    """The stored derivations, oldest first."""
    return window.of(cat._store.runs())


@router.get("/runs/{id}")
def get_run(cat: AsReader, id: str) -> Run:
    """A derivation. Its executed notebook is its author's text, which the service never runs."""
    return cat.get_run(id)
