"""The real OSRM and Valhalla servers on loopback, as .ci/install-routers installs them."""

import json
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import httpx

from tests.programs import missing
from tests.stand_in import free_port

ROUTERS = Path(__file__).parents[3] / ".tools" / "routers"
TO_PBF = """
import osmium, sys
with osmium.SimpleWriter(sys.argv[2]) as writer:
    for item in osmium.FileProcessor(sys.argv[1]):
        writer.add(item)
"""


def to_pbf(xml_map):
    pbf = xml_map.with_suffix(".osm.pbf")
    _run(_installed("bin/python"), "-c", TO_PBF, xml_map, pbf)
    return pbf


@contextmanager
def osrm_server(pbf, *options):
    """Yields the URL. The graph is written beside the map."""
    osrm = _installed("lib/*/site-packages/osrm")
    graph = pbf.with_name(pbf.name.replace(".osm.pbf", ".osrm"))
    _run(osrm / "bin/osrm-extract", "-t1", "-p", osrm / "share/profiles/car.lua", pbf)
    _run(osrm / "bin/osrm-contract", "-t1", graph)
    port = free_port()
    command = [osrm / "bin/osrm-routed", graph, "-t1", "--ip", "127.0.0.1", "--port", str(port)]
    with _serving([*command, *options], port) as url:
        yield url


@contextmanager
def valhalla_server(pbf):
    """Yields the URL. The server has Valhalla's default limits."""
    programs = _installed("lib/*/site-packages/valhalla") / "bin"
    port = free_port()
    # A short folder, since the paths of Unix sockets are limited to about 100 characters.
    with tempfile.TemporaryDirectory() as folder:
        config = json.loads(_run(_installed("bin/valhalla_build_config")))
        config["mjolnir"] |= {"tile_dir": f"{folder}/tiles", "concurrency": 1}
        for key in ("tile_extract", "traffic_extract", "admin", "timezone", "landmarks"):
            config["mjolnir"].pop(key, None)
        config["httpd"]["service"] |= {
            "listen": f"tcp://127.0.0.1:{port}",
            "loopback": f"ipc://{folder}/loopback",
            "interrupt": f"ipc://{folder}/interrupt",
        }
        for stage in ("loki", "thor", "odin", "meili"):
            config[stage]["service"]["proxy"] = f"ipc://{folder}/{stage}"
        config.pop("statsd", None)
        path = Path(folder) / "valhalla.json"
        path.write_text(json.dumps(config))
        _run(programs / "valhalla_build_tiles", "-c", path, pbf)
        with _serving([programs / "valhalla_service", path, "1"], port) as url:
            yield url


def _installed(pattern):
    found = next(ROUTERS.glob(pattern), None)
    return found or missing("The road routers are not installed. Run .ci/install-routers.")


def _run(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def _serving(command, port):
    url = f"http://127.0.0.1:{port}"
    server = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        while not _answers(url):
            assert server.poll() is None, f"{command[0].name} stopped as it started"
            time.sleep(0.1)
        yield url
    finally:
        server.kill()
        server.wait()


def _answers(url):
    try:
        return bool(httpx.get(f"{url}/status", timeout=60, trust_env=False))
    except httpx.ConnectError:
        return False
