"""Closed areas, private roads, and limits of size."""

import geopandas
import numpy as np
import pytest
import shapely
from pytest import approx

from geo.errors import InputError
from geo.roads.closures import read_closures
from geo.roads.profiles import Profile
from tests.geo.roads.towns import lon_lat

CORNERS = (0, 0), (200, 0)
AREA = shapely.box(80, -10, 120, 10)


def closed_by(town, *shapes, crs=4326):
    placed = [shapely.transform(shape, lambda xy: lon_lat(*xy)) for shape in shapes]
    geopandas.GeoSeries(placed, crs=4326).to_crs(crs).to_file(path := town.folder / "works.gpkg")
    return Profile(closures=read_closures(path))


@pytest.mark.parametrize("crs", [4326, 32632])
@pytest.mark.parametrize(
    "shape",
    [
        AREA,
        shapely.MultiPolygon([AREA, shapely.box(500, 500, 600, 600)]),
        shapely.LineString([(70, -10), (70, 10)]),
        shapely.LineString([(70, -10), (70, 0)]),
        shapely.LineString([(0, 0.3), (200, -0.3)]),
        shapely.Polygon([(80, -10), (120, 10), (120, -10), (80, 10)]),
    ],
    ids=["area", "areas", "line across", "line up to it", "line along", "knotted area"],
)
def test_what_touches_a_street_closes_it_and_no_other(town, shape, crs):
    town.block()
    metres = town.table(*CORNERS, mode=closed_by(town, shape, crs=crs))
    assert metres == approx(np.array([[0, 600], [600, 0]]), abs=0.1)


def test_a_street_is_open_up_to_the_closure_and_a_door_inside_is_served_from_there(town):
    town.block()
    metres = town.table((0, 0), (60, 0), (90, 0), (140, 0), mode=closed_by(town, AREA))
    assert metres[0] == approx([0, 60, 80, 660], abs=0.2)


def test_a_turn_stays_banned_on_a_street_that_is_cut(town):
    ways = town.grid(4)
    town.restriction("no_left_turn", ways[(100, 0), (100, 100)], (100, 100), ways[(100, 100), (0, 100)])
    profile = closed_by(town, shapely.box(95, 20, 105, 30))
    assert town.table((100, 90), (90, 100), mode=profile)[0, 1] > 300


def test_closures_that_close_nothing_or_everything_are_named(town):
    town.block()
    profile = closed_by(town, shapely.box(500, 500, 600, 600), shapely.Point(100, 0))
    skipped, missed = town.roads().network(profile).notes
    assert "the first in row 2" in skipped and "works.gpkg touches no road" in missed
    with pytest.raises(InputError, match=r"works\.gpkg closes every road"):
        town.roads().network(closed_by(town, shapely.box(-50, -50, 300, 300)))
    with pytest.raises(InputError, match=r"works\.gpkg has no areas or lines"):
        closed_by(town, shapely.Point(100, 0))


@pytest.mark.parametrize(
    ("tags", "too_large", "just_fits"),
    [
        ({"maxheight": "8'6\""}, {"height": 2.6}, {"height": 2.59}),
        ({"maxheight": "3;2.4"}, {"height": 2.5}, {"height": 2.4}),
        ({"maxwidth": "210 cm"}, {"width": 2.2}, {"width": 2.1}),
        ({"maxweight": "3500 kg"}, {"mass": 3.6}, {"mass": 3.5}),
        ({"maxweight": "5 st"}, {"mass": 4.6}, {"mass": 4.5}),
    ],
)
def test_a_vehicles_own_size_replaces_its_profiles(town, tags, too_large, just_fits):
    town.block(**tags)
    metres = [town.table(*CORNERS, mode=Profile(**size))[0, 1] for size in (too_large, just_fits)]
    assert metres == approx([600, 200], abs=0.1)


@pytest.mark.parametrize("mode", ["drive", "truck", "bike", "walk"])
def test_a_private_road_is_no_short_cut_even_between_its_own_ends(town, mode):
    town.street((0, 0), (0, 500), (1000, 500), (1000, 0))
    town.street((0, 0), (1000, 0), access="private")
    metres = town.table((0, 0), (1000, 0), (300, 0), mode=mode)
    assert metres == approx(np.array([[0, 2000, 300], [2000, 0, 700], [300, 700, 0]]), abs=0.1)
