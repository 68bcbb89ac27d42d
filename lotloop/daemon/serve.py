"""Starts the daemon's parts, and stops them together."""

from __future__ import annotations

import logging
import os
import threading
from contextlib import closing
from pathlib import Path

from lotloop.daemon.access import Access
from lotloop.daemon.adoption import adopted
from lotloop.daemon.app import application
from lotloop.daemon.checkpoint import Checkpoint
from lotloop.daemon.daemon import Daemon, Options
from lotloop.daemon.older_stores import as_it_was_begun
from lotloop.daemon.opening import from_the_start, from_today
from lotloop.daemon.previews import Previews
from lotloop.daemon.store import Store
from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop.refusals import refuse_unplannable
from lotloop.serving.server import answering, listen

log = logging.getLogger("lotloop")


def serve(scenario: Scenario, folder: Path, host: str, port: int, options: Options, stop: threading.Event) -> None:
    """Returns once `stop` is set. The port is taken first, so that a refusal leaves the store untouched."""
    refuse_unplannable(scenario)
    given, open_plant = scenario, from_today if options.from_today else from_the_start
    scenario, state, fingerprint = open_plant(given)
    with (
        listen(host, port) as listener,
        closing(
            Store(folder, fingerprint, Checkpoint(state, timing=scenario.spec.timing, began_on_the_day=True))
        ) as store,
        closing(Previews(options.solve_timeout, stop)) as previews,
    ):
        # A store that does not say is from when `period` was the default.
        began_with = store.checkpoint.timing or (given.spec.timing if store.fingerprint == fingerprint else "period")
        if began_with != given.spec.timing and "timing" not in given.document.data:
            given = given.with_settings([("timing", began_with)])
            scenario, _, fingerprint = open_plant(given)
        if options.from_today and not store.checkpoint.began_on_the_day:
            scenario = open_plant(as_it_was_begun(given)).scenario
        _take_over(store, scenario, fingerprint, options.adopt)
        daemon = Daemon(scenario, store, options, stop)
        access = Access(os.environ.get("LOTLOOP_TOKEN", "").strip(), listener.getsockname()[0], host)
        if not access.is_on_loopback and not access.token:
            log.warning("Beyond loopback, the page and /api need a token. Set LOTLOOP_TOKEN to open them.")
        app = application(daemon, previews, access)
        address = f"{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        log.info(
            "Serving %s at http://%s, from period %d.", scenario.name, address, store.checkpoint.state.plant.period
        )
        with answering(app, listener, stop):
            daemon.run()
            while not stop.wait(1):
                continue
        log.info("Stopped after period %d.", daemon.snapshot.checkpoint.state.plant.period - 1)


def _take_over(store: Store, scenario: Scenario, fingerprint: str, may_adopt: bool) -> None:
    checkpoint = store.checkpoint
    if is_changed := store.fingerprint != fingerprint:
        if not may_adopt:
            raise InputError(
                f"{store.path} was made with another scenario, seed, --set or --from-today. Start with the same ones, "
                "add --adopt to go on under these, or give the new run its own --state folder."
            )
        checkpoint = adopted(scenario, checkpoint, store.events())
    checkpoint.timing = scenario.spec.timing
    store.begin(fingerprint, checkpoint)
    if is_changed:
        log.info("Adopted the changed scenario, from period %d.", checkpoint.state.plant.period)
