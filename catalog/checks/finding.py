"""What a check reports."""

from typing import Literal, get_args

from catalog.frozen import Frozen
from catalog.model import Model

Severity = Literal["error", "warning", "note"]
Rule = Literal[
    "median_order",
    "bounds",
    "crossing",
    "falling",
    "dispersion",
    "unit",
    "implausible",
    "at_zero",
    "duplicate",
    "provenance",
    "taxonomy",
    "stored_warning",
]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)
RULES: tuple[Rule, ...] = get_args(Rule)


class Finding(Frozen):
    """What a rule found in the model `id`, with the model's own `explanation` if it has one.

    An `error` cannot be right, a `warning` needs a look, and a `note` is for information.
    """

    id: str
    rule: Rule
    severity: Severity
    message: str
    explanation: str = ""

    @property
    def blocks(self) -> bool:
        """Whether it is an error that the model does not explain."""
        return self.severity == "error" and not self.explanation


def found(model: Model, rule: Rule, severity: Severity, message: str) -> Finding:
    explanation = model.explanations.get(rule, "").strip()
    return Finding(
        id=model.id, rule=rule, severity=severity, message=message, explanation=explanation
    )
