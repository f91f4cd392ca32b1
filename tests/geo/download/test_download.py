import json
import subprocess
import threading
import time
from dataclasses import replace
from types import SimpleNamespace
from xml.etree import ElementTree

import osmium
import pytest

from geo.download import area_around, download_roads, manners, roads
from geo.download.area import size, statements
from geo.errors import InputError, Stopped
from geo.layers import layer_from_points
from geo.roads import place_counts, read_roads
from geo.roads.packing import digest
from tests.geo.damage import DAMAGE, damage_files
from tests.geo.download.overpass import BOUNDS, answer, database, query_of, town
from tests.loopback import STALL, Reply, dead_server, web_server

pytestmark = pytest.mark.usefixtures("empty_cache")
NOW = {"Retry-After": "0"}


@pytest.fixture
def pauses(monkeypatch):
    """What the download sleeps, where it runs in this process."""
    slept = []
    clock = SimpleNamespace(monotonic=time.monotonic, sleep=slept.append)
    monkeypatch.setattr("geo.download.child.time", clock)
    return slept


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

    def run(order, host, progress):
        try:
            Download(tmp_path, **order).run()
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
    busy = Reply(status=503, headers={"Retry-After": "1"})
    with web_server(busy, Reply(status=504, headers=NOW), answer(town()[::-1] * 2)) as server:
        path = download_roads(BOUNDS, f"{server.url}/api", progress=lambda stage, _: stages.append(stage))
        path.write_bytes(b"damaged")
        assert download_roads(BOUNDS, f"{server.url}/api/interpreter") == path
    assert contents(path) == [(item["type"][0], item["id"], item.get("tags", {})) for item in town()]
    assert any("is busy" in stage for stage in stages)
    assert len(children) == 1
    assert [request.path for request in server.requests] == ["/api/interpreter"] * 3
    assert server.requests[0].headers["User-Agent"].startswith("Depotwise")
    assert 'way["highway"](50.000000,10.000000,50.020000,10.020000)' in query_of(server.requests[0])


