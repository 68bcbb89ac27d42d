"""The board's routes. They serve its own page, and may change with it."""

from __future__ import annotations

from fastapi import APIRouter, Depends, FastAPI, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, PlainTextResponse
from pydantic import ValidationError

from lotloop.board.access import ASK_THE_TERMINAL, Access
from lotloop.board.desk import Desk, OutOfDate
from lotloop.board.requests import REQUEST
from lotloop.errors import InputError
from lotloop.serving.hosts import HostCheck
from lotloop.serving.server import body_of, invalid, page_response, scripts

PRIVATE = {"Cache-Control": "no-store", "X-Frame-Options": "DENY", "Referrer-Policy": "same-origin"}


def application(desk: Desk, access: Access, title: str) -> FastAPI:
    app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
    app.add_middleware(HostCheck)
    router = APIRouter(dependencies=[Depends(access.check)])
    router.include_router(scripts())

    @app.get("/")
    def enter(key: str = "") -> Response:
        return access.let_in(key)

    @app.get(f"{access.path}/")
    def page(request: Request) -> Response:
        if not access.knows(request):
            return PlainTextResponse(ASK_THE_TERMINAL, 403)
        return page_response({"kind": "board", "title": title, "board": desk.state()}, headers=PRIVATE)

    @router.get("/board.json")
    def update(shown: str = "", futures: int = 0) -> Response:
        return JSONResponse(desk.state(shown, futures), headers=PRIVATE)

    @router.get("/sections.json")
    def sections() -> Response:
        return JSONResponse(desk.sections(), headers=PRIVATE)

    @router.post("/edits")
    async def edit(request: Request) -> Response:
        try:
            asked = REQUEST.validate_json(await body_of(request))
            await run_in_threadpool(desk.do, asked)
        except ValidationError as error:
            raise invalid(error) from None
        except OutOfDate:
            raise HTTPException(409, "the plan has changed since this page showed it, perhaps in another tab") from None
        except InputError as refusal:
            raise HTTPException(422, str(refusal).removesuffix(".")) from None
        except OSError as error:
            raise HTTPException(507, str(error).removesuffix(".")) from None
        return JSONResponse(await run_in_threadpool(desk.state, asked.version), headers=PRIVATE)

    app.include_router(router, prefix=access.path)
    return app
