"""A derived model in another measure, from the peaks that its run holds. No analysis is made."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from catalog.curves import Demand, Expectation
from catalog.errors import ConversionError, FragilisError
from catalog.harmonise import Harmonised, Step
from catalog.harmonise.relations import names
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.run import Run
from derivation.fitting.result import Fit
from derivation.motions.records import Record, load_records
from derivation.motions.records.sources import SETS
from derivation.studies.capacity_cloud.cloud import MEASURES, Motions, column
from derivation.studies.capacity_cloud.fragility import as_loss, support
from derivation.studies.capacity_cloud.line import added_to, fit_line, own_dispersion
from derivation.studies.pipeline.judging import EFFICIENT_WITHIN


class SavedPeaks:
    """A run of the study. With `own_files`, records are read from the folders that it names."""

    def __init__(self, run: Run, own_files: bool) -> None:
        self._run, self.id, self._own_files = run, run.id, own_files

    def refit(self, model: Model, measure: IntensityMeasure) -> Harmonised:
        """As if the run had asked for `measure`, with the same added dispersions."""
        line = model.curve.curve if isinstance(model.curve, Expectation) else model.curve
        if self._run.models.get(model.id) != model.hash or not isinstance(line, Demand):
            raise ConversionError(f"it is not the model that {self.id} made.")
        if measure.site:
            raise ConversionError("the records are the motion at the building's base, on any site.")
        own = model.measures[0]
        measure = next((one for one in MEASURES if names(measure, one)), measure)
        table = self._tables.get_group(model.original_id).dropna(axis=1, how="all")
        if column(measure) not in table:
            table = table.assign(**{column(measure): self._motions.intensities(measure)})
        thresholds = dict(zip(line.states, line.thresholds, strict=True))
        before, after = (fit_line(table, column(one), thresholds) for one in (own, measure))
        was, now = own_dispersion(before), own_dispersion(after)
        added = added_to(before, line.sigma / line.slope)
        (old, old_doubts), (new, doubts) = (
            _described(fit, table, one) for fit, one in ((before, own), (after, measure))
        )
        curve = after.widened(added=added).curve
        loose = (
            f"{measure.label} explains the peaks less well than {own.label}: the dispersion from "
            f"record to record is {now:.2f} against {was:.2f}. The curves then depend more on how "
            "like the site's motions these records are."
        )
        step = Step(
            kind="measure",
            before=str(own),
            after=str(measure),
            method="refitted to the saved peaks",
            caveats=[*doubts, *[loose] * (now > EFFICIENT_WITHIN * was)],
        )
        kept = model.replace(
            notes=[*(text for text in model.notes if text not in old.notes), *new.notes],
            warnings=[text for text in model.warnings if text not in old_doubts],
        )
        return Harmonised(kept).then(
            step,
            curve=curve if model.kind == "fragility" else as_loss(curve),
            measures=[measure],
            valid_range=new.valid_range,
            sample=new.sample,
        )

    @cached_property
    def _tables(self) -> Any:
        return pd.DataFrame(self._run.results).groupby("class", sort=False)

    @property
    def _motions(self) -> Motions:
        if isinstance(found := self._found, str):
            raise ConversionError(found)
        return found

    @cached_property
    def _found(self) -> Motions | str:
        """The run's records, each known by its hash, or why they cannot be had."""
        first = self._tables.get_group(self._run.results[0]["class"])
        given = self._run.parameters["records"]
        sources: Sequence[str] = [given] if isinstance(given, str) else given
        remedy = f"Without them it can be had in {', '.join(one.label for one in MEASURES)}."
        records: dict[str, Record] = {}
        problems = []
        for source in sources:
            try:
                if source.lower() in SETS or self._own_files:
                    records |= {record.sha256: record for record in load_records(source)}
            except FragilisError as error:
                problems.append(str(error))
        hashes = [self._run.records[name] for name in first["record"].unique()]
        if lacking := sum(digest not in records for digest in hashes):
            lost = f"{lacking} of the {len(hashes)} records of {self.id} are not at hand."
            return " ".join([lost, *problems, remedy])
        return Motions(tuple(records[one] for one in hashes), tuple(first["scale"].unique()))


def _described(fit: Fit, table: pd.DataFrame, measure: IntensityMeasure) -> tuple[Model, list[str]]:
    """What a model says of this fit alone, and the warnings that depend on the measure."""
    model = fit.to_model(title="fit", hazard="earthquake", measures=[measure])
    return model, [*support(table, measure, len(table)).extrapolated(fit), *fit.warnings]
