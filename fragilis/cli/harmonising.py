"""The conversion options that `convert`, `combine`, `vulnerability` and `export` share.

@app.command()
@with_conversions
def export(testbed: str, conversions: Conversions, json: JsonFlag = False) -> None:
    options = conversions.harmonisation(cat)
"""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from catalog.errors import InvalidInputError

if TYPE_CHECKING:
    from catalog.harmonise import Harmonisation, Ratio, Regression
    from catalog.measures import IntensityMeasure
    from catalog.model import Model
    from fragilis.api import Catalog


def _option(text: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Conversions")


@dataclass(frozen=True)
class Conversions:
    """The options as typed."""

    im: Annotated[str | None, _option("The measure wanted, such as PGA or 'SA(0.3)'.")] = None
    unit: Annotated[str | None, _option("The unit wanted, such as m/s2.")] = None
    period: Annotated[float | None, _option("Seconds, for a model in SD that states none.")] = None
    sources: Annotated[
        list[str] | None,
        _option("The measure that each --ratio, or --records, converts.", "--from"),
    ] = None
    ratio: Annotated[
        list[str] | None,
        _option("The measure wanted over that of --from; groningen is PGA = 0.65 AvgSa."),
    ] = None
    shape: Annotated[Path | None, _option("A table of period and spectral acceleration.")] = None
    dispersion: Annotated[
        float | None, _option("The logarithmic scatter about --ratio or --shape.")
    ] = None
    records: Annotated[
        list[str] | None, _option("Regress on these records: files, a folder or p695-farfield.")
    ] = None
    gmice: Annotated[
        str | None, _option("To or from macroseismic intensity by this equation: worden-2012.")
    ] = None
    scale: Annotated[
        str | None, _option("The damage scale wanted: EMS-98, cross-hazard or that of --matrix.")
    ] = None
    matrix: Annotated[Path | None, _option("A compatibility matrix that leads to --scale.")] = None
    crossings: Annotated[
        str | None, _option("Where curves cross, raise the milder or lower the more severe.")
    ] = None
    lognormal: Annotated[bool, _option("Refit as lognormal curves.", "--lognormal")] = False
    consequence: Annotated[
        str | None, _option("Make vulnerability with this consequence model.", metavar="ID")
    ] = None
    loss: Annotated[str | None, _option("Which quantity of the consequence model.")] = None
    allow_missing_states: Annotated[
        bool,
        _option("Accept a lower bound on loss if a state has no curve.", "--allow-missing-states"),
    ] = False
    zero_is_dry: Annotated[
        bool, _option("A depth of 0 means no water, and so no damage.", "--zero-is-dry")
    ] = False

    def harmonisation(self, cat: "Catalog", models: Sequence["Model"] = ()) -> "Harmonisation":
        """The options checked, with files read. Without --from, `models` give the measures."""
        from catalog.harmonise import Harmonisation, read_matrix, read_shape
        from catalog.vocabulary import choose

        self._refuse_idle()
        repairs = ("raise", "lower")
        return Harmonisation(
            im=self.im,
            unit=self.unit,
            period=self.period,
            ratios=self._ratios(models),
            regressions=self._regressions(models),
            shape=self.shape and read_shape(self.shape, self.dispersion or 0.0),
            gmice=self.gmice,
            scale=self.scale,
            matrix=self.matrix and read_matrix(self.matrix, self.scale or ""),
            crossings=self.crossings and choose("repair of crossings", self.crossings, repairs),
            lognormal=self.lognormal,
            consequence=self.consequence and cat.get(self.consequence),
            loss=self.loss,
            allow_missing_states=self.allow_missing_states,
            zero_is_dry=self.zero_is_dry,
        )

    def _refuse_idle(self) -> None:
        stated = [text for text in self.ratio or () if not _is_groningen(text)]
        rules = (
            (self.ratio or self.records, self.im, "--ratio and --records need --im"),
            (self.matrix, self.scale, "--matrix needs --scale, the name of the scale it leads to"),
            (self.sources, self.ratio or self.records, "--from needs --ratio or --records"),
            (stated, not self.records, "Give either a number for --ratio or --records"),
            (
                self.dispersion is not None,
                self.ratio or self.shape,
                "--dispersion needs --ratio or --shape; the other conversions have their own",
            ),
        )
        for given, needed, rule in rules:
            if given and not needed:
                raise InvalidInputError(f"{rule}.")

    def _sources(self, models: Sequence["Model"]) -> list["IntensityMeasure"]:
        """The measures named by --from, or else those of the models that are to change."""
        from catalog.harmonise.relations import names
        from catalog.measures import parse_measure

        if self.sources:
            return [parse_measure(text) for text in self.sources]
        found: list[IntensityMeasure] = []
        for measure in (model.measures[0] for model in models if len(model.measures) == 1):
            if self.period and measure.name in ("SA", "SV", "SD") and not measure.period:
                measure = measure.replace(period=self.period)
            if not any(names(measure, other) for other in (parse_measure(self.im or ""), *found)):
                found.append(measure)
        return found

    def _ratios(self, models: Sequence["Model"]) -> list["Ratio"]:
        from catalog.files import parse_number
        from catalog.harmonise import Ratio, groningen_ratio
        from catalog.harmonise.relations import names
        from catalog.measures import parse_measure

        texts, dispersion = self.ratio or [], self.dispersion or 0.0
        ratios = [groningen_ratio(dispersion) for text in texts if _is_groningen(text)]
        if not (numbers := [text for text in texts if not _is_groningen(text)]):
            ends = [end for ratio in ratios for end in (ratio.source, ratio.target)]
            for text in () if self.records else self.sources or ():
                if not any(names(parse_measure(text), end) for end in ends):
                    raise InvalidInputError(
                        f"--ratio groningen does not convert {text}. Give that --from a number."
                    )
            return ratios
        sources = self._sources(models)
        if len(sources) != len(numbers) or (len(numbers) > 1 and not self.sources):
            raise InvalidInputError(
                "Say which measure each ratio converts, as in: --im PGA --from 'SA(0.3)' "
                "--ratio 0.4, for PGA = 0.4 × SA(0.3)."
            )
        target = parse_measure(self.im or "", self.unit)
        for source, text in zip(sources, numbers, strict=True):
            try:
                value = parse_number(text, ".")
            except ValueError as error:
                raise InvalidInputError(f"--ratio takes a number or groningen: {error}.") from None
            ratios.append(Ratio(source=source, target=target, value=value, dispersion=dispersion))
        return ratios

    def _regressions(self, models: Sequence["Model"]) -> list["Regression"]:
        if not self.records:
            return []
        from derivation.motions.records import load_records
        from fragilis.harmonise import regress_measures

        if not (sources := self._sources(models)):
            raise InvalidInputError(
                "Say which measure the records are to convert, as in: --from 'AvgSa(groningen)'."
            )
        records = load_records(self.records)
        return [regress_measures(records, source, self.im or "") for source in sources]


def _is_groningen(text: str) -> bool:
    return text.strip().casefold() == "groningen"


def with_conversions(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command every option of `Conversions`, gathered in its parameter `conversions`."""
    shared = inspect.signature(Conversions).parameters
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "conversions"]
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared.values())]

    @functools.wraps(command)
    def gather(**given: Any) -> None:
        command(conversions=Conversions(**{name: given.pop(name) for name in shared}), **given)

    gather.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gather.__annotations__ = {p.name: p.annotation for p in parameters}
    return gather
