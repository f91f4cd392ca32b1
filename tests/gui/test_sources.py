"""Bringing in customers, sites and roads."""

import re

import geopandas as gpd
import pandas as pd
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from shapely import LineString

from tests.gui.town import place
from tests.gui.user import cells


@pytest.fixture
def blank(user):
    user.click("Start from your files")
    return user


def preview(user, step, path):
    user.click("From a file", user.step(step))
    user.choose_file(path)
    return user.dialog


def drop(user, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *keys))
    user.settle()


def test_the_preview_shows_guesses_and_problem_rows(blank, tmp_path):
    (tmp_path / "shops.csv").write_text(
        "id;lon;lat;demand;boxes\nA;25,001;60,001;2;7\nB;;;3;8\nC;25,002;60,002;4;9\n"
    )
    dialog = preview(blank, "Customers", tmp_path / "shops.csv")
    assert dialog.roles["x"].value == "lon" and len(dialog.map.content.scene.customers) == 2
    assert cells(dialog.skipped, "Row") == ["3"]
    assert re.fullmatch(r"Around 60\.00\d° N, 25\.00\d° E", dialog.place.text())
    blank.fill(dialog.roles["demand"], "boxes")
    blank.click("Add 2 customers")
    assert blank.session.study.customers.table["demand"].tolist() == [7, 9]
    assert any(text.endswith("(row 3)") for text in cells(blank.tab("Problems"), "Problem"))


def test_projected_coordinates_wait_for_their_system(blank, tmp_path):
    (tmp_path / "shops.csv").write_text("id,x,y\nA,385000,6672000\nB,385100,6672100\n")
    dialog = preview(blank, "Customers", tmp_path / "shops.csv")
    assert not dialog.ok.isEnabled()
    blank.fill(dialog.crs, "EPSG:3067")
    blank.click("Add 2")
    assert blank.session.study.customers.table["lat"][0] == pytest.approx(60.17, abs=0.01)


def test_an_unreadable_file_is_explained(blank, tmp_path):
    (tmp_path / "shops.gpkg").write_bytes(b"not a database")
    dialog = preview(blank, "Customers", tmp_path / "shops.gpkg")
    assert "shops.gpkg" in dialog.verdict.text() and not dialog.ok.isEnabled()
    blank.click("Cancel")
    (tmp_path / "town.osm.pbf").write_bytes(b"not an extract")
    blank.add("Roads", tmp_path / "town.osm.pbf")
    assert "town.osm.pbf" in blank.message and blank.session.study.travel is None


def test_swapped_coordinates_are_noticed_from_the_roads(blank, town, tmp_path):
    table = pd.read_csv(town / "customers.csv").rename(columns={"lon": "lat", "lat": "lon"})
    table.to_csv(tmp_path / "swapped.csv", index=False)
    blank.add("Customers", tmp_path / "swapped.csv")
    blank.add("Roads", town / "town.osm")
    blank.click("Swap x and y")
    assert blank.session.study.customers.table["lat"].min() == pytest.approx(60)


def test_dropped_files_find_their_steps(user, town):
    drop(user, town / "town.osm", town / "sites.csv", town / "customers.csv")
    user.click("Add 32 customers")
    user.click("Add 5 sites")
    assert user.session.study.roads
    drop(user, town / "notes.docx")
    assert "notes.docx is no layer" in user.message


def test_sites_without_a_list(blank, town):
    blank.add("Customers", town / "customers.csv")
    blank.other_way("Sites", "Propose")
    assert "roads first" in blank.message and blank.button("Add roads")
    blank.other_way("Sites", "One at each customer")
    assert len(blank.session.study.sites) == 32
    blank.add("Roads", town / "town.osm")
    blank.other_way("Sites", "Propose")
    blank.dialog.count.setValue(6)
    blank.fill(blank.dialog.cost, "dear")
    blank.click("Propose")
    assert "dear" in blank.dialog.error.text()
    blank.fill(blank.dialog.cost, "12")
    blank.click("Replace the 32 sites")
    assert cells(blank.tab("Sites"), "Opening cost") == ["12"] * 6
    blank.other_way("Sites", "Schools")
    blank.fill(blank.dialog.kinds, "schools")
    blank.click("Replace the 6 sites")
    assert sorted(cells(blank.tab("Sites"), "Name")) == ["School 0", "School 1", "School 2"]


