"""The user's answers to what record files leave open, and whether any file had a use for them."""

import math
import warnings
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from catalog.errors import FileFormatError, FragilisWarning, InvalidInputError
from derivation.motions.records.scale import unit_name

_FLAGS = {"time_step_s": " (--time-step)", "time_file": ""}
# What a file states wins over these, so the record is right whatever they say.
_OVERRULED = ("unit", "time_step_s")


@dataclass(frozen=True)
class Hints:
    """The options of `read_record`, for one file or for several."""

    unit: str | None = None
    time_step_s: float | None = None
    column: int | None = None
    wrapped: bool = False
    time_file: Path | None = None
    factor: float | None = None
    _needed: set[str] = field(default_factory=set)
    _objections: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    _doubts: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def __post_init__(self) -> None:
        if self.unit is not None:
            unit_name(self.unit)
        for what, value in (("time step", self.time_step_s), ("factor", self.factor)):
            if value is not None and not 0 < value < math.inf:
                raise InvalidInputError(f"The {what} must be positive, not {value}.")
        if self.wrapped and self.column is not None:
            raise InvalidInputError("Give either `column` or `wrapped`, not both.")

    def use(self, option: str) -> None:
        """Note that a file could not be read without this option."""
        self._needed.add(option)

    def overrule(self, option: str, source: object, reason: str) -> None:
        """Note that this option contradicts a file, or means nothing for it."""
        self._objections[option].append(f"{source}: {reason}")

    def doubt(self, source: object, text: str) -> None:
        """Note a warning, which is given once for all the files that share it."""
        self._doubts[text].append(str(source))

    def settle(self) -> None:
        """Refuse an option that means nothing for the files, and give the warnings."""
        messages = [f"{files[0]}{_others(files)}: {text}" for text, files in self._doubts.items()]
        for option, objections in self._objections.items():
            named = f"`{option}`" + _FLAGS.get(option, f" (--{option})")
            if option not in (*self._needed, *_OVERRULED):
                raise FileFormatError(f"{objections[0]}. Leave out {named}.")
            messages.append(f"{objections[0]}. {named} is not used for it{_others(objections)}.")
        for message in messages:
            warnings.warn(message, FragilisWarning, stacklevel=3)


def _others(items: list[str]) -> str:
    return f" and {len(items) - 1} more" if len(items) > 1 else ""
