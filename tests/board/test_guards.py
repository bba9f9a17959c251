"""The guards, around routes of the tests' own."""

import base64

import pytest
from pydantic import TypeAdapter
from starlette.responses import JSONResponse
from starlette.routing import Route
from starlette.testclient import TestClient

from connectors.workspace import Workspace
from fuelroute.board import app as board_app
from fuelroute.board.guards import MAX_BODY_BYTES
from fuelroute.board.login import FREE_GUESSES, SECONDS_PER_GUESS, Login
from fuelroute.terminal.log import dated_log
from models.errors import Cancelled, InputRefused, TransientFailure
from models.messages import worded

HERE = "http://127.0.0.1:4280"
PASSWORD = "città: 7 pompe"
FAILURES = {
    "refused": InputRefused(worded("S1 orders {:, litres}.", 3785), "Use `allow_partial`."),
    "stopped": Cancelled("It was stopped."),
    "busy": TransientFailure("The warehouse is held."),
    "disk": OSError(28, "No space left on device"),
    "bug": KeyError("inner detail"),
    "forged": ValueError("S1\n2026-01-05 06:00:00 Published\x1b[2J"),
}


async def echo(request):
    return JSONResponse(TypeAdapter(list[int]).validate_python(await request.json()))


def fail(request):
    raise FAILURES[request.path_params["kind"]]


ROUTES = [
    Route("/", lambda _: JSONResponse("days")),
    Route("/echo", echo, methods=["POST"]),
    Route("/fail/{kind}", fail),
]


@pytest.fixture
def workspace(tmp_path):
    (tmp_path / "fuelroute.toml").write_text('display_units = "us"')
    return Workspace.open(tmp_path)


@pytest.fixture
def browser(workspace):
    return TestClient(board_app.app_of(ROUTES, workspace, None), HERE)


def signed(password):
    return {"authorization": f"Basic {base64.b64encode(f'ann:{password}'.encode()).decode()}"}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"host": "localhost:4280"}, 200),
        ({"host": "[::1]:9000"}, 200),
        ({"host": "board.example"}, 403),
        ({"host": "127.0.0.1.example:4280"}, 403),
        ({"host": "[::1"}, 403),
        ({"x-forwarded-for": "192.0.2.7"}, 403),
    ],
)
def test_with_no_password_it_answers_only_this_machine(browser, headers, status):
    answer = browser.get("/", headers=headers)
    assert answer.status_code == status
    assert ("FUELROUTE_BOARD_PASSWORD" in answer.text) == (status == 403)


@pytest.mark.parametrize(
    ("origin", "status"),
    [(HERE, 200), ("http://127.0.0.1:8000", 403), ("https://other.example", 403), ("null", 403)],
)
def test_only_its_own_page_changes_anything(browser, origin, status):
    assert browser.post("/echo", json=[1], headers={"origin": origin}).status_code == status


def test_a_form_is_not_taken_for_json(browser):
    answer = browser.post("/echo", content="[1]", headers={"content-type": "text/plain"})
    assert answer.status_code == 415


@pytest.mark.parametrize("sent", [bytes, lambda body: iter([body[:9], body[9:]])])
def test_a_request_has_a_size_limit_whether_or_not_it_is_chunked(browser, sent):
    def post(size):
        body = sent(b"[1]".ljust(size))
        return browser.post("/echo", content=body, headers={"content-type": "application/json"})

    assert post(MAX_BODY_BYTES).json() == [1]
    assert post(MAX_BODY_BYTES + 1).status_code == 413


@pytest.mark.parametrize("body", [b"[1", b'["one"]', b'"\xff"', b""])
def test_a_request_that_cannot_be_read_is_told_so(browser, body):
    answer = browser.post("/echo", content=body, headers={"content-type": "application/json"})
    assert answer.status_code == 400
    assert answer.text == "The board could not read that request. Reload the page."


@pytest.mark.parametrize(
    ("kind", "status", "words"),
    [
        ("refused", 422, 'S1 orders 1,000 gallons.\nUse "'),
        ("stopped", 409, "It was stopped."),
        ("busy", 503, "The warehouse is held."),
        ("disk", 503, "No space left on device. Check"),
        ("bug", 500, "Something went wrong."),
    ],
)
def test_a_failure_is_told_in_plain_words(browser, caplog, kind, status, words):
    answer = browser.get(f"/fail/{kind}")
    assert (answer.status_code, answer.text[: len(words)]) == (status, words)
    assert "`" not in answer.text and "inner detail" not in answer.text
    assert bool(caplog.text) == (status >= 500)


def test_users_text_cannot_pass_for_a_line_of_the_log(browser, capsys):
    with dated_log() as log:
        log.info("Entered %s", FAILURES["forged"])
        browser.get("/fail/forged")
    said = capsys.readouterr().out
    entry, error = (line for line in said.splitlines() if not line.startswith(" "))
    assert entry[20:] == r"Entered S1\n2026-01-05 06:00:00 Published\x1b[2J"
    assert error[20:] == "error: GET /fail/forged failed."
    assert "Traceback" in said and "\x1b" not in said


