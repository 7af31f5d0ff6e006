"""How much of a port still works after an earthquake (TURNkey D4.2, section 3.5.2).

shaking = {"PGV on rock [m/s]": 0.2, "PGA on rock": 0.2, "PGA": 0.28}
simulate(example_port(), shaking, testbed="gioia-tauro").performance
"""

from collections.abc import Mapping

from catalog.errors import warn_idle
from catalog.mixes import Mix
from catalog.model import Model
from catalog.testbed import Testbed
from derivation.consequences.port.fragilities import finder
from derivation.consequences.port.layouts import example_port, read_port
from derivation.consequences.port.outcome import PortPerformance
from derivation.consequences.port.shaking import Shaking
from derivation.consequences.port.simulation import simulate_port
from derivation.consequences.port.system import Component, Port
from derivation.consequences.risk.fitness import Conversions
from derivation.consequences.risk.sources import Weighted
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
    cat = open_catalog(catalog)

    def selected(area: Testbed) -> tuple[dict[str, list[Mix]], dict[str, str]]:
        peril = area.one_hazard(hazard)
        selection = selection_for(cat._store, area, hazard=peril, kinds=["fragility"], by=by)
        gaps = {gap.asset.name: gap.reason for gap in selection.gaps if gap.kind}
        return selection.mixes("fragility"), gaps

    if not testbed and (hazard or by != "relevance"):
        warn_idle("`hazard` and `by` select a testbed's models. Without one they have no effect.")
    area = area_of(cat._store, testbed) if testbed else None
    return simulate_port(
        port,
        finder(port, models or {}, area, selected, cat.get),
        Shaking.checked(shaking, dispersion, measure_correlation, site_correlation),
        conversions=conversions,
        tolerance=tolerance,
        max_scenarios=max_scenarios,
        seed=seed,
    )
