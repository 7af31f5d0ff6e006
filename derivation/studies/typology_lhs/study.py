"""Sample each index building with its records, and run the time histories."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from catalog.errors import InvalidInputError, RunError
from catalog.measures import GRONINGEN_AVGSA, IntensityMeasure, parse_measure
from catalog.vocabulary import choose
from derivation.analysis.runner import Status, run_tasks
from derivation.motions.records import Record
from derivation.motions.records.trimming import strong_phase
from derivation.motions.sets import (
    RECORD_SET,
    Records,
    draw_records,
    recorded_values,
    set_name,
    study_measures,
)
from derivation.structures.masonry import hypercube
from derivation.structures.masonry.houses import Assumptions, House, index_buildings
from derivation.structures.masonry.realisations import PATCH, realise, variables
from derivation.structures.masonry.storeys import Shaking, Storey, push, shake_each
from derivation.studies.pipeline.analyses import (
    Analysed,
    count_ends,
    run,
    tabulate,
)

VARIED_HOUSE = "URM4L-1"
VARIED = f"{VARIED_HOUSE} varied"
FEWEST_SAMPLES = 20
_PAPERS_MEASURE = "SA(1.5)"
# Wide enough that the weakest house stands at one end and the strongest falls at the other.
_RANGE_G = (0.05, 1.0)
_BATCH_SIZE = 10


@dataclass(frozen=True, eq=False, repr=False)
class Typology:
    """Index buildings. `pushovers` has the shear over the weight above, by storey displacement."""

    houses: dict[str, House]
    assumptions: Assumptions
    pushovers: pd.DataFrame

    def summary(self) -> pd.DataFrame:
        """Table 2, and the strength of the ground storey with median properties."""
        table = pd.DataFrame(map(vars, self.houses.values())).set_index("name")
        return table.assign(strength_over_weight=self.pushovers.xs(1, axis=1, level=1).max())

    def __repr__(self) -> str:
        return f"Typology of {', '.join(self.houses)}"


@dataclass(frozen=True, eq=False, repr=False)
class Samples(Analysed):
    """`analyses` has a row for each realisation, with its building-wide variables.

    The first of the `measures` is the models'; the others are there to compare with it.
    """

    typology: Typology
    records: tuple[Record, ...]
    measures: tuple[IntensityMeasure, ...]
    analyses: pd.DataFrame
    settings: dict[str, Any]

    def counts(self) -> pd.DataFrame:
        """How the analyses of each building ended."""
        return count_ends(self.analyses, "building", sort=False)

    def __repr__(self) -> str:
        return f"{len(self.analyses)} realisations of {', '.join(self.typology.houses)}"


def load_typology(
    buildings: Sequence[str] | None = None, *, assumptions: Mapping[str, float] | None = None
) -> Typology:
    """Some or all of the paper's five index buildings, pushed in OpenSees.

    `assumptions` replaces any of the values that the paper does not give.
    """
    known, assumed = index_buildings(), Assumptions.from_dict(assumptions or {})
    given = [buildings] if isinstance(buildings, str) else known if buildings is None else buildings
    names = {choose("index building", name, known) for name in given}
    if not names:
        raise InvalidInputError(f"Give one or more index buildings: {', '.join(known)}.")
    houses = {name: house for name, house in known.items() if name in names}
    steps = np.linspace(0, assumed.collapse_m, 201)
    typical = [_median_house(house, assumed) for house in houses.values()]
    outcomes = run_tasks(push, [(storeys, steps) for storeys in typical], label="Pushovers")
    curves = {}
    for name, storeys, outcome in zip(houses, typical, outcomes, strict=True):
        if outcome.status is not Status.COMPLETED:
            raise RunError(f"The pushover of {name} {outcome.status}. Run it again.")
        for number, shears in enumerate(outcome.values["shears"], 1):
            curves[name, number] = np.array(shears) / storeys[number - 1].weight_above_kn
    return Typology(houses, assumed, pd.DataFrame(curves, pd.Index(steps, name="displacement_m")))


def analyse_samples(
    typology: Typology,
    records: Records = RECORD_SET,
    *,
    sample_count: int = 300,
    varied_count: int = 600,
    seed: int = 0,
    im: str = _PAPERS_MEASURE,
    scale_records: bool = True,
    intensity_range: tuple[float, float] | None = None,
    trim: bool = True,
    time_step_s: float = 0.01,
) -> Samples:
    """A hypercube of `sample_count` for each index building, with the record as one variable.

    `varied_count` more, or none, vary URM4L-1 over its typology (section 5). If `scale_records`,
    the intensity is another variable, log-uniform over `intensity_range` in the unit of `im`;
    records selected for a site's hazard are better left as they are.
    """
    if min(sample_count, varied_count or sample_count) < FEWEST_SAMPLES:
        raise InvalidInputError(f"A fit needs {FEWEST_SAMPLES} samples or more of each building.")
    if not 0 < time_step_s <= 0.02:
        raise InvalidInputError(f"Give a time_step_s above 0 and up to 0.02, not {time_step_s:g}.")
    measures = _measures(im)
    span = _span(measures[0], intensity_range, scale_records)
    motions = draw_records(records, None, seed, rescaled=True)
    applied = [strong_phase(record) for record in motions] if trim else motions
    recorded = recorded_values(applied, measures)
    shaking = {"record": hypercube.discrete(range(len(motions)))}
    shaking |= {"level": hypercube.log_uniform(*span)} if span else {}
    batches = [(name, house, sample_count) for name, house in typology.houses.items()]
    if varied_count and VARIED_HOUSE in typology.houses:
        batches.append((VARIED, typology.houses[VARIED_HOUSE], varied_count))
    rows, tasks, assumed = [], [], typology.assumptions
    for name, house, count in batches:
        every = shaking | variables(house, assumed, name == VARIED)
        table = hypercube.sample(every, count, [seed, zlib.crc32(name.encode())])
        for drawn in table.to_dict("records"):
            draw = {str(key): value for key, value in drawn.items()}
            record, values = applied[draw["record"]], recorded[draw["record"]]
            scale = float(draw.pop("level", values[0]) / values[0])
            storeys = _standing(name, realise(house, assumed, draw))
            motion = record.acceleration_g, record.time_step_s, scale, time_step_s
            tasks.append(Shaking(storeys, assumed.damping, assumed.collapse_m, *motion))
            rows.append(
                {"building": name, **{key: draw[key] for key in draw if PATCH not in key}}
                | {"record": record.name, "scale": scale}
                | {one.label: scale * value for one, value in zip(measures, values, strict=True)}
            )
    outcomes = run(shake_each, tasks, batch=_BATCH_SIZE)
    table = tabulate(rows, outcomes, lambda outcome: {"peak_m": np.nan, **outcome.values})
    settings = {
        "sample_count": sample_count,
        "varied_count": varied_count,
        "seed": seed,
        "record_set": set_name(records),
        "intensity_range": span,
        "trim": trim,
        "time_step_s": time_step_s,
    }
    return Samples(typology, tuple(motions), measures, table, settings)


def _median_house(house: House, assumed: Assumptions) -> tuple[Storey, ...]:
    found = variables(house, assumed, varied=False)
    draw = {name: variable(np.array([0.5]))[0] for name, variable in found.items()}
    return _standing(house.name, realise(house, assumed, draw))


def _standing(name: str, storeys: tuple[Storey, ...]) -> tuple[Storey, ...]:
    if not all(len(storey.walls) and storey.stiffness_kn_m > 0 for storey in storeys):
        raise InvalidInputError(
            f"With these assumptions {name} can buckle under its own weight. Give it thicker "
            "leaves or fewer openings."
        )
    return storeys


def _measures(im: str) -> tuple[IntensityMeasure, ...]:
    """The chosen one, then the paper's two and the Groningen model's."""
    chosen = study_measures(1.5, im)[0]
    others = [parse_measure(_PAPERS_MEASURE), parse_measure("SA(0.5)"), GRONINGEN_AVGSA]
    return (chosen, *(other for other in others if other.label != chosen.label))


def _span(
    measure: IntensityMeasure, given: tuple[float, float] | None, scale: bool
) -> tuple[float, float] | None:
    if not scale:
        if given is not None:
            raise InvalidInputError("Records that are not scaled take no intensity_range.")
        return None
    if given is None and measure != parse_measure(_PAPERS_MEASURE):
        raise InvalidInputError(
            f"The default range is for {_PAPERS_MEASURE}. Give an intensity_range of {measure} "
            "from where no house collapses to where all do."
        )
    span = _RANGE_G if given is None else tuple(given)
    if not (len(span) == 2 and 0 < span[0] < span[1] < np.inf):
        raise InvalidInputError(f"intensity_range is {given}. Give a low and a high value above 0.")
    return span[0], span[1]
