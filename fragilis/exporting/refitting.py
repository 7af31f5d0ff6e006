"""Converting a model, where a derived one is refitted to its saved peaks instead if it can be."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import TYPE_CHECKING

from catalog.errors import ConversionError, FragilisError
from catalog.harmonise import Harmonisation, Harmonised
from catalog.harmonise.pipeline import convert
from catalog.harmonise.relations import names
from catalog.model import Model
from catalog.run import Run
from scoring.derived import NOTEBOOK

if TYPE_CHECKING:
    from derivation.studies.capacity_cloud.refit import SavedPeaks

_OWN_FILES = ContextVar("own_files", default=True)


@contextmanager
def without_own_files() -> Iterator[None]:
    """For a service: a run's parameters come from a contributor, and may name any folder."""
    token = _OWN_FILES.set(False)
    try:
        yield
    finally:
        _OWN_FILES.reset(token)


class Converter:
    """Converts the models of these runs, and any others."""

    def __init__(self, runs: Sequence[Run]) -> None:
        self._runs = runs

    def convert(self, model: Model, options: Harmonisation) -> Harmonised:
        """Where a refit fails, a relation that the options state still serves."""
        if not (options.im and model.run and model.measure) or names(options.im, model.measure):
            return convert(model, options)
        if (peaks := self._peaks.get(model.run)) is None:
            return convert(model, options)
        try:
            refitted, steps = peaks.refit(model, options.im)
        except FragilisError as why:
            try:
                return convert(model, options)
            except ConversionError as error:
                raise ConversionError(f"{error} Nor can it be refitted: {why}") from None
        return convert(refitted, options, steps)

    @cached_property
    def _peaks(self) -> "dict[str, SavedPeaks]":
        if not (runs := [run for run in self._runs if run.notebook == NOTEBOOK]):
            return {}
        from derivation.studies.capacity_cloud.refit import SavedPeaks

        return {one.id: one for one in (SavedPeaks(run, _OWN_FILES.get()) for run in runs)}
