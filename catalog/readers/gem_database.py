"""The JSON entries of GEM's 2016 global vulnerability database (Yepes-Estrada et al. 2016)."""

import html
from collections.abc import Iterator
from typing import Any

from catalog.curves import AnyCurve, Capacity, ConsequenceTable, Tabulated
from catalog.errors import InvalidInputError, NotFoundError
from catalog.measures import STANDARD_GRAVITY, IntensityMeasure, parse_measure, unit_factor
from catalog.model import Model
from catalog.places import Region, country_code
from catalog.readers.entries import Reading, entry, from_moments, located, number, numbers
from catalog.readers.percentages import rows_in_fractions
from catalog.vocabulary import MEAN, REPAIR_COST, term

LICENCE = "CC BY-NC-SA 4.0"

_METHODS = {"analytical": "analytical", "empirical": "empirical", "expert_opinion": "judgement"}
_LOSSES = {"damage_factor": REPAIR_COST, "direct_economic_factor": REPAIR_COST}


class _Record:
    """The `fields` of one object of the dump."""

    def __init__(self, dumped: Any, name: str) -> None:
        if not isinstance(dumped, dict) or not isinstance(dumped.get("fields"), dict):
            raise InvalidInputError(f"{name} is missing, or has no fields")
        self.fields = dumped["fields"]

    def has(self, name: str) -> bool:
        return self.fields.get(name) not in (None, "", [])

    def part(self, name: str) -> "_Record":
        return _Record(self.fields.get(name), name)

    def text(self, name: str) -> str:
        return html.unescape(str(self.fields[name])).strip() if self.has(name) else ""

    def numbers(self, name: str) -> list[float]:
        return numbers(self.text(name).rstrip(";"), name, r"\s*;\s*")

    def states(self) -> list[str]:
        return [term(state) for state in self.text("limit_states_desc").rstrip(";").split(";")]


def recognises(document: Any) -> bool:
    first = document[0] if isinstance(document, list) and document else document
    return isinstance(first, dict) and first.get("model") == "vulnerability.generalinformation"


def read(document: Any, reading: Reading) -> Iterator[Model]:
    """One model for each entry. The contributor's contact details are left behind."""
    readers = {
        "fragility_func": _fragility,
        "vulnerability_func": _vulnerability,
        "damage_to_loss_func": _consequence,
        "capacity_curve_func": _capacity,
    }
    for dumped in document if isinstance(document, list) else [document]:
        with located(str(reading.path)):
            general = _Record(dumped, "an entry")
        with located(f"{reading.path}, entry {dumped.get('pk')!s:.20}"):
            if (key := next(filter(general.has, readers), None)) is None:
                raise InvalidInputError("it holds no function")
            function = general.part(key)
            fields = readers[key](function, reading)
            notes = [general.text(name) for name in ("general_comments", "use_case_information")]
            scale = function.text("damage_scale")
            yield entry(
                general.text("name"),
                context=str(dumped.get("pk")),
                hazard=reading.hazard_of("earthquake"),
                asset_type=general.text("structure_type") or "building",
                taxonomy=general.text("taxonomy_text") or general.text("taxonomy_gem"),
                method=_METHODS.get(term(function.text("method_of_estimation"))),
                damage_scale="" if scale == "Custom" else scale,
                region=_region(general, reading),
                source=_source(general, reading),
                table=f"entry {dumped.get('pk')}",
                notes=[*fields.pop("notes", []), *filter(None, notes)],
                **fields,
            )


def _source(general: _Record, reading: Reading) -> Any:
    authors, year = general.text("authors"), general.text("year")
    name = f"{authors} ({year})" if authors and year else authors
    parts = [name, general.text("article_title"), general.text("publication_conference_name")]
    return reading.source(
        name,
        citation=". ".join(part.rstrip(".") for part in parts if part),
        year=year or None,
        url=general.text("web_link"),
        licence=LICENCE,
    ).replace(via="GEM global vulnerability database (Yepes-Estrada et al. 2016)")


def _region(general: _Record, reading: Reading) -> Region:
    place = general.part("geo_applicability").fields if general.has("geo_applicability") else {}
    countries = []
    for country in place["countries"] if isinstance(place.get("countries"), list) else []:
        name = _Record(country, "a country").text("name")
        try:
            countries.append(country_code(str(country.get("pk"))))
        except NotFoundError:
            reading.remark(f"the country {name!r} has no ISO code, and is left out of the region.")
    return Region(countries=countries)


