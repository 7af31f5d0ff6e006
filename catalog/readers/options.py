"""Reading the files of one import, in which no option may go unheeded.

An option serves the files that can use it. One that none can use is refused, and a file that it
does not serve gets a remark. Most are judged by the models that came out, so a reader cannot
forget to report one.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from catalog.bundle import Bundle
from catalog.errors import FileFormatError, InvalidInputError, UnitError
from catalog.measures import STANDARD_UNITS, parse_measure, unit_factor
from catalog.measures.sizes import check_size
from catalog.model import Model
from catalog.native import cells_of
from catalog.ratios import as_ratio_of
from catalog.readers import read_models
from catalog.readers.entries import NO_HAZARD, Reading, located
from catalog.vocabulary import COSTS, slug

_Read = Sequence[tuple[Reading, Bundle]]
# Demolition can take a cost beyond the value, but not to twice that. Model-labelled.
_LARGEST_RATIO = 2
_ABOVE_ONE = re.compile(r"(outside 0 to 1|at most 1|ratios above 1)\.$")
_NO_PERCENTAGES = "it has no tabulated ratios, or its format or header says that they are fractions"


def read_files(
    readings: Sequence[Reading],
    ratio_of: str | None = None,
    describing: Sequence[str] = (),
    override: bool = False,
) -> list[Bundle]:
    """What each file holds. The readings have the same options.

    `describing` names the options given that describe models, which a catalogue's own do not take.
    With `override`, ratios far above 1 are taken as they are.
    """
    readings = [_with_unit_of_measure(reading) for reading in readings]
    read = _read_together(readings, override)
    given = readings[0]
    if hazard := given.given_hazard():
        # The hazard that a file states wins, so its models are right whatever the option says.
        _remark(read, f"--hazard {given.hazard}", lambda m: m.hazard == hazard, _hazard)
    if (unit := given.unit) is not None:
        _require(read, f"--unit {unit}", lambda model: _is_in(model, unit), _measures)
        for reading, contents in read:
            for model in contents.models:
                _check_size(model, unit, reading)
    if given.im:
        label = parse_measure(given.im, "").label
        _require(
            read, f"--im {given.im}", lambda m: label in [x.label for x in m.measures], _measures
        )
    if given.percent:
        _require_percentages(readings)
    if describing:
        _require(read, ", ".join(describing), lambda model: model.status is None, _described)
    return _declared(read, ratio_of) if ratio_of else [contents for _, contents in read]


def _read_together(readings: Sequence[Reading], override: bool) -> _Read:
    """pelicun's consequences state no hazard, so they wait for the fragility that does."""
    found: dict[int, Bundle] = {}
    for at, reading in enumerate(readings):
        try:
            found[at] = _read(reading, override)
        except FileFormatError as error:
            if NO_HAZARD not in str(error):
                raise
    models = (model for contents in found.values() for model in contents.models)
    hazards = {m.hazard for m in models if m.kind == "fragility" and cells_of(m, "pelicun")}
    beside = hazards.pop() if len(hazards) == 1 else None
    return [
        (reading, found.get(at) or _read(replace(reading, beside=beside), override))
        for at, reading in enumerate(readings)
    ]


def _read(reading: Reading, override: bool) -> Bundle:
    advice = "" if reading.percent else " If the file is in percent, give --percent."
    try:
        contents = read_models(reading)
    except FileFormatError as error:
        if _ABOVE_ONE.search(str(error)):
            raise FileFormatError(f"{error}{advice}") from None
        raise
    for model in contents.models:
        ratio = model.status is None and (model.ratio_of or model.loss == "fatality_ratio")
        values = getattr(model.curve, "values", None) or [getattr(model.curve, "damages", [0])]
        if ratio and (top := max(map(max, values))) > _LARGEST_RATIO:
            found = f"{_name(model)} has a ratio of {top:g}."
            # OpenQuake's users give days of repair as `losses`, and these are too many for percent.
            is_other = model.kind == "consequence" and top > 100 * _LARGEST_RATIO
            if not (override or (is_other and cells_of(model, "openquake"))):
                raise FileFormatError(
                    f"{reading.path}: {found}{advice} To keep it as it is, give --override REASON."
                )
            reading.remark(f"{found} It is kept, and multiplies an asset's value as it is.")
    return replace(contents, models=tuple(_with_measure(m, reading) for m in contents.models))


def _with_measure(model: Model, reading: Reading) -> Model:
    """CLIMADA gives a unit and no measure. One that the user names makes it another model."""
    own = model.measure
    if not reading.im or model.id in reading.own_ids or not own:
        return model
    if own.name != f"{model.hazard}_intensity":
        return model
    with located(f"{reading.path}, {_name(model)}, --im {reading.im}"):
        measure = parse_measure(reading.im, own.unit)
        unit_factor(own.unit, STANDARD_UNITS.get(measure.name, own.unit))
    return model.replace(id=f"{model.id}-{slug(measure.label)[:40]}", measures=[measure])


