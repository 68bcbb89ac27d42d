"""Faults in how fast a machine is said to work: its rates, its batches of a fixed time, and its cleaning."""

from __future__ import annotations

from collections.abc import Iterator

from lotloop.files.document.values import Key
from lotloop_planner.model.period_rules import PERIOD_RULES
from lotloop_simulator.scenario.network import mode
from lotloop_simulator.scenario.schema import ItemSpec, MachineSpec, RecipeSpec, ScenarioSpec


def speed_faults(
    spec: ScenarioSpec, machine: MachineSpec, row: RecipeSpec, item: ItemSpec
) -> Iterator[tuple[Key, str]]:
    """Yield the faults of one row of `makes`, which has either a rate or the time of a batch."""
    if row.batch_hours:
        yield from _batches(spec, machine, row, item)
    elif row.max_batch or row.min_batch:
        yield ("batch_hours",), "is missing, and max_batch and min_batch belong to it. Add it, or use batch_size."
    elif not row.rate:
        yield ("rate",), "is missing. Add it, or batch_hours and max_batch for a batch that takes a fixed time."
    elif (row.min_rate or 0) > row.rate:
        yield ("min_rate",), f"({row.min_rate:g}) is above the rate ({row.rate:g}). Lower it."


def _batches(spec: ScenarioSpec, machine: MachineSpec, row: RecipeSpec, item: ItemSpec) -> Iterator[tuple[Key, str]]:
    assert row.batch_hours
    for key in (key for key in ("rate", "min_rate", "batch_size") if getattr(row, key)):
        yield (key,), "does not go with batch_hours, where a batch of any size takes as long. Keep one of the two."
    batch = mode(row, item)
    if not row.max_batch:
        yield ("max_batch",), "is missing. Say how much a batch can hold."
    elif batch.min_batch > batch.max_batch or not batch.max_batch:
        yield ("max_batch",), f"({row.max_batch:g}) leaves no batch of at least {row.min_batch or 1:g}. Raise it."
    elif row.max_lot and row.max_lot < batch.min_batch:
        yield ("max_lot",), f"({row.max_lot:g}) is below min_batch ({row.min_batch:g}). Raise it."
    if machine.cleaning and row.batch_hours > machine.cleaning.every_hours:
        what = f"({row.batch_hours:g}) is longer than the machine may run between two cleans"
        yield ("batch_hours",), f"{what}. Raise cleaning.every_hours."
    yield from ((("batch_hours",), text) for text in _against_the_model(spec, machine))
    if PERIOD_RULES[spec.planner.model].resets and row.batch_hours > _longest_period(spec):
        yield ("batch_hours",), "is longer than a period, and clsp ends every lot with its period. Use glsp."


def cleaning_faults(spec: ScenarioSpec, machine: MachineSpec) -> Iterator[tuple[Key, str]]:
    if not machine.cleaning:
        return
    yield from ((("cleaning",), text) for text in _against_the_model(spec, machine))
    if machine.cleaning.hours >= _longest_period(spec) and not spec.planner.overlap_setups:
        yield ("cleaning", "hours"), "fill a whole period. Set planner.overlap_setups, so that a clean can span two."


def _against_the_model(spec: ScenarioSpec, machine: MachineSpec) -> Iterator[str]:
    if PERIOD_RULES[spec.planner.model].whole_periods:
        yield f"cannot work in {spec.planner.model}, where every run fills its period. Set planner.model to glsp."
    elif machine.idle == "forbidden":
        yield "makes the machine stop and start, and its `idle` is forbidden. Set that to lose_setup."


def _longest_period(spec: ScenarioSpec) -> float:
    return max(spec.period_hours) if isinstance(spec.period_hours, list) else spec.period_hours
