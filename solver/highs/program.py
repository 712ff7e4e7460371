"""A mixed-integer program, written a variable and a row at a time."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

Terms = Iterable[tuple[int, float]]
"""Variables, each with its coefficient."""


@dataclass
class Program:
    """To be minimised. `hint` may give the whole-number variables of a known solution."""

    costs: list[float] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    is_whole: list[int] = field(default_factory=list)
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)
    row_starts: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    coefficients: list[float] = field(default_factory=list)
    hint: dict[int, float] = field(default_factory=dict)

    def binary(self, cost: float = 0.0, lower: int = 0) -> int:
        variable = self.real(lower, 1, cost)
        self.is_whole[variable] = 1
        return variable

    def real(self, lower: float, upper: float, cost: float = 0.0) -> int:
        self.costs.append(cost)
        self.lower.append(lower)
        self.upper.append(upper)
        self.is_whole.append(0)
        return len(self.costs) - 1

    def require(self, terms: Terms, least: float = -math.inf, most: float = math.inf) -> None:
        if (least, most) == (-math.inf, math.inf):
            return
        row: dict[int, float] = {}
        for variable, coefficient in terms:
            row[variable] = row.get(variable, 0.0) + coefficient
        self.row_lower.append(least)
        self.row_upper.append(most)
        self.row_starts.append(len(self.columns))
        self.columns += row
        self.coefficients += row.values()


def ones(variables: Iterable[int], coefficient: float = 1.0) -> list[tuple[int, float]]:
    return [(variable, coefficient) for variable in variables]
