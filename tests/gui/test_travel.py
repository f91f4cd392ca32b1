"""The travel settings in the window."""

import json

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.focus import FocusRing
from tests.gui.town import place
from tests.study.test_samples import SAMPLES


def offered(user, step):
    user.step(step)
    form = user.window.steps.forms[step]
    form.unfold(True)
    return {name for name, field in form.fields.items() if field.isVisible()}


def test_only_the_settings_that_bear_on_the_study_are_offered(loaded):
    assert offered(loaded, "Roads") == {"speeds", "traffic", "route_by", "snap_limit"}
    assert {"vehicle_profile", "vehicle_height"} <= offered(loaded, "Vehicles")
    loaded.set(vehicle_height="3,2 m")
    loaded.other_way("Roads", "Straight lines")
    assert offered(loaded, "Roads") == {"traffic", "detour", "straight_speed"}
    assert {"vehicle_profile", "vehicle_height"} & offered(loaded, "Vehicles") == {"vehicle_height"}
    assert loaded.session.study.settings.vehicle_height == 3.2


def test_roads_are_closed_and_opened_again(loaded, tmp_path):
    line = {"type": "LineString", "coordinates": [place(3.5, 2.5), place(3.5, 5.5)]}
    (path := tmp_path / "works.geojson").write_text(json.dumps({"type": "Feature", "geometry": line}))
    offered(loaded, "Roads")
    loaded.click("Close roads to vehicles")
    loaded.choose_file(path)
    loaded.click("Solve")
    assert any("works.geojson closes" in note for note in loaded.session.outcome.prepared.notes)
    offered(loaded, "Roads")
    loaded.click("Open the closed roads")
    assert loaded.session.study.closures is None


def test_a_truck_on_roads_of_format_1_asks_to_load_them_again(user, town):
    user.window.projects.open(SAMPLES / "format-1.depotwise")
    user.settle()
    assert user.session.study.settings.speeds == "signed"
    user.set(vehicle_profile="truck")
    assert "without its limits of height" in user.message
    user.click("Load the roads again")
    user.choose_file(town / "town.osm")
    assert not user.session.study.roads.outdated


def test_typical_times_on_roads_of_format_1_offer_to_load_them_again(user):
    user.window.projects.open(SAMPLES / "format-1.depotwise")
    user.settle()
    assert not user.message
    user.set(speeds="typical")
    assert "traffic signals" in user.message and user.button("Load the roads again")


def test_closed_areas_are_drawn_only_where_they_close_roads(loaded, tmp_path):
    line = {"type": "LineString", "coordinates": [place(3.5, 2.5), place(3.5, 5.5)]}
    (path := tmp_path / "works.geojson").write_text(json.dumps({"type": "Feature", "geometry": line}))
    loaded.window.sources.add_closures(path)
    loaded.settle()
    assert len(loaded.window.map.content.scene.closed_lines.xy)
    loaded.other_way("Roads", "Straight lines")
    assert not len(loaded.window.map.content.scene.closed_lines.xy)


def test_whatever_tab_reaches_is_ringed(planned):
    planned.window.activateWindow()
    planned.wait_until(planned.window.isActiveWindow)
    reached = set()
    for _ in range(40):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        focused = QApplication.focusWidget()
        rings = [ring for ring in planned.window.findChildren(FocusRing) if ring.isVisible()]
        assert [(ring.parent(), ring.size()) for ring in rings] == [(focused, focused.size())]
        reached.add(focused)
    assert len(reached) > 15
