"""The assumptions, doubts and ratings that go with the corroded frame's models."""

from collections.abc import Mapping
from typing import Any

from derivation.structures.frame.corroded import STATES
from derivation.studies.corroded_sequence.sequences import Sequences
from derivation.studies.pipeline.judging import Judgements, Support, distinct


def notes(
    sequences: Sequences, limits: Mapping[Any, Any], initiation_years: float, rate_mm_year: float
) -> list[str]:
    building, rows = sequences.building, sequences.analyses
    frame, ties, pitting = building.pristine, building.ties, building.pitting
    concrete = frame.column.cover
    drifts = ", ".join(f"{state} {100 * limits[state]:.2f} %" for state in (*STATES, "collapse"))
    return [
        "The plane frame of Trevlopoulos et al. (2024), section 6.2.1.1, in OpenSees, with a first "
        f"period of {building.periods_s[0]:.2f} s under gravity. The report gives no "
        f"reinforcement, strengths or loads. Assumed: 8 column bars of "
        f"{1000 * frame.column.bar_m:g} mm, 7 beam bars of {1000 * frame.beam.bar_m:g} mm, ties of "
        f"{1000 * ties.diameter_m:g} mm at {ties.spacing_m:g} m, concrete of "
        f"{concrete.strength_mpa:g} MPa ({concrete.tensile_mpa:.1f} in tension), steel of "
        f"{ties.steel.yield_mpa:g} MPa, {frame.floors_kpa[0]:g} kPa on {frame.tributary_m:g} m of "
        f"floor, and {100 * frame.damping:g} % damping.",
        f"Assumed: every bar and tie loses {rate_mm_year:g} mm of diameter a year after "
        f"{initiation_years:g} years. Each 1 % of mass lost takes {pitting.strength:g} % of its "
        f"yield strength and {pitting.ductility:g} % of its fracture strain, and the cover cracks. "
        "Bar buckling, fatigue, bond and shear failure are not modelled.",
        f"Drift thresholds from the pushover at this corrosion: {drifts}.",
        f"{len(sequences.selection.first.records)} sequences of two shocks, one component at a "
        f"time, at corrosions of {', '.join(f'{mm:g}' for mm in sequences.corrosion_mm)} mm. "
        + sequences.settings.note([*rows["first_scale"], *rows["second_scale"]]),
    ]


def support(sequences: Sequences) -> Support:
    motions = {
        "sequences": len(sequences.selection.first.records),
        "records": distinct(sequences.records),
    }
    rows, longest_s = sequences.analyses, sequences.settings.longest_s
    return Support(rows, sequences.usable, motions, "second_g", longest_s=longest_s)


def doubts(sequences: Sequences, limits: Mapping[Any, Any]) -> list[str]:
    found = []
    if limits["lowered"]:
        found.append(
            f"The pushover does not reach the states in order, so the drift of {limits['lowered']} "
            "is lowered to lie just below the next. The states are hardly distinct."
        )
    return [*found, *sequences.selection.warnings]


def judgements(sequences: Sequences) -> Judgements:
    count = len(sequences.selection.first.records)
    return {
        "aggregation": ("high", "Each beam and column is modelled."),
        "intensity_measure": (
            "high",
            "AvgSa over the frame's own periods. No other measure was compared with it.",
        ),
        "uncertainties": (
            "medium",
            f"Record-to-record variability from {count} sequences. The dispersions for materials "
            "and modelling are assumed, and the corrosion at an age is taken as certain.",
        ),
        "fidelity": (
            "medium",
            "Nonlinear time histories of a fibre model, but in one plane, and without bar "
            "buckling, bond or shear failure.",
        ),
    }
