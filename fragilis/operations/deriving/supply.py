"""The models that each capacity curve gives a set: those that exist, or else stand-ins."""

from collections.abc import Mapping, Sequence

from catalog.measures import IntensityMeasure
from catalog.model import Model
from fragilis.operations.deriving.held import Held, is_withdrawn
from fragilis.operations.deriving.view import stand_ins
from scoring.sets.curves import Curve


class Supply:
    """Stand-ins are given only while `trying`, and for no curve that has `failed`.

    `sources` has the curve of each model that was given, by its ref. `withdrawn` says, by the
    name of a curve, that a curator took its models away.
    """

    def __init__(
        self,
        held: Held,
        capacities: Sequence[Model],
        im: IntensityMeasure | None,
        failed: Mapping[str, str],
        trying: bool,
    ) -> None:
        self._held, self._im, self._failed, self._trying = held, im, failed, trying
        self._given: dict[str, dict[str, Model]] = {}
        self._by_class: dict[tuple[str | None, str], list[Model]] = {}
        for model in (model for model in capacities if model.study and model.curve):
            self._by_class.setdefault(_key(model), []).append(model)
        self.sources: dict[str, Curve] = {}
        self.withdrawn: dict[str, str] = {}

    def of(self, curve: Curve) -> dict[str, Model]:
        """By kind."""
        if curve.name not in self._given:
            self._given[curve.name] = found = self._find(curve)
            self.sources |= dict.fromkeys((model.ref for model in found.values()), curve)
        return self._given[curve.name]

    def again(self, model: Model) -> Model | None:
        """A published model derived anew, if its study has one capacity curve of its class."""
        own = self._by_class.get(_key(model), ())
        return self.of(Curve(own[0])).get(model.kind) if len(own) == 1 and model.curve else None

    def _find(self, curve: Curve) -> dict[str, Model]:
        found = self._held.of(curve)
        for model in filter(is_withdrawn, found.values()):
            why = f"{model.ref} was derived from its curve, and is {model.status}."
            self.withdrawn[curve.name] = why
        if found or not self._trying or curve.name in self._failed:
            return {kind: model for kind, model in found.items() if not is_withdrawn(model)}
        # The heights of one class must be of one study, whether or not some exist already.
        studies = (study for study, method in self._held.studies.items() if method == curve.method)
        return stand_ins(curve.capacity, next(studies, f"to-derive-{curve.method}"), self._im)


def _key(model: Model) -> tuple[str | None, str]:
    return model.study, model.parsed_taxonomy.canonical
