"""A stored model that is read only when it is needed.

A ranking looks at every model of a hazard, but at the curves of few.
"""

from collections.abc import Callable, Hashable
from typing import Self

from catalog.model import Model
from catalog.thin import why_thin


class Listed:
    """`like` is a model with the same class, place, purpose and origin, shared among many.

    It may differ in its id, title, source, notes, conditions and the numbers of its curve.
    """

    __slots__ = ("_model", "_read", "id", "like", "source", "thin")

    def __init__(
        self, id: str, source: Hashable, like: Model, thin: bool, read: Callable[[], Model]
    ) -> None:
        self.id, self.source, self.like, self.thin, self._read = id, source, like, thin, read
        self._model = like if like.id == id else None

    @classmethod
    def of(cls, model: "Model | Self") -> Self:
        if isinstance(model, Listed):
            return model
        return cls(model.id, model.source.name, model, bool(why_thin(model)), lambda: model)

    @property
    def model(self) -> Model:
        if self._model is None:
            self._model = self._read()
        return self._model
