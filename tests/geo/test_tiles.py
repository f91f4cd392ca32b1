import time
from email.utils import formatdate
from types import SimpleNamespace

import pytest

from geo import tiles
from geo.errors import InputError
from geo.tiles import TileServer
from tests.geo.damage import DAMAGE, damage_files
from tests.loopback import Reply, dead_server, web_server

pytestmark = pytest.mark.usefixtures("empty_cache")
OLD, NEW = b"\x89PNG old", b"\x89PNG new"
DAY = 24 * 3600


@pytest.fixture
def clock(monkeypatch):
    """Set `clock.later` to move the tiles' time on."""
    clock = SimpleNamespace(later=0)
    clock.time = clock.monotonic = lambda: time.time() + clock.later
    monkeypatch.setattr(tiles, "time", clock)
    return clock


def source(server):
    return TileServer(server.url + "/{z}/{x}/{y}.png")


def test_only_the_tile_asked_for_is_fetched_under_our_own_name():
    with web_server(Reply(OLD)) as server:
        tiles = source(server)
        assert server.requests == []
        assert tiles.fetch(3, 9, 2) == OLD
    (request,) = server.requests
    assert request.path == "/3/1/2.png"  # the world repeats to the east
    assert request.headers["User-Agent"].startswith("Depotwise")


@pytest.mark.parametrize(
    ("headers", "life"),
    [
        ({}, 7 * DAY),
        ({"Cache-Control": "public, max-age=1000"}, 1000),
        ({"Cache-Control": "max-age=1000", "Age": "600"}, 400),
        ({"Expires": formatdate(time.time() + 20 * DAY, usegmt=True)}, 20 * DAY),
    ],
)
def test_a_tile_is_kept_as_long_as_the_server_says_or_else_a_week(clock, headers, life):
    with web_server(Reply(OLD, headers=headers), Reply(NEW)) as server:
        source(server).fetch(1, 0, 0)
        clock.later = 0.9 * life
        assert source(server).fetch(1, 0, 0) == OLD
        assert len(server.requests) == 1
        clock.later = 1.1 * life
        assert source(server).fetch(1, 0, 0) == NEW


def test_an_expired_tile_is_checked_and_not_sent_again():
    first = Reply(OLD, headers={"ETag": '"v1"', "Cache-Control": "no-cache"})
    with web_server(first, Reply(status=304)) as server:
        assert [source(server).fetch(1, 0, 0) for _ in range(3)] == [OLD] * 3
    assert [request.headers.get("If-None-Match") for request in server.requests] == [None, '"v1"']


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_tile_is_fetched_again_and_kept(empty_cache, damage):
    with web_server(Reply(OLD)) as server:
        source(server).fetch(1, 0, 0)
        damage_files(empty_cache, damage)
        assert [source(server).fetch(1, 0, 0) for _ in range(2)] == [OLD] * 2
    assert len(server.requests) == 2


def test_no_store_is_honoured(empty_cache):
    with web_server(Reply(OLD, headers={"Cache-Control": "no-store"})) as server:
        assert source(server).fetch(1, 0, 0) == OLD
    assert not empty_cache.exists()


def test_an_old_tile_serves_when_the_server_fails(clock):
    with web_server(Reply(OLD), Reply(status=500)) as server:
        source(server).fetch(1, 0, 0)
        clock.later = 100 * DAY
        assert source(server).fetch(1, 0, 0) == OLD


@pytest.mark.parametrize(
    ("reply", "message", "rest"),
    [
        (Reply(status=429, headers={"Retry-After": "600"}), "HTTP 429", 600),
        (Reply(status=403), "HTTP 403.*another server", 30),
        (Reply(b"<html>Log in to the hotel's network</html>"), "did not send a map tile", 30),
    ],
)
def test_a_server_in_trouble_is_left_alone_for_a_while(clock, reply, message, rest):
    with web_server(reply, Reply(NEW)) as server:
        tiles = source(server)
        for clock.later in (0, rest - 5):
            with pytest.raises(InputError, match=message):
                tiles.fetch(5, 1, 1)
        assert len(server.requests) == 1
        clock.later = rest + 1
        assert tiles.fetch(5, 1, 1) == NEW


def test_one_missing_tile_does_not_cost_the_others():
    with web_server(Reply(status=404), Reply(NEW)) as server:
        tiles = source(server)
        with pytest.raises(InputError, match="no map of this place"):
            tiles.fetch(5, 1, 1)
        assert tiles.fetch(5, 1, 2) == NEW


def test_offline_the_message_does_not_show_the_key():
    with dead_server() as url, pytest.raises(InputError, match="cannot be reached") as error:
        TileServer(url + "/{z}/{x}/{y}?key=private").fetch(1, 0, 0)
    assert "private" not in str(error.value)


def test_rows_counted_from_the_south():
    with web_server(Reply(OLD)) as server:
        TileServer(server.url + "/{z}/{x}/{-y}").fetch(3, 1, 2)
    assert server.requests[0].path == "/3/1/5"


@pytest.mark.parametrize(
    "url", ["localhost/{z}/{x}/{y}", "http://localhost/tiles.png", "http://localhost:x/"]
)
def test_a_wrong_address_is_explained(url):
    with pytest.raises(InputError, match=r"\{z\}/\{x\}/\{y\}"):
        TileServer(url)


def test_every_server_has_a_credit():
    assert TileServer().credit == "© OpenStreetMap contributors"
    assert "localhost" in TileServer("http://localhost/{z}/{x}/{y}").credit
