"""What a model of the typology says of itself: assumptions, doubts and ratings."""

from collections.abc import Sequence

from derivation.motions.records import esrm20, p695
from derivation.studies.pipeline.judging import (
    Judgements,
    Support,
    describe_records,
    distinct,
)
from derivation.studies.typology_lhs.study import VARIED, Samples

# Sections 3.3 and 5: the samples that gave stable curves.
_STABLE, _STABLE_VARIED = 300, 600


def notes(samples: Samples, varied: bool) -> list[str]:
    assumed, settings = samples.typology.assumptions, samples.settings
    listed = ", ".join(f"{name} {value:g}" for name, value in assumed.to_dict().items())
    span = settings["intensity_range"]
    scaling = f"scaled to {samples.measures[0]} from {span[0]:g} to {span[1]:g}" if span else ""
    return [
        "Two storey springs in OpenSees, each the sum of its piers and bearing walls with P-Delta, "
        "shaken along the façades on a fixed base. Collapse is a storey displacement of "
        f"{assumed.collapse_m:g} m. Dimensions and mean materials are those of Grant et al. "
        f"(2020), Tables 1 and 2; these values are assumed: {listed}.",
        "Sampled for each patch of masonry: five material properties and the interlock of walls. "
        "Sampled once for each realisation: the record and the drift capacity"
        + (
            ", the building's mean materials, openings, gable, attic floor and internal walls. "
            "Ties are corroded in 15 % of the patches."
            if varied
            else "."
        ),
        f"{describe_records(samples.records, settings['record_set'])}, one at a time, "
        f"{'cut to their strong phase' if settings['trim'] else 'whole'} and "
        f"{scaling or 'not scaled'}. The intensity is that of the component applied.",
    ]


def support(samples: Samples, buildings: Sequence[str]) -> Support:
    rows, used = (
        one[one["building"].isin(buildings)] for one in (samples.analyses, samples.usable)
    )
    needed = _STABLE_VARIED if VARIED in buildings else _STABLE
    needs = {"realisations of a building": (int(rows["building"].value_counts().min()), needed)}
    motions = {"records": distinct(samples.records)}
    return Support(rows, used, motions, samples.measures[0].label, needs)


def doubts(samples: Samples) -> list[str]:
    found = [
        "Storey springs with a displacement criterion stand in for the paper's simulation of "
        "debris. They have no out-of-plane failure of gables or leaves, and their walls rest on "
        "assumptions that were not calibrated against tests."
    ]
    tectonic = {record.name for record in p695.load_set("p695")}
    if any(record.name in tectonic for record in samples.records):
        found.append(
            "The records are of large tectonic earthquakes, much longer than Groningen's induced "
            "ones. Use records selected for the site before you rely on the curve there."
        )
    elif any(map(esrm20.holds, samples.records)):
        found.append(
            "ESRM20's records state no origin, and were not chosen for Groningen's short induced "
            "earthquakes. Use records selected for the site before you rely on the curve there."
        )
    return found


def judgements(samples: Samples, buildings: Sequence[str]) -> Judgements:
    return {
        "uncertainties": (
            "medium",
            f"Records and properties of {len(buildings)} building(s) are sampled, from assumed "
            "distributions.",
        ),
        "fidelity": (
            "low",
            "Collapse in one direction alone, by uncalibrated storey springs on a fixed base.",
        ),
        "aggregation": ("medium", "Each pier has its own law; floors, gables and ties have none."),
    }
