"""One ordinal probit over all initial states, in which damage cannot make an asset stronger.

From initial state k, P(state ≥ j) = Φ((Σ b ln x − a_kj) / τ_k), with τ = 1 for the least damaged.
The slopes b are shared, so every median is the same rising function of its a_kj: order among the
medians is linear in the parameters, and holds along the whole median line of a surface.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from scipy.optimize import nnls
from scipy.special import ndtri

from derivation.fitting import likelihoods
from derivation.fitting.engine import Array, Estimate, Flags, Likelihood, maximise, solve_rows
from derivation.fitting.probit import Codes
from derivation.fitting.regression import Regression

# A threshold in a wide gap between rows has next to no information, and Newton's method only creeps
# there. So it gets this much, and the search ends when a step would gain too little likelihood.
_LEAST_INFORMATION, _LEAST_GAIN = 1e-8, 1e-7
_FAR = 4  # standard deviations between such a threshold and the nearest row
_MOST_ERROR = 3  # a standard error over its parameter; separation leaves about 100


@dataclass(frozen=True, eq=False)
class Joint:
    """Rows of `logs` (rows, measures) that went from state `before` to state `after`.

    Parameters are the a_kj in the order of `cells`, the slopes, and a step in τ at each initial
    state in `splits`. Neighbours with no split between them share a dispersion. The order holds
    to `tail` standard deviations on either side of each median.
    """

    logs: Array
    before: Codes
    after: Codes
    states: int
    splits: Sequence[int] = ()
    tail: float = 0.0

    @cached_property
    def starts(self) -> list[int]:
        return [int(start) for start in np.unique(self.before)]

    @cached_property
    def cells(self) -> list[tuple[int, int]]:
        return [(k, j) for k in self.starts for j in range(k + 1, self.states + 1)]

    @cached_property
    def slopes(self) -> list[int]:
        return [len(self.cells) + index for index in range(self.logs.shape[1])]

    def natural(self, theta: Array, start: int) -> Array:
        """Rows of parameters as the thresholds and slopes of one initial state's own probit."""
        return theta[:, self._columns(start)] / self._spread(theta, start)[:, None]

    def flat(self) -> Array:
        """A point in order from which to search: the same curves from every initial state."""
        limits = ndtri(np.array([j for _, j in self.cells]) / (self.states + 1))
        return np.append(limits, np.zeros(self.logs.shape[1] + len(self.splits)))

    def free(self, begin: Array) -> Estimate | None:
        """The maximum with no order between initial states; None where it is not finite.

        The threshold of a state that was never reached is infinite, and its value here is idle.
        """
        return self._estimate(self._likelihood(free=True), self._order(across=False), begin)

    def ordered(self, begin: Array) -> Regression | None:
        """The maximum in order, from a point in order. Its covariance takes no credit for that."""
        likelihood, order = self._likelihood(free=False), self._order(across=True)
        if (found := self._estimate(likelihood, order, begin)) is None:
            return None
        needed = [(self.before == k) & (self.after == k) for k in self.starts]
        needed.append((self.before == self.starts[0]) & (self.after == self.states))

        def refit(weights: Array) -> Array:
            finite = (weights @ np.transpose(needed) > 0).all(axis=1)
            values = np.full((len(weights), len(begin)), np.nan)
            values[finite] = maximise(
                self._within(likelihood, order), found.values, weights[finite]
            )
            return self._exact(values)

        values = self._exact(found.values[None])[0]
        return Regression(Estimate(values, found.covariance, found.log_likelihood), refit)

    def _estimate(self, likelihood: Likelihood, order: Array, begin: Array) -> Estimate | None:
        once = np.ones((1, len(self.before)))
        found = maximise(self._within(likelihood, order), begin, once)
        if np.isnan(found).any():
            return None
        for cell in [*range(len(self.cells))] * self.states:
            found[0, cell] += self._centring(found[0], cell, order)
        with np.errstate(invalid="ignore"):  # rows with two open ends
            height, _, information = likelihood(found, once)
        return Estimate(found[0], np.linalg.inv(information[0]), float(height[0]))

    def _centring(self, theta: Array, cell: int, order: Array) -> float:
        """The move of a threshold far from every row to the middle of its gap, as the order allows.

        That of a state which was never reached has no middle, and rises as far as it may.
        """
        start, state = self.cells[cell]
        rows = self.before == start
        scores = self.logs[rows] @ theta[self.slopes] - theta[cell]
        if np.abs(scores).min() < _FAR * self._spread(theta, start):
            return 0.0
        reached = self.after[rows] >= state
        middle = (scores[reached].min(initial=np.inf) + scores[~reached].max()) / 2
        slack = np.maximum(order @ theta, 0)
        down, up = (slack[order[:, cell] == side].min(initial=np.inf) for side in (1, -1))
        move = float(np.clip(middle, -down, up))
        return move if np.isfinite(move) else 0.0

    def _columns(self, start: int) -> list[int]:
        return [index for index, (k, _) in enumerate(self.cells) if k == start] + self.slopes

    def _steps(self, start: int) -> Array:
        """τ − 1 is the product of this and the parameters."""
        return np.append(np.zeros(self.slopes[-1] + 1), np.less_equal(self.splits, start))

    def _spread(self, theta: Array, start: int) -> Array:
        spread = 1 + theta @ self._steps(start)
        return np.where(spread > 0, spread, np.nan)

    def _order(self, *, across: bool) -> Array:
        """Rows c of the constraints c · θ ≥ 0."""
        unit = np.eye(len(self.cells), len(self.flat()))
        a = dict(zip(self.cells, unit, strict=True))
        rows = [a[k, j] - a[k, j - 1] for k, j in a if (k, j - 1) in a]
        if across:
            for (mild, k), z in product(pairwise(self.starts), {-self.tail, self.tail}):
                wider = z * (self._steps(mild) - self._steps(k))
                rows += [a[mild, j] - a[k, j] + wider for j in range(k + 1, self.states + 1)]
        return np.reshape(rows, (len(rows), unit.shape[1]))

    def _exact(self, theta: Array) -> Array:
        """Without the rounding errors that could put two equal thresholds out of order."""
        k, j = np.transpose(self.cells)
        table = np.full((len(theta), self.states, self.states + 1), np.inf)
        table[:, k, j] = theta[:, : len(k)]
        table = np.minimum.accumulate(table, axis=1)
        table = np.minimum.accumulate(table[..., ::-1], axis=2)[..., ::-1]
        return np.hstack([table[:, k, j], theta[:, len(k) :]])

    def _likelihood(self, *, free: bool) -> Likelihood:
        parts: list[tuple[int, Flags, Likelihood]] = []
        for start in self.starts:
            rows, size = self.before == start, self.states - start
            codes = self.after[rows] - start
            ends = np.vstack([np.full(size, np.nan), np.eye(size), np.full(size, np.nan)])
            if free:
                ends[codes.max() + 1 :] = np.nan
            lower, upper = (np.hstack([ends[codes + side], -self.logs[rows]]) for side in (0, 1))
            parts.append((start, rows, likelihoods.normal_interval(lower, upper)))
        thresholds, identity = np.arange(len(self.cells)), np.eye(len(self.flat()))

        def likelihood(theta: Array, weights: Array) -> tuple[Array, Array, Array]:
            height, gradient = np.zeros(len(theta)), np.zeros_like(theta)
            information = np.zeros((*theta.shape, theta.shape[1]))
            for start, rows, part in parts:
                own, chosen = self.natural(theta, start), identity[self._columns(start)]
                jacobian = chosen - own[:, :, None] * self._steps(start)
                jacobian /= self._spread(theta, start)[:, None, None]
                value, slope, bend = part(own, weights[:, rows])
                height += value
                gradient += (slope[:, None] @ jacobian)[:, 0]
                information += jacobian.transpose(0, 2, 1) @ bend @ jacobian
            least = _LEAST_INFORMATION + 1e-12 * np.trace(information, axis1=1, axis2=2)
            diagonal = slice(None), thresholds, thresholds
            information[diagonal] = np.maximum(information[diagonal], least[:, None])
            return height, gradient, information

        return likelihood

    def _within(self, likelihood: Likelihood, order: Array) -> Likelihood:
        """With Lagrange's forces in the gradient, so that each Newton step keeps order · θ ≥ 0.

        The step then ends at the nearest point of that cone, in the metric of the information.
        The multipliers solve the dual problem, which is one of non-negative least squares.
        """

        def constrained(theta: Array, weights: Array) -> tuple[Array, Array, Array]:
            height, gradient, information = likelihood(theta, weights)
            ends = theta + solve_rows(information, gradient)
            for row in np.flatnonzero((ends @ order.T < 0).any(axis=1)):
                root = np.linalg.cholesky(information[row])
                forces, _ = nnls(np.linalg.solve(root, order.T), -root.T @ ends[row], maxiter=1000)
                gradient[row] += forces @ order
            top = (gradient * solve_rows(information, gradient)).sum(axis=1) < _LEAST_GAIN
            gradient[top] = np.where(self._separated(theta[top], information[top]), np.nan, 0)
            # A step that closes a state in which rows ended is too long: halve it, do not give up.
            return np.where(np.isnan(ends[:, 0]), np.nan, height), gradient, information

        return constrained

    def _separated(self, theta: Array, information: Array) -> Flags:
        """A column of whether the search ended at a slope or a τ that the rows do not bound."""
        terms = np.vstack([np.eye(theta.shape[1])[self.slopes], *map(self._steps, self.starts)])
        variances = np.einsum("ti,bij,tj->bt", terms, np.linalg.inv(information), terms)
        sizes = 1 + np.hstack([np.abs(theta[:, self.slopes]), theta @ terms[len(self.slopes) :].T])
        return np.asarray((variances > (_MOST_ERROR * sizes) ** 2).any(axis=1, keepdims=True))
