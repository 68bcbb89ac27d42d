"""The web application, and its routes for reading."""

from __future__ import annotations

import json
from typing import Any

from fastapi import APIRouter, Depends, FastAPI, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse, JSONResponse
from prometheus_client import generate_latest

from lotloop.daemon.access import Access
from lotloop.daemon.daemon import Daemon
from lotloop.daemon.live import ControlRoom
from lotloop.daemon.metrics import registry
from lotloop.daemon.previews import Previews
from lotloop.daemon.store import Stored
from lotloop.daemon.writes import NEEDS_TOKEN, components, writes
from lotloop.reports import tables
from lotloop.reports.page import marked
from lotloop.results.plan import plan_data
from lotloop.serving.hosts import HostCheck
from lotloop.serving.server import page_response, scripts
from lotloop.versions import versions


def application(daemon: Daemon, previews: Previews, access: Access) -> FastAPI:
    app = FastAPI(title="Lotloop", version=versions()["lotloop"], docs_url=None, redoc_url=None)
    app.add_middleware(HostCheck, accepts=access.accepts_host)
    app.include_router(scripts())
    app.include_router(_monitoring(daemon))
    app.include_router(_reads(daemon, previews, access))
    app.include_router(_control_room(daemon, access))
    app.include_router(writes(daemon, previews, access))
    described = app.openapi()
    described["components"] = components() | {"schemas": described["components"]["schemas"] | components()["schemas"]}
    if not access.is_on_loopback:
        for path, methods in described["paths"].items():
            if path.startswith("/api/") and "get" in methods:
                methods["get"] |= NEEDS_TOKEN
    return app


def _monitoring(daemon: Daemon) -> APIRouter:
    """Return the routes for probes and Prometheus. They show no plan, and never need the token."""
    router, metrics = APIRouter(), registry(daemon)

    @router.get("/healthz")
    async def healthz() -> Response:
        """200 while the daemon runs."""
        return JSONResponse({"status": "ok"})

    @router.get("/readyz")
    async def readyz() -> Response:
        """200 while it has a plan that is not stale."""
        snapshot = daemon.snapshot
        is_ready = snapshot.checkpoint.state.issued is not None and not snapshot.is_stale and not daemon.stop.is_set()
        said = {"ready": is_ready, "finished": daemon.is_finished, "stale": snapshot.is_stale}
        return JSONResponse(said, 200 if is_ready else 503)

    @router.get("/metrics")
    async def scrape() -> Response:
        """The metrics, for Prometheus."""
        return Response(generate_latest(metrics), media_type="text/plain; version=0.0.4; charset=utf-8")

    return router


def _reads(daemon: Daemon, previews: Previews, access: Access) -> APIRouter:
    """Return the routes that give the plant's data."""
    router = APIRouter(prefix="/api", dependencies=[Depends(access.check_reader)])

    @router.get("/summary")
    async def summary() -> Response:
        """As `lotloop run --json`, so far."""
        scenario, checkpoint, _ = daemon.snapshot
        return JSONResponse(marked(scenario, checkpoint.summary(scenario)))

    @router.get("/plan")
    def plan() -> Response:
        """As `lotloop plan --json`, for the latest plan."""
        checkpoint = daemon.snapshot.checkpoint
        if (issued := checkpoint.state.issued) is None:
            raise HTTPException(503, "The first plan is still being made.")
        dated = {"made_in": issued.made_in, "frozen_until": issued.frozen_until}
        return JSONResponse(
            plan_data(daemon.snapshot.scenario, issued.plan) | {"seconds": checkpoint.last_solve_seconds} | dated
        )

    @router.get("/history")
    def history() -> Response:
        """The stored periods, costs and purchases, and the transfers where there are sites."""
        scenario = daemon.snapshot.scenario
        periods = [past.period for past in daemon.store.history()]
        orders = [order for period in periods for order in period.purchases]
        found = {"periods": tables.periods(scenario, periods), "costs": tables.costs(periods)}
        found["purchases"] = tables.purchases(scenario, orders)
        found |= {"transfers": tables.transfers(scenario, orders)} if scenario.sites else {}
        return JSONResponse({key: own.dated(scenario.dates).records() for key, own in found.items()})

    @router.get("/events")
    def events() -> Response:
        """The stored events."""
        stored = daemon.store.events()
        return JSONResponse(
            {
                "events": [
                    {"id": e.id, "applied_in": e.applied_in, **_withdrawal(e), **json.loads(e.json)} for e in stored
                ]
            }
        )

    @router.get("/previews/{number}")
    def preview(number: int) -> Response:
        """202 while it runs. Then `with`, `without` and `difference`, each with means and 95% intervals."""
        if (found := previews.get(number)) is None:
            raise HTTPException(404, "There is no such preview. Only the latest are kept, and none past a restart.")
        if found.has_failed:
            raise HTTPException(500, "The preview failed. The daemon's log says why.")
        data = found.data()
        return JSONResponse(data, 200 if "difference" in data else 202)

    return router


def _control_room(daemon: Daemon, access: Access) -> APIRouter:
    """Return the routes of the page and of what it shows."""
    router, room = APIRouter(), ControlRoom(daemon, takes_writes=bool(access.token))

    @router.get("/", response_class=HTMLResponse)
    async def page(request: Request) -> Response:
        """The control room. Where reading needs the token and it is not sent, a page that asks for it."""
        data = {"kind": "room", "title": "Control room", "has_token": bool(access.token), "room": None}
        try:
            await access.check_reader(request)
        except HTTPException as refusal:
            return page_response(data | {"refusal": refusal.detail}, refusal.status_code, refusal.headers)
        return page_response(data | {"room": await run_in_threadpool(room.data)})

    @router.get("/room.json", dependencies=[Depends(access.check_reader)], include_in_schema=False)
    def update(shown: str = "") -> Response:
        return JSONResponse(room.data(shown), headers={"Cache-Control": "no-store"})

    return router


def _withdrawal(stored: Stored) -> dict[str, Any]:
    return {"withdrawn": True, "undone_in": stored.undone_in} if stored.withdrawn else {}
