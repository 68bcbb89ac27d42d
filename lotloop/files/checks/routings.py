"""Faults in routings and in machines that are alike, which must be found before those are written out."""

from __future__ import annotations

import re
from collections import Counter
from difflib import get_close_matches

from lotloop.errors import listed, quoted, suggestion
from lotloop.files.checks.contradictions import Faults
from lotloop.files.checks.dated_rows import NO_DATES
from lotloop.files.document.values import Key
from lotloop_simulator import limits
from lotloop_simulator.scenario.routings import alike, stages
from lotloop_simulator.scenario.schema import ItemSpec, ScenarioSpec, StepSpec

LIKE_A_NAME = 0.75  # as difflib measures it


def routing_faults(spec: ScenarioSpec) -> Faults:
    named: dict[str, Key] = {}  # each machine that a routing names, with the first place where one does
    for name, item in spec.items.items():
        yield from ((("items", name, "routing", *key), text) for key, text in _routing(spec, name, item))
        for place, step in enumerate(item.routing):
            for machine in step.machines:
                named.setdefault(machine, ("items", name, "routing", place, "machines", machine, ""))
    yield from _counts(spec)
    yield from _machines(spec, named)
    yield from _steps_of_today(spec)
    if (steps := sum(len(item.routing) for item in spec.items.values())) > limits.STEPS:
        yield ("items",), f"have routings of {steps:,} steps, above the limit of {limits.STEPS:,}. Plan fewer at once."


def _routing(spec: ScenarioSpec, name: str, item: ItemSpec) -> Faults:
    if not item.routing:
        return
    if makers := [machine for machine, row in spec.machines.items() if name in row.makes]:
        yield (), f"says how {name} is made, and so does machines.{makers[0]}.makes. Keep one of the two."
    names = [step.step for step in item.routing]
    for place, step in enumerate(item.routing):
        if step.step in names[:place]:
            yield (place, "step"), f"repeats {quoted(step.step)}. Give each step of an item its own name."
        yield from (((place, *key), text) for key, text in _step(spec, step, is_first=not place))
    for process, place, _ in stages(name, item):
        if process != name and process in spec.items:
            yield (
                (place, "step"),
                f"leaves work in progress that is called {quoted(process)}, as an item is. Rename one.",
            )


def _step(spec: ScenarioSpec, step: StepSpec, is_first: bool) -> Faults:
    outside = step.outside
    if not outside:
        if not step.machines:
            yield (), "has neither machines nor outside. Say where the step is done."
        return
    if step.machines:
        yield ("outside",), "takes the place of machines. Keep one of the two."
    if (outside.hours is None) == (outside.days is None):
        yield ("outside",), "must say how long it takes, in either hours or days. Give one."
    elif outside.days is not None and not (spec.history or (spec.start and spec.period)):
        yield ("outside", "days"), f"{NO_DATES}, or give hours."
    if step.availability not in (None, "lot"):
        yield ("availability",), "does not apply, since a shipment comes back whole. Leave it out."
    if is_first and outside.name in spec.machines:
        yield ("outside", "name"), f"is {quoted(outside.name)}, which is one of the machines. Give it another name."


def _counts(spec: ScenarioSpec) -> Faults:
    names = Counter(machine for name in spec.machines for machine in alike(spec, name))
    for name, row in spec.machines.items():
        if row.count and (taken := [machine for machine in alike(spec, name) if names[machine] > 1]):
            yield ("machines", name, "count"), f"makes a machine {quoted(taken[0])}, and there is one. Rename either."


def _machines(spec: ScenarioSpec, named: dict[str, Key]) -> Faults:
    """Yield the names that are likely to be slips. A routing may well name a machine that has no entry."""
    listed_machines = {machine for name in spec.machines for machine in (name, *alike(spec, name))}
    strangers = {name: key for name, key in named.items() if name not in listed_machines}
    spellings = {_plain(name): name for name in (*reversed(named), *sorted(listed_machines))}
    for name, key in strangers.items():
        group = re.sub(r"-\d+$", "", name)
        if spellings[_plain(name)] != name:
            yield key, f"has {quoted(name)}, which is not a machine. Did you mean {quoted(spellings[_plain(name)])}?"
        elif group in spec.machines and spec.machines[group].count:
            there = listed(alike(spec, group), 4)
            yield key, f"has {quoted(name)}, which is not a machine: there are {there}. Name {quoted(group)} for any."
        elif close := _misspelt(name, listed_machines):
            mend = "If it is another, give it an entry under machines, which may be `{}`."
            yield key, f"has {quoted(name)}, which is not a machine. Did you mean {quoted(close)}? {mend}"

    meant = {_misspelt(name, listed_machines) for name in strangers} | {spellings[_plain(name)] for name in strangers}
    for name, row in spec.machines.items():
        is_used = row.makes or name in named or all(machine in named for machine in alike(spec, name))
        if not is_used and name not in meant:
            hint = f" Did a routing mean it by {listed(map(quoted, strangers), 3, 'or')}?" if strangers else ""
            yield ("machines", name, "makes"), f"is missing, and no routing names {name}. Add what it makes.{hint}"
    if (
        count := len({machine for name in (*spec.machines, *strangers) for machine in alike(spec, name)})
    ) > limits.MACHINES:
        yield ("machines",), f"come to {count:,}, above the limit of {limits.MACHINES:,}. Plan fewer at once."


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _misspelt(name: str, known: set[str]) -> str | None:
    """Return the known name that this one is nearly. One that differs in a number or in a last letter is another's."""
    stem = re.sub(r"\d+|(?<=[\W_])\w$", "", name)
    others = sorted(other for other in known if re.sub(r"\d+|(?<=[\W_])\w$", "", other) != stem)
    close = get_close_matches(name, others, 1, LIKE_A_NAME)
    return close[0] if close and abs(len(close[0]) - len(name)) <= 1 else None


def _steps_of_today(spec: ScenarioSpec) -> Faults:
    today = spec.today
    rows: dict[Key, tuple[str | None, str | None]] = {
        ("machines", name): (row.setup, row.step) for name, row in today.machines.items()
    }
    rows |= {("stock", index): (row.item, row.step) for index, row in enumerate(today.stock or ())}
    rows |= {("firm", index): (row.item, row.step) for index, row in enumerate(today.firm)}
    rows |= {("work_orders", index): (row.item, row.step) for index, row in enumerate(today.work_orders)}
    for key, (item, step) in rows.items():
        steps = [row.step for row in spec.items[item].routing] if item in spec.items else []
        if step and step not in steps:
            hint = suggestion(step, steps) or " Leave it out."
            yield ("today", *key, "step"), f"is {quoted(step)}, which is no step of {item or 'its setup'}.{hint}"
