"""Judge: the rules on sample size, convergence, scaling and extrapolation, for every study."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from derivation.analysis.runner import Status
from derivation.fitting.result import Fit
from derivation.motions.records import Motion, Record
from derivation.motions.records.copies import originals

# SIGMA-2, section 6: a curve usually needs 40 to 100 records. With half of the 40, the standard
# error of a dispersion is still a sixth of it.
_ENOUGH_MOTIONS, _FEWEST_MOTIONS = 40, 20
_MOST_FAILED = 0.05
_LARGE_SCALE, _FEW_STRETCHED = 5.0, 0.05
EFFICIENT_WITHIN = 1.2

Judgements = Mapping[str, tuple[str, str]]
"""A level and its reason, for each criterion of MEDiate Table 3-1 that a run can decide."""


@dataclass(frozen=True, eq=False)
class Support:
    """What a model rests on: all its `analyses`, and those that its fit `used`."""

    analyses: pd.DataFrame
    used: pd.DataFrame
    motions: Mapping[str, int]
    """How many independent motions there were, such as `{"records": 44}`. The least counts."""
    intensity: str | None = None
    """The column of the model's measure, if it has only one."""
    needs: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    """Further sizes of the sample, each as what it has and what its method needs."""
    as_collapse: bool = False
    """A used analysis that did not converge is a collapse by a stated rule, not a lower bound."""
    longest_s: float | None = None
    """The significant duration beyond which records were left out."""
    unsettled: str = ""
    """The study's own finding that its demands have not converged, such as on a finer mesh."""

    @property
    def thin(self) -> str:
        """Why nobody should rely on the model; empty if its run is large and sound enough."""
        sizes = {what: (count, _FEWEST_MOTIONS) for what, count in self.motions.items()}
        short = [
            f"{count:,} {what}, where a curve needs {needed:,}"
            for what, (count, needed) in (sizes | dict(self.needs)).items()
            if count < needed
        ]
        reasons = [f"This comes from a small sample: {'; '.join(short)}."] * bool(short)
        failed = self._lost + self._unconverged * (not self.as_collapse)
        if failed > _MOST_FAILED * len(self.analyses):
            reasons.append(
                f"{failed} of {len(self.analyses)} analyses did not run to their end, which is "
                f"more than {100 * _MOST_FAILED:g} %."
            )
        return " ".join(filter(None, [*reasons, self.unsettled]))

    @property
    def note(self) -> str:
        ends = self.analyses["status"].value_counts()
        return f"Analyses: {', '.join(f'{ends.get(end.value, 0)} {end}' for end in Status)}."

    def doubts(self, fit: Fit) -> Iterator[str]:
        """The warnings, gravest first."""
        if reason := self.thin or self._imprecise:
            yield reason
        if self._lost:
            yield (
                f"{self._lost} of {len(self.analyses)} analyses neither completed nor collapsed, "
                "and are left out. If they were near collapse, the curves are too favourable."
            )
        if self._unconverged and self.as_collapse:
            yield f"{self._unconverged} analyses that did not converge are counted as collapses."
        elif self._unconverged:
            yield (
                f"{self._unconverged} analyses did not converge, and give only lower bounds. If "
                "they were near collapse, the curves are too favourable."
            )
        yield from self.extrapolated(fit)
        scales = self.analyses.filter(regex="(^|_)scale$").astype(float).max(axis=1).dropna()
        if (stretched := int((scales > _LARGE_SCALE).sum())) > _FEW_STRETCHED * len(scales):
            yield (
                f"{stretched} of {len(scales)} analyses scale a record by more than "
                f"{_LARGE_SCALE:g} (up to {scales.max():.1f}), which can bias the response."
            )
        if self.longest_s is not None:
            yield (
                f"Only records with a significant duration of at most {self.longest_s:g} s were "
                "used. Longer ones tend to do more damage."
            )

    def limit(self, judgements: Judgements) -> Judgements:
        """Whatever else a study did about uncertainty, a small sample rates low on it."""
        if not (reason := self.thin or self._imprecise):
            return judgements
        own = judgements.get("uncertainties", ("", ""))[1]
        return {**judgements, "uncertainties": ("low", f"{reason} {own}".strip())}

    @property
    def _imprecise(self) -> str:
        count, what = min((count, what) for what, count in self.motions.items())
        text = f"With {count} {what} the curves are imprecise. Use {_ENOUGH_MOTIONS} or more."
        return text if count < _ENOUGH_MOTIONS else ""

    @property
    def _lost(self) -> int:
        return len(self.analyses) - len(self.used)

    @property
    def _unconverged(self) -> int:
        return int((self.used["status"] == Status.NOT_CONVERGED).sum())

    def extrapolated(self, fit: Fit) -> Iterator[str]:
        if self.intensity is None:
            return
        low, high = self.used[self.intensity].min(), self.used[self.intensity].max()
        for row in fit.summary().to_dict("records"):
            if (median := row["median"]) < low or median > high:
                start = f" from {row['initial_state']}" if "initial_state" in row else ""
                yield (
                    f"The median of {row['state']}{start}, {median:.3g}, lies "
                    f"{'below' if median < low else 'above'} all analysed intensities "
                    f"({low:.3g} to {high:.3g}), so its curve is extrapolated."
                )


def distinct(motions: Iterable[Motion]) -> int:
    """How many there are. A copy under another name or at another scale is not independent."""
    return len(set(originals(list(motions))))


def describe_records(records: Sequence[Record], record_set: str) -> str:
    simulated = sum(record.simulated for record in records)
    kind = f", {simulated} of them simulated" if simulated else ""
    return f"{len(records)} horizontal components ({record_set}{kind})"


def judge_measure(label: str, efficiency: Mapping[str, float]) -> tuple[str, str]:
    """A level and its reason, from the dispersion under each of the measures compared."""
    efficient = efficiency[label] <= EFFICIENT_WITHIN * min(efficiency.values())
    shown = [label, *sorted(efficiency, key=efficiency.__getitem__)[:4]]
    compared = ", ".join(f"{name} {beta:.2f}" for name, beta in efficiency.items() if name in shown)
    return "high" if efficient else "low", (
        f"Its dispersion is {'within' if efficient else 'more than'} 20 % "
        f"{'of' if efficient else 'above'} the lowest of the measures compared ({compared}). "
        "Sufficiency was not rated."
    )
