"""An OpenQuake set: NRML files, each with its taxonomy mapping and any consequences."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from catalog.curves import ConsequenceTable, StateDependent
from catalog.errors import ConversionError
from catalog.measures import IntensityMeasure
from catalog.model import Model
from catalog.vocabulary import WHOLE, WHOLE_VALUE_MARK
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
from catalog.writers.nrml_imported import imported_function
from catalog.writers.openquake_consequences import spare_rows, write_consequences
from catalog.writers.openquake_files import ModelFile, model_files
from catalog.writers.openquake_names import INTACT, renaming_note
from catalog.writers.text import csv_bytes
from catalog.writers.weights import shares


def check(model: Model) -> None:
    if not isinstance(table := model.curve, ConsequenceTable):
        _functions(model.id, model)
    elif model.hazard not in terms.PERILS:
        raise ConversionError(f"is for {model.hazard}, which is no peril of OpenQuake")
    elif table.unit != "ratio" or not any(terms.consequence(q, model) for q in table.quantities):
        given = f"{', '.join(table.quantities)} ({table.unit})"
        raise ConversionError(f"gives {given}, none of OpenQuake's consequence ratios")


def write(entries: Sequence[Entry], title: str) -> Written:
    return write_files(model_files(entries, for_own_job=True), entries, title)


def write_files(jobs: Sequence[ModelFile], entries: Sequence[Entry], title: str) -> Written:
    """Write the `model_files` of the entries, and fill in their `consequences`."""
    written = Written()
    tables = [entry for entry in entries if entry.model.kind == "consequence"]
    spare = spare_rows(tables, [entry for entry in entries if entry.model.kind == "fragility"])
    for job in jobs:
        _write_job(job, title, written)
        if job.model.kind == "fragility":
            job.consequences = write_consequences(
                tables, job.entries, job.consequence_file, written, spare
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
    curve, _ = single_measure(model, "OpenQuake")
    imt, _, factor = terms.imt(model)
    terms.loss_type(model)
    states, stem = terms.limit_states(model), name.removesuffix(INTACT)
    name = stem + INTACT if isinstance(curve, StateDependent) else name
    own = imported_function(name, model, imt, states) if factor == 1 else None
    if model.kind == "vulnerability":
        return [own or nrml.vulnerability(name, curve, imt, factor)]
    if not isinstance(curve, StateDependent):
        return [own or nrml.fragility(name, curve, imt, factor, states)]
    if curve.curves[0] is None:
        raise ConversionError("has no curve for the undamaged asset")
    intact, *damaged = (
        nrml.fragility(f"{stem}/DS{reached}", part, imt, factor, states)
        for reached, part in enumerate(curve.curves)
        if part
    )
    return [own or intact, *damaged]


def _write_job(job: ModelFile, title: str, written: Written) -> None:
    file, mapping = job.name, job.mapping
    kind, states = job.model.kind, terms.limit_states(job.model)
    elements = []
    if states:
        elements.append(Element("limitStates"))
        elements[0].text = " ".join(states)
    taken = set(job.ids.values())
    for entry in job.entries:
        functions = _functions(job.ids.get(entry.name, entry.name), entry.model)
        # The function after earlier damage may be here as a model of its own too.
        later = (function.element for function in functions[1:])
        elements += [functions[0].element, *(e for e in later if e.attrib["id"] not in taken)]
        name, measure = functions[0].element.attrib["id"], entry.model.measures[0]
        notes = [note for function in functions for note in function.notes]
        if states != entry.model.states:
            notes.append(f"Its states are spelled {', '.join(states)}, as OpenQuake requires.")
        if len(functions) > 1:
            notes.append("/DS0 is the undamaged asset; /DS1 and on follow earlier damage.")
        notes += (*unwritten(measure), *left_behind(entry), *terms.whose_deaths(entry.model.loss))
        notes += (*renaming_note(entry.model, name), *terms.refiling_note(entry.model))
        imt, unit, _ = terms.imt(entry.model)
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
        ("taxonomy", "risk_id", "weight"), sorted(rows), verbatim=("taxonomy", "risk_id")
    )


def _average_note(measure: IntensityMeasure) -> str:
    if measure.periods:
        return f"AvgSA must be computed with avg_periods = {list(measure.periods)}."
    if measure.band:
        return "AvgSA must be averaged from {} to {} s.".format(*measure.band)
    return "The source does not state the periods of AvgSA; find them before you run it."
