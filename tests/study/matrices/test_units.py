"""Two units are never added."""

from math import inf

import openpyxl
import pytest

from depotwise import InputError, solve, study_from_arrays
from study.edits import edit_point
from study.model import model_vehicles, site_radii, stop_times
from tests.study.matrices.looks import ANYWHERE, access, notes

ONE, SITE = "id\nA\n", "id\nS\n"
FIVE_MINUTES = "id,service_time\nA,5min\n"
HOURS = "FROM_ID,TO_ID,DURATION_H,DIST_KM\nS,A,0.2,10\nA,S,0.2,10\n"
BARE = HOURS.replace("DURATION_H,DIST_KM", "duration,distance")
KILOMETRES = "from,to,distance_km\nS,A,10\nA,S,10\n"
SQUARE = "{},S,A\nS,0,12\nA,12,0\n"


@pytest.mark.parametrize(
    ("table", "columns", "duration"),
    [
        (HOURS, {}, 0.4 + 5 / 60),
        (BARE, {"duration": "duration:h"}, 0.4 + 5 / 60),
        (BARE, {"duration": ":min"}, 5.4),
        (SQUARE.format(""), {"duration": ":min"}, 29),
        (SQUARE.format(""), {"duration": "min"}, 29),
        (SQUARE.format("Time (min)"), {}, 29),
        (SQUARE.format("seconds"), {}, 324),
        ("origin_id,destination_id,total_cost\nS,A,60\nA,S,60\n", {"distance": "total_cost:s"}, 420),
        ("from,to,time\nS,A,1 hour 5 mins\nA,S,50 mins\n", {}, 120),
    ],
)
def test_stop_times_and_the_shift_are_converted(load, table, columns, duration):
    outcome = solve(load(FIVE_MINUTES, SITE, table, matrix_columns=columns, max_route_duration="8h"))
    assert outcome.figures.duration == pytest.approx(duration)


def test_a_stated_shift_binds_and_results_name_the_unit(load):
    study = load(FIVE_MINUTES, SITE, HOURS)
    assert "20 km, 0.483333 h" in solve(study, max_route_duration="29min").summary()
    assert "shift is 0.466667 h" in solve(study, max_route_duration="28min").obstacles[0].reason


def test_bare_figures_stay_in_the_tables_unit(load):
    study = load("id,service_time\nA,0.5\n", SITE, HOURS, max_route_duration=8, time_cost=10)
    assert solve(study).figures.total_cost == pytest.approx(20 + 9)


@pytest.mark.parametrize(
    ("customers", "sites", "options"),
    [
        (FIVE_MINUTES, SITE, {}),
        (ONE, "id,radius_km\nS,2\n", {}),
        (ONE, SITE, {"max_route_duration": "8h"}),
        (ONE, SITE, {"radius": "400m"}),
        (ONE, SITE, {"vehicles": "type,max_length\nvan,20km\n"}),
        (ONE, SITE, {"vehicles": "type,cost_per_hour\nvan,20\n"}),
    ],
)
def test_an_unknown_unit_is_asked_for_and_the_answer_works(load, customers, sites, options):
    with pytest.raises(InputError, match=r"not known.*--matrix-column (distance=:km|duration=:min)"):
        load(customers, sites, BARE, **options)
    answer = {"distance": ":km", "duration": ":min"}
    assert solve(load(customers, sites, BARE, matrix_columns=answer, **options)).plan


def test_stop_times_are_not_added_to_distances(load):
    study = load(FIVE_MINUTES, SITE, KILOMETRES)
    assert stop_times(study) == [0]
    assert "not used, because the table has no durations" in notes(study)
    with pytest.raises(InputError, match=r"5min, but matrix.csv has no durations"):
        solve(study, max_route_duration=100)
    assert solve(load(FIVE_MINUTES, SITE, BARE, **ANYWHERE)).figures.total_cost == 10


def test_a_length_is_not_set_against_a_table_of_times(load):
    with pytest.raises(InputError, match=r"2km, but matrix.csv has no distances"):
        load(ONE, SITE, SQUARE.format("minutes"), radius="2km")


def test_a_column_with_and_without_units_is_refused(load):
    table = ",S,A,B\nS,0,1,1\nA,1,0,1\nB,1,1,0\n"
    with pytest.raises(InputError, match="Only some figures"):
        load("id,service_time\nA,5min\nB,3\n", SITE, table, matrix_columns={"duration": ":min"})


def test_a_vehicles_rates_and_limits_are_converted_where_they_name_a_unit(load):
    table = HOURS.replace("DURATION_H,DIST_KM", "seconds,metres")
    stated = "type,cost_per_km,cost_per_hour,max_length,max_duration\nvan,2,36,20km,8h\n"
    (van,) = model_vehicles(load(ONE, SITE, table, vehicles=stated))
    assert (van.distance_cost, van.time_cost) == pytest.approx((0.002, 0.01))
    assert (van.max_length, van.max_duration) == (20_000, 28_800)
    (van,) = model_vehicles(load(ONE, SITE, table, vehicles="type,distance_cost,time_cost\nvan,2,36\n"))
    assert (van.distance_cost, van.time_cost) == (2, 36)


