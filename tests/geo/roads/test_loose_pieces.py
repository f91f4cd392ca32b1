"""Loose pieces of road, islands, and what is said of the customers and sites on them."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

from geo.layers import layer_from_points
from geo.roads import read_roads
from geo.roads.profiles import Closures
from study.lone_sites import lone_site_notes
from study.prepared import prepare
from study.solving import solve_study
from study.study import Study
from study.wording import obstacle_lines
from tests.geo.roads.towns import lon_lat


def study_of(town, customers, sites, **settings):
    layers = (
        layer_from_points("customers", *lon_lat(*customers).T),
        layer_from_points("sites", *lon_lat(*sites).T),
    )
    return Study(*layers, town.roads()).changed(skip_unreachable=True, iterations=200, threads=1, **settings)


def said(study, words):
    return [note for note in prepare(study).notes if words in note]


def why(study):
    (obstacle,) = prepare(study).left_out
    return f"{obstacle.reason} {obstacle.cure}"


@pytest.fixture
def strip(town):
    """A street of 10 km, running east from (0, 0)."""
    town.street((0, 0), (1000, 0), (10_000, 0))
    return town


@pytest.mark.parametrize("mode", ["drive", "walk"])
@pytest.mark.parametrize(("north", "limit"), [(345, 500), (2000, 3000)])
def test_a_customer_beside_a_loose_driveway_is_served_from_the_street(strip, mode, north, limit):
    strip.street((500, north), (500, north + 33), highway="service")
    assert strip.table((0, 0), (510, north + 20), mode=mode, limit=limit)[0, 1] == approx(510, abs=0.5)


def test_only_those_served_from_far_beyond_their_nearest_road_are_noted(strip):
    strip.street((500, 345), (500, 378), highway="service")
    strip.street((900, 30), (900, 60), highway="service")
    (note,) = said(study_of(strip, [(510, 367), (100, 367), (900, 50)], [(0, 0)]), "served from")
    assert "1 customer is served from a road 367 m away" in note and note.endswith("to the rest: C1.")


def test_a_site_on_a_loose_piece_is_not_forced_open(strip):
    strip.grid(2, corner=(500, 350))
    study = study_of(strip, [(50, 0), (550, 450)], [(0, 0), (500, 350)], site_cost=100)
    assert len(solve_study(study).evaluation.sites) == 1


def test_trips_that_all_stay_on_one_loose_piece_use_its_roads(strip):
    strip.grid(2, corner=(500, 350))
    assert strip.table((500, 350), (600, 450))[0, 1] == approx(200, abs=0.1)


@pytest.mark.parametrize("water", [{"natural": "coastline"}, {"waterway": "river"}])
def test_across_water_a_near_island_keeps_its_own_roads(strip, water):
    strip.grid(2, corner=(500, 350))
    strip.way((300, 200), (800, 200), (800, 600), (300, 600), (300, 200), **water)
    assert np.isinf(strip.table((0, 0), (500, 350))[0, 1])
    assert why(study_of(strip, [(50, 0), (500, 350)], [(0, 0)])).startswith(
        "It is on an island that has no site"
    )


def test_a_river_on_one_side_makes_no_island(strip):
    strip.grid(2, corner=(500, 350))
    strip.way((-1000, 200), (3000, 200), waterway="river")
    assert strip.table((0, 0), (500, 350))[0, 1] == approx(500, abs=0.1)


def test_a_pond_makes_no_island(strip):
    strip.street((500, 345), (500, 378), highway="service")
    strip.way((450, 150), (550, 150), (550, 250), (450, 250), (450, 150), natural="water")
    assert strip.table((0, 0), (500, 360))[0, 1] == approx(500, abs=0.1)


def test_a_distant_village_stays_apart_under_a_wide_snap_limit(strip):
    strip.grid(2, corner=(500, 1500))
    assert strip.table((500, 1500), (500, 1600), (0, 0), limit=3000)[0, 1:] == approx([100, np.inf], abs=0.1)


def test_a_large_part_with_no_site_is_served_from_one_nearby(strip):
    strip.grid(6, corner=(0, 200))
    for sites, metres in (([(0, 0)], [300]), ([(0, 0), (0, 200)], [np.inf, 400])):
        travel = prepare(study_of(strip, [(300, 300)], sites)).problem.travel
        assert travel.distance[:-1, -1] == approx(metres, abs=0.1)


def test_the_extracts_edge_is_named_where_it_cut_a_way(strip):
    strip.street((0, 0), (0, 3000), (10_000, 3000))
    strip.street((1000, 0), (3000, -900), (5000, 400), (5000, 700))
    strip.missing.add((3000, -900))
    study = study_of(strip, [(5000, 450), (5000, 700)], [(0, 0)])
    assert said(study, "the extract's edge seems to cut off the nearest road: C1.")
    assert "the edge of town" in why(study) and "snap limit to 7" in why(study)
    assert not prepare(study.changed(snap_limit="710m")).left_out


def test_a_piece_in_the_middle_of_the_map_is_not_blamed_on_the_edge(town):
    town.grid(3, step=2000)
    town.street((1000, 900), (1000, 1100))
    assert why(study_of(town, [(0, 0), (1000, 1000)], [(0, 0)])).startswith(
        "It is on 200 m of road that no road joins to any site. Add the road"
    )


def test_the_missing_road_comes_first_where_only_vehicles_lack_one(strip):
    strip.street((10_000, 0), (10_000, 760), highway="footway")
    study = study_of(strip, [(50, 0), (10_000, 760)], [(0, 0)], radius="5min")
    assert why(study).startswith("It is 760 m from the nearest road, so no vehicle can visit it.")
    assert "radius" not in why(study)
    nearly = why(study.changed(radius="10km"))
    assert nearly.startswith("It is 760 m from the nearest road") and "radius to 10.7" in nearly


def test_a_missing_footway_does_not_hide_what_stops_the_vehicle(strip):
    strip.street((1000, 0), (1000, 900), foot="no")
    text = why(study_of(strip, [(50, 0), (1000, 900)], [(0, 0)], radius="400m", max_route_length="1km"))
    assert text.startswith("It is 900 m from the nearest road, so it cannot come.") and "round trip" in text


@pytest.fixture
def spur(town):
    """Two districts of a town, and a lane between them from (700, 0) to (2700, 0)."""
    town.grid(8)
    town.grid(3, corner=(2700, 0))
    return town


def test_a_low_bridge_is_named_as_the_cause_and_noted_for_those_served_short_of_it(spur):
    spur.street((700, 0), (2700, 0), maxheight="3.5")
    study = study_of(spur, [(0, 0), (1000, 0), (2800, 0)], [(0, 0)], vehicle_profile="truck")
    assert "closed to a truck 4 m high" in why(study) and "Use a smaller vehicle" in why(study)
    (note,) = said(study, "served from")
    assert "300 m away, because the way is closed to a truck" in note and note.endswith("C2.")
    assert not prepare(study.changed(vehicle_height="3m")).left_out


def test_a_closed_area_is_named_as_the_cause(spur):
    spur.street((700, 0), (2700, 0))
    closures = Closures(shapely.LineString(lon_lat((1500, -50), (1500, 50))).wkb_hex)
    study = replace(study_of(spur, [(0, 0), (2800, 0)], [(0, 0)]), closures=closures)
    assert "a closed area (--avoid) blocks the way" in why(study) and not said(study, "edge")


def test_a_ferry_is_offered_as_the_cure(spur):
    spur.way((700, 0), (2700, 0), route="ferry", duration="00:30")
    study = study_of(spur, [(0, 0), (2800, 0)], [(0, 0)])
    assert "only a ferry goes there. Use ferries" in why(study)
    walks = prepare(study.changed(ferries=True, radius="2h", walking_speed=3.6)).problem.access
    assert walks.duration[1, 0] == approx(700 + 300 + 1800 + 100, abs=1)  # with five minutes to board


def test_a_ferry_is_also_named_where_a_site_lies_beyond_it(spur):
    spur.way((700, 0), (2700, 0), route="ferry", duration="00:30")
    study = study_of(spur, [(0, 0), (2800, 0)], [(0, 0), (2800, 0)])
    assert said(study, "A ferry goes there") and not said(study.changed(ferries=True), "joins")


def test_the_side_with_less_road_is_the_one_that_lies_apart(strip):
    strip.grid(2, corner=(500, 1500))
    customers = [(50, 0), (550, 1500), (600, 1550), (500, 1550)]
    (note,) = said(study_of(strip, customers, [(0, 0), (500, 1500)]), "joins")
    assert "1 site and 3 customers to the others: S2, C2, C3, C4." in note


def test_customers_who_are_cut_off_together_are_listed_once(strip):
    strip.grid(2, corner=(500, 1500))
    study = study_of(strip, [(50, 0), (550, 1500), (600, 1580)], [(0, 0)])
    (line,) = obstacle_lines(prepare(study).left_out, study)
    assert line.startswith("C2, C3: Each is on") and line.endswith("raise the snap limit to 1.6 km.")
    assert not said(study, "joins")


def test_sites_that_are_all_off_the_roads_are_the_cause(strip):
    (obstacle,) = prepare(study_of(strip, [(50, 0)], [(0, 2000), (0, 700)])).unreachable()
    assert obstacle.reason == "No site is on a road: the nearest to one, S2, is 700 m from it."


@pytest.mark.parametrize("island_sites", [1, 2])
def test_a_site_that_is_open_only_for_its_island_is_named(strip, island_sites):
    strip.grid(2, corner=(500, 1500))
    customers, sites = [(50, 0), (90, 0), (550, 1500)], [(0, 0), (500, 1500), (600, 1600)]
    outcome = solve_study(study_of(strip, customers, sites[: 1 + island_sites], site_cost=100))
    assert lone_site_notes(outcome) == ("Site S2 is open only because nothing else reaches 1 customer: C3.",)


def test_so_is_one_whose_island_has_most_of_the_customers(strip):
    strip.grid(2, corner=(500, 1500))
    outcome = solve_study(study_of(strip, [(50, 0), (550, 1500), (500, 1550)], [(0, 0), (500, 1500)]))
    assert lone_site_notes(outcome)[-1].startswith("Site S2 is open only because nothing else reaches 2")


def test_a_site_that_is_merely_the_cheaper_choice_is_not(strip):
    outcome = solve_study(study_of(strip, [(50, 0), (9000, 0)], [(0, 0), (9100, 0)], site_cost=1))
    assert len(outcome.evaluation.sites) == 2 and not lone_site_notes(outcome)


def test_newports_cut_off_estate_is_served_and_the_edge_is_blamed(reference_data):
    roads = read_roads(reference_data / "osm" / "newport_wales_2023.osm.pbf")
    layers = (
        layer_from_points("customers", [-3.0673], [51.5934]),
        layer_from_points("sites", [-3.0], [51.585]),
    )
    study = Study(*layers, roads)
    assert not prepare(study).unreachable() and said(study, "the extract's edge")


def test_gozo_is_served_from_its_own_site_whatever_the_snap_limit(reference_data):
    roads = read_roads(reference_data / "osm" / "malta_2016.osm.pbf")
    customers = layer_from_points("customers", [14.51, 14.4256, 14.2942], [35.896, 35.9097, 36.0378])
    sites = layer_from_points("sites", [14.5, 14.2394], [35.89, 36.0443])
    study = Study(customers, sites, roads).changed(snap_limit="20km", iterations=200, threads=1)
    assert "S2 is open only because" in lone_site_notes(solve_study(study))[0]
    (obstacle,) = prepare(replace(study, sites=sites.keeping([0]))).unreachable()
    assert obstacle.customer == "C3" and "only a ferry goes there" in obstacle.reason
