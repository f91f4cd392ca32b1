"""Customers, sites and roads that each come in a coordinate system of their own."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

from geo.errors import InputError
from study.loading.sources import load_study
from study.prepared import prepare

CORNER, BLOCK = np.array([-73.99, 40.72]), 0.002
FEET, UTM, DEGREES = "EPSG:2263", "EPSG:32618", "EPSG:4326"


def save(path, shapes, crs):
    shapes = shapely.transform(shapes, lambda xy: CORNER + BLOCK * xy)
    gpd.GeoDataFrame(geometry=shapes, crs=DEGREES).to_crs(crs).to_file(path)
    return path


def town(folder, systems):
    streets = [[(along, across) for along in range(4)] for across in range(4)]
    streets += [[point[::-1] for point in street] for street in streets]
    return {
        "customers": save(folder / "c.shp", shapely.points([(0.3, 0.1), (2.6, 1.1), (1.1, 2.5)]), systems[0]),
        "sites": save(folder / "s.geojson", shapely.points([(0.5, 1.1), (2.9, 2.4)]), systems[1]),
        "network": save(folder / "r.gpkg", shapely.linestrings(streets), systems[2]),
    }


def test_three_systems_one_in_feet_give_the_same_problem_as_one(tmp_path_factory):
    one, three = (
        prepare(load_study(**town(tmp_path_factory.mktemp("town"), systems), radius="300m")).problem
        for systems in ([DEGREES] * 3, [FEET, UTM, "EPSG:3857"])
    )
    assert three.travel.distance == pytest.approx(one.travel.distance, abs=0.1)
    assert three.access.distance == pytest.approx(one.access.distance, abs=0.1)
    assert one.travel.distance[0, 2] == pytest.approx(222 + 0.8 * 169, rel=0.01)  # a block down, and back


def test_swapped_customers_never_get_a_plan_in_the_sea(tmp_path):
    (swapped := tmp_path / "swapped.csv").write_text("lon,lat\n40.721,-73.989\n40.722,-73.988\n")
    with pytest.raises(InputError, match=r"(?i)swap"):
        prepare(load_study(**town(tmp_path, [DEGREES] * 3) | {"customers": swapped}))