def test_a_sites_own_bare_radius_measures_what_the_studys_does(load):
    table = "from,to,distance,duration\nS,A,3,20\nA,S,3,20\n"
    arrays = study_from_arrays(
        [[0, 3], [3, 0]], 1, duration=[[0, 20], [20, 0]], site_radius=5, iterations=200
    )
    for study in (load(ONE, "id,radius\nS,5\n", table), load(ONE, SITE, table, radius=5), arrays):
        costs = [solve(study, trip_measure=measure).figures.total_cost for measure in ("distance", "time")]
        assert costs == [0, 6]


def test_stated_radii_are_converted(load):
    table = "from,to,km,hours\nA,S,1,1\nA,T,1,1\nA,U,1,1\n"
    study = load(ONE, "id,radius\nS,500m\nT,30min\nU,\n", table, radius="1mi", no_vehicles=True)
    assert site_radii(study) == [(0.5, "distance"), (0.5, "duration"), (1.609344, "distance")]


def test_a_separate_table_of_own_trips_is_converted(load):
    walks = "from,to,distance_m\nA,S,400\n"
    study = load(ONE, SITE, KILOMETRES, access_matrix=walks, objective="center")
    for radius, worst in (("400m", 0.4), (400, 0.4), (399, 10)):
        assert solve(study, radius=radius).figures.objective == pytest.approx(worst)
    assert solve(study, **ANYWHERE).figures.objective == 400
    bare = walks.replace("_m", "")
    with pytest.raises(InputError, match="--access-matrix-column distance=:km"):
        load(ONE, SITE, KILOMETRES, access_matrix=bare, objective="center", radius=400)
    answered = load(ONE, SITE, KILOMETRES, access_matrix=bare, access_matrix_columns={"distance": ":m"})
    assert solve(answered, objective="center", radius=400).figures.objective == pytest.approx(0.4)


def test_traffic_slows_the_vehicles_only(load):
    problem = solve(load(ONE, SITE, HOURS, traffic=1.5)).problem
    assert (problem.travel.duration[0, 1], problem.access.duration[0, 0]) == pytest.approx((0.3, 0.2))


@pytest.mark.parametrize(
    "table",
    [
        'from,to,distance,duration\nA,S,"1,200 km",9 hours 3 mins\nA,T,500 m,1 min\nB,S,2.5 km,6 mins\n',
        "id;S;T\nA;1.200,0 km;500 m\nB;2,5 km;\n",
    ],
)
def test_cells_with_units(load, table):
    assert access(load("id\nA\nB\n", "id\nS\nT\n", table)) == [[1200, 0.5], [2.5, inf]]


def test_bare_cells_among_those_with_units_are_asked_about(load):
    table = "from,to,distance\nA,S,1.5 km\nB,S,700\n"
    with pytest.raises(InputError, match=r"row 3.*only some state a unit"):
        load("id\nA\nB\n", SITE, table)
    assert access(load("id\nA\nB\n", SITE, table, matrix_columns={"distance": ":m"})) == [[1500], [700]]


def test_a_unit_in_a_workbooks_number_format(load, tmp_path):
    book = openpyxl.Workbook()
    for row in (("from", "to", "distance"), ("A", "S", 1.25), ("B", "S", 700)):
        book.active.append(row)
    book.active["C2"].number_format, book.active["C3"].number_format = '0 "km"', '0 "m"'
    book.save(tmp_path / "table.xlsx")
    assert access(load("id\nA\nB\n", SITE, tmp_path / "table.xlsx")) == [[1.25], [0.7]]


@pytest.mark.parametrize("other", ["0.5", "30min"])
@pytest.mark.parametrize("typed", ["0.25", "15min"])
def test_a_typed_stop_time_joins_its_column_in_one_unit(load, other, typed):
    study = load(f"id,service_time\nA,{other}\nB,{other}\n", SITE, HOURS)
    assert stop_times(edit_point(study, "customers", "B", service_time=typed)) == [0.5, 0.25]


def test_a_lists_only_figure_takes_the_time_unit_of_its_header(load):
    study = load("id\nA\n", "id\nS\n", "from,to,walk_min\nA,S,9\n", no_vehicles=True, radius="600s")
    assert "is in min" in notes(study)


def test_a_column_of_units_gives_the_unit_and_must_keep_to_one(load):
    matrix = "from,to,distance,unit\nA,S,9,km\nB,S,900,{}\n"
    assert "is in km" in notes(load("id\nA\nB\n", "id\nS\n", matrix.format("KM"), no_vehicles=True))
    with pytest.raises(InputError, match="'unit' has 'km' and 'm'"):
        load("id\nA\nB\n", "id\nS\n", matrix.format("m"))
