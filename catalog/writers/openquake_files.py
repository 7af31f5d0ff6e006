"""How the fragility and vulnerability models of an OpenQuake set divide among files.

One job takes one list of limit states and one definition of AvgSA. Models that differ in
either go into separate files; no state is renamed to make them fit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from catalog.errors import ConversionError
from catalog.harmonise.matrix import scale_key
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.vocabulary import REPAIR_COST, WHOLE, slug
from catalog.writers import openquake_terms as terms
from catalog.writers.entries import Entry, distinct
from catalog.writers.openquake_consequences import Rows
from catalog.writers.openquake_names import function_ids, imported_id
from catalog.writers.weights import linked


@dataclass
class ModelFile:
    """Entries that can share a file. The other files' names end in `suffix`."""

    key: tuple[object, ...]
    entries: list[Entry] = field(default_factory=list)
    average: IntensityMeasure | None = None
    name: str = ""
    suffix: str = ""
    ids: dict[str, str] = field(default_factory=dict)
    """By an entry's name, the id of its function where that is another."""
    consequences: Rows = field(default_factory=dict)

    @property
    def model(self) -> Model:
        return self.entries[0].model

    @property
    def mapping(self) -> str:
        return f"taxonomy_mapping{self.suffix}.csv"

    @property
    def consequence_file(self) -> str:
        return f"consequences{self.suffix}.csv"


def model_files(entries: Sequence[Entry], *, for_own_job: bool = False) -> list[ModelFile]:
    """The files of the entries that are no consequences.

    `for_own_job` says that the user writes the exposure and the job. Ratios of the whole value are
    then kept from those of the structure alone, and the functions of an imported file together.
    """
    jobs = _jobs([entry for entry in entries if entry.model.kind != "consequence"], for_own_job)
    jobs = _reunited(jobs) if for_own_job else jobs
    for job, names in zip(jobs, _suffixes(jobs), strict=True):
        job.name, job.suffix = names
        job.ids = function_ids(job.entries)
    return jobs


def _jobs(entries: Sequence[Entry], values_apart: bool) -> list[ModelFile]:
    """Fragility first, and within a kind the job that serves the most classes."""
    jobs: list[ModelFile] = []
    groups = linked(entries)
    needs = {
        entry.name: _needs(groups[entry.name])
        for entry in entries
        if groups[entry.name][0] is entry
    }
    for entry in entries:
        key, average = needs[groups[entry.name][0].name]
        if values_apart and not entry.legacy:
            key += (frozenset(other.model.ratio_of for other in groups[entry.name]),)
        fits = (j for j in jobs if j.key == key and (not average or j.average in (None, average)))
        if (job := next(fits, None)) is None:
            jobs.append(job := ModelFile(key))
        job.entries.append(entry)
        job.average = job.average or average
    return sorted(
        jobs,
        key=lambda job: (
            job.model.kind,
            job.key[0] != "earthquake",
            job.model.asset_type != "building",
            -sum(len(entry.classes) for entry in job.entries),
        ),
    )


def _reunited(jobs: Sequence[ModelFile]) -> list[ModelFile]:
    """Join the parts of one imported file that differ only in the hazard that their IMTs imply."""
    kept: list[ModelFile] = []
    for job in jobs:
        if whole := next((other for other in kept if _were_one(other, job)), None):
            whole.entries += job.entries
            whole.average = whole.average or job.average
        else:
            kept.append(job)
    return kept


def _were_one(first: ModelFile, second: ModelFile) -> bool:
    entries = [*first.entries, *second.entries]
    classes = [{name for entry in job.entries for name in entry.classes} for job in (first, second)]
    return (
        first.key[0] != second.key[0]
        and first.key[1:] == second.key[1:]
        and all(imported_id(entry.model) for entry in entries)
        and len({entry.model.source for entry in entries}) == 1
        and not classes[0] & classes[1]
    )


def _needs(group: Sequence[Entry]) -> tuple[tuple[object, ...], IntensityMeasure | None]:
    """The key and the AvgSA of the file for entries that shared classes keep together."""
    keys: dict[tuple[object, ...], Entry] = {}
    averages: dict[IntensityMeasure, Entry] = {}
    for entry in group:
        model, measure = entry.model, entry.model.measures[0]
        scale = scale_key(model.damage_scale) if model.states else ""
        keys[entry.hazard, model.purpose, terms.loss_type(model), scale, model.states] = entry
        # AvgSA(T) names its period; plain AvgSA means whatever the job defines.
        if measure.name == "AvgSa" and (measure.band or not measure.period):
            averages[measure.replace(unit="g", component=None, site=None)] = entry
    for found, what, option in (
        (list(keys.values()), "damage states or loss types", "--scale"),
        (list(averages.values()), "definitions of AvgSA", "--im"),
    ):
        if len(found) > 1:
            raise ConversionError(
                f"{found[0].model.id} and {found[1].model.id} have different {what}, so no "
                f"OpenQuake file holds both, but the weights of {next(iter(found[0].weights))} "
                f"need them in one. Pin one model for that class, or convert with {option}."
            )
    return next(iter(keys)), next(iter(averages), None)


def _suffixes(jobs: Sequence[ModelFile]) -> list[tuple[str, str]]:
    """Each job's file, and the ending of the names of the files that go with it."""
    stems = []
    both = {job.model.ratio_of for job in jobs} >= {WHOLE, "structural"}
    for job in jobs:
        model, hazard = job.model, job.entries[0].hazard
        parts = [model.kind, hazard * (hazard != "earthquake")]
        if model.kind == "vulnerability":
            parts.append(model.purpose[1] * (model.purpose[1] != REPAIR_COST))
            if both and not job.entries[0].legacy:
                parts.append("whole_value" * all(e.model.ratio_of == WHOLE for e in job.entries))
        else:
            parts.append(terms.loss_type(model) * (terms.loss_type(model) != "structural"))
            if "_".join(filter(None, parts)) in stems:
                parts.append(model.damage_scale)
        stems.append("_".join(filter(None, (slug(part)[:40] for part in parts))).replace("-", "_"))
    return [
        (f"{stem}.xml", f"_{stem}".removeprefix("_fragility") if index else "")
        for index, stem in enumerate(distinct(stems))
    ]
