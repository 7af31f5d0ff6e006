"""How much of a port still works after an earthquake (TURNkey D4.2, section 3.5.2).

shaking = {"PGV on rock [m/s]": 0.2, "PGA on rock": 0.2, "PGA": 0.28}
simulate(example_port(), shaking, testbed="gioia-tauro").performance
"""

from collections.abc import Callable, Mapping
from functools import cache

from catalog.errors import InvalidInputError, NoCurveError, NotFoundError
from catalog.model import Model
from catalog.testbed import Testbed
from derivation.consequences.port.layouts import example_port, read_port
from derivation.consequences.port.outcome import PortPerformance
from derivation.consequences.port.shaking import Shaking
from derivation.consequences.port.simulation import simulate_port
from derivation.consequences.port.system import Component, Port
from derivation.consequences.risk.assignment import Mix
from derivation.consequences.risk.fitness import Conversions
from fragilis._risk import _peril
from fragilis._risk_models import Weighted, given_mixes, mix_of
from fragilis.api import Catalog, open_catalog
from fragilis.operations.ranking import area_of, selection_for

__all__ = ["Component", "Port", "PortPerformance", "example_port", "read_port", "simulate"]


def simulate(
    port: Port,
    shaking: Mapping[str, float],
    *,
    dispersion: float | Mapping[str, float] = 0.0,
    measure_correlation: float = 1.0,
    site_correlation: float = 1.0,
    testbed: str | Testbed | None = None,
    hazard: str | None = None,
    models: Mapping[str, Model | str | Weighted] | None = None,
    conversions: Conversions | None = None,
    tolerance: float = 0.005,
    max_scenarios: int = 1_000_000,
    seed: int = 0,
    by: str = "relevance",
    catalog: Catalog | None = None,
) -> PortPerformance:
    """Sample shaking and damage until the mean performance is within `tolerance` (95 %).

    `shaking` has the median of each measure, and `dispersion` the standard deviation of its
    logarithm. The correlations are between measures, and between the components' sites.
    A component's `model` is looked up in `models`, then among the classes of `testbed`, which
    gives its selected models (`by` relevance or score), and then among the catalogue's ids. Where
    several share it, as in `{id: weight}`, each component follows one by chance in each scenario.
    """
    cat, given = open_catalog(catalog), dict(models or {})
    if stray := sorted(set(given) - {component.model for component in port.components}):
        raise InvalidInputError(f"No component has the model {stray[0]!r}, so none is replaced.")
    area = area_of(cat._store, testbed) if testbed else None

    @cache
    def selected() -> dict[str, Mix]:
        assert area
        choices = selection_for(
            cat._store, area, hazard=_peril(area, hazard), kinds=["fragility"], by=by
        ).choices
        return {choice.row.asset.name: mix_of(choice) for choice in choices}

    def find(name: str) -> Mix:
        if name in given:
            return _given(cat, name, given[name])
        return _of_class(cat, area, selected, name) if area else _given(cat, name, name)

    return simulate_port(
        port,
        find,
        Shaking.checked(shaking, dispersion, measure_correlation, site_correlation),
        conversions=conversions,
        tolerance=tolerance,
        max_scenarios=max_scenarios,
        seed=seed,
    )


def _given(cat: Catalog, name: str, models: Model | str | Weighted) -> Mix:
    if len(mixes := given_mixes(name, models, cat.get)) != 1:
        raise InvalidInputError(f"Give {name} fragility models only, with weights that sum to 1.")
    return mixes[0]


def _of_class(
    cat: Catalog, area: Testbed, selected: Callable[[], dict[str, Mix]], name: str
) -> Mix:
    try:
        asset = area.find_class(name)
    except NotFoundError as no_class:
        try:
            return _given(cat, name, name)
        except NotFoundError as no_model:
            raise NotFoundError(f"{no_class} {no_model}") from None
    if asset.name not in selected():
        raise NoCurveError(f"{area.id} has no fragility model for {asset.name}.")
    return selected()[asset.name]
