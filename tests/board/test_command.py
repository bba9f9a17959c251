"""`fuelroute board`, as a process."""

import os
import re
import signal
import socket

import httpx
import pytest

from tests.cli.commands import fuelroute, read_until, road_workspace, start


def test_another_host_is_refused_without_a_password(tmp_path, monkeypatch):
    monkeypatch.setenv("FUELROUTE_BOARD_PASSWORD", "")
    result = fuelroute(road_workspace(tmp_path), "board", "--host", "0.0.0.0")
    assert result.exit_code == 2
    assert "Set the environment variable FUELROUTE_BOARD_PASSWORD" in result.stderr


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        result = fuelroute(road_workspace(tmp_path), "board", "--port", port)
    assert result.exit_code == 1
    assert f"Port {port} is in use" in result.stderr and "--port" in result.stderr


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_it_says_where_it_is_takes_its_password_and_stops_cleanly(tmp_path, ending):
    environment = os.environ | {"FUELROUTE_BOARD_PASSWORD": "seven pumps"}
    with start(road_workspace(tmp_path), "board", "--port", 0, env=environment) as board:
        try:
            said = read_until(board, "http://")
            address = re.findall(r"http://127.0.0.1:\d+", said)[0]
            with httpx.Client(base_url=address, trust_env=False, timeout=300) as browser:
                assert browser.get("/", auth=("ann", "six pumps")).status_code == 401
                assert browser.get("/", auth=("ann", "seven pumps")).status_code == 200
                assert browser.post("/", content=iter([b" " * 500_000] * 5)).status_code == 413
        finally:
            board.send_signal(ending)
        said += board.stdout.read()
    assert board.returncode == 0
    assert re.findall(r"(?m)^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d (.*)", said)[1:] == [
        "warning: Wrong password from 127.0.0.1.",
        "Stopped.",
    ]
    assert len(said.splitlines()) == 3
