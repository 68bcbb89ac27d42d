"""The routes."""

from __future__ import annotations

import hmac
import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse, JSONResponse
from prometheus_client import generate_latest
from pydantic import ValidationError

from lotloop.daemon.daemon import Daemon
from lotloop.daemon.events import EVENT
from lotloop.daemon.inbox import NoSuchEvent, TooLate, TooManyEvents
from lotloop.daemon.live import live_page
from lotloop.daemon.metrics import registry
from lotloop.daemon.store import Stored, StoreError
from lotloop.errors import InputError
from lotloop.reports import tables
from lotloop.reports.page import WEB, marked, plotly_script
from lotloop.results.plan import plan_data
from lotloop_simulator import limits

OWN_ORIGIN_ONLY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:"


def application(daemon: Daemon, token: str | None) -> FastAPI:
    app, metrics = FastAPI(title="Lotloop", openapi_url=None), registry(daemon)

    @app.get("/healthz")
    async def healthz() -> Response:
        return JSONResponse({"status": "ok"})

    @app.get("/readyz")
    async def readyz() -> Response:
        snapshot = daemon.snapshot
        is_ready = snapshot.checkpoint.state.issued is not None and not snapshot.is_stale and not daemon.stop.is_set()
        said = {"ready": is_ready, "finished": daemon.is_finished, "stale": snapshot.is_stale}
        return JSONResponse(said, 200 if is_ready else 503)

    @app.get("/metrics")
    async def scrape() -> Response:
        return Response(generate_latest(metrics), media_type="text/plain; version=0.0.4; charset=utf-8")

    @app.get("/api/summary")
    async def summary() -> Response:
        scenario, checkpoint, _ = daemon.snapshot
        return JSONResponse(marked(scenario, checkpoint.summary(scenario)))

    @app.get("/api/plan")
    def plan() -> Response:
        checkpoint = daemon.snapshot.checkpoint
        if (issued := checkpoint.state.issued) is None:
            raise HTTPException(503, "The first plan is still being made.")
        dated = {"made_in": issued.made_in, "frozen_until": issued.frozen_until}
        return JSONResponse(
            plan_data(daemon.snapshot.scenario, issued.plan) | {"seconds": checkpoint.last_solve_seconds} | dated
        )

    @app.get("/api/history")
    def history() -> Response:
        periods = [past.period for past in daemon.store.history()]
        found = {"periods": tables.periods(periods), "costs": tables.costs(periods)}
        found["purchases"] = tables.purchases(order for period in periods for order in period.purchases)
        return JSONResponse({key: own.dated(daemon.snapshot.scenario.dates).records() for key, own in found.items()})

    @app.get("/api/events")
    def events() -> Response:
        stored = daemon.store.events()
        return JSONResponse(
            {
                "events": [
                    {"id": e.id, "applied_in": e.applied_in, **_withdrawal(e), **json.loads(e.json)} for e in stored
                ]
            }
        )

    @app.post("/api/events")
    async def post_event(request: Request) -> Response:
        _authorise(request, token)
        key, body = _key(request), await _body(request)
        with _refusals(daemon):
            event = EVENT.validate_json(body, strict=True)
            return JSONResponse({"id": await run_in_threadpool(daemon.inbox.accept, event, key)}, 202)

    @app.delete("/api/events/{number}")
    def withdraw_event(number: int, request: Request) -> Response:
        _authorise(request, token)
        with _refusals(daemon):
            return JSONResponse({"id": number, "withdrawn": True}, 200 if daemon.inbox.withdraw(number) else 202)

    @app.get("/")
    def page() -> Response:
        return HTMLResponse(
            live_page(daemon.snapshot, daemon.is_finished), headers={"Content-Security-Policy": OWN_ORIGIN_ONLY}
        )

    @app.get("/static/plotly.js")
    def plotly() -> Response:
        return Response(plotly_script(), media_type="text/javascript", headers={"Cache-Control": "max-age=3600"})

    @app.get("/static/live.js")
    def script() -> Response:
        return Response(
            "".join((WEB / name).read_text("utf-8") for name in ("draw.js", "live.js")), media_type="text/javascript"
        )

    return app


def _authorise(request: Request, token: str | None) -> None:
    if not token:
        raise HTTPException(403, "Writes are off. Start the daemon with LOTLOOP_TOKEN set to turn them on.")
    scheme, _, given = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not hmac.compare_digest(given.strip().encode("latin-1"), token.encode()):
        raise HTTPException(
            401, "Send the daemon's token as: Authorization: Bearer TOKEN", {"WWW-Authenticate": "Bearer"}
        )


async def _body(request: Request) -> bytes:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > limits.EVENT_BYTES:
            raise HTTPException(413, f"An event may have at most {limits.EVENT_BYTES:,} bytes.")
    return body


def _key(request: Request) -> str | None:
    key = request.headers.get("idempotency-key")
    if key is not None and not 0 < len(key) <= limits.EVENT_KEY:
        raise HTTPException(422, f"An Idempotency-Key has 1 to {limits.EVENT_KEY} characters. A UUID does well.")
    return key


def _withdrawal(stored: Stored) -> dict[str, Any]:
    return {"withdrawn": True, "undone_in": stored.undone_in} if stored.withdrawn else {}


@contextmanager
def _refusals(daemon: Daemon) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        found = (
            f"{'.'.join(map(str, detail['loc'][1:])) or 'the body'}: {detail['msg']}" for detail in error.errors()[:10]
        )
        raise HTTPException(422, "; ".join(found)) from None
    except InputError as error:
        raise HTTPException(422, str(error).replace(f"{daemon.snapshot.scenario.document.source}, ", "")) from None
    except NoSuchEvent:
        raise HTTPException(404, "There is no such event. GET /api/events lists them.") from None
    except TooLate as reason:
        raise HTTPException(409, str(reason)) from None
    except TooManyEvents:
        raise HTTPException(
            429, f"{limits.PENDING_EVENTS:,} events are waiting already. Try again after the next cycle."
        ) from None
    except StoreError as error:
        logging.getLogger("lotloop").error("%s", error)
        raise HTTPException(507, "That could not be stored, and will not be done.") from None
