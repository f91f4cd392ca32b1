"""Downloads and online tiles, against stand-in servers on loopback."""

import pytest
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QLineEdit

from gui.map.tiles import keys_in, place_of
from gui.map.viewport import Viewport, project
from tests.geo.download.overpass import answer
from tests.loopback import STALL, Reply, dead_server, web_server

pytestmark = pytest.mark.usefixtures("empty_cache")


def use_server(user, position, url):
    user.menu("File", "Servers")
    user.fill(user.dialog.findChildren(QLineEdit)[position], url)
    user.click("Save")


def red_tile():
    image, buffer = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
    image.fill(QColor("red"))
    image.save(buffer, "png")
    return Reply(buffer.data().data())


def test_roads_are_downloaded_around_the_layers(user, tmp_path):
    (tmp_path / "homes.csv").write_text("id,lon,lat\nA,10.006,50.005\nB,10.01,50.012\n")
    user.click("Start from your files")
    user.add("Customers", tmp_path / "homes.csv")
    with web_server(answer()) as server:
        use_server(user, 0, server.url)
        user.other_way("Roads", "Download")
        assert not server.requests
        user.click("Download")
    assert user.session.study.roads and user.window.map.content.backdrop


def test_a_stalled_download_can_be_cancelled(loaded):
    before = loaded.session.study
    with web_server(STALL) as server:
        use_server(loaded, 0, server.url)
        loaded.other_way("Roads", "Download")
        loaded.click("Download", wait=False)
        loaded.wait_until(loaded.window.status.stop.isVisible)
        loaded.click("Stop", loaded.window.status)
    assert loaded.session.study is before and not loaded.message


def test_tiles_are_off_at_first_and_then_only_those_in_view_are_fetched(loaded):
    canvas = loaded.window.map
    with web_server(red_tile()) as server:
        use_server(loaded, 1, server.url + "/{z}/{x}/{y}.png")
        assert not server.requests
        loaded.menu("View", "Map layers", "Online map")
        loaded.wait_until(lambda: canvas.content.tiles and canvas.content.tiles.covers(canvas.view))
        loaded.settle()
    wanted = [f"/{z}/{x}/{y}.png" for z, x, y in keys_in(canvas.view, 19)]
    assert [request.path for request in server.requests] == wanted
    colour = canvas.grab().toImage().pixelColor(5, canvas.height() // 3)
    assert colour.red() > 2 * colour.blue() and "127.0.0.1" in canvas.content.credit
    loaded.menu("View", "Map layers", "Online map")
    assert canvas.content.tiles is None


def test_a_tile_server_that_is_down_is_said_once_with_a_way_out(loaded):
    with dead_server() as url:
        use_server(loaded, 1, url + "/{z}/{x}/{y}.png")
        loaded.menu("View", "Map layers", "Online map")
        loaded.wait_until(lambda: "cannot be reached" in loaded.message)
        loaded.click("Switch it off")
    assert not loaded.session.preferences["tiles"]


def test_tiles_are_numbered_as_on_the_web():
    x, y = project((13.4, 52.52))  # Berlin lies in tile 550, 335 at zoom 10
    view = Viewport(x, y, 256 * 2**10 / 40_075_016.7, 10, 10)
    assert keys_in(view, 19)[0] == (10, 550, 335)
    assert place_of((10, 550, 335), view).contains(5, 5)
