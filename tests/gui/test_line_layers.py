"""The dialog for a layer of lines as roads."""

import geopandas as gpd
import numpy as np
import pytest
from shapely import LineString

from tests.gui.town import place


@pytest.fixture
def ring(tmp_path):
    def save(name="ring.gpkg", layer=None, **columns):
        halves = ((0, 0), (8, 0), (8, 8)), ((8, 8), (0, 8), (0, 0))
        lines = [LineString([place(*at) for at in half]) for half in halves]
        driver = "GeoJSON" if name.endswith("json") else None
        gpd.GeoDataFrame(columns, geometry=lines, crs=4326).to_file(tmp_path / name, driver, layer=layer)
        return tmp_path / name

    return save


def tags(user, key):
    streets = user.session.study.roads.streets
    return [streets.tag_sets[kind].get(key) for kind in streets.way_tags]


@pytest.mark.parametrize("name", ["ring.gpkg", "ring.json"])
def test_direction_codes_are_asked_about(loaded, ring, name):
    loaded.add("Roads", ring(name, direction=[0, 2]))
    dialog = loaded.dialog
    assert "different programs" in dialog.error.text() and not dialog.ok.isEnabled()
    loaded.fill(dialog.codes["0"], "against")
    assert not dialog.ok.isEnabled()
    loaded.fill(dialog.codes["2"], "both")
    assert "0 against it" in dialog.notes.text()
    loaded.click("Use as roads")
    assert tags(loaded, "oneway") == ["-1", "no"]


def test_a_doubtful_column_can_be_left_unused(loaded, ring):
    loaded.add("Roads", ring(direction=["north", "south"]))
    loaded.fill(loaded.dialog.roles["oneway"], "")
    assert not loaded.dialog.codes
    loaded.click("Use as roads")
    assert tags(loaded, "oneway") == [None, None]


def test_rare_roles_appear_when_the_layer_has_them_or_on_request(loaded, ring):
    loaded.add("Roads", ring(F_ELEV=[0, 0], T_ELEV=[0, 0], SpeedLimit=[25, 35], own=[30, 30]))
    dialog = loaded.dialog
    assert dialog.roles["start_level"].isVisible() and not dialog.roles["time"].isVisible()
    loaded.fill(dialog.units["speed_limit"], "mph")
    loaded.fill(dialog.more, True)
    loaded.fill(dialog.roles["time"], "own")
    loaded.fill(dialog.units["time"], "min")
    loaded.click("Use as roads")
    assert np.array(tags(loaded, "maxspeed"), float) == pytest.approx([40.23, 56.33], abs=0.01)
    assert np.isfinite(loaded.session.study.roads.streets.speeds).all()


def test_one_of_several_layers_is_chosen(loaded, ring):
    ring(layer="calles", oneway=["yes", "no"])
    loaded.add("Roads", ring(layer="rios", depth=[1, 2]))
    assert not loaded.dialog.ok.isEnabled()
    loaded.fill(loaded.dialog.sheet, "calles")
    loaded.click("Use as roads")
    assert tags(loaded, "oneway") == ["yes", "no"]
