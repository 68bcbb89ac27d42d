"""Makes today's plan, takes up the edits that were kept, and serves the board until it is stopped."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import closing

from lotloop.board.access import Access
from lotloop.board.app import application
from lotloop.board.desk import Desk, Options, refuse_without_a_plan
from lotloop.board.folder import KeptEdits, for_one_board
from lotloop.board.risks import Risks
from lotloop.files.previous import refuse_to_replace
from lotloop.files.scenario import Scenario
from lotloop.files.writing.erp import refuse_unwritable
from lotloop.files.writing.output import refuse_to_overwrite
from lotloop.planning import Wait
from lotloop.reports import sentences
from lotloop.results.plan import FILES
from lotloop.serving.server import answering, listen
from lotloop.weekly.results import unedited_plan
from lotloop_planner.api import prepare_for_edits

HOST = "127.0.0.1"


def serve(
    given: Scenario,
    options: Options,
    port: int,
    announce: Callable[[str], None],
    until_stopped: Callable[[], threading.Event],
) -> None:
    """Serve the board. What would stop it later is refused before the plan is made."""
    if options.erp:
        refuse_unwritable(given, options.erp)
    refuse_to_replace(options.previous, options.out, FILES)
    refuse_to_overwrite(options.out, [name for name in FILES if given.history or name != "history.csv"], options.force)
    with listen(HOST, port) as listener, for_one_board(options.out), closing(Risks(options.futures)) as risks:
        kept = KeptEdits(options.out)
        given = kept.added_to(given)
        edits = given.spec.today.edits
        announce(
            f"Planning {given.name}" + (f", with the {sentences.count(len(edits), 'edit')} so far." if edits else ".")
        )
        unedited = unedited_plan(given, options.previous, Wait(None, None, None))
        refuse_without_a_plan(given, unedited)
        prepare_for_edits()
        desk = Desk(given, unedited, kept, options, risks)
        desk.state()
        access = Access(f"http://{HOST}:{listener.getsockname()[1]}", announce)
        stop = until_stopped()
        with answering(application(desk, access, given.name), listener, stop):
            announce(f"The board is at {access.address}")
            announce(f"That address works once. Your edits are kept in {kept.path}. Ctrl-C stops the board.")
            while not stop.wait(1):
                continue