@pytest.mark.usefixtures("no_child", "pauses")
@pytest.mark.parametrize(
    ("reply", "message", "requests"),
    [
        (Reply(status=429, headers=NOW), "too busy .HTTP 429", 4),
        (Reply(status=504, headers=NOW), "too busy .HTTP 504", 4),
        (Reply(status=429, headers={"Retry-After": "3600"}), "too busy", 1),
        (Reply(status=406), "has blocked this computer .*406", 1),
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
    assert all(path.stat().st_size < 100 for path in empty_cache.rglob("*") if path.is_file())


@pytest.mark.usefixtures("no_child")
@pytest.mark.parametrize(
    ("headers", "pause"),
    [
        ({}, 30),
        (NOW, 30),
        ({"Retry-After": "Fri, 31 Dec 1999 23:59:59 GMT"}, 30),
        ({"Retry-After": "45"}, 45),
    ],
)
def test_too_many_requests_mean_a_pause_of_at_least_30_seconds(pauses, headers, pause):
    with web_server(Reply(status=429, headers=headers), answer()) as server:
        download_roads(BOUNDS, server.url)
    assert pauses == [pause]


@pytest.mark.usefixtures("no_child")
def test_the_pause_also_binds_the_next_download(pauses):
    with web_server(Reply(status=429), answer()) as server:
        with pytest.raises(InputError, match="too busy"):
            download_roads(BOUNDS, server.url, deadline=2)
        with pytest.raises(InputError, match="left alone"):
            download_roads(BOUNDS, server.url, deadline=2)
        assert (len(server.requests), pauses) == (1, [])
        download_roads(BOUNDS, server.url)
    assert len(pauses) == 1 and 0 < pauses[0] <= 30


def test_a_server_gets_one_request_at_a_time():
    waiting, events = threading.Event(), []

    def second():
        with manners.turn("server", waiting.set):
            events.append("second")

    with manners.turn("server", pytest.fail), manners.turn("another server", pytest.fail):
        (thread := threading.Thread(target=second)).start()
        assert waiting.wait(60)
        events.append("first")
    thread.join()
    assert events == ["first", "second"]


@pytest.mark.usefixtures("no_child")
@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_download_is_fetched_again_and_kept(empty_cache, damage):
    with web_server(answer()) as server:
        whole = download_roads(BOUNDS, server.url).read_bytes()
        damage_files(empty_cache, damage)
        assert [download_roads(BOUNDS, server.url).read_bytes() for _ in range(2)] == [whole] * 2
    assert len(server.requests) == 2


@pytest.mark.usefixtures("no_child")
def test_ferries_and_the_tags_of_nodes_come_too_and_an_older_download_is_not_reused(monkeypatch):
    elements = [*town(), {"type": "way", "id": 50, "nodes": [1, 9], "tags": {"route": "ferry"}}]
    elements[4]["tags"] = {"highway": "traffic_signals"}
    with web_server(database(elements)) as server:
        with monkeypatch.context() as earlier:
            earlier.setattr("geo.download.area._ALWAYS", ('way["highway"]',))
            download_roads(BOUNDS, server.url)
        found = contents(download_roads(BOUNDS, server.url))
    assert ("w", 50, {"route": "ferry"}) in found and ("n", 5, {"highway": "traffic_signals"}) in found


@pytest.mark.usefixtures("no_child")
def test_a_server_that_falls_silent_is_given_up():
    with web_server(STALL) as server, pytest.raises(InputError, match="broke off"):
        download_roads(BOUNDS, server.url, deadline=0.3)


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


def furnished_town():
    """With a house, a lake with no tags of its own, places, and a fence that nothing needs."""
    corners = [(10.007, 50.007), (10.008, 50.007), (10.008, 50.008), (10.007, 50.008)]
    points = [{}] * 4 + [
        {"highway": "bus_stop"},
        {"railway": "tram_stop"},
        {"place": "village", "name": "Au"},
        {"addr:housenumber": "1"},
        {"tourism": "hotel", "addr:housenumber": "2"},
    ]
    outlines = [{"building": "yes"}, {}, {"landuse": "forest"}, {"waterway": "river"}, {"barrier": "fence"}]
    lake = {"type": "multipolygon", "natural": "water"}
    return [
        *town(),
        *(
            {"type": "node", "id": 20 + n, "lon": corners[n % 4][0], "lat": corners[n % 4][1], "tags": tags}
            for n, tags in enumerate(points)
        ),
        *(
            {"type": "way", "id": 20 + n, "nodes": [20, 21, 22, 23, 20], "tags": tags}
            for n, tags in enumerate(outlines)
        ),
        {"type": "relation", "id": 2, "members": [{"type": "way", "ref": 21, "role": "outer"}], "tags": lake},
    ]


def as_xml(elements, path):
    root = ElementTree.Element("osm", version="0.6")
    for item in sorted(elements, key=lambda item: "nwr".index(item["type"][0])):
        facts = {name: str(item[name]) for name in ("id", "lon", "lat") if name in item}
        children = [("nd", {"ref": node}) for node in item.get("nodes", ())]
        children += [("member", member) for member in item.get("members", ())]
        children += [("tag", {"k": key, "v": value}) for key, value in item.get("tags", {}).items()]
        element = ElementTree.SubElement(root, item["type"], facts)
        for tag, values in children:
            ElementTree.SubElement(element, tag, {name: str(value) for name, value in values.items()})
    ElementTree.ElementTree(root).write(path, encoding="utf-8")
    return path


def elements_of(path):
    kinds = {"n": "node", "w": "way", "r": "relation"}
    for item in osmium.FileProcessor(path):
        element = {"type": kinds[item.type_str()], "id": item.id, "tags": dict(item.tags)}
        if item.is_node():
            yield element | {"lon": item.lon, "lat": item.lat}
        elif item.is_way():
            yield element | {"nodes": [node.ref for node in item.nodes]}
        else:
            yield element | {
                "members": [{"type": kinds[m.type], "ref": m.ref, "role": m.role} for m in item.members]
            }


def downloaded(elements, bounds):
    with web_server(database(elements)) as server:
        return read_roads(download_roads(bounds, server.url))


def assert_same(first, second):
    assert digest(replace(first, source="").to_values()) == digest(replace(second, source="").to_values())


@pytest.mark.usefixtures("no_child")
def test_a_download_equals_an_extract_of_the_same_area(tmp_path):
    far = [{"type": "node", "id": 90 + n, "lon": 11, "lat": 51 + n / 100} for n in range(2)]
    far.append({"type": "way", "id": 90, "nodes": [90, 91], "tags": {"highway": "primary"}})
    download = downloaded([*furnished_town(), *far], BOUNDS)
    assert_same(download, read_roads(as_xml(furnished_town(), tmp_path / "town.osm")))
    assert download.scenery.keys() == {"buildings", "parks", "rivers", "water"}
    assert (len(download.streets.barriers), len(download.streets.restrictions)) == (1, 1)
    assert place_counts(download)["addresses"] == 2


@pytest.mark.usefixtures("no_child")
def test_a_download_of_a_real_town_equals_its_extract(reference_data):
    extract = reference_data / "osm/west_oakland.osm.bz2"
    elements = list(elements_of(extract))
    lon, lat = zip(*((item["lon"], item["lat"]) for item in elements if "lon" in item), strict=True)
    assert_same(downloaded(elements, (min(lon), min(lat), max(lon), max(lat))), read_roads(extract))


@pytest.mark.usefixtures("no_child")
def test_a_wide_area_has_the_same_roads_and_places_but_no_houses_rather_than_some():
    small, wide = (downloaded(furnished_town(), bounds) for bounds in (BOUNDS, (9.9, 49.9, 10.1, 50.1)))
    assert digest(wide.streets) == digest(small.streets)
    assert place_counts(wide) == place_counts(small) | {"addresses": 0}
    assert "buildings" not in wide.scenery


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
