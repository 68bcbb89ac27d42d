"""Who may read the plant, and who may change it.

The token travels in a header, which no other site can make a browser send.
"""

from __future__ import annotations

import hmac
from dataclasses import dataclass

from fastapi import HTTPException, Request

from lotloop.serving.hosts import is_loopback_address, is_loopback_host


@dataclass(frozen=True)
class Access:
    token: str  # empty if none is set
    address: str  # on which the daemon listens
    name: str = "localhost"  # by which that address was asked for

    @property
    def is_on_loopback(self) -> bool:
        return is_loopback_address(self.address)

    def accepts_host(self, header: str) -> bool:
        """Return whether a request with this `Host` is answered."""
        return not self.is_on_loopback or is_loopback_host(header, self.name)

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
