"""Events between their acceptance and the cycle that applies them, and their withdrawal."""

from __future__ import annotations

import logging
import threading
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from lotloop.daemon import events
from lotloop.daemon.checkpoint import Checkpoint
from lotloop.daemon.events import EVENT, Event, PolicyChange, RushOrder
from lotloop.daemon.store import Store
from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop_simulator import limits
from lotloop_simulator.rolling.state import State

Arm = tuple[Scenario, State]  # of a comparison


class TooManyEvents(Exception):
    """More events are waiting for the next cycle than the limit allows."""


class NoSuchEvent(Exception):
    """It was never sent, or is older than the history that is kept."""


class TooLate(Exception):
    """It is sound, but the plant is past the point at which it could be done."""


class Batch(NamedTuple):
    """What one cycle takes."""

    scenario: Scenario  # as it leaves it
    fresh: dict[int, Event]
    withdrawn: list[int]  # the numbers of events that were applied

    def enter(self, checkpoint: Checkpoint) -> None:
        """Undo the withdrawn events in the checkpoint, and apply the fresh ones."""
        plant = checkpoint.state.plant
        for number in self.withdrawn:
            checkpoint.effects.undo(number, checkpoint.state)
        for number, event in self.fresh.items():
            events.apply(event, self.scenario, checkpoint)
            events.track(number, event, plant.period, plant.hour, self.scenario, checkpoint.effects)


class Inbox:
    """Whatever a method has done is on the disk when it returns."""

    def __init__(self, scenario: Scenario, store: Store, last_period: float) -> None:
        self._store, self.last_period, self._lock = store, last_period, threading.Lock()
        self._checkpoint = store.checkpoint
        self._taken, self._next = Batch(scenario, {}, []), Batch(scenario, {}, [])
        self._next_period = store.checkpoint.state.plant.period  # the first of the cycle that will take `_next`
        for stored in store.events():
            event = EVENT.validate_json(stored.json)
            if stored.withdrawn and stored.applied_in and not stored.undone_in:
                self._next.withdrawn.append(stored.id)
            elif not stored.withdrawn and not stored.applied_in:
                self._restore(stored.id, event)

    def _restore(self, number: int, event: Event) -> None:
        try:
            self._next = self._next._replace(scenario=events.scenario_after(self._next.scenario, event))
            self._next.fresh[number] = event
        except InputError as reason:  # an earlier release let it in
            logging.getLogger("lotloop").error("Event %d is withdrawn: %s", number, reason)
            self._store.withdraw(number, self._next_period)

    def __len__(self) -> int:
        return len(self._taken.fresh) + len(self._next.fresh)

    def accept(self, event: Event, key: str | None = None) -> int:
        """An event whose key is known is a retry, and gets the first one's number."""
        with self._lock:
            if key is not None and (first := self._store.event_with_key(key)):
                if EVENT.validate_json(first.json) != event:
                    raise InputError(f"That Idempotency-Key belongs to event {first.id}, which differs. Use a new key.")
                return first.id
            self._refuse_too_late(event.due_in if isinstance(event, RushOrder) else 0)
            if len(self) >= limits.PENDING_EVENTS:
                raise TooManyEvents
            scenario = events.scenario_after(self._next.scenario, event)
            self._refuse_outsized(scenario, event)
            number = self._store.add_event(event.model_dump_json(), key)
            self._next = self._next._replace(scenario=scenario, fresh=self._next.fresh | {number: event})
            return number

    def arms(self, event: Event) -> tuple[Arm, Arm]:
        """The plant as the waiting events will leave it: with this one too, and without. Nothing is changed."""
        with self._lock:
            self._refuse_too_late(event.due_in if isinstance(event, RushOrder) else 0)
            usual, scenario = self._next.scenario, events.scenario_after(self._next.scenario, event)
            self._refuse_outsized(scenario, event)
            without = self._checkpoint.copy()
            self._taken.enter(without)
            self._next.enter(without)
        changed = without.copy()
        events.apply(event, scenario, changed)
        return (scenario, changed.state), (usual, without.state)

    def _refuse_too_late(self, due_in: int) -> None:
        if self._next_period > self.last_period:
            raise TooLate(f"The run ends with period {self.last_period}, and no cycle is left to apply this.")
        if (most := self.last_period - self._next_period) < due_in:
            raise InputError(f"due_in: the run ends with period {self.last_period}. Lower it to {most} or less.")

    def _refuse_outsized(self, scenario: Scenario, event: Event) -> None:
        waiting = [*self._taken.fresh.values(), *self._next.fresh.values()]
        after = events.excess(scenario, self._checkpoint, [*waiting, event])
        if after > 1 and after > events.excess(self._next.scenario, self._checkpoint, waiting):
            engine = scenario.spec.planner.engine
            raise InputError(f"This takes the plant's figures to {after:.3g} times what {engine} can plan. Lower it.")

    def withdraw(self, number: int) -> bool:
        """Tells whether that is all, or the next cycle has yet to undo it."""
        with self._lock:
            if (stored := self._store.event(number)) is None:
                raise NoSuchEvent
            if stored.withdrawn:
                return stored.undone_in is not None or not (stored.applied_in or number in self._taken.fresh)
            if number in self._next.fresh:
                others = {other: event for other, event in self._next.fresh.items() if other != number}
                scenario = self._after(others.values())
                self._store.withdraw(number, self._next_period)
                self._next = self._next._replace(scenario=scenario, fresh=others)
                return True
            if isinstance(EVENT.validate_json(stored.json), PolicyChange):
                raise TooLate("That policy is in force. Send a policy event that sets it back.")
            self._refuse_too_late(0)
            self._store.withdraw(number, None)
            self._next.withdrawn.append(number)
            return False

    def _after(self, waiting: Iterable[Event]) -> Scenario:
        try:
            return reduce(events.scenario_after, waiting, self._taken.scenario)
        except InputError:
            raise TooLate("A later policy event depends on this one. Withdraw that first.") from None

    def take(self) -> Batch:
        """At the start of a cycle."""
        with self._lock:
            self._taken, self._next = self._next, Batch(self._next.scenario, {}, [])
            self._next_period += self._taken.scenario.spec.rolling.replan_every  # at the most
            return self._taken

    def done(self, checkpoint: Checkpoint) -> None:
        """Once that cycle is stored."""
        with self._lock:
            self._checkpoint, self._next_period = checkpoint, checkpoint.state.plant.period
            self._taken = Batch(self._taken.scenario, {}, [])
