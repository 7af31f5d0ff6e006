"""The rules of `fragilis check`, and the first-principles rating that follows from them."""

from collections.abc import Iterable

from catalog.checks.description import check_description
from catalog.checks.duplicates import check_duplicates
from catalog.checks.finding import RULES, SEVERITIES, Finding
from catalog.checks.magnitude import check_magnitude, implausibility
from catalog.checks.plausibility import check_plausibility
from catalog.checks.soundness import check_soundness
from catalog.checks.traces import traces
from catalog.model import Model
from catalog.vocabulary import Level

__all__ = [
    "RULES",
    "SEVERITIES",
    "Finding",
    "check_duplicates",
    "check_model",
    "first_principles",
    "implausibility",
]

_SOUND = {
    "fragility": "The curves rise with intensity and do not cross.",
    "vulnerability": "The loss rises with intensity and stays within its bounds.",
    "consequence": "The consequences stay within their bounds, and losses rise with damage.",
    "capacity": "The backbone's displacements rise and its forces are not negative.",
}


def check_model(model: Model) -> list[Finding]:
    """All that can be found in one model, the most severe first."""
    curves = traces(model)
    return _by_severity(
        [
            *check_soundness(model, curves),
            *check_plausibility(model, curves),
            *check_magnitude(model),
            *check_description(model),
        ]
    )


def first_principles(model: Model) -> tuple[Level, str]:
    """The level on that criterion of Gentile et al. (2022), with the reason.

    An explanation does not raise it, since an explained crossing is still a crossing. A model
    without a curve cannot be shown to be sound, and is low.
    """
    if model.curve is None:
        return "low", "There are no parameters to check."
    if not (findings := _by_severity(check_soundness(model, traces(model)))):
        return "high", _SOUND[model.kind]
    return "medium" if findings[0].severity == "note" else "low", findings[0].message


def _by_severity(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))
