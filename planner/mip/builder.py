"""A Pyomo model that grows by named families of variables and constraints."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import pyomo.core as pyo

Expression = Any  # a number, or a linear Pyomo expression
Key = tuple[str | int, ...]


class Place(NamedTuple):
    """Where a whole-number decision belongs, so that parts of a model can be fixed or relaxed."""

    period: int
    machine: str = ""
    item: str = ""


class Builder:
    def __init__(self) -> None:
        self.model = pyo.ConcreteModel(name="lotloop")
        self.variables: list[Expression] = []
        self.places: dict[int, Place] = {}  # by position in `variables`
        self.constraints: list[Any] = []
        self.costs: list[Expression] = []
        self.contradicted = False  # the data alone break a constraint
        self._families: dict[str, Any] = {}

    def amount(self, family: str, key: Key, most: float = math.inf, least: float = 0.0) -> Expression:
        variable = self._family(family, lambda: pyo.Var(pyo.Any, dense=False))[key]
        variable.bounds = (least, None if most == math.inf else most)
        self.variables.append(variable)
        return variable

    def count(self, family: str, key: Key, place: Place, most: float = math.inf) -> Expression:
        self.places[len(self.variables)] = place
        variable = self.amount(family, key, most)
        variable.domain = pyo.Binary if most == 1 else pyo.NonNegativeIntegers
        return variable

    def choice(self, family: str, key: Key, place: Place) -> Expression:
        return self.count(family, key, place, 1)

    def at_most(self, family: str, key: Key, small: Expression, large: Expression) -> None:
        self._require(family, key, small - large, None)

    def equal(self, family: str, key: Key, left: Expression, right: Expression) -> None:
        self._require(family, key, left - right, 0)

    def _require(self, family: str, key: Key, body: Expression, least: float | None) -> None:
        if is_number(body):
            self.contradicted |= body > 1e-7 or (least is not None and body < -1e-7)
            return
        rows = self._family(family, lambda: pyo.Constraint(pyo.Any))
        rows[key] = body <= 0 if least is None else body == 0
        self.constraints.append(rows[key])

    def _family(self, name: str, create: Any) -> Any:
        if name not in self._families:
            self._families[name] = create()
            self.model.add_component(name, self._families[name])
        return self._families[name]


def is_number(expression: Expression) -> bool:
    return isinstance(expression, int | float)


def is_zero(expression: Expression) -> bool:
    return is_number(expression) and expression == 0


def total(terms: Iterable[Expression]) -> Expression:
    return sum(term for term in terms if not is_zero(term))


def times(factor: float, expression: Expression) -> Expression:
    return 0 if factor == 0 or is_zero(expression) else factor * expression


def value(expression: Expression) -> float:
    return float(pyo.value(expression))
