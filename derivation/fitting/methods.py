"""What each fitting method reads from a table."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from catalog.errors import FileFormatError, InvalidInputError
from catalog.files.totals import refuse_totals
from derivation.fitting import cloud, counts, grades, ida, survey
from derivation.fitting.collapse import fit_generalised_logistic
from derivation.fitting.columns import Columns
from derivation.fitting.energy import fit_energy
from derivation.fitting.engine import Array
from derivation.fitting.result import Fit
from derivation.fitting.zero_inflated import fit_zero_inflated_beta

Limits = Mapping[str, float]
Names = Sequence[str] | None


def _cloud(table: Columns, thresholds: Limits) -> Fit:
    _refuse(table, collapsed="cloud-with-collapse", censored="censored-cloud")
    return cloud.fit_cloud(table.numbers("im"), table.numbers("demand"), thresholds=thresholds)


def _censored_cloud(table: Columns, thresholds: Limits, limit: float | None = None) -> Fit:
    marks = [table.flags(role) for role in ("censored", "collapsed") if table.find(role)]
    censored = np.any(marks, axis=0) if marks else None
    demand = table.demands("demand", None if limit is None else censored)
    return cloud.fit_censored_cloud(
        table.numbers("im"), demand, thresholds=thresholds, limit=limit, censored=censored
    )


def _cloud_with_collapse(table: Columns, thresholds: Limits) -> Fit:
    _refuse(table, censored="censored-cloud")
    fell = table.flags("collapsed")
    return cloud.fit_cloud_with_collapse(
        table.numbers("im"), table.demands("demand", fell), collapsed=fell, thresholds=thresholds
    )


def _stripes(table: Columns, states: Names = None) -> Fit:
    names = states or ["exceeded"]
    roles = ["exceeded"] if len(names) == 1 and not table.find(names[0]) else names
    n, *reached = _grouped(table, ["n", *roles], "stripe")
    return counts.fit_stripes(table.numbers("im"), n, dict(zip(names, reached, strict=True)))


def _counts(table: Columns, states: Names = None) -> Fit:
    table.header("im")
    if not table.find("undamaged") and (zero := grades.numbered_columns(table.table).get(0)):
        table.sought["undamaged"] = zero
    if not (names := states or grades.state_columns(table.table)):
        table.find("undamaged")
        raise FileFormatError(
            f"{table.table.name} has no columns DS1, DS2…. Name those of the damaged states with "
            f"--state, mildest first. These are not used: {', '.join(table.unused()[:30])}."
        )
    if not states:
        table.sought |= {name: name for name in names}
    ended = _grouped(table, ["undamaged", *names], "level of intensity")
    headers = [table.header(role) for role in ("undamaged", *names)]
    table.doubts += grades.check_whole(table.table, headers, table.unused())
    named = dict(zip([headers[0], *names], ended, strict=True))
    return counts.fit_counts(table.numbers("im"), named)


def _grouped(table: Columns, roles: Sequence[str], noun: str) -> list[Array]:
    """Columns of counts, among whose rows a total would count everything twice."""
    for role in ("im", *roles):
        table.find(role)
    label, amounts = table.header("im"), [table.numbers(role) for role in roles]
    refuse_totals(table.table, label, noun, amounts)
    return amounts


def _ida(table: Columns, thresholds: Limits) -> Fit:
    fell = table.optional_flags("collapsed")
    rows = table.numbers("im"), table.demands("demand", fell)
    record = table.table.text(table.header("record"))
    return ida.fit_ida(*rows, record=record, collapsed=fell, thresholds=thresholds)


def _capacities(table: Columns, states: Names = None) -> Fit:
    censored = table.optional_flags("censored")
    return ida.fit_capacities(table.numbers("capacity"), censored=censored, state=_one(states))


def _binary(table: Columns, states: Names = None) -> Fit:
    rows = table.numbers("im"), table.flags("exceeded")
    return survey.fit_binary(*rows, state=_one(states), second_intensity=table.optional("im2"))


def _ordinal(table: Columns, states: Names = None) -> Fit:
    if table.find("initial") and table.states("initial", states).any():
        raise FileFormatError(f"{table.table.name} has initial damage. Use state-dependent.")
    rows = table.numbers("im"), table.states("damage", states)
    return survey.fit_ordinal(*rows, states=states, second_intensity=table.optional("im2"))


def _state_dependent(table: Columns, states: Names = None) -> Fit:
    return survey.fit_state_dependent(
        table.numbers("im"),
        table.states("damage", states),
        initial=table.states("initial", states),
        states=states,
        second_intensity=table.optional("im2"),
    )


def _zero_inflated_beta(table: Columns, thresholds: Limits | None = None) -> Fit:
    rows = table.numbers("im"), table.numbers("loss_ratio")
    return fit_zero_inflated_beta(*rows, thresholds=thresholds)


def _energy(
    table: Columns,
    thresholds: Limits,
    at_corrosion: float = 0,
    collapse_drift: float | None = None,
    scatter: str = "shock",
) -> Fit:
    return fit_energy(
        table.numbers("im"),
        table.numbers("drift", blank=True),
        table.numbers("energy", blank=True),
        second_intensity=table.like_intensity("im2"),
        second_energy=table.numbers("energy2", blank=True),
        thresholds=thresholds,
        corrosion=table.optional("corrosion"),
        at_corrosion=at_corrosion,
        collapsed_in=table.optional("collapsed_in"),
        collapse_drift=collapse_drift,
        scatter=scatter,
    )


def _generalised_logistic(
    table: Columns, collapse_drift: float, initial_drift: float = 0, at_corrosion: float = 0
) -> Fit:
    return fit_generalised_logistic(
        table.numbers("im"),
        table.numbers("drift", blank=True),
        collapsed=table.flags("collapsed"),
        collapse_drift=collapse_drift,
        initial_drift=initial_drift,
        corrosion=table.optional("corrosion"),
        at_corrosion=at_corrosion,
    )


METHODS: dict[str, Callable[..., Fit]] = {
    "cloud": _cloud,
    "censored-cloud": _censored_cloud,
    "cloud-with-collapse": _cloud_with_collapse,
    "stripes": _stripes,
    "ida": _ida,
    "capacities": _capacities,
    "binary": _binary,
    "ordinal": _ordinal,
    "state-dependent": _state_dependent,
    "counts": _counts,
    "zero-inflated-beta": _zero_inflated_beta,
    "energy": _energy,
    "generalised-logistic": _generalised_logistic,
}


def _refuse(table: Columns, **better: str) -> None:
    """Flags that a method would ignore make its curve wrong."""
    for role, method in better.items():
        if table.find(role) and table.flags(role).any():
            raise FileFormatError(
                f"{table.table.name} marks some rows as {role}, which this method would take for "
                f"ordinary demands. Use {method}."
            )


def _one(states: Names) -> str:
    if states and len(states) > 1:
        raise InvalidInputError("This method fits one state; name only one.")
    return states[0] if states else "exceeded"
