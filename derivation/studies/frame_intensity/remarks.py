"""The assumptions, doubts and ratings that go with the frame's models."""

import pandas as pd

from derivation.motions.intensity.macroseismic import STAND_IN_NOTE
from derivation.motions.selection import check_cloud
from derivation.studies.frame_intensity.cloud import INSPECTED_DRIFT, Cloud
from derivation.studies.frame_intensity.measures import MACROSEISMIC
from derivation.studies.pipeline.judging import (
    Judgements,
    Support,
    judge_measure,
)


def notes(cloud: Cloud, demand: str) -> list[str]:
    frame, periods = cloud.building.damped, cloud.building.modes["period_s"]
    members = {"columns": frame.column, "beams": frame.beam, "edge beams": frame.edge_beam}
    sizes = "; ".join(
        f"{name} {s.width_m:g} × {s.depth_m:g} m with {sum(s.bars)} bars of {1000 * s.bar_m:g} mm"
        for name, s in members.items()
    )
    contents = "The thresholds describe contents, and the report calls them arbitrary."
    return [
        "The frame of Fasan (2022), section 2, in OpenSees. The report gives no sections, so these "
        f"are assumed, the same in every storey: {sizes}. The periods under gravity are "
        f"{', '.join(f'{period:.2f}' for period in periods[:3])} s.",
        f"Force-based members with {frame.points} integration points, P-delta, and Rayleigh "
        f"damping of {100 * frame.damping:g} % at {frame.damping_periods_s[0]:g} and "
        f"{frame.damping_periods_s[1]:g} s. Concrete cracks at "
        f"{frame.column.cover.tensile_mpa:.1f} MPa (Eurocode 2), floors do not twist or restrain "
        "the beams, and there are no infills and no shear or joint failures.",
        "Collapse is a drift of 7 %, half of a storey's columns at their chord-rotation capacity, "
        f"or a failure to converge beyond a drift of {100 * INSPECTED_DRIFT:g} %.",
        cloud.settings.note(cloud.analyses["scale"].tolist()),
        "The dispersion is from record to record only. Nothing was tuned to the published curves, "
        "which come from 360 unscaled simulated records and the author's own sections.",
        *[contents] * (demand != "drift"),
    ]


def support(cloud: Cloud, im: str) -> Support:
    rows, longest_s = cloud.usable, cloud.settings.longest_s
    motions = {"pairs of records": len(rows)}
    return Support(cloud.analyses, rows, motions, im, as_collapse=True, longest_s=longest_s)


def doubts(cloud: Cloud, im: str) -> list[str]:
    rows = cloud.usable
    pairs = [cloud.records[index] for index in rows.index]
    breaches = check_cloud(pairs, rows["AvgSa_GM"], rows["collapse"] != "")
    found = [f"Against the report's rules for a cloud: {text}" for text in breaches]
    if not cloud.building.as_printed:
        found.append(
            f"The periods are up to {100 * cloud.building.period_gap:.0f} % from the report's, so "
            "SA and AvgSa are taken at this frame's own, and differ from the published measures."
        )
    return found + [STAND_IN_NOTE] * (im in MACROSEISMIC)


def judgements(cloud: Cloud, im: str, demand: str, scores: pd.DataFrame) -> Judgements:
    """`scores` compares the measures. Macroseismic degrees are on a scale that does not compare."""
    proficiency = scores["proficiency"].drop(list(MACROSEISMIC))
    count = len(cloud.usable)
    contents = {
        "fidelity": ("low", "The thresholds are arbitrary, and stand for no particular component."),
        "aggregation": ("low", "One peak acceleration stands for all contents."),
    }
    return {
        "aggregation": ("high", "Each beam and column is modelled."),
        "intensity_measure": ("low", "It comes from stand-in oscillators.")
        if im in MACROSEISMIC
        else judge_measure(im, {str(name): beta for name, beta in proficiency.items()}),
        "uncertainties": (
            "medium",
            f"Record-to-record variability only, from {count} pairs of records.",
        ),
        "fidelity": (
            "medium",
            "A spatial fibre model under two components, but a bare frame on a fixed base.",
        ),
    } | ({} if demand == "drift" else contents)
