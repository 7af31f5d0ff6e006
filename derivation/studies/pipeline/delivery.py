"""Deliver: from a fit to a model with its id, provenance, warnings and ratings."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from catalog.curves import AnyCurve
from catalog.errors import FragilisWarning
from catalog.frozen import content_hash
from catalog.model import Model
from catalog.provenance import Source
from catalog.rating import Rating
from catalog.vocabulary import slug
from derivation.fitting.result import Fit
from derivation.studies.pipeline.judging import Judgements, Support


@dataclass(frozen=True, eq=False)
class Derived:
    """A model, its fit with any added dispersion, and its ratings."""

    model: Model
    fit: Fit
    ratings: tuple[Rating, ...]

    def as_well(self, model: Model) -> "Derived":
        """Another model made from this one, with the same ratings."""
        return Derived(model, self.fit, tuple(r.replace(model=model.id) for r in self.ratings))


@dataclass(frozen=True)
class Study:
    """`name` is that of its notebook, and `after` ends its citation."""

    name: str
    after: str = ""

    def id(self, inputs: Mapping[str, Any] | None, label: str = "") -> str:
        """With a hash of the `inputs`, so that a variant never takes the place of another model."""
        parts = (self.name, slug(label)[:80].rstrip("-"), inputs and content_hash(inputs)[:6])
        return "-".join(part for part in parts if isinstance(part, str) and part)

    def derive(
        self,
        fit: Fit | AnyCurve,
        support: Support,
        judgements: Judgements,
        *,
        added: Mapping[str, float] | None = None,
        notes: Sequence[str] = (),
        doubts: Sequence[str] = (),
        **fields: Any,
    ) -> Derived:
        """Judge a fit by its `support`, add the study's own `doubts`, and make its model.

        `added` holds dispersions by their cause. Other keywords are fields of the model.
        """
        if not isinstance(fit, Fit):
            fit = Fit("", fit, {}, {}, (), (), pd.DataFrame())
        fit = fit.widened(**(added or {}))
        citation = f"Derived with the {self.name} notebook{self.after and f', {self.after}'}."
        warned = dict.fromkeys([*support.doubts(fit), *doubts, *fit.warnings])
        model = replace(fit, warnings=tuple(warned)).to_model(
            **{"hazard": "earthquake", "method": "analytical"} | fields,
            source=Source(name=f"Fragilis {self.name}", citation=citation),
            notes=[*notes, support.note],
            thin=support.thin,
        )
        return Derived(model, fit, self.rate(model, support.limit(judgements)))

    def rate(self, model: Model, judgements: Judgements) -> tuple[Rating, ...]:
        """Model-labelled ratings, from a level and a reason for each criterion."""
        return tuple(
            Rating.from_dict(
                {"model": model.id, "criterion": criterion, "level": level, "reason": reason}
                | {"author": self.name, "origin": "model-labelled"}
            )
            for criterion, (level, reason) in judgements.items()
        )


def deliver(derived: Iterable[Derived], also: Iterable[str] = ()) -> tuple[Rating, ...]:
    """All the ratings. Each warning of the models, and each text of `also`, is given once."""
    derived = list(derived)
    for text in dict.fromkeys([*also, *(t for one in derived for t in one.model.warnings)]):
        warnings.warn(text, FragilisWarning, stacklevel=3)
    return tuple(rating for one in derived for rating in one.ratings)


def quietly() -> AbstractContextManager[Any]:
    """For fitting: a fit keeps its warnings, and `deliver` gives them with the model's."""
    return warnings.catch_warnings(action="ignore", category=FragilisWarning)
