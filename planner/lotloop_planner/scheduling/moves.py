"""Random changes to tasks: to their order within a period, and to what is made when."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from random import Random

from lotloop_planner.model.machine import Machine
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import rounding_error
from lotloop_planner.model.stock import Balance
from lotloop_planner.scheduling.parameters import FOLLOW
from lotloop_planner.scheduling.tasks import Task, Tasks, Work


def in_this_order(work: Work, tasks: Sequence[Task]) -> Work:
    """Each place in the order keeps its hour."""
    hours = sorted(task.hour for task in tasks)
    return work._replace(tasks=tuple(task._replace(hour=hour) for task, hour in zip(tasks, hours)))


def reordered(dice: Random, problem: Problem, name: str, period: int, work: Work) -> Work:
    """One machine's work, with the same quantities."""
    machine = problem.machines[name]
    most = machine.overtime[period - 1] if machine.overtime else 0.0
    odds = {_move: 6 * (len(work.tasks) > 1), _split: len(work.tasks) > 1, _favour: 2 * bool(work.tasks)}
    if most and dice.random() < 1.5 / (1.5 + sum(odds.values())):
        return work._replace(overtime=dice.choice((0.0, most, most, dice.uniform(0, most))))
    if not work.tasks:
        return work
    (move,) = dice.choices(list(odds), list(odds.values()))
    return move(dice, problem, machine, period, work)


def _move(dice: Random, problem: Problem, machine: Machine, period: int, work: Work) -> Work:
    """One or two tasks go to another place."""
    tasks = list(work.tasks)
    first = dice.randrange(len(tasks))
    block = slice(first, first + dice.choice((1, 1, 2)))
    moved = tasks[block]
    del tasks[block]
    place = dice.choice((0, dice.randint(0, len(tasks)), dice.randint(0, len(tasks))))
    tasks[place:place] = moved
    return in_this_order(work, tasks)


def _split(dice: Random, problem: Problem, machine: Machine, period: int, work: Work) -> Work:
    """A part of a task goes to another place."""
    tasks = list(work.tasks)
    task = tasks[place := dice.randrange(len(tasks))]
    part = _in_batches(machine, task.item, dice.random() * task.quantity)
    if not 0 < part < task.quantity:
        return work
    tasks[place] = task._replace(quantity=task.quantity - part)
    tasks.insert(dice.randint(0, len(tasks)), task._replace(quantity=part))
    return in_this_order(work, tasks)


def _favour(dice: Random, problem: Problem, machine: Machine, period: int, work: Work) -> Work:
    """The tasks up to one go before those of other machines, or the tasks from it on go after them."""
    place = dice.randrange(len(work.tasks))
    opens, closes = problem.starts[period - 1 : period + 1]
    hour = dice.choice((opens - dice.random(), dice.uniform(opens, closes)))
    hours = (min(task.hour, hour) if own < place else max(task.hour, hour) for own, task in enumerate(work.tasks))
    tasks = [task._replace(hour=own) for task, own in zip(work.tasks, hours)]
    tasks[place] = tasks[place]._replace(hour=hour)
    return work._replace(tasks=tuple(tasks))


def _in_batches(machine: Machine, item: str, quantity: float) -> float:
    size = machine.makes[item].batch_size
    return round(quantity / size) * size if size else quantity


