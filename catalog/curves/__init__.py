"""The closed set of curve forms. A new form is one module and one line in `AnyCurve`."""

from typing import Annotated

from pydantic import Field

from catalog.curves.base import Curve, Floats, Lognormal, Rescaled
from catalog.curves.by_state import Expectation, Uncrossed
from catalog.curves.capacity import Capacity
from catalog.curves.capped_lognormal import CappedLognormal
from catalog.curves.consequence import ConsequenceTable
from catalog.curves.demand import CloudWithCollapse, Demand
from catalog.curves.limited import Limited
from catalog.curves.logistic import Logistic
from catalog.curves.loss_tables import AffectedShare, DiscreteLoss
from catalog.curves.macroseismic import Macroseismic
from catalog.curves.mixture import Branch, Mixture
from catalog.curves.normal import Normal
from catalog.curves.per_state import PerState
from catalog.curves.polynomial import Polynomial
from catalog.curves.state_dependent import StateDependent
from catalog.curves.surface import Surface
from catalog.curves.tabulated import Tabulated
from catalog.curves.weibull import Weibull
from catalog.curves.zero_inflated_beta import ZeroInflatedBeta

AnyCurve = Annotated[
    AffectedShare
    | Capacity
    | CappedLognormal
    | CloudWithCollapse
    | ConsequenceTable
    | Demand
    | DiscreteLoss
    | Expectation
    | Limited
    | Logistic
    | Lognormal
    | Macroseismic
    | Mixture
    | Normal
    | PerState
    | Polynomial
    | Rescaled
    | StateDependent
    | Surface
    | Tabulated
    | Uncrossed
    | Weibull
    | ZeroInflatedBeta,
    Field(discriminator="form"),
]

# These forms hold other curves, and could not name the union before it existed.
for _holder in (
    Branch,
    Expectation,
    Mixture,
    Limited,
    PerState,
    Rescaled,
    StateDependent,
    Uncrossed,
):
    _holder.model_rebuild(_types_namespace={"Held": AnyCurve})

__all__ = [
    "AffectedShare",
    "AnyCurve",
    "Branch",
    "Capacity",
    "CappedLognormal",
    "CloudWithCollapse",
    "ConsequenceTable",
    "Curve",
    "Demand",
    "DiscreteLoss",
    "Expectation",
    "Floats",
    "Limited",
    "Logistic",
    "Lognormal",
    "Macroseismic",
    "Mixture",
    "Normal",
    "PerState",
    "Polynomial",
    "Rescaled",
    "StateDependent",
    "Surface",
    "Tabulated",
    "Uncrossed",
    "Weibull",
    "ZeroInflatedBeta",
]