def test_a_line_layer_as_roads(loaded, tmp_path):
    corners = [place(*at) for at in ((0, 0), (8, 0), (8, 8), (0, 8), (0, 0))]
    ring = gpd.GeoDataFrame({"pace": [10.0]}, geometry=[LineString(corners)], crs=4326)
    ring.to_file(tmp_path / "ring.gpkg")
    loaded.add("Roads", tmp_path / "ring.gpkg")
    loaded.fill(loaded.dialog.roles["speed"], "pace")
    loaded.click("Use as roads")
    loaded.click("Solve")
    figures = loaded.session.outcome.figures
    assert figures.distance / figures.duration == pytest.approx(10 / 3.6, rel=0.01)


def test_a_table_of_distances_needs_no_coordinates(blank, tmp_path):
    files = {
        "customers": "id\na\nb\n",
        "sites": "id,cost\ns,5\n",
        "trips": ",s,a,b\ns,0,1,2\na,1,0,4\nb,2,4,0\n",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    blank.other_way("Roads", "Your own table")
    blank.choose_file(tmp_path / "trips.csv")
    blank.add("Customers", tmp_path / "customers.csv")
    blank.add("Sites", tmp_path / "sites.csv")
    blank.click("Solve")
    assert blank.window.result.figure.text() == "11"
    assert "no coordinates" in blank.window.map.placeholder


def test_a_table_of_distances_that_can_be_read_two_ways_asks_which(blank, tmp_path):
    (tmp_path / "trips.csv").write_text('from,to,distance\ns,a,"1,250"\na,s,"2,500"\n')
    blank.other_way("Roads", "Your own table")
    blank.choose_file(tmp_path / "trips.csv")
    assert blank.session.study.travel is None
    blank.click("Use “,”")
    assert 1.25 in blank.session.study.travel.distance


def test_adding_adds_and_no_cost_is_left_over_from_a_proposal(loaded, tmp_path):
    loaded.other_way("Sites", "Propose")
    loaded.dialog.count.setValue(4)
    loaded.fill(loaded.dialog.cost, "12")
    loaded.click("Propose")
    (tmp_path / "more.csv").write_text("lon,lat\n25.001,60.001\n25.003,60.001\n25.005,60.001\n")
    preview(loaded, "Sites", tmp_path / "more.csv")
    loaded.click("Add 3 sites")
    assert cells(loaded.tab("Sites"), "Opening cost") == 5 * ["2"] + 4 * ["12"] + 3 * ["0"]
    assert len(set(loaded.session.study.sites.ids)) == 12 and "Added 3 sites to the 9" in loaded.message
    preview(loaded, "Sites", tmp_path / "more.csv")
    loaded.click("Replace the 12 sites")
    assert len(loaded.session.study.sites) == 3 and "replaced the 12" in loaded.message


def test_an_unreadable_layer_replaces_nothing(loaded, tmp_path):
    (tmp_path / "shops.gpkg").write_bytes(b"not a database")
    preview(loaded, "Customers", tmp_path / "shops.gpkg")
    assert not loaded.button("Replace").isEnabled()


def test_a_readers_question_comes_back_as_buttons(loaded, tmp_path):
    for name, up in (("works", 2), ("market", 6)):
        line = gpd.GeoDataFrame(geometry=[LineString([place(0.5, up - 0.5), place(0.5, up + 0.5)])], crs=4326)
        line.to_file(tmp_path / "closed.gpkg", layer=name)
    loaded.window.sources.add_closures(tmp_path / "closed.gpkg")
    loaded.settle()
    loaded.click("Use “market”")
    assert loaded.session.study.closures and not loaded.message
