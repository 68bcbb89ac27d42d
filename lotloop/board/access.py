"""Only the person who started the board can read or change it.

The terminal shows an address with a key, which lets one browser in. That gets a cookie for a secret path. A browser
sends a host's cookies to all of its ports, so without the path another user's server on this machine would get it too.
"""

from __future__ import annotations

import hmac
import secrets
import threading
from collections.abc import Callable

from fastapi import HTTPException, Request, Response
from fastapi.responses import PlainTextResponse, RedirectResponse

COOKIE = "lotloop-board"
ASK_THE_TERMINAL = "This board is for whoever started it. Open the last address that its terminal shows."


class Access:
    def __init__(self, origin: str, announce: Callable[[str], None]) -> None:
        self.path = f"/{secrets.token_urlsafe(16)}"
        self._origin, self._announce = origin, announce
        self._cookie = secrets.token_urlsafe(32)
        self._key = secrets.token_urlsafe(24)
        self._used_keys: list[str] = []
        self._lock = threading.Lock()

    @property
    def address(self) -> str:
        return f"{self._origin}/?key={self._key}"

    def let_in(self, key: str) -> Response:
        """Send a browser on to the board. A key that has been used does that too, but gives no cookie."""
        response = RedirectResponse(f"{self.path}/", 303, {"Cache-Control": "no-store"})
        with self._lock:
            if _is_same(key, self._key):
                self._used_keys.append(self._key)
                self._key = secrets.token_urlsafe(24)
                response.set_cookie(COOKIE, self._cookie, path=self.path, httponly=True, samesite="lax")
                self._announce(f"That address has been used. For another browser, open {self.address}")
            elif not any(_is_same(key, used) for used in self._used_keys):
                return PlainTextResponse(ASK_THE_TERMINAL, 403)
        return response

    def knows(self, request: Request) -> bool:
        return _is_same(request.cookies.get(COOKIE, ""), self._cookie)

    async def check(self, request: Request) -> None:
        """Refuse a request that has not been let in, and a change that another page has made the browser send."""
        if not self.knows(request):
            raise HTTPException(403, ASK_THE_TERMINAL)
        own_origin = f"http://{request.headers.get('host')}"
        if request.method != "GET" and request.headers.get("origin", own_origin) != own_origin:
            raise HTTPException(403, "Only the board's own page may change it.")


def _is_same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())
