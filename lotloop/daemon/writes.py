"""The routes that act on the plant. They always need the token."""

from __future__ import annotations

import asyncio
import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from pydantic import Field, TypeAdapter, ValidationError

from lotloop.daemon.access import Access
from lotloop.daemon.daemon import Daemon
from lotloop.daemon.events import EVENT
from lotloop.daemon.inbox import NoSuchEvent, TooLate, TooManyEvents
from lotloop.daemon.previews import QUESTION, Previews, TooManyPreviews
from lotloop.daemon.store import StoreError
from lotloop.errors import InputError
from lotloop.serving.server import body_of, invalid
from lotloop_simulator import limits
from lotloop_simulator.scenario.values import Section


class Halt(Section):
    action: Literal["pause", "step"]


class Resume(Section):
    action: Literal["resume"]
    speed: Annotated[float, Field(gt=0)] | Literal["max"] | None = None
    """Periods a second."""


CONTROL: TypeAdapter[Halt | Resume] = TypeAdapter(Annotated[Halt | Resume, Field(discriminator="action")])
BODIES: dict[str, TypeAdapter[Any]] = {"Event": EVENT, "Control": CONTROL, "Preview": QUESTION}
NEEDS_TOKEN: dict[str, Any] = {"security": [{"token": []}]}


def writes(daemon: Daemon, previews: Previews, access: Access) -> APIRouter:
    router = APIRouter(prefix="/api")

    @router.post("/events", status_code=202, openapi_extra=_takes("Event"))
    async def post_event(request: Request) -> Response:
        """Store an event for the next cycle. A retry with the same `Idempotency-Key` header changes nothing."""
        access.check_writer(request)
        key, body = _key(request), await body_of(request)
        with _refusals(daemon):
            event = EVENT.validate_json(body, strict=True)
            return JSONResponse({"id": await run_in_threadpool(daemon.inbox.accept, event, key)}, 202)

    @router.delete("/events/{number}", openapi_extra=NEEDS_TOKEN)
    def withdraw_event(number: int, request: Request) -> Response:
        """Withdraw an event. The answer is 202 where the next cycle has yet to undo it."""
        access.check_writer(request)
        with _refusals(daemon):
            return JSONResponse({"id": number, "withdrawn": True}, 200 if daemon.inbox.withdraw(number) else 202)

    @router.post("/control", openapi_extra=_takes("Control"))
    async def control(request: Request) -> Response:
        """Pause, step or resume. For the first two, the answer comes once the plant stands still."""
        access.check_writer(request)
        body, pace = await body_of(request), daemon.pace
        with _refusals(daemon):
            order = CONTROL.validate_json(body, strict=True)
            if isinstance(order, Resume):
                await run_in_threadpool(pace.resume, math.inf if order.speed == "max" else order.speed)
            else:
                await _halt(daemon, steps=int(order.action == "step"))
        said = {"paused": pace.is_paused, "speed": "max" if pace.speed == math.inf else pace.speed}
        return JSONResponse(said | {"periods": daemon.snapshot.checkpoint.totals.periods})

    @router.post("/previews", status_code=202, openapi_extra=_takes("Preview"))
    async def post_preview(request: Request) -> Response:
        """Begin to work out what an event would do. Nothing is changed."""
        access.check_writer(request)
        body = await body_of(request)
        with _refusals(daemon):
            question = QUESTION.validate_json(body, strict=True)
            arms = await run_in_threadpool(daemon.inbox.arms, question)
            return JSONResponse({"id": previews.begin(arms, question, daemon.inbox.last_period)}, 202)

    return router


async def _halt(daemon: Daemon, steps: int) -> None:
    if steps and daemon.is_finished:
        raise TooLate("The run is finished, so no cycle is left.")
    awaited = await run_in_threadpool(daemon.pace.pause, steps)
    while daemon.pace.stored < awaited and not daemon.is_finished:
        if daemon.stop.is_set():
            raise HTTPException(503, "The daemon is stopping, and that cycle was not stored.")
        await asyncio.sleep(0.01)


def _takes(name: str) -> dict[str, Any]:
    """Bodies are read by hand, after the token and up to a size, so FastAPI cannot describe them."""
    content = {"application/json": {"schema": {"$ref": f"#/components/schemas/{name}"}}}
    return NEEDS_TOKEN | {"requestBody": {"required": True, "content": content}}


def components() -> dict[str, Any]:
    """What the routes' descriptions refer to."""
    schemas: dict[str, Any] = {}
    for name, adapter in BODIES.items():
        schema = adapter.json_schema(ref_template="#/components/schemas/{model}")
        schemas |= schema.pop("$defs") | {name: schema}
    return {"schemas": schemas, "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}}


def _key(request: Request) -> str | None:
    key = request.headers.get("idempotency-key")
    if key is not None and not 0 < len(key) <= limits.EVENT_KEY:
        raise HTTPException(422, f"An Idempotency-Key has 1 to {limits.EVENT_KEY} characters. A UUID does well.")
    return key


@contextmanager
def _refusals(daemon: Daemon) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise invalid(error) from None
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
    except TooManyPreviews:
        raise HTTPException(429, f"{limits.PREVIEWS} previews are under way already. Wait for one to end.") from None
    except StoreError as error:
        logging.getLogger("lotloop").error("%s", error)
        raise HTTPException(507, "That could not be stored, and will not be done.") from None