@dataclass
class Quantities:
    """Changes of what is made and bought. `stocks` are those that the tasks lead to."""

    dice: Random
    rest: Problem
    stocks: Mapping[str, Sequence[Balance]]

    def changed(self, tasks: Tasks) -> Tasks:
        """More or less of an item, or the same in another period or on another machine."""
        dice, rest = self.dice, self.rest
        name = dice.choice([name for name, item in rest.stock_points.items() if rest.makers[name] or item.supplier])
        period = dice.randint(1, rest.periods)
        amount = self._amount(tasks, name, period)
        follows = dice.random() < FOLLOW
        match dice.choice(("more", "less", "less", "shift", "shift", "trade")):
            case "more":
                return self._added(tasks, name, period, amount, follows)
            case "less":
                return self._added(tasks, name, period, -amount, follows)
            case "shift":
                tasks = self._added(tasks, name, period, -amount, follows)
                return self._added(tasks, name, period + dice.choice((-1, -1, 0, 1)), amount, follows)
        return self._traded(tasks, name, period, amount, follows)

    def _traded(self, tasks: Tasks, name: str, period: int, amount: float, follows: bool) -> Tasks:
        """Another item gives up the hours that this one gains."""
        makers = self.rest.makers
        if not makers[name]:
            return tasks
        other = self.dice.choice([own for own in self.rest.stock_points if makers[own]])
        hours = amount / self.dice.choice(makers[name]).makes[name].rate
        tasks = self._added(tasks, other, period, -hours * self.dice.choice(makers[other]).makes[other].rate, follows)
        return self._added(tasks, name, period, amount, follows)

    def _amount(self, tasks: Tasks, name: str, period: int) -> float:
        """One that the plan suggests, or else one of any size."""
        rest, dice, rows = self.rest, self.dice, self.stocks[name]
        row = rows[min(period + rest.stock_points[name].lead_time, rest.periods) - 1]
        amounts = [row.stock, rows[-1].stock, row.waiting, row.backlog, row.lost, rows[-1].backlog, row.wasted]
        amounts += [
            task.quantity for work in tasks.periods[period - 1].values() for task in work.tasks if task.item == name
        ]
        for machine in rest.makers[name]:
            mode = machine.makes[name]
            amounts += [mode.batch_size, mode.rate * dice.choice((0.5, 1, 1, 2, 3))]
        amounts = [amount for amount in amounts if amount > rounding_error(0.0)] or [1.0]
        amount = dice.choice(amounts)
        return amount if dice.random() < 0.75 else amount * 2 ** -dice.uniform(0, 5)

    def _added(self, tasks: Tasks, name: str, period: int, amount: float, follows: bool) -> Tasks:
        """The amount may be negative. If components `follow`, they do so as late as they can."""
        rest = self.rest
        if not 1 <= period <= rest.periods:
            return tasks
        if not rest.makers[name]:
            return self._bought(tasks, name, period, amount)
        works = tasks.periods[period - 1]
        making = [m for m in rest.makers[name] if any(task.item == name for task in works[m.name].tasks)]
        machine = self.dice.choice(making if making and (amount < 0 or self.dice.random() < 0.7) else rest.makers[name])
        own, amount = self._resized(works[machine.name].tasks, machine, name, period, amount)
        tasks = tasks.with_tasks(period, machine.name, own)
        for part, units in rest.draws(machine, name).items() if follows and amount else ():
            sooner = rest.stock_points[part].lead_time + (self.dice.random() < 0.25) if rest.makers[part] else 0
            tasks = self._added(tasks, part, period - sooner, units * amount, follows)
        return tasks

    def _resized(
        self, tasks: Sequence[Task], machine: Machine, name: str, period: int, amount: float
    ) -> tuple[list[Task], float]:
        """With the amount that has really changed. A lot for the next period can be set up with none."""
        dice, own = self.dice, list(tasks)
        amount = _in_batches(machine, name, amount)
        if places := [place for place, task in enumerate(own) if task.item == name]:
            task = own[place := dice.choice(places)]
            quantity = max(0.0, task.quantity + amount)
            is_kept = quantity > rounding_error(amount)
            keeps_setup = not is_kept and place == len(own) - 1 and dice.random() < 0.2
            own[place : place + 1] = [task._replace(quantity=quantity * is_kept)] if is_kept or keeps_setup else []
            return own, quantity - task.quantity
        if amount <= 0:
            return own, 0.0
        place = dice.choice((0, len(own), dice.randint(0, len(own))))
        hour = own[min(place, len(own) - 1)].hour if own else dice.uniform(*self.rest.starts[period - 1 : period + 1])
        amount = max(amount, machine.makes[name].lot_range[0])
        own.insert(place, Task(name, amount, hour, self.rest.stock_points[name].availability == "lot"))
        return own, amount

    def _bought(self, tasks: Tasks, name: str, period: int, amount: float) -> Tasks:
        item = self.rest.stock_points[name]
        if not item.supplier or period not in self.rest.deliveries(item):
            return tasks
        others = [purchase for purchase in tasks.purchases if purchase[:2] != (name, period)]
        quantity = amount + sum(purchase.quantity for purchase in tasks.purchases if purchase[:2] == (name, period))
        if quantity > rounding_error(amount):
            others.append(self.rest.purchase(name, period, item.supplier.rounded_up(quantity)))
        return replace(tasks, purchases=tuple(others))
