"""The board's pages, and the requests that they send."""

from datetime import date
from functools import partial

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from flows.board.desk import Desk
from fuelroute.board.actions import BY_NAME, Actions, Recent
from fuelroute.board.asked import Asked
from fuelroute.board.failures import for_the_screen
from fuelroute.board.rendering import render, style_sheet


def routes(desk: Desk) -> list[Route]:
    recent: Recent = {}

    def days_page(request: Request) -> Response:
        units = desk.workspace.settings.units
        page = render(
            "days",
            days=desk.days(),
            today=desk.now().date(),
            volume=units.volume,
            words=partial(for_the_screen, units=units),
        )
        return HTMLResponse(page)

    def day_page(request: Request) -> Response:
        """The browser has the draft, so it asks for what goes in the page."""
        try:
            day = date.fromisoformat(request.path_params["day"])
        except ValueError:
            raise HTTPException(404, "There is no such day. Write it as 2026-01-05.") from None
        return HTMLResponse(render("day", day=day))

    async def answer(request: Request) -> Response:
        if not (action := BY_NAME.get(request.path_params["action"])):
            raise HTTPException(404, "The board does not know that request. Reload the page.")
        asked = Asked.model_validate_json(await request.body())
        return JSONResponse(await run_in_threadpool(lambda: action(Actions(desk, asked, recent))))

    return [
        Route("/", days_page),
        Route("/days/{day}", day_page),
        Route("/styles.css", lambda request: Response(style_sheet(), media_type="text/css")),
        Route("/api/{action}", answer, methods=["POST"]),
    ]
