"""The web application: the board's routes, its static files and the reports, behind the guards."""

from collections.abc import Sequence
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from connectors.report.folder import is_report_file
from connectors.workspace import Workspace
from flows.board.desk import Desk
from fuelroute.board.failures import with_plain_failures
from fuelroute.board.guards import guarded, is_loopback, with_safe_headers
from fuelroute.board.login import PASSWORD_VARIABLE, Login
from fuelroute.board.routes import routes
from models.errors import InputRefused

STATIC_FOLDER = Path(__file__).with_name("static")
# Not from `mimetypes`, which on Windows can say that a module is plain text.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".html": "text/html",
    ".geojson": "application/geo+json",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
# A report is one file. Its own policy applies too, and allows only the script that it came with.
_REPORT_POLICY = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'; "
    "form-action 'none'; frame-ancestors 'none'"
)
_NO_SUCH_FILE = "There is no such file. A day's report is written when its plan is published."


def create_app(
    workspace: Workspace, host: str = "127.0.0.1", password: str | None = None
) -> Starlette:
    """`host` is where it will listen. Its `state.desk` is the desk that it works on."""
    require_password_for(host, password)
    desk = Desk(workspace)
    app = app_of(routes(desk), workspace, Login(password) if password else None)
    app.state.desk = desk
    return app


def require_password_for(host: str, password: str | None) -> None:
    if not password and not is_loopback(host):
        raise InputRefused(
            f"Other machines could reach a board on {host or 'every address'}, so it needs a "
            f"password. Set the environment variable {PASSWORD_VARIABLE}."
        )


def app_of(pages: Sequence[BaseRoute], workspace: Workspace, login: Login | None) -> Starlette:
    def static_file(request: Request) -> Response:
        return _file_in(STATIC_FOLDER, request.path_params["name"])

    def report_file(request: Request) -> Response:
        day, name = request.path_params["day"], request.path_params["name"]
        if not is_report_file(name):
            raise HTTPException(404, _NO_SUCH_FILE)
        response = _file_in(workspace.reports, f"{day}/{name}")
        response.headers["content-security-policy"] = _REPORT_POLICY
        return response

    files = [Route("/static/{name:path}", static_file), Route("/reports/{day}/{name}", report_file)]
    app = Starlette(
        routes=[*pages, *files],
        middleware=[
            Middleware(with_safe_headers),
            Middleware(with_plain_failures, workspace.settings.units),
            Middleware(guarded, login),
        ],
    )
    # A redirect would name an address, which is wrong under a proxy's path.
    app.router.redirect_slashes = False
    return app


def _file_in(folder: Path, name: str) -> Response:
    """Read whole, so that a replan can replace the file meanwhile."""
    # Before the disk is asked: on Windows, a name can be that of another machine's share.
    if all(part not in ("", "..") for part in name.split("/")) and not set(name) & set("\\:\0"):
        try:
            path = (folder / name).resolve()
            if path.is_relative_to(folder.resolve()) and path.suffix in _MEDIA_TYPES:
                return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix])
        except (OSError, RuntimeError):
            pass
    raise HTTPException(404, _NO_SUCH_FILE)