def _with_unit_of_measure(reading: Reading) -> Reading:
    """`--im 'PGA [g]'` gives both options. The copy shares the original's remarks and ids."""
    name, bracket, rest = (reading.im or "").partition("[")
    if not bracket:
        return reading
    unit = rest.strip("] ")
    if reading.unit is not None and unit_factor(reading.unit, unit) != 1:
        raise InvalidInputError(f"--im says {unit}, but --unit says {reading.unit}. Give one.")
    return replace(reading, im=name.strip(), unit=unit)


def _require(
    read: _Read, option: str, serves: Callable[[Model], bool], why: Callable[[Model], str]
) -> None:
    if not any(serves(model) for _, contents in read for model in contents.models):
        reading, contents = read[0]
        cause = why(contents.models[0]) if contents.models else "it holds no models"
        raise InvalidInputError(f"{reading.path}: {option} cannot apply: {cause}. Leave it out.")
    _remark(read, option, serves, why)


def _remark(
    read: _Read, option: str, serves: Callable[[Model], bool], why: Callable[[Model], str]
) -> None:
    for reading, contents in read:
        if model := next((model for model in contents.models if not serves(model)), None):
            reading.remark(f"{option} is not used where {why(model)}.")


def _name(model: Model) -> str:
    return repr((model.original_id or model.id)[:80])


def _hazard(model: Model) -> str:
    return f"the file makes {_name(model)} a model for {model.hazard}"


def _measures(model: Model) -> str:
    if not model.measures:
        return f"{_name(model)} has no intensity measure"
    return f"the file or its format gives {_name(model)} in {model.measure}"


def _described(model: Model) -> str:
    return f"{model.id} comes from a catalogue, where it was described already"


def _is_in(model: Model, unit: str) -> bool:
    try:
        return any(unit_factor(measure.unit, unit) == 1 for measure in model.measures)
    except UnitError:
        return False


def _check_size(model: Model, unit: str, reading: Reading) -> None:
    """Tables run far beyond what occurs, so a curve is judged by where it is half way up."""
    if model.curve is None or model.measure is None or not _is_in(model, unit):
        return
    if lognormal := model.curve.as_lognormal():
        level = lognormal.medians[0]
    else:
        levels = np.array(model.curve.knots() or np.linspace(*model.curve.span()))
        values = model.curve.evaluate(levels)[0]
        level = levels[max(int(np.argmax(values >= values.max() / 2)) - 1, 0) :][:2].mean()
    place = f"{reading.path}, half way up the curve of {_name(model)}"
    remedy = "Correct --unit, or state the unit in the file."
    check_size([level], model.measure.name, unit, assumed=True, place=place, remedy=remedy)


def _require_percentages(readings: Sequence[Reading]) -> None:
    """Fractions that are taken for percentages give curves that look right and are not."""
    tops = {place: (r, top) for r in readings for place, top in r.percentages.items()}
    if not tops:
        raise InvalidInputError(
            f"{readings[0].path}: --percent cannot apply: {_NO_PERCENTAGES}. Leave it out."
        )
    low = [place for place, (_, top) in tops.items() if 0 < top <= 1]
    if low and (high := [place for place, (_, top) in tops.items() if top > 1]):
        raise InvalidInputError(
            f"{high[0]} is in percent, but no value in {low[0]} is above 1, so those may be "
            "fractions. Import the two apart, with --percent where it applies."
        )
    for place in low:
        tops[place][0].remark("no value is above 1, and --percent makes them all 1 % or less.")
    for reading in readings:
        if not reading.percentages:
            reading.remark(f"--percent is not used: {_NO_PERCENTAGES}.")


def _declared(read: _Read, part: str) -> list[Bundle]:
    option = f"--ratio-of {part}"
    _require(read, option, lambda m: bool(m.ratio_of), lambda m: f"{_name(m)} gives no cost ratio")
    stated = {model.ratio_of for _, contents in read for model in contents.models} & set(COSTS)
    if len(stated) > 1:
        raise InvalidInputError(
            f"{option} would make one of the {' and '.join(sorted(stated))} ratios in these "
            "files. Import each part by itself."
        )
    return [
        replace(contents, models=tuple(declared(model, part) for model in contents.models))
        for _, contents in read
    ]


def declared(model: Model, part: str | None) -> Model:
    """The model with any cost ratio that it gives as a ratio of this part of the value."""
    return as_ratio_of(model, part) if part and model.ratio_of else model
