"""A web server in a thread of its own, its pages and scripts, and the bodies of its requests."""

from __future__ import annotations

import socket
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Literal

import uvicorn
from fastapi import APIRouter, FastAPI, HTTPException, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import ValidationError

from lotloop.reports.page import Data, as_served, script
from lotloop_simulator import limits

OWN_ORIGIN_ONLY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; form-action 'none'"


def listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (")[0].lower()
        mend = "Choose another --port" + ("." if host == "127.0.0.1" else " or --host.")
        raise OSError(f"Cannot listen on {host}, port {port}: {reason}. {mend}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms for an acknowledgement
    return listener


@contextmanager
def answering(app: FastAPI, listener: socket.socket, stop: threading.Event) -> Iterator[None]:
    """Answer requests for as long as the block lasts. If the server ends sooner, `stop` is set."""
    server = uvicorn.Server(uvicorn.Config(app, log_level="warning", access_log=False, timeout_graceful_shutdown=1))

    def answer_requests() -> None:
        try:
            server.run([listener])
        finally:
            stop.set()

    thread = threading.Thread(target=answer_requests, daemon=True)
    thread.start()
    try:
        yield
    finally:
        server.should_exit = True
        thread.join(3)


def page_response(data: Data, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    """Return a page that may load nothing from elsewhere, and that no cache keeps."""
    own = {"Content-Security-Policy": OWN_ORIGIN_ONLY, "Cache-Control": "no-store"}
    return HTMLResponse(as_served(data), status, own | dict(headers or {}))


def scripts() -> APIRouter:
    router = APIRouter()

    @router.get("/static/{name}")
    def static(name: Literal["pages.js", "plotly.js"]) -> Response:
        """The page's script, and the library that draws its charts."""
        keeping = "max-age=3600" if name == "plotly.js" else "no-cache"
        return Response(script(name), media_type="text/javascript", headers={"Cache-Control": keeping})

    return router


async def body_of(request: Request) -> bytes:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > limits.EVENT_BYTES:
            raise HTTPException(413, f"A request may have at most {limits.EVENT_BYTES:,} bytes.")
    return body


def invalid(error: ValidationError) -> HTTPException:
    """Return the refusal of a body that is one of several kinds, and is not what its kind must be."""
    faults = (f"{'.'.join(map(str, fault['loc'][1:])) or 'the body'}: {fault['msg']}" for fault in error.errors()[:10])
    return HTTPException(422, "; ".join(faults))
