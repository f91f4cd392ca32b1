import json
import subprocess
import time
from urllib.parse import parse_qs

import osmium
import pytest

from geo.download import area_around, download_roads, roads
from geo.download.area import size, statements
from geo.errors import InputError, Stopped
from geo.layers import layer_from_points
from tests.geo.download.overpass import BOUNDS, answer, town
from tests.loopback import STALL, Reply, dead_server, web_server

pytestmark = pytest.mark.usefixtures("empty_cache")
NOW = {"Retry-After": "0"}


@pytest.fixture
def children(monkeypatch):
    started, start = [], subprocess.Popen

    def noting(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", noting)
    return started


@pytest.fixture
def no_child(monkeypatch, tmp_path):
    """Runs the child's work in this process, which saves loading OSMnx for each case."""
    import socket

    from osmnx import settings

    from geo.download.child import Download, Failure

    monkeypatch.setattr(socket, "getaddrinfo", socket.getaddrinfo)  # OSMnx replaces it
    for name in [name for name in vars(settings) if not name.startswith("_")]:
        monkeypatch.setattr(settings, name, getattr(settings, name))

    def run(server, host, query, deadline, progress):
        try:
            Download(tmp_path, server, query, deadline).run()
        except Failure as failure:
            raise InputError(str(failure)) from None
        made = (tmp_path / "roads.osm.pbf").read_bytes()
        (tmp_path / "roads.osm.pbf").unlink()
        return made

    monkeypatch.setattr(roads, "_run_child", run)


def contents(path):
    return [(item.type_str(), item.id, dict(item.tags)) for item in osmium.FileProcessor(path)]


def test_a_download_outlasts_a_busy_server_reports_and_is_cached(children):
    stages = []
    busy = Reply(status=429, headers={"Retry-After": "1"})
    with web_server(busy, Reply(status=504, headers=NOW), answer(town()[::-1] * 2)) as server:
        path = download_roads(BOUNDS, f"{server.url}/api", progress=lambda stage, _: stages.append(stage))
        path.write_bytes(b"damaged")
        assert download_roads(BOUNDS, f"{server.url}/api/interpreter") == path
    assert contents(path) == [(item["type"][0], item["id"], item.get("tags", {})) for item in town()]
    assert any("is busy" in stage for stage in stages)
    assert len(children) == 1
    assert [request.path for request in server.requests] == ["/api/interpreter"] * 3
    assert server.requests[0].headers["User-Agent"].startswith("Depotwise")
    assert 'way["highway"](50.000000,10.000000,50.020000,10.020000)' in _query(server)


def _query(server):
    return parse_qs(server.requests[0].body.decode())["data"][0]


@pytest.mark.usefixtures("no_child")
@pytest.mark.parametrize(
    ("reply", "message", "requests"),
    [
        (Reply(status=429, headers=NOW), "too busy .HTTP 429", 4),
        (Reply(status=504, headers=NOW), "too busy .HTTP 504", 4),
        (Reply(status=429, headers={"Retry-After": "3600"}), "too busy", 1),
        (Reply(status=404), "refused .*404.*address", 1),
        (answer(remark="runtime error: Query timed out"), "gave up .*Query timed out", 1),
        (answer([]), "no roads there", 1),
        (answer(town()[:9]), "no roads there", 1),
        (Reply(b""), "did not send whole map data", 1),
        (Reply(b"<html>Log in</html>"), "needs a login", 1),
        (Reply(b'{"status": "ok"}'), "did not send whole map data", 1),
        (Reply(answer().body[:500], headers={"Content-Length": 9999}), "broke off", 1),
    ],
)
def test_a_failure_is_explained_and_not_cached(empty_cache, reply, message, requests):
    with web_server(reply) as server, pytest.raises(InputError, match=message):
        download_roads(BOUNDS, server.url)
    assert len(server.requests) == requests
    assert not empty_cache.exists()


def test_offline_it_says_how_to_use_an_extract():
    with dead_server() as url, pytest.raises(InputError, match=r"cannot be reached.*\.osm\.pbf.*--network"):
        download_roads(BOUNDS, url)


def test_a_stall_ends_at_the_deadline(children):
    with web_server(STALL) as server, pytest.raises(InputError, match=r"after 1\.5 s.*extract"):
        download_roads(BOUNDS, server.url, deadline=1.5)
    assert children[0].returncode is not None


def test_cancel_ends_a_request_under_way(children):
    def cancel_once_asked(stage, fraction):
        if server.requests:
            raise Stopped

    with web_server(STALL) as server, pytest.raises(Stopped):
        download_roads(BOUNDS, server.url, progress=cancel_once_asked)
    assert children[0].returncode is not None


@pytest.mark.usefixtures("no_child")
def test_an_old_download_is_renewed(monkeypatch):
    with web_server(answer()) as server:
        download_roads(BOUNDS, server.url)
        later = time.time() + 31 * 24 * 3600
        monkeypatch.setattr(time, "time", lambda: later)
        download_roads(BOUNDS, server.url)
    assert len(server.requests) == 2


@pytest.mark.usefixtures("no_child")
def test_a_real_reply_is_kept_whole(reference_data):
    body = (reference_data / "osm/hanoi_hoan_kiem_overpass.json").read_bytes()
    with web_server(Reply(body)) as server:
        path = download_roads(BOUNDS, server.url)
    sent = {(item["type"][0], item["id"]): item.get("tags", {}) for item in json.loads(body)["elements"]}
    assert {(kind, number): tags for kind, number, tags in contents(path)} == sent


def test_a_large_area_is_sent_to_an_extract_without_asking():
    with web_server(answer()) as server, pytest.raises(InputError, match=r"111 km.*stray points.*extract"):
        download_roads((10, 50, 11, 51), server.url)
    assert server.requests == []


def test_the_area_has_a_margin_and_gives_no_customer_away():
    customers = layer_from_points("customers", [10.0123, 10.0345], [50.0123, 50.0234], names=["Ada", "Bo"])
    sites = layer_from_points("sites", [10.0567], [50.0178])
    assert area_around(customers, None, sites) == (9.99, 49.99, 10.08, 50.04)
    assert min(size(area_around(sites))) >= 3
    assert "123" not in statements(area_around(customers, sites))
    with pytest.raises(InputError, match="Add customers or sites"):
        area_around(None)
