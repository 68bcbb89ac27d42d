"""Linear expressions with no names and no checks, for the LP that the search solves thousands of times."""

from __future__ import annotations

from collections import defaultdict


class Linear:
    """A weighted sum of numbers, variables and other sums. It is multiplied out only when it is needed."""

    __slots__ = ("parts",)
    __array_ufunc__ = None  # or a numpy number would take it for an array

    def __init__(self, *parts: tuple[float, Linear | float]) -> None:
        self.parts = parts

    def __add__(self, other: Linear | float) -> Linear:
        return Linear((1, self), (1, other))

    def __sub__(self, other: Linear | float) -> Linear:
        return Linear((1, self), (-1, other))

    def __rsub__(self, other: float) -> Linear:
        return Linear((-1, self), (1, other))

    def __mul__(self, factor: float) -> Linear:
        return Linear((factor, self))

    def __truediv__(self, divisor: float) -> Linear:
        return Linear((1 / divisor, self))

    __radd__, __rmul__ = __add__, __mul__

    def __call__(self) -> float:
        weights, constant = self.multiplied_out()
        return constant + sum(weight * variable.value for variable, weight in weights.items())

    def multiplied_out(self) -> tuple[dict[Variable, float], float]:
        weights: dict[Variable, float] = defaultdict(float)
        constant, waiting = 0.0, list[tuple[float, Linear | float]]([(1.0, self)])
        while waiting:
            factor, term = waiting.pop()
            if isinstance(term, Variable):
                weights[term] += factor
            elif isinstance(term, Linear):
                waiting += [(factor * weight, part) for weight, part in term.parts]
            else:
                constant += factor * term
        return weights, constant


class Variable(Linear):
    __slots__ = ("value",)

    def __init__(self) -> None:
        self.value = 0.0
