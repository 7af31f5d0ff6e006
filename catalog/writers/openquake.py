"""An OpenQuake set: NRML files, each with its taxonomy mapping and any consequences.

One job takes one list of limit states and one definition of AvgSA. Models that differ in
either go into separate files; no state is renamed to make them fit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from catalog.curves import ConsequenceTable, StateDependent
from catalog.errors import ConversionError
from catalog.harmonise.matrix import scale_key
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.vocabulary import REPAIR_COST, WHOLE, WHOLE_VALUE_MARK, slug
from catalog.writers import nrml
from catalog.writers import openquake_terms as terms
from catalog.writers.entries import (
    Entry,
    Placed,
    Written,
    distinct,
    left_behind,
    single_measure,
    unwritten,
)
from catalog.writers.openquake_consequences import Rows, write_consequences
from catalog.writers.text import csv_bytes
from catalog.writers.weights import linked, shares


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


def check(model: Model) -> None:
    if not isinstance(table := model.curve, ConsequenceTable):
        _functions(model.id, model)
    elif model.hazard not in terms.PERILS:
        raise ConversionError(f"is for {model.hazard}, which is no peril of OpenQuake")
    elif table.unit != "ratio" or not any(terms.consequence(q, model) for q in table.quantities):
        given = f"{', '.join(table.quantities)} ({table.unit})"
        raise ConversionError(f"gives {given}, none of OpenQuake's consequence ratios")


def write(entries: Sequence[Entry], title: str) -> Written:
    return write_files(model_files(entries, values_apart=True), entries, title)


def model_files(entries: Sequence[Entry], *, values_apart: bool = False) -> list[ModelFile]:
    """How the fragility and vulnerability models divide among files.

    `values_apart` parts ratios of the whole value from those of the structure alone. They can
    share a file where the exposure is written too, since each asset then gets the right value.
    """
    jobs = _jobs([entry for entry in entries if entry.model.kind != "consequence"], values_apart)
    for job, names in zip(jobs, _suffixes(jobs), strict=True):
        job.name, job.suffix = names
    return jobs


def write_files(jobs: Sequence[ModelFile], entries: Sequence[Entry], title: str) -> Written:
    """Write the `model_files` of the entries, and fill in their `consequences`."""
    written = Written()
    tables = [entry for entry in entries if entry.model.kind == "consequence"]
    for job in jobs:
        _write_job(job, title, written)
        if job.model.kind == "fragility":
            job.consequences = write_consequences(
                tables, job.entries, job.consequence_file, written
            )
    alone: dict[tuple[str, ...], list[Entry]] = {}
    for table in (table for table in tables if table.name not in written.places):
        alone.setdefault(table.model.states, []).append(table)
    stems = distinct(["consequences_unmatched" if jobs else "consequences"] * len(alone))
    for stem, group in zip(stems, alone.values(), strict=True):
        write_consequences(group, (), f"{stem}.csv", written)
        if jobs:
            written.notes.append(
                f"No fragility here has the damage scale or classes of {stem}.csv."
            )
    shaking = [j for j in jobs if j.model.kind == "fragility" and j.key[0] == "earthquake"]
    if len(shaking) > 1:
        written.notes.append(
            f"The earthquake fragility is in {len(shaking)} files, since one OpenQuake job takes "
            "one list of damage states and one definition of AvgSA. Run each on the assets that "
            "its mapping lists, or convert with --scale or --im to get fewer."
        )
    return written


def _functions(name: str, model: Model) -> list[nrml.Function]:
    """One function, or one for each initial state, named `/DS0`, `/DS1` and so on."""
    curve, measure = single_measure(model, "OpenQuake")
    imt, _, factor = terms.imt(measure, model.hazard)
    terms.loss_type(model)
    if model.kind == "vulnerability":
        return [nrml.vulnerability(name, curve, imt, factor)]
    states = terms.limit_states(model)
    if not isinstance(curve, StateDependent):
        return [nrml.fragility(name, curve, imt, factor, states)]
    if curve.curves[0] is None:
        raise ConversionError("has no curve for the undamaged asset")
    return [
        nrml.fragility(f"{name}/DS{reached}", part, imt, factor, states)
        for reached, part in enumerate(curve.curves)
        if part
    ]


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


def _write_job(job: ModelFile, title: str, written: Written) -> None:
    file, mapping = job.name, job.mapping
    kind, states = job.model.kind, terms.limit_states(job.model)
    elements = []
    if states:
        elements.append(Element("limitStates"))
        elements[0].text = " ".join(states)
    for entry in job.entries:
        functions = _functions(job.ids.get(entry.name, entry.name), entry.model)
        elements += [function.element for function in functions]
        name, measure = functions[0].element.attrib["id"], entry.model.measures[0]
        notes = [note for function in functions for note in function.notes]
        if states != entry.model.states:
            notes.append(f"Its states are spelled {', '.join(states)}, as OpenQuake requires.")
        if len(functions) > 1:
            notes.append("/DS0 is the undamaged asset; /DS1 and on follow earlier damage.")
        notes += (*unwritten(measure), *left_behind(entry), *terms.whose_deaths(entry.model.loss))
        imt, unit, _ = terms.imt(measure, entry.model.hazard)
        error = max(function.error for function in functions)
        written.places[entry.name] = Placed(
            file, name, functions[0].form, error, imt, unit, tuple(dict.fromkeys(notes)), mapping
        )
    types = sorted({entry.model.asset_type for entry in job.entries})
    attributes = {
        "id": terms.identifier(f"{title}_{file.removesuffix('.xml')}"),
        "assetCategory": "buildings" if "building" in types else terms.identifier(types[0]),
        "lossCategory": terms.loss_type(job.model),
    }
    subject = job.model.purpose[1] or job.model.damage_scale or "damage states as published"
    description = f"{title}: {kind} ({subject}). Sources and licences are in manifest.json."
    if not job.entries[0].legacy:
        whole, structure = (
            [written.places[e.name].function for e in job.entries if e.model.ratio_of == part]
            for part in (WHOLE, "structural")
        )
        written.notes += terms.whole_value_note(file, whole, structure)
        description += f" {WHOLE_VALUE_MARK}" * (len(whole) == len(job.entries))
    if job.average:
        written.notes.append(f"{file}: {_average_note(job.average)}")
        description += f" {_average_note(job.average)}"
    written.files[file] = nrml.document(f"{kind}Model", attributes, description, elements)
    rows = [(name, written.places[e.name].function, w) for name, e, w in shares(job.entries)]
    written.files[mapping] = csv_bytes(
        ("taxonomy", "risk_id", "weight"), sorted(rows), verbatim=("taxonomy",)
    )


def _average_note(measure: IntensityMeasure) -> str:
    if measure.periods:
        return f"AvgSA must be computed with avg_periods = {list(measure.periods)}."
    if measure.band:
        return "AvgSA must be averaged from {} to {} s.".format(*measure.band)
    return "The source does not state the periods of AvgSA; find them before you run it."
