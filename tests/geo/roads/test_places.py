"""What an extract gives besides roads: places, proposed sites and the base map."""

import numpy as np
import pytest
import shapely
from pytest import approx

from geo.errors import InputError
from geo.layers import layer_from_points
from geo.roads import place_counts, places, propose_sites
from tests.geo.roads.towns import lon_lat


def square(west, south, side):
    return (
        (west, south),
        (west + side, south),
        (west + side, south + side),
        (west, south + side),
        (west, south),
    )


def holds(shapes, *points):
    return shapely.contains_xy(shapely.union_all(shapes), *lon_lat(*points).T).tolist()


def customers(*points, **roles):
    return layer_from_points("customers", *lon_lat(*points).T, **roles)


@pytest.fixture
def high_street(town):
    town.block()
    town.node((10, 5), shop="supermarket", name="Corner")
    town.node((20, 5), shop="bakery;deli", addr__street="High Street", addr__housenumber="2")
    town.node((30, 5), shop="vacant")
    town.way(*square(40, 40, 20), amenity="school", name="Hill School")
    return town.roads()


@pytest.mark.parametrize(
    ("what", "names"),
    [
        ("shops", ["Corner", "High Street 2"]),
        ("Supermarket", ["Corner"]),
        ("shop=deli", ["High Street 2"]),
        ("addresses, schools", ["High Street 2", "Hill School"]),
    ],
)
def test_places_by_kind(high_street, what, names):
    assert places(high_street, what).table["name"].tolist() == names


def test_an_area_is_a_place_at_its_middle(high_street):
    schools = places(high_street, "schools", "sites")
    assert schools.table[["lon", "lat"]].to_numpy() == approx(lon_lat((50, 50)), abs=1e-6)
    assert (schools.kind, place_counts(high_street)["schools"]) == ("sites", 1)


@pytest.mark.parametrize(
    ("what", "message"), [("scools", "Did you mean schools"), ("hotels", r"It has .*shops \(2\)")]
)
def test_an_unknown_or_absent_kind_lists_the_choices(high_street, what, message):
    with pytest.raises(InputError, match=message):
        places(high_street, what)


def test_sites_are_proposed_at_the_junction_amid_each_cluster(town):
    town.grid(10)
    middles = np.array([(100, 100), (800, 200), (400, 800)])
    doors = [middle + step for middle in middles for step in square(-30, -30, 60)[:4]]
    sites = propose_sites(town.roads(), customers(*doors, (90_000, 0)), 3)
    assert np.array(sorted(sites.table[["lon", "lat"]].to_numpy().tolist())) == approx(
        lon_lat(*sorted(middles.tolist())), abs=1e-6
    )


def test_proposed_sites_lean_to_the_demand_and_never_repeat(town):
    town.grid(10)
    roads = town.roads()
    site = propose_sites(roads, customers((100, 100), (800, 100), demand=[1, 500]), 1)
    assert site.table["lon"][0] == approx(lon_lat((800, 100))[0, 0], abs=1e-6)
    crowded = propose_sites(roads, customers((400, 400), (401, 400), (402, 400)), 5)
    assert len(crowded.table.drop_duplicates(["lon", "lat"])) == 3 and "too few" in crowded.notes[-1]
    with pytest.raises(InputError, match="No customer is near"):
        propose_sites(roads, customers((90_000, 0)), 1)


def test_proposed_sites_do_not_crowd_where_junctions_are_few(town):
    town.grid(4, step=10)
    town.street((30, 0), (300, 0), (300, 50))
    town.street((300, 0), (300, -50))
    sites = propose_sites(town.roads(), customers((-100, 200), (100, 200)), 2)
    assert sites.table["lon"].max() == approx(lon_lat((300, 0))[0, 0], abs=1e-6)


def test_the_base_map_has_streets_by_class_and_lakes_with_islands(town):
    town.block(highway="primary", name="High Street")
    town.way(*square(20, 20, 10), building="yes")
    town.node((100, 100), place="village", name="Ham")
    rings = [("way", town.way(*square(*ring)), "") for ring in ((300, 0, 100), (340, 40, 20))]
    town.relations.append((rings, {"type": "multipolygon", "natural": "water"}))
    base = town.roads().base_map()
    assert (base.names["main"].tolist(), len(base.streets["street"])) == (["High Street"], 1)
    assert holds(base.water, (310, 10), (350, 50)) == [True, False]
    assert holds(base.buildings, (25, 25)) == [True] and base.labels[0].name == "Ham"


def test_the_sea_lies_right_of_a_clipped_coast_however_it_winds(town):
    town.grid(4)
    town.way(*((400 + 150 * (step % 2), 20 * step) for step in range(16)), natural="coastline")
    town.way(*square(600, 100, 40), natural="coastline")
    assert holds(town.roads().base_map().sea, (680, 150), (620, 120), (150, 150)) == [True, False, False]
