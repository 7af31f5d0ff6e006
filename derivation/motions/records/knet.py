"""The header of NIED's K-NET and KiK-net ASCII files, whose numbers are a logger's raw counts."""

import re
from typing import Any

from derivation.motions.records.numbers import DECIMAL, decimal

_FIELD = re.compile(
    r"(Origin Time|Mag\.|Station Code|Duration Time|Dir\.|Scale Factor)(?:\s*\(s\))?[\s:,]*(.*)",
    re.I,
)
# KiK-net numbers its channels: 1 to 3 in the borehole, 4 to 6 at the surface.
_CHANNELS = dict(zip("123456", ("NS1", "EW1", "UD1", "NS2", "EW2", "UD2"), strict=True))


def knet_fields(lines: list[str]) -> dict[str, str]:
    """The header's fields by their names in lower case, or none if it is of another format."""
    matches = (_FIELD.fullmatch(line.lstrip("# ")) for line in lines)
    fields = {found[1].lower(): found[2].strip(" ,;\t") for found in matches if found}
    return fields if "scale factor" in fields and {"origin time", "dir."} & set(fields) else {}


def knet_duration_s(fields: dict[str, str]) -> float | None:
    """The length of the record."""
    found = re.match(DECIMAL, fields.get("duration time", ""))
    return decimal(found[0]) if found else None


def knet_details(fields: dict[str, str]) -> dict[str, Any]:
    """Fields of `Record`. A borehole is a station of its own, so that it pairs with itself."""
    direction = fields.get("dir.", "").replace("-", "").upper()
    component, station = _CHANNELS.get(direction, direction), fields.get("station code")
    details: dict[str, Any] = {
        "event": fields.get("origin time") or None,
        "station": f"{station} borehole" if station and component.endswith("1") else station,
        "component": component or None,
    }
    if re.fullmatch(DECIMAL, fields.get("mag.", "")):
        details |= {"magnitude": decimal(fields["mag."]), "magnitude_type": "MJMA"}
    return details
