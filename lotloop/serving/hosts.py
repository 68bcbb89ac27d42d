"""Which `Host` a server answers.

A web page can point its own name at loopback, and the browser would then let it read the answers.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from ipaddress import ip_address

from fastapi.responses import JSONResponse
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

HOST_HEADER = re.compile(r"(?:\[(?P<ipv6>[^\]]+)\]|(?P<name>[^:]+))(?::\d*)?")


def is_loopback_address(text: str) -> bool:
    try:
        return ip_address(text).is_loopback
    except ValueError:
        return False


def is_loopback_host(header: str, name: str = "localhost") -> bool:
    """Return whether a `Host` is a loopback address, `localhost`, or this further name."""
    parts = HOST_HEADER.fullmatch(header)
    if not parts:
        return False
    host = (parts["ipv6"] or parts["name"]).lower().removesuffix(".")
    return host in ("localhost", name.lower()) or is_loopback_address(host)


class HostCheck:
    """Middleware that refuses a request for a `Host` that is not the server's, on every route."""

    def __init__(self, app: ASGIApp, accepts: Callable[[str], bool] = is_loopback_host) -> None:
        self.app = app
        self.accepts = accepts

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and not self.accepts(Headers(scope=scope).get("host", "")):
            advice = "Lotloop listens on loopback, and this Host is no loopback name. Use localhost or 127.0.0.1."
            await JSONResponse({"detail": advice}, 400)(scope, receive, send)
        else:
            await self.app(scope, receive, send)
