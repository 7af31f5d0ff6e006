"""Finding the two horizontal components of each recording."""

import re
from collections import defaultdict
from collections.abc import Iterable

from derivation.motions.records.copies import leave_out
from derivation.motions.records.record import Record, RecordPair

_SUFFIX = re.compile(r"(\.(cor|acc|at2|asc|txt|dat|csv))+$|[-_](hor[12]|ver)$", re.I)
_LABELS = (
    r"(?P<stem>.*[-_. ])(?P<label>[NSEWLTXYUVZ]|N-?S|E-?W|WE|SN|U-?D|LN|TR|FN|FP|H[12]"
    r"|(?:NS|EW|UD)[12]"
    r"|[EHB][NHLG][ENZ12]|UP|DWN|DOWN|VER|VRT|VERT|VERTICAL)",
    # A bare number is an azimuth only in PEER's names; in "record_100" it is a serial number.
    r"(?P<stem>(?:RSN|NGA)\D*\d+_.*|.*[A-Z]{3})(?P<label>[0-3]\d\d|(?-i:UP|DWN))",
)
_RIGHT_ANGLES = [
    ({"N", "S", "NS", "SN"}, {"E", "W", "EW", "WE"}),
    *(({a}, {b}) for a, b in ["LT", "XY", "12", ("LN", "TR"), ("FN", "FP"), ("H1", "H2")]),
    *(({f"NS{sensor}"}, {f"EW{sensor}"}) for sensor in "12"),
]


def split_name(name: str) -> tuple[str, str | None]:
    """A record's name as the recording's part and the component's label, if it ends in one."""
    bare = _SUFFIX.sub("", _SUFFIX.sub("", name))
    for pattern in _LABELS:
        if match := re.fullmatch(pattern, bare, re.I):
            return match["stem"], match["label"].upper()
    return bare, None


def pair_records(records: Iterable[Record]) -> list[RecordPair]:
    """Pair horizontal components of one event and station, or else of one name.

    The two must be labelled as at right angles. A horizontal record left over is named in a
    warning; `RecordPair(first, second)` pairs any two by hand.
    """
    recordings = defaultdict(list)
    for record in records:
        if not record.vertical:
            place = (record.event, record.station)
            key = place if all(place) else split_name(record.name)[0]
            recordings[key, record.scale].append(record)
    pairs, single = [], []
    for group in recordings.values():
        for record in group:
            partners = _partners(record, group)
            if len(partners) != 1 or len(_partners(partners[0], group)) != 1:
                single.append(record.name)
            elif group.index(record) < group.index(partners[0]):
                pairs.append(RecordPair(record, partners[0]))
    leave_out("for want of exactly one partner at right angles", single)
    return pairs


def _partners(record: Record, group: list[Record]) -> list[Record]:
    return [other for other in group if _at_right_angles(_label(record), _label(other))]


def _label(record: Record) -> str:
    return (record.component or split_name(record.name)[1] or "").upper().replace("-", "")


def _at_right_angles(a: str, b: str) -> bool:
    if re.fullmatch(r"[EHB][NHLG][EN12]", a) and a[:2] == b[:2]:  # channels of one instrument
        a, b = a[2:], b[2:]
    if any((a in x and b in y) or (a in y and b in x) for x, y in _RIGHT_ANGLES):
        return True
    return a.isdecimal() and b.isdecimal() and abs((int(a) - int(b)) % 180 - 90) <= 2