@pytest.mark.parametrize("path", ["/", "/nowhere", "/fail/bug"])
def test_every_answer_has_the_safe_headers(browser, path):
    for host in ("localhost", "board.example"):
        headers = browser.get(path, headers={"host": host}).headers
        assert headers["x-content-type-options"] == "nosniff"
        assert "frame-ancestors 'none'" in headers["content-security-policy"]
        assert "unsafe" not in headers["content-security-policy"]


def test_of_the_workspace_only_the_reports_own_files_are_served(browser, workspace):
    day = workspace.reports / "2026-01-05"
    day.mkdir(parents=True)
    for path in (day / "index.html", day / "notes.html", workspace.root / "index.html"):
        path.write_text(path.parent.name)
    (day / "refused.html").symlink_to(workspace.root / "index.html")
    (workspace.reports / "2026-01-06").symlink_to(workspace.root)

    page = browser.get("/reports/2026-01-05/index.html")
    assert (page.text, page.headers["content-type"]) == ("2026-01-05", "text/html; charset=utf-8")
    assert "style-src 'unsafe-inline'" in page.headers["content-security-policy"]
    assert "frame-ancestors 'none'" in page.headers["content-security-policy"]
    for path in (
        *("", "2026-01-05", "2026-01-05/", "2026-01-05/notes.html", "2026-01-05/dispatch.xlsx"),
        *("2026-01-05/refused.html", "2026-01-06/index.html", "%2e%2e/index.html"),
        *("%00/index.html", f"{'9' * 300}/index.html"),
    ):
        assert browser.get(f"/reports/{path}").status_code == 404, path


def test_static_files_come_only_from_their_folder(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(board_app, "STATIC_FOLDER", tmp_path / "static")
    (tmp_path / "static").mkdir()
    for path in ("static/main.js", "other.js"):
        (tmp_path / path).write_text("export {};")
    assert browser.get("/static/main.js").headers["content-type"].startswith("text/javascript")
    for path in ("", "%2e%2e/other.js", tmp_path / "other.js"):
        assert browser.get(f"/static/{path}").status_code == 404, path


@pytest.mark.parametrize("host", ["0.0.0.0", "", "::", "depot.example"])
def test_an_app_for_other_machines_needs_a_password(workspace, host):
    with pytest.raises(InputRefused, match="FUELROUTE_BOARD_PASSWORD"):
        board_app.create_app(workspace, host, "")


@pytest.mark.parametrize("path", ["/", "/static/main.js", "/reports/2026-01-05/index.html"])
def test_a_password_that_is_set_is_needed_on_loopback_too(workspace, path):
    browser = TestClient(board_app.app_of(ROUTES, workspace, Login(PASSWORD)), HERE)
    for headers in (
        {},
        signed("città"),
        {"authorization": "Basic ="},
        {"cookie": "fuelroute_board="},
    ):
        answer = browser.get(path, headers=headers)
        assert answer.status_code == 401
        assert answer.headers["www-authenticate"].startswith("Basic")


def test_with_a_password_it_works_under_a_proxys_name(workspace):
    there = "https://depot.example:8443"
    browser = TestClient(board_app.app_of(ROUTES, workspace, Login(PASSWORD)), there)
    cookie = browser.get("/", headers=signed(PASSWORD)).headers["set-cookie"]
    assert cookie.endswith("HttpOnly; SameSite=Strict; Secure")
    assert browser.post("/echo", json=[1], headers={"origin": there}).json() == [1]
    other = {"origin": "https://other.example", **signed(PASSWORD)}
    assert browser.post("/echo", json=[1], headers=other).status_code == 403


def test_wrong_passwords_are_slowed_and_lock_nobody_else_out(workspace):
    now = 0
    app = board_app.app_of(ROUTES, workspace, Login(PASSWORD, lambda: now))
    colleague, forgetful = TestClient(app, HERE), TestClient(app, HERE)
    at_home = TestClient(app, HERE, client=("192.0.2.7", 50_000))

    def tried(browser, password):
        return browser.get("/", headers=signed(password)).status_code

    assert tried(colleague, PASSWORD) == 200
    assert {tried(forgetful, "wrong") for _ in range(FREE_GUESSES)} == {401}
    assert (tried(forgetful, "wrong"), tried(forgetful, PASSWORD)) == (429, 429)
    assert (tried(colleague, PASSWORD), tried(at_home, PASSWORD)) == (200, 200)
    now += SECONDS_PER_GUESS
    assert (tried(forgetful, "wrong"), tried(forgetful, "wrong")) == (401, 429)
    now += SECONDS_PER_GUESS
    assert tried(forgetful, PASSWORD) == 200
