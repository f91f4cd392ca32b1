"""The user's own lines as roads."""

import geopandas as gpd
import numpy as np
import pytest
from pytest import approx
from shapely import LineString, MultiLineString, Point

from geo.errors import InputError
from geo.layers import Question, ReadOptions
from geo.roads import read_roads
from tests.geo.roads.towns import lon_lat, table

BLOCK = [(0, 0), (200, 0)], [(200, 0), (200, 200), (0, 200), (0, 0)]
CORNERS = (0, 0), (200, 0)


def frame(*lines, **columns):
    return gpd.GeoDataFrame(columns, geometry=[LineString(lon_lat(*line)) for line in lines], crs=4326)


@pytest.fixture
def read(tmp_path):
    def saved_and_read(layer, name="roads.gpkg", **options):
        layer.to_file(tmp_path / name)
        return read_roads(tmp_path / name, options=ReadOptions(**options))

    return saved_and_read


@pytest.mark.parametrize(
    ("name", "crs"), [("a.gpkg", 32632), ("a.geojson", 4326), ("a.shp", "+proj=utm +zone=32 +units=ft")]
)
def test_any_format_and_crs(read, name, crs):
    roads = read(frame(*BLOCK, ONEWAY=["yes", None], Speed=[36, 72]).to_crs(crs), name)
    assert table(roads.network("drive"), *CORNERS, by="duration") == approx(
        np.array([[0, 20], [30, 0]]), abs=0.05
    )
    assert table(roads.network("walk"), *CORNERS)[1, 0] == approx(200, abs=0.1)


@pytest.mark.parametrize(
    ("values", "east", "west"),
    [
        *((values, 200, 600) for values in ([1, 0], [True, False], ["FT", ""], ["F", "B"], ["Y", "N"])),
        *((values, 600, 200) for values in ([-1, 0], ["TF", ""], ["T", "B"])),
    ],
)
def test_directions(read, values, east, west):
    metres = table(read(frame(*BLOCK, oneway=values)).network("drive"), *CORNERS)
    assert [metres[0, 1], metres[1, 0]] == approx([east, west], abs=0.1)


@pytest.mark.parametrize(
    ("values", "message"), [(["no", "sideways"], "row 2: 'sideways'"), (["T", "F"], "true and false")]
)
def test_an_unclear_direction_is_not_guessed(read, values, message):
    with pytest.raises(InputError, match=message):
        read(frame(*BLOCK, oneway=values))


def test_chosen_columns_miles_and_missing_speeds(read):
    roads = read(
        frame(*BLOCK, limit_mph=[25, None], oneway=["?", "?"]), columns={"speed": "limit_mph", "oneway": ""}
    )
    assert table(roads.network("drive"), *CORNERS, by="duration")[0, 1] == approx(17.9, abs=0.05)
    assert any("no usable speed" in note and "row 2" in note for note in roads.notes)


@pytest.mark.parametrize(
    ("name", "drive", "walk"),
    [
        *((name, 200, 200) for name in ("Primary", "unknown", "['service', 'tertiary']")),
        *((name, 600, 200) for name in ("footway", "['residential', 'steps']")),
        *((name, 600, 600) for name in (None, "proposed")),  # GDAL gives rivers and railways no class
    ],
)
def test_classes(read, name, drive, walk):
    roads = read(frame(*BLOCK, highway=[name, "residential"]))
    metres = [table(roads.network(mode), *CORNERS)[0, 1] for mode in ("drive", "walk")]
    assert metres == approx([drive, walk], abs=0.1)
    assert any("left out: 1, the first in row 1" in note for note in roads.notes) == (walk == 600)


def test_classes_of_another_scheme_are_not_used(read):
    roads = read(frame(*BLOCK, highway=["A1", ""]))
    assert len(roads.streets.way_ids) == 2 and "30 km/h" in " ".join(roads.notes)


def test_a_line_that_nearly_meets_another_joins_it(read):
    roads = read(frame(*BLOCK, [(100, 0.4), (100, 199.7)]))
    assert table(roads.network("drive"), (50, 0), (150, 200))[0, 1] == approx(50 + 199.3 + 50, abs=0.1)


def test_a_crossing_is_a_bridge_in_a_layer_that_has_junctions(read):
    roads = read(frame(*BLOCK, [(0, 0), (200, 200)], [(200, 0), (0, 200)]))
    assert table(roads.network("drive"), (90, 90), (110, 90))[0, 1] > 400
    assert "bridges: 1" in roads.notes[-1]


def test_crossings_are_junctions_in_a_layer_that_has_no_others(read):
    across = [[(-50, y), (250, y)] for y in (0, 100, 200)]
    roads = read(frame(*across, *([point[::-1] for point in line] for line in across)))
    assert table(roads.network("drive"), (50, 0), (200, 150))[0, 1] == approx(300, abs=0.2)
    assert "junctions: 9" in roads.notes[-1]


def test_multilines_are_read_and_other_features_are_named(read):
    shapes = [MultiLineString([lon_lat(*line) for line in BLOCK]), None, Point(10, 45)]
    roads = read(gpd.GeoDataFrame(geometry=shapes, crs=4326), "mixed.geojson")
    assert table(roads.network("drive"), (0, 100), (100, 0))[0, 1] == approx(200, abs=0.1)
    assert "left out: 2, the first in row 2" in roads.notes[0]


def test_the_layer_of_lines_is_found_or_asked_for(tmp_path):
    path = tmp_path / "town.gpkg"
    gpd.GeoDataFrame(geometry=[Point(10, 45)], crs=4326).to_file(path, layer="shops")
    with pytest.raises(InputError, match="has no lines"):
        read_roads(path)
    frame(*BLOCK).to_file(path, layer="calles")
    assert len(read_roads(path).streets.way_ids) == 2
    frame(BLOCK[0]).to_file(path, layer="rios")
    with pytest.raises(Question) as asked:
        read_roads(path)
    assert {"calles", "rios"} <= set(asked.value.choices)
    assert len(read_roads(path, options=ReadOptions(sheet="rios")).streets.way_ids) == 1


def test_projected_lines_with_no_crs_ask_for_it(tmp_path):
    frame(*BLOCK).to_crs(32632).to_file(path := tmp_path / "roads.shp")
    path.with_suffix(".prj").unlink()
    with pytest.raises(Question, match="coordinate system"):
        read_roads(path)
    roads = read_roads(path, options=ReadOptions(crs="EPSG:32632"))
    assert table(roads.network("drive"), *CORNERS)[0, 1] == approx(200, abs=0.1)