def _measure(function: _Record, reading: Reading) -> dict[str, Any]:
    predictor = function.part("predictor_var")
    name, unit = predictor.text("intensity_measure_type"), predictor.text("intensity_measure_unit")
    if not (unit := unit or reading.unit or ""):
        raise InvalidInputError("intensity_measure_unit is empty. Fill it in, or give --unit")
    measure = parse_measure(name.removesuffix("(T)"), "" if unit == "Roman numbers" else unit)
    if name.endswith("(T)") and predictor.has("period"):
        measure = measure.replace(period=number(predictor.text("period"), "period"))
    ends = [number(predictor.text(e), e) for e in ("minimum_im", "maximum_im") if predictor.has(e)]
    stated = len(ends) == 2 and ends[0] < ends[1]
    return {"measures": [measure], "valid_range": [ends] if stated else []}


def _lognormal(parameters: _Record, states: list[str]) -> AnyCurve:
    if (shape := parameters.text("func_distr_shape")).casefold() != "lognormal":
        raise InvalidInputError(f"the shape {shape!r:.40} is not supported; only Lognormal is")
    return from_moments(states, parameters.numbers("mean"), parameters.numbers("std_dev"))


def _is_continuous(function: _Record) -> bool:
    return function.text("func_distr_type").casefold() == "continuous"


def _fragility(function: _Record, reading: Reading) -> dict[str, Any]:
    fields, states = {"kind": "fragility", **_measure(function, reading)}, function.states()
    if _is_continuous(function):
        return {**fields, "curve": _lognormal(function.part("func_distr_frag_cont"), states)}
    points, name = function.part("func_distr_frag_discr"), "limit_state_prob_exceed"
    rows = [line.strip().rstrip(";") for line in points.text(name).splitlines() if line.strip()]
    curve = Tabulated(
        states=states,
        levels=points.numbers("predictor_var_im_val"),
        values=rows_in_fractions([numbers(row, name, r"\s*;\s*") for row in rows], reading),
        # A macroseismic scale has no zero to ramp down to.
        below="ramp" if fields["measures"][0].unit else "zero",
    )
    return {**fields, "curve": curve}


def _vulnerability(function: _Record, reading: Reading) -> dict[str, Any]:
    fields = {"kind": "vulnerability", "loss": _loss(function), **_measure(function, reading)}
    if _is_continuous(function):
        return {**fields, "curve": _lognormal(function.part("func_distr_vuln_cont"), [MEAN])}
    points, spread = function.part("func_distr_vuln_discr"), "resp_var_val_coeff"
    shape = points.text("func_distr_shape").casefold()
    curve = Tabulated(
        states=[MEAN],
        levels=points.numbers("predictor_var_im_val"),
        values=rows_in_fractions([points.numbers("resp_var_mean_val")], reading),
        below="zero",
        variations=points.numbers(spread) if points.has(spread) else None,
        distribution=shape if shape in ("lognormal", "beta") and points.has(spread) else None,
    )
    return {**fields, "curve": curve}


def _loss(function: _Record) -> str:
    response = term(function.text("resp_var"))
    return _LOSSES.get(response, response)


def _consequence(function: _Record, reading: Reading) -> dict[str, Any]:
    ratios = function.part("func_distr_dtl_discr")
    table = ConsequenceTable(
        states=function.states(),
        quantities=[_loss(function)],
        values=rows_in_fractions([ratios.numbers("var_mean_val")], reading),
        variations=[ratios.numbers("var_val_coeff")] if ratios.has("var_val_coeff") else None,
    )
    return {"kind": "consequence", "curve": table}


def _capacity(function: _Record, _: Reading) -> dict[str, Any]:
    """A capacity spectrum is an oscillator of unit mass. A pushover curve alone is none."""
    points = function.part("cc_predictor_var")
    along, up = points.text("engineering_demand_par"), points.text("resp_var_par")
    length, force = points.text("pred_var_units"), points.text("resp_var_units")
    xs, ys = points.numbers("pred_var_val"), points.numbers("resp_var_val")
    if len(xs) != len(ys):
        raise InvalidInputError(f"there are {len(xs)} displacements and {len(ys)} forces")
    if (term(along), term(up)) != ("spectral_displacement", "spectral_acceleration"):
        listed = "; ".join(f"{x:g}, {y:g}" for x, y in zip(xs, ys, strict=True))
        return {
            "kind": "capacity",
            "notes": [f"{along} [{length}], {up} [{force}]: {listed}"],
            "warnings": [
                "The entry is a pushover curve without the mass and participation factor of an "
                "equivalent oscillator, so it has no curve here. Its points are in the notes."
            ],
        }
    start = int(xs[0] == 0)
    curve = Capacity(
        displacements_m=[x * unit_factor(length, "m") for x in xs[start:]],
        forces_kn=[y * unit_factor(force, "g") * STANDARD_GRAVITY for y in ys[start:]],
        mass_t=1,
    )
    note = "The entry is a capacity spectrum and states no mass, so forces are for one tonne."
    measure = IntensityMeasure(name="displacement", unit="m")
    return {"kind": "capacity", "curve": curve, "measures": [measure], "notes": [note]}
