"""What every importer shares: its options, stable ids, and errors that name a place."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from catalog.curves import Lognormal
from catalog.errors import FileFormatError, InvalidInputError, NotFoundError
from catalog.files import parse_number
from catalog.frozen import content_hash
from catalog.model import Model
from catalog.naming import stored_name
from catalog.provenance import Source
from catalog.taxonomy import parse
from catalog.vocabulary import COSTS, WHOLE, choose, slug, term

UNSPECIFIED = "unspecified"
NO_HAZARD = "the file does not state the hazard. Name it with --hazard"

_IDENTITY = {"kind", "hazard", "original_id", "measures", "curve", "loss", "conditions"}
_CAPITALS = {"G", "M", "CM", "MM", "FT", "INCH", "RAD", "M/S", "CM/S", "M/S2", "CM/S2", "KM/H"}
_LICENCE = re.compile(
    r"\blicen[cs]e(?:-identifier)?\s*[:=]\s*(?P<named>[^\n;|]{2,120})"
    r"|\b(?P<cc>CC[- ]BY(?:-NC)?(?:-SA|-ND)?[- ][1-4]\.0|CC0)\b",
    re.IGNORECASE,
)
_ASSET_WORDS = {
    "building": r"buildings?|residential|commercial|industrial|houses?|apartments|res[1-6]",
    "road": r"roads?|motorways?|highways?|rdn",
    "railway": r"rail(ways?)?|rlw",
    "bridge": r"bridges?",
    "pipeline": r"pipe(line)?s?|ppl",
}


@dataclass(frozen=True)
class Reading:
    """One file as it is read: what the user says of it, and remarks to pass back."""

    path: Path
    hazard: str | None = None
    unit: str | None = None
    percent: bool = False
    im: str | None = None
    held: Callable[[str], Iterable[str]] = lambda field: ()
    """The names that the catalogue holds in a field: `hazard` or `asset_type`."""
    beside: str | None = None
    """The one hazard of the pelicun fragility that is imported with this file."""
    remarks: list[str] = field(default_factory=list)
    own_ids: set[str] = field(default_factory=set)
    """Ids that the file chose itself; the others are made from content."""
    typed_ids: set[str] = field(default_factory=set)
    """Models that someone typed in, in which an impossible number is likely to be a slip."""
    percentages: dict[str, float] = field(default_factory=dict)
    """The largest value that `percent` applied to, in each table."""

    def remark(self, text: str) -> None:
        if (line := f"{self.path}: {text}") not in self.remarks:
            self.remarks.append(line)

    def name_of(self, field: str, text: str) -> str:
        """The `hazard` or `asset_type` that someone means by this text."""
        name, remark = stored_name(field, text, lambda: self.held(field))
        if remark:
            self.remark(remark)
        return name

    def given_hazard(self) -> str | None:
        """The hazard that the user named."""
        return self.name_of("hazard", self.hazard) if self.hazard else None

    def hazard_of(self, stated: str | None = None, usual: str | None = None) -> str:
        """The hazard that the file states, else the user's, else the format's usual one."""
        if hazard := stated or self.given_hazard() or usual:
            return hazard
        raise InvalidInputError(NO_HAZARD)

    def fractions(self, values: Sequence[float], place: str = "") -> list[float]:
        """Ratios or probabilities whose unit the file leaves open; `place` names their table."""
        if not self.percent:
            return list(values)
        place = place or str(self.path)
        self.percentages[place] = max([self.percentages.get(place, 0.0), *values])
        return [value / 100 for value in values]

    def source(self, name: str = "", **details: Any) -> Source:
        """The source, which is the file itself unless that names one."""
        return Source(name=name or self.path.name, via=self.path.name, **details)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Give a place in the file to any complaint about a value."""
    try:
        yield
    except FileFormatError:
        raise
    except (InvalidInputError, NotFoundError) as error:
        cause = re.sub(r"^Invalid \w+: ", "", str(error)).rstrip(".")
        raise FileFormatError(f"{place}: {cause}.") from None


def entry(original_id: str, *, context: str = "", **fields: Any) -> Model:
    """A model whose id is its name in the file and a hash of what it is.

    The same model gets the same id from any copy of the file, and different models never share
    one. `context` is what else in the file tells it from a namesake with equal numbers.
    """
    fields["measures"] = [
        measure.replace(unit=measure.unit.lower()) if measure.unit in _CAPITALS else measure
        for measure in fields.get("measures", ())
    ]
    model = Model(id="new", original_id=original_id, **{"title": original_id, **fields})
    identity = {**model.model_dump(mode="json", include=_IDENTITY), "context": context}
    stem = slug(original_id)[:60].strip("-") or model.kind
    return model.model_copy(update={"id": f"{stem}-{content_hash(identity)[:10]}"})


def number(text: object, what: str) -> float:
    """A number that a program wrote, so with a decimal point."""
    try:
        if "," in str(text):
            raise ValueError(f"{text!r:.40} has a comma. Write numbers with a decimal point")
        return parse_number("" if text is None else str(text))
    except ValueError as error:
        raise InvalidInputError(f"{what}: {error}") from None


def numbers(text: str | None, what: str, separator: str = r"\s+") -> list[float]:
    """A list of numbers packed into one text."""
    parts = re.split(separator, (text or "").strip())
    if re.fullmatch(r"[0-9eE+\-.]+", "".join(parts)):
        try:
            if all(map(math.isfinite, values := list(map(float, parts)))):
                return values
        except ValueError:
            pass
    return [number(part, what) for part in parts]


def from_moments(
    states: Sequence[str], means: Sequence[float], deviations: Sequence[float]
) -> Lognormal:
    """Lognormal curves from the arithmetic mean and standard deviation of each capacity."""
    if not len(states) == len(means) == len(deviations):
        raise InvalidInputError(
            f"{len(states)} states have {len(means)} means and {len(deviations)} deviations"
        )
    if not all(1e-100 < value < 1e50 for value in (*means, *deviations)):
        raise InvalidInputError("every mean and standard deviation must be greater than 0")
    variances = [math.log1p((s / m) ** 2) for m, s in zip(means, deviations, strict=True)]
    return Lognormal(
        states=states,
        medians=[m * math.exp(-v / 2) for m, v in zip(means, variances, strict=True)],
        dispersions=[math.sqrt(variance) for variance in variances],
    )


def stated_licence(*texts: str) -> str:
    """The licence named by the first of these comments or titles that names one."""
    for text in texts:
        if found := _LICENCE.search(text):
            return (found["named"] or found["cc"]).strip(' ."')
    return ""


def part_named(text: str) -> str:
    """The part of a value that a ratio is of: `non-structural` is `nonstructural`."""
    word = term(text).replace("_", "")
    spelt = {"structure": "structural", "content": "contents", "total": WHOLE}.get(word, word)
    return choose("part of the value", spelt, (WHOLE, *COSTS))


def asset_type_of(label: str) -> str:
    """The asset type that a name or taxonomy string makes plain."""
    for asset_type, words in _ASSET_WORDS.items():
        if re.search(rf"\b({words})\b", label.replace("_", " "), re.IGNORECASE):
            return asset_type
    taxonomy = parse(label)
    return taxonomy.asset_type if taxonomy.items and not taxonomy.unrecognised else UNSPECIFIED
