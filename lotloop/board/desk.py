"""The plan on the board, the edits that led to it, and those that were undone."""

from __future__ import annotations

import secrets
import threading
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from lotloop.board.folder import KeptEdits
from lotloop.board.requests import AskedEdit, Command, row_for
from lotloop.board.risks import Risks
from lotloop.board.verdicts import told, verdict
from lotloop.errors import InputError
from lotloop.files.edits import with_edit_rows
from lotloop.files.scenario import Scenario
from lotloop.reports import sentences
from lotloop.reports.page import Data
from lotloop.results.plan import PlanResult
from lotloop.weekly.edits import after_edit, plans_by_edit
from lotloop.weekly.results import result_of
from lotloop.weekly.risk import Trial
from lotloop.weekly.solved import NextPlan
from lotloop_simulator.scenario.today import EditRow

KEPT_READY = 2  # of the latest plans, whose pages are kept so that undo is quick


@dataclass(frozen=True)
class Options:
    out: Path
    previous: Path | None = None
    futures: int = 0
    erp: str | None = None
    force: bool = False


class OutOfDate(Exception):
    """The page that asks shows another plan than the board has now."""


@dataclass
class Version:
    """The plan after some edits. The first has none, and is its own `unedited`."""

    given: Scenario  # with those edits
    solved: NextPlan
    unedited: NextPlan
    told: str = ""  # its last edit
    added_cost: float = 0.0  # of that
    verdict: Data | None = None  # if it was made since the board started
    id: str = field(default_factory=lambda: secrets.token_hex(8))

    @cached_property
    def result(self) -> PlanResult:
        return result_of(self.given, self.solved, self.unedited, seconds=0.0)

    @cached_property
    def page(self) -> Data:
        return self.result._page.data()

    def trial(self) -> Trial:
        week = self.result._week
        assert week and week.issued
        return Trial.if_kept(self.solved, week.issued)

    def followed_by(self, row: EditRow, solved: NextPlan) -> Version:
        given = with_edit_rows(self.given, [*self.given.spec.today.edits, row])
        added_cost = solved.own_net_cost - self.solved.own_net_cost
        return Version(given, solved, self.unedited, told(self.solved, row), added_cost)

    def put_away(self) -> None:
        """Forget what can be worked out again."""
        for name in ("result", "page"):
            vars(self).pop(name, None)


class Desk:
    """One thing is done at a time, and what is done is on the disk before anyone is told."""

    def __init__(self, given: Scenario, unedited: NextPlan, kept: KeptEdits, options: Options, risks: Risks) -> None:
        self.options, self._kept, self._risks = options, kept, risks
        self._lock = threading.Lock()
        versions = [Version(with_edit_rows(given, []), unedited, unedited)]
        for row, solved in zip(given.spec.today.edits, plans_by_edit(given, unedited)[1:]):
            versions.append(versions[-1].followed_by(row, solved))
        self._undone: list[Version] = []
        self._released: str | None = None
        self._go_to(versions)

    def _go_to(self, versions: list[Version]) -> None:
        self._kept.keep(versions[-1].given, versions[-1].given.spec.today.edits)
        self._versions = versions
        for old in versions[:-KEPT_READY]:
            old.put_away()
        self._risks.begin(versions[-1].id, versions[-1].trial)

    def state(self, shown: str = "", futures_shown: int = 0) -> Data:
        """Return the board as it is now, without the plan and the risks if the page has those already."""
        versions = self._versions
        current = versions[-1]
        risks = self._risks.of(current.id)
        has_the_risks = shown == current.id and risks and risks["futures"] == futures_shown
        return {
            "version": current.id,
            "plan": None if shown == current.id else current.page,
            "risks": None if has_the_risks else risks,
            "futures": self.options.futures,
            "edits": [{"told": own.told, "added_cost": round(own.added_cost, 2)} for own in versions[1:]],
            "verdict": current.verdict,
            "undone": next((own.told for own in reversed(self._undone)), None),
            "folder": str(self.options.out),
            "released": self._released and ("this plan" if self._released == current.id else "another plan"),
        }

    def sections(self) -> list[Data]:
        return self._versions[-1].result._page.sections()

    def do(self, asked: AskedEdit | Command) -> None:
        with self._lock:
            if asked.version != self._versions[-1].id:
                raise OutOfDate
            if isinstance(asked, Command):
                {"undo": self._undo, "redo": self._redo, "release": self._release}[asked.action]()
            else:
                self._edit(asked)

    def _edit(self, asked: AskedEdit) -> None:
        last = self._versions[-1]
        row = row_for(last.solved, asked)
        new = last.followed_by(row, after_edit(last.solved, row))
        new.verdict = verdict(row, (last.solved, last.result), (new.solved, new.result))
        assert new.page  # before anything is kept, and before the futures ask for the processor
        self._go_to([*self._versions, new])
        self._undone.clear()

    def _undo(self) -> None:
        *earlier, last = self._versions
        if not earlier:
            raise InputError("there is nothing to undo")
        self._go_to(earlier)
        self._undone.append(last)

    def _redo(self) -> None:
        if not self._undone:
            raise InputError("there is nothing to do again")
        self._go_to([*self._versions, self._undone[-1]])
        self._undone.pop()

    def _release(self) -> None:
        current, options = self._versions[-1], self.options
        current.result.save(options.out, excel=True, erp=options.erp, force=options.force)
        self._released = current.id


def refuse_without_a_plan(given: Scenario, unedited: NextPlan) -> None:
    if unedited.plan.cost is None:
        why = sentences.shortages(unedited.today.shown, unedited.plan.shortages[:5])
        raise InputError(f"There is no plan for {given.name} to edit. `plan --next` says why.", *why)
