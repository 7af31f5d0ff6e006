"""What an engine's own file said of a model, so that it can go back to that engine unchanged.

A curve holds less than an engine reads: pelicun's demand offset, say, or CLIMADA's share of assets
affected. The cells are therefore kept, under a seal on the numbers that were read from them. Any
change to those breaks the seal, and a writer must then start from the curve.
"""

from collections.abc import Mapping

from catalog.frozen import content_hash
from catalog.model import Model
from catalog.provenance import Native, NativeEngine


def with_cells(model: Model, engine: NativeEngine, cells: Mapping[str, str]) -> Model:
    """The model with the cells that it was just read from."""
    native = Native(engine=engine, cells=cells, seal=_seal(model))
    return model.model_copy(update={"native": native})


def cells_of(model: Model, engine: NativeEngine) -> Mapping[str, str]:
    """The cells, or none if the model is from elsewhere. Their numbers hold only if `as_read`."""
    return model.native.cells if model.native and model.native.engine == engine else {}


def as_read(model: Model, engine: NativeEngine) -> bool:
    """Whether the model is from this engine and still has the numbers that were read."""
    native = model.native
    return native is not None and native.engine == engine and native.seal == _seal(model)


def cells_hash(model: Model) -> str:
    """Tells apart two models whose curves are equal and whose cells are not."""
    return content_hash(model.native.cells if model.native else {})[:6]


def _seal(model: Model) -> str:
    """The names of states and quantities are left out, since no cell holds any."""
    numbers = model.model_dump(
        mode="json",
        include={"kind", "measures", "curve"},
        exclude={"curve": {"states", "quantities"}},
    )
    splits = [model.splits.get(state, ()) for state in model.states]
    return content_hash(numbers | {"splits": splits})[:16]
