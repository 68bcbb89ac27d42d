"""The baseline: the textbook big-bucket model with order variables, built in Pyomo for each solve and given to HiGHS.

It covers one machine with changeovers, backlog, safety and target stocks, and a replan's closing and change costs. Its
plans go through the same checker.
"""

from __future__ import annotations

import time
from itertools import permutations
from typing import Any

import pyomo.environ as pyo
from pyomo.contrib.appsi.solvers import Highs

from lotloop_planner.judge.verdict import judge
from lotloop_planner.lot_sizing.layout import Step, lay_out
from lotloop_planner.model.buckets import Calendar
from lotloop_planner.model.frozen import remainder, with_frozen
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.problem import Problem


def baseline(problem: Problem, time_limit: float) -> tuple[Plan | None, float]:
    """The plan, if one was found, and the seconds for building and solving."""
    began, rest = time.perf_counter(), remainder(problem)
    (machine,) = rest.machines.values()
    buckets = Calendar(rest, machine).buckets
    model, solver = _model(rest, machine, {bucket.period: bucket.hours for bucket in buckets}), Highs()
    solver.config.time_limit, solver.config.load_solution = time_limit, False
    solver.highs_options = {"threads": 1}
    result = solver.solve(model)
    seconds = time.perf_counter() - began
    if result.best_feasible_objective is None:
        return None, seconds
    result.solution_loader.load_vars()
    ops = lay_out(machine, [(bucket, _steps(model, machine, bucket.period)) for bucket in buckets])
    return judge(problem, with_frozen(problem, Draft(tuple(ops))), "baseline"), seconds


def _model(problem: Problem, machine: Machine, hours: dict[int, float]) -> Any:
    names, periods, pairs = list(machine.makes), list(hours), list(permutations(machine.makes, 2))
    every, between = range(1, problem.periods + 1), machine.changeovers.between
    m = pyo.ConcreteModel()
    m.make, m.position = (pyo.Var(names, periods, domain=pyo.NonNegativeReals) for _ in range(2))
    m.stock, m.backlog, m.below = (pyo.Var(names, every, domain=pyo.NonNegativeReals) for _ in range(3))
    m.moved, m.closing = pyo.Var(names, every), pyo.Var(names, domain=pyo.NonNegativeReals)
    m.starts_in = pyo.Var(names, [*periods, periods[-1] + 1], domain=pyo.Binary)
    m.change = pyo.Var(pairs, periods, domain=pyo.Binary)
    m.rules = pyo.ConstraintList()

    def supplied(name: str, t: int) -> Any:
        return problem.stock_points[name].booked.arrives[t - 1] + (m.make[name, t] if t in hours else 0)

    cost = sum(between(*pair).cost * m.change[pair, t] for pair in pairs for t in periods)
    for name in names:
        item, net = (
            problem.stock_points[name],
            problem.stock_points[name].stock - problem.stock_points[name].demand.backlog,
        )
        m.starts_in[name, periods[0]].fix(name == machine.setup)
        for t in every:
            m.rules.add(
                m.stock[name, t] - m.backlog[name, t] == net + supplied(name, t) - item.demand.quantities[t - 1]
            )
            m.rules.add(m.below[name, t] >= max(item.safety_stock, default=0.0) - m.stock[name, t])
            net = m.stock[name, t] - m.backlog[name, t]
            cost += item.holding_cost[t - 1] * m.stock[name, t] + item.safety_cost[t - 1] * m.below[name, t]
            if item.demand.backlog_cost is None:
                m.backlog[name, t].fix(0)
            else:
                cost += item.demand.backlog_cost[t - 1] * m.backlog[name, t]
        for t, before in enumerate(item.previous, 1):
            for sign in (-1, 1):
                m.rules.add(m.moved[name, t] >= sign * (supplied(name, t) - before))
            cost += item.change_cost * m.moved[name, t]
        for level, slope in item.terminal_value.lines if item.terminal_value else ():
            m.rules.add(m.closing[name] >= level + slope * net)
        cost += m.closing[name]
        if item.target_stock is not None:
            m.rules.add(net >= item.target_stock)
    for t in periods:
        changing = sum(between(*pair).hours * m.change[pair, t] for pair in pairs)
        m.rules.add(changing + sum(m.make[name, t] / machine.makes[name].rate for name in names) <= hours[t])
        for name in names:
            item, others = problem.stock_points[name], [other for other in names if other != name]
            ready = m.starts_in[name, t] + sum(m.change[other, name, t] for other in others)
            needed = sum(item.demand.quantities[0 if item.demand.may_be_short else t - 1 :]) + item.demand.backlog
            most = min(machine.makes[name].rate * hours[t], needed + item.worth_keeping)
            m.rules.add(m.make[name, t] <= most * ready)
            m.rules.add(ready == m.starts_in[name, t + 1] + sum(m.change[name, other, t] for other in others))
        for a, b in pairs:
            slack = len(names) * (1 - m.change[a, b, t] + m.starts_in[b, t])
            m.rules.add(m.position[b, t] >= m.position[a, t] + 1 - slack)
    m.cost = pyo.Objective(expr=cost)
    return m


def _steps(m: Any, machine: Machine, t: int) -> list[Step]:
    """The item that a period starts in may be left twice, so the route is Hierholzer's walk through every change."""
    following = {a: [b for b in machine.makes if a != b and m.change[a, b, t].value > 0.5] for a in machine.makes}
    path, route = [next(name for name in machine.makes if m.starts_in[name, t].value > 0.5)], list[str]()
    while path:
        if following[path[-1]]:
            path.append(following[path[-1]].pop())
        else:
            route.insert(0, path.pop())
    left, steps = {name: m.make[name, t].value for name in machine.makes}, []
    for before, item in zip([None, *route], route):
        if before:
            steps.append(Step("setup", item, machine.changeovers.between(before, item).hours))
        if (quantity := left.pop(item, 0.0)) > 1e-5:
            steps.append(Step("run", item, quantity / machine.makes[item].rate, quantity))
    return steps
