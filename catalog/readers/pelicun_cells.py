"""The cells of a pelicun table, and those of a row in pelicun's own spelling."""

import re
from collections.abc import Sequence

import numpy as np

from catalog.errors import InvalidInputError
from catalog.files import Table, column_key
from catalog.harmonise.limit_states import as_sampled
from catalog.readers.entries import numbers
from catalog.readers.pelicun_curves import Variable
from catalog.vocabulary import WEIGHT_ROUNDING, term

_FAMILIES = {"multilinear_cdf": "multilinear_CDF", "normal_cov": "normal"}


class Cells:
    """A table's columns, each parsed once. An absent column is blank."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._text: dict[str, list[str]] = {}
        self._values: dict[str, list[float | str | None]] = {}
        found = (re.fullmatch(r"(ls|ds)([0-9]{1,3})theta0", column_key(c)) for c in table.columns)
        self.prefixes = [
            f"{kind.upper()}{n}" for kind, n in sorted((f[1], int(f[2])) for f in found if f)
        ]

    def text(self, name: str) -> list[str]:
        if name not in self._text:
            self._text[name] = self.table.optional_text(name)
        return self._text[name]

    def values(self, name: str) -> list[float | str | None]:
        """Numbers, packed lists as text, and None for a blank."""
        if name not in self._values:
            values: list[float | str | None] = [cell or None for cell in self.text(name)]
            plain = [at for at, cell in enumerate(self.text(name)) if cell and "|" not in cell]
            if plain:
                parsed = self.table.take(plain).numbers(name, blank=True)
                for at, value in zip(plain, parsed, strict=True):
                    values[at] = None if np.isnan(value) else float(value)
            self._values[name] = values
        return self._values[name]

    def variable(self, prefix: str, row: int) -> Variable | None:
        first, second = (self.values(f"{prefix}-Theta_{n}")[row] for n in (0, 1))
        family = term(self.text(f"{prefix}-Family")[row])
        if first is None and (family or second) and prefix.startswith("LS"):
            raise InvalidInputError(f"column '{prefix}-Theta_0' is empty. Fill it in")
        if isinstance(second, str):
            raise InvalidInputError(f"column '{prefix}-Theta_1' must be one number")
        if any(self.text(f"{prefix}-Truncate{side}")[row] for side in ("Lower", "Upper")):
            raise InvalidInputError(f"{prefix} is truncated, which is not supported")
        return None if first is None else Variable(prefix, family or "deterministic", first, second)

    def weights(self, prefix: str, row: int) -> tuple[float, ...]:
        """The shares of a limit state's damage states."""
        column = f"{prefix}-DamageStateWeights"
        if not (text := self.text(column)[row]):
            return (1.0,)
        given = numbers(text, f"column '{column}'", r"\s*\|\s*")
        if min(given) < 0 or sum(given) > 1 + WEIGHT_ROUNDING:
            raise InvalidInputError(
                f"column '{column}': {text:.60} must be shares that sum to 1, as in 0.8 | 0.2"
            )
        return as_sampled(given)

    def is_directional(self, row: int) -> bool:
        flag = "Demand-Directional"
        spelled = {"true": True, "false": False}.get(self.text(flag)[row].casefold())
        return self.values(flag)[row] != 0 if spelled is None else spelled

    def native(self, row: int, prefixes: Sequence[str]) -> dict[str, str]:
        """All that pelicun reads of a row with a curve, whatever the file's own way of writing."""
        units = ("Demand-Type", "Demand-Unit", "Quantity-Unit", "DV-Unit")
        cells = {name: self.text(name)[row] for name in units}
        if cells["Demand-Type"]:
            if isinstance(offset := self.values("Demand-Offset")[row] or 0, str):
                raise InvalidInputError("column 'Demand-Offset' must be one number")
            cells["Demand-Offset"] = f"{offset:g}"
            cells["Demand-Directional"] = str(int(self.is_directional(row)))
        for prefix in prefixes:
            cells[f"{prefix}-LongLeadTime"] = self.text(f"{prefix}-LongLeadTime")[row]
            if variable := self.variable(prefix, row):
                cells |= _spelled(variable)
                if prefix.startswith("LS") and len(weights := self.weights(prefix, row)) > 1:
                    cells[f"{prefix}-DamageStateWeights"] = " | ".join(map(str, weights))
        return {name: cell for name, cell in cells.items() if cell}


def _spelled(variable: Variable) -> dict[str, str]:
    fixed = variable.family == "deterministic"
    cells = {
        "Family": "" if fixed else _FAMILIES.get(variable.family, variable.family),
        "Theta_0": "".join(str(variable.first).split()),
        "Theta_1": "" if variable.second is None else str(variable.second),
    }
    return {f"{variable.prefix}-{name}": cell for name, cell in cells.items()}
