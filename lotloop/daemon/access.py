"""Who may read the plant, and who may change it.

The token travels in a header, which no other site can make a browser send.
"""

from __future__ import annotations

import hmac
import re
from dataclasses import dataclass
from ipaddress import ip_address

from fastapi import HTTPException, Request
from fastapi.responses import JSONResponse
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

HOST_HEADER = re.compile(r"(?:\[(?P<ipv6>[^\]]+)\]|(?P<name>[^:]+))(?::\d*)?")


@dataclass(frozen=True)
class Access:
    token: str  # empty if none is set
    address: str  # on which the daemon listens
    name: str = "localhost"  # by which that address was asked for

    @property
    def is_on_loopback(self) -> bool:
        return _is_loopback_address(self.address)

    def accepts_host(self, header: str) -> bool:
        """Return whether a request with this `Host` is answered.

        A web page can point its own name at loopback, and the browser would then let it read the answers.
        """
        if not self.is_on_loopback:
            return True
        parts = HOST_HEADER.fullmatch(header)
        if not parts:
            return False
        host = (parts["ipv6"] or parts["name"]).lower().removesuffix(".")
        return host in ("localhost", self.name.lower()) or _is_loopback_address(host)

    async def check_reader(self, request: Request) -> None:
        """Refuse a request that may not see the plant."""
        if self.is_on_loopback:
            return
        if not self.token:
            raise HTTPException(403, "Beyond loopback, reading needs a token. Start the daemon with LOTLOOP_TOKEN set.")
        self._check_token(request)

    def check_writer(self, request: Request) -> None:
        """Refuse a request that may not change the plant."""
        if not self.token:
            raise HTTPException(403, "Writes are off. Start the daemon with LOTLOOP_TOKEN set to turn them on.")
        self._check_token(request)

    def _check_token(self, request: Request) -> None:
        scheme, _, given = request.headers.get("authorization", "").partition(" ")
        is_right = hmac.compare_digest(given.strip().encode("latin-1"), self.token.encode())
        if scheme.lower() != "bearer" or not is_right:
            advice = "Send the daemon's token as: Authorization: Bearer TOKEN"
            raise HTTPException(401, advice, {"WWW-Authenticate": "Bearer"})


class HostCheck:
    """Middleware that refuses a request for a `Host` that is not the daemon's, on every route."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self.app = app
        self.access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and not self.access.accepts_host(Headers(scope=scope).get("host", "")):
            advice = "The daemon listens on loopback, and this Host is no loopback name. Use localhost or 127.0.0.1."
            await JSONResponse({"detail": advice}, 400)(scope, receive, send)
        else:
            await self.app(scope, receive, send)


def _is_loopback_address(text: str) -> bool:
    try:
        return ip_address(text).is_loopback
    except ValueError:
        return False
