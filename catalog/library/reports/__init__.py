"""One package per report. Each defines `load()`, which returns its `Contents`."""

from dataclasses import dataclass, field

from catalog.model import Model
from catalog.rating import Rating
from catalog.testbed import AssetClass, Testbed


@dataclass
class Contents:
    """`extra_classes` adds classes to a testbed that another report defines."""

    models: list[Model] = field(default_factory=list)
    ratings: list[Rating] = field(default_factory=list)
    testbeds: list[Testbed] = field(default_factory=list)
    extra_classes: list[tuple[str, AssetClass]] = field(default_factory=list)

    def __add__(self, other: "Contents") -> "Contents":
        return Contents(
            self.models + other.models,
            self.ratings + other.ratings,
            self.testbeds + other.testbeds,
            self.extra_classes + other.extra_classes,
        )
