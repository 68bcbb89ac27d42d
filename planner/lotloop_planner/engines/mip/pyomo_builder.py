"""The builder of the exact model: Pyomo, with a readable name for every variable and constraint."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.mip.builder import Builder, Expression, Key


class PyomoBuilder(Builder):
    def __init__(self, budget: Budget | None = None) -> None:
        super().__init__(budget)
        self.model = pyo.ConcreteModel(name="lotloop")
        self._families: dict[str, Any] = {}

    def _variable(self, family: str, key: Key, least: float, most: float, is_whole: bool) -> Expression:
        variable = self._family(family, lambda: pyo.Var(pyo.Any, dense=False))[key]
        variable.bounds = (least, None if most == math.inf else most)
        if is_whole:
            variable.domain = pyo.Binary if most == 1 else pyo.NonNegativeIntegers
        return variable

    def _constrain(self, family: str, key: Key, body: Expression, is_equality: bool) -> None:
        self._family(family, lambda: pyo.Constraint(pyo.Any))[key] = body == 0 if is_equality else body <= 0
        super()._constrain(family, key, body, is_equality)

    def _family(self, name: str, create: Callable[[], Any]) -> Any:
        if name not in self._families:
            self._families[name] = create()
            self.model.add_component(name, self._families[name])
        return self._families[name]

    def terms(self, expression: Expression) -> tuple[Iterable[Expression], Iterable[float], float]:
        linear = generate_standard_repn(expression, quadratic=False)
        return linear.linear_vars, linear.linear_coefs, linear.constant

    def assign(self, values: Sequence[float]) -> None:
        for variable, number in zip(self.variables, values):
            variable.set_value(number, skip_validation=True)
