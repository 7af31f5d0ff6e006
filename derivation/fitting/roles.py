"""The parts that columns play in a fit, and the headers by which each is found."""

import re
from collections.abc import Sequence

from catalog.errors import FileFormatError
from catalog.files import Table, column_key
from catalog.files.header_text import bare_names
from derivation.fitting.grades import UNDAMAGED

# Each role, with the other headers that are taken for it.
ROLES: dict[str, tuple[str, ...]] = {
    "im": ("intensity", "intensity measure"),
    "im2": ("second intensity",),
    "im_error": (),
    "demand": ("edp",),
    "collapsed": ("collapse",),
    "censored": (),
    "n": (),
    "exceeded": (),
    "record": (),
    "capacity": (),
    "damage": ("damage state", "damage grade", "ds"),
    "initial": ("initial state",),
    "undamaged": UNDAMAGED[1:],
    "loss_ratio": ("damage ratio", "damage factor"),
    "drift": (),
    "energy": (),
    "energy2": ("second energy",),
    "corrosion": (),
    "collapsed_in": (),
    "class": ("building class", "taxonomy", "typology"),
}
_ROLE_KEYS = {column_key(role) for role in ROLES}
_QUALIFIED = re.compile(r"\s*[(\[][^()\[\]]*[)\]]\s*$")  # as `IM (T1)` is


def find_role(table: Table, role: str, also: Sequence[str] = ()) -> str | None:
    """The header that is called `role`, or one of its other names, with or without a unit."""
    for name in (role, *ROLES.get(role, ()), *also):
        named = [header for header in table.columns if column_key(name) in _keys(header)]
        if len(named) > 1:
            raise FileFormatError(
                f"{table.name}: both {named[0]!r} and {named[1]!r} could be {role}. "
                "Remove one, or name the one to use."
            )
        if named:
            return named[0]
    return None


def _keys(header: str) -> set[str]:
    if column_key(header) in _ROLE_KEYS:
        return {column_key(header)}  # `collapsed_in` is not `collapsed` in inches
    return set(map(column_key, (header, _QUALIFIED.sub("", header), *bare_names(header))))
