"""The interface that every curve form offers, and the two forms that it can give any curve."""

from collections.abc import Sequence, Sized
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import AfterValidator, model_validator

from catalog.errors import InvalidInputError
from catalog.frozen import Frozen, Name, Positive

Floats = NDArray[np.float64]

# A span reaches this many standard deviations from each median: probabilities of 3e-5.
SPAN_DEVIATIONS = 4.0


def _distinct(names: tuple[str, ...]) -> tuple[str, ...]:
    if not names or len(set(names)) != len(names):
        raise ValueError(f"there must be at least one name, and none twice, but got {list(names)}")
    return names


States = Annotated[tuple[Name, ...], AfterValidator(_distinct)]


class Curve(Frozen):
    """Outputs as a function of intensity.

    A fragility curve's outputs are its damage states, mildest first, and its values are
    P(damage ≥ state). A vulnerability curve has the one output `mean`.
    """

    if TYPE_CHECKING:  # Each form declares the field, with its own name as the only value.

        @property
        def form(self) -> str: ...

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of the rows that `evaluate` returns."""
        raise NotImplementedError

    @property
    def dimensions(self) -> int:
        """The number of intensity measures."""
        return 1

    def evaluate(self, *intensities: ArrayLike) -> Floats:
        """Values with one row per output, and the shape of the intensities in each row."""
        arrays = self._checked(intensities)
        with np.errstate(divide="ignore", over="ignore"):
            values = self._evaluate(*(array.ravel() for array in arrays))
        return values.reshape(len(values), *arrays[0].shape)

    def variation(self, intensity: ArrayLike) -> Floats | None:
        """A vulnerability curve's coefficient of variation, or None if it states none."""
        return None

    def span(self) -> tuple[float, float]:
        """The range of the first measure over which the values change."""
        raise NotImplementedError

    def knots(self) -> tuple[float, ...]:
        """Intensities at which the curve may have a corner or a step."""
        return ()

    def as_lognormal(self) -> "Lognormal | None":
        """The same curve as medians and dispersions, if that is exact."""
        return None

    def rescaled(self, factor: float) -> "Curve":
        """The same curve for intensities that are multiplied by `factor`, as by a new unit."""
        return Rescaled(curve=self, factor=factor)

    def _evaluate(self, *intensities: Floats) -> Floats:
        raise NotImplementedError

    def _checked(self, intensities: Sequence[ArrayLike]) -> Sequence[Floats]:
        if len(intensities) != self.dimensions:
            raise InvalidInputError(
                f"This curve takes {self.dimensions} intensity measure(s), not {len(intensities)}."
            )
        try:
            arrays = np.broadcast_arrays(
                *(np.atleast_1d(np.asarray(x, float)) for x in intensities)
            )
        except (TypeError, ValueError) as error:
            raise InvalidInputError(f"Intensities must be numbers of one shape: {error}") from None
        for array in arrays:
            if array.size and not (array.min() >= self._lowest() and array.max() < np.inf):
                bad = array[~(np.isfinite(array) & (array >= self._lowest()))][0]
                raise InvalidInputError(f"An intensity must be finite and not negative: got {bad}.")
        return arrays

    def _lowest(self) -> float:
        return 0.0


# A curve that another holds. Its holder needs only the interface. The package, which knows every
# form, makes pydantic read the quoted name as their union.
if TYPE_CHECKING:
    Held = Curve


class StateCurve(Curve):
    """A curve whose outputs are listed in `states`."""

    states: States

    @property
    def outputs(self) -> tuple[str, ...]:
        return self.states

    def _one_per_state(self, **fields: Sized) -> None:
        for name, values in fields.items():
            if len(values) != len(self.states):
                raise ValueError(f"{name} has {len(values)} entries for {len(self.states)} states")


class LognormalShape(StateCurve):
    medians: tuple[Positive, ...]
    dispersions: tuple[Positive, ...]

    @model_validator(mode="after")
    def _lengths(self) -> Self:
        self._one_per_state(medians=self.medians, dispersions=self.dispersions)
        return self

    def span(self) -> tuple[float, float]:
        reach = np.exp(np.minimum(SPAN_DEVIATIONS * np.array(self.dispersions), 100))
        return float(min(self.medians / reach)), float(max(self.medians * reach))

    def _evaluate(self, *intensities: Floats) -> Floats:
        scores = np.log(intensities[0]) - np.log(column(self.medians))
        scores /= column(self.dispersions)
        return special().ndtr(scores, out=scores)


class Lognormal(LognormalShape):
    """Φ(ln(x / median) / dispersion) for each state."""

    form: Literal["lognormal"] = "lognormal"

    def as_lognormal(self) -> Self:
        return self

    def rescaled(self, factor: float) -> Self:
        return self.replace(medians=[median * factor for median in self.medians])


class Modified(Curve):
    """Changes the intensity before passing it to another curve."""

    curve: "Held"

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if self.curve.dimensions != 1 or self.curve.form in ("state_dependent", "consequence"):
            raise ValueError(f"a {self.curve.form} curve cannot be limited or rescaled as a whole")
        return self

    @property
    def outputs(self) -> tuple[str, ...]:
        return self.curve.outputs

    def variation(self, intensity: ArrayLike) -> Floats | None:
        return self.curve.variation(self._inner(self._checked([intensity])[0]))

    def _inner(self, intensity: Floats) -> Floats:
        raise NotImplementedError

    def _evaluate(self, *intensities: Floats) -> Floats:
        return self.curve._evaluate(self._inner(intensities[0]))

    def _lowest(self) -> float:
        return self.curve._lowest()


class Rescaled(Modified):
    """A curve at x / factor."""

    form: Literal["rescaled"] = "rescaled"
    factor: Positive

    def span(self) -> tuple[float, float]:
        low, high = self.curve.span()
        return low * self.factor, high * self.factor

    def knots(self) -> tuple[float, ...]:
        return tuple(knot * self.factor for knot in self.curve.knots())

    def as_lognormal(self) -> Lognormal | None:
        lognormal = self.curve.as_lognormal()
        return lognormal and lognormal.rescaled(self.factor)

    def _inner(self, intensity: Floats) -> Floats:
        return intensity / self.factor


def column(values: Sequence[float]) -> Floats:
    """Per-state parameters, shaped to broadcast against a row of intensities."""
    return np.asarray(values, float)[:, None]


def variation_from_moments(mean: Floats, square: Floats) -> Floats:
    """The coefficient of variation from the mean and the mean square; zero without a loss."""
    deviation = np.sqrt(np.maximum(square - mean**2, 0))
    return np.divide(deviation, mean, out=np.zeros_like(mean), where=mean > 0)


def special() -> Any:
    """`scipy.special`, which takes too long to import for commands that evaluate nothing."""
    import scipy.special

    return scipy.special
