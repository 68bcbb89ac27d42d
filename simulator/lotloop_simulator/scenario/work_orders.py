"""The process and the machines that a row of `today.work_orders` means."""

from __future__ import annotations

from lotloop_simulator.scenario.model import Scenario
from lotloop_simulator.scenario.today import WorkOrderRow


def process_of_work_order(scenario: Scenario, row: WorkOrderRow) -> str:
    """Return the process that a work order is at. With neither step nor machine, it is its item's usual one."""
    machine = next(iter(_machines_called(scenario, row.machine)), None) if row.machine else None
    process = scenario.process_of(row.item, row.step, machine, row.site)
    is_made = any(process in other.makes for other in scenario.spec.machines.values())
    return process if is_made or process not in scenario.spec.items else scenario.materials.process_of(process)


def machines_for(scenario: Scenario, process: str, called: str | None) -> list[str]:
    """Return the machines that can run a process, among those that go by a name if one is given."""
    names = _machines_called(scenario, called) if called else scenario.spec.machines
    return [name for name in names if process in scenario.spec.machines[name].makes]


def _machines_called(scenario: Scenario, name: str) -> list[str]:
    """Return the machine of this name, or else those that are alike and numbered after it."""
    if name in scenario.spec.machines:
        return [name]
    parts = {other: other.rpartition("-") for other in scenario.spec.machines}
    return [other for other, (stem, _, number) in parts.items() if stem == name and number.isdigit()]
