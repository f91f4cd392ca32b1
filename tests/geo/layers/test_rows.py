import json
from math import inf

import pandas as pd
import pytest

from geo.errors import InputError
from geo.layers import ReadOptions, layer_from_points, preview, read_customers, read_sites, sites_at_customers
from geo.layers.storage import layer_from_json, layer_to_json
from tests.geo.layers.files import CLEAN, save

TROUBLED = """\
Spring list

id,lon,lat,demand
A,1,2,3
B,,,3
C,0,0,3
D,1,2,-3
E,1,2,
A,5,6,3
,1,2,3
F,1,95,3
G,1,2,many
H,1,2,3,5
I,1,2,0
"""


def test_each_bad_row_is_named_and_the_rest_go_on(tmp_path):
    layer = read_customers(save(tmp_path, TROUBLED))
    assert layer.ids == ["A", "I"]
    reasons = {
        5: "no coordinates",
        6: "0, 0",
        7: "negative",
        8: "demand is missing",
        9: "already used in row 4",
        10: "id (id) is missing",
        11: "no place on Earth",
        12: "'many' is not a number",
        13: "5 cells under 4 headers",
    }
    assert [row for row, _, _ in layer.skipped] == list(reasons)
    assert all(reasons[row] in reason for row, _, reason in layer.skipped)


def test_customers_at_one_spot_are_all_kept_and_make_one_site(tmp_path):
    customers = read_customers(save(tmp_path, "lon,lat\n1,2\n1,2\n3,4\n"))
    assert customers.ids == ["C1", "C2", "C3"]
    sites = sites_at_customers(customers, cost=50)
    assert sites.table[["id", "lon", "cost"]].to_numpy().tolist() == [["C1", 1, 50], ["C3", 3, 50]]


def test_defaults(tmp_path):
    path = save(tmp_path, "lon,lat\n1,2\n")
    customer, site = read_customers(path).table.iloc[0], read_sites(path).table.iloc[0]
    assert (customer.demand, customer.service_time, customer.probability) == (1, 0, 1)
    assert (site.id, site.cost, site.capacity, site.status) == ("S1", 0, inf, "candidate")
    assert pd.isna(site.radius)


def test_units_come_from_the_cell_or_else_the_header(tmp_path):
    text = "id,Service time (min),probability\nA,5,50%\nB,90s,0.25\nC,,\nD,2km,1\nE,1,50\n"
    layer = read_customers(save(tmp_path, text))
    assert layer.table["service_time"].tolist() == [300, 90, 0]
    assert layer.table["probability"].tolist() == [0.5, 0.25, 1]
    assert [row.id for row in layer.skipped] == ["D", "E"]
    assert layer.units == {"service_time": "stated"}


def test_a_time_with_no_unit_is_pointed_out(tmp_path):
    layer = read_customers(save(tmp_path, "id,demand,service_time\nA,1,120\n"))
    assert (layer.table["service_time"][0], layer.units) == (120, {"service_time": "bare"})
    assert "are seconds" in layer.notes[0]


def test_sites_own_figures(tmp_path):
    text = "id,Fixed cost (€),Kapazität,radius,status\n"
    text += "A,80,,1km,Existing\nB,,9,5 min,\nC,1,9,,excluded\nD,1,1,1m,maybe\n"
    layer = read_sites(save(tmp_path, text))
    assert layer.table.drop(columns=["name", "lon", "lat"]).fillna(-1).to_numpy().tolist() == [
        ["A", 80, inf, 1000, "distance", "required"],
        ["B", 0, 9, 300, "duration", "candidate"],
        ["C", 1, 9, -1, "distance", "excluded"],
    ]
    assert "'maybe' is not candidate, required or excluded" in layer.skipped[0].reason
    assert "'Fixed cost (€)' is empty in row 3" in layer.notes[0]


def test_a_status_column_about_something_else_is_left_as_the_users_own(tmp_path):
    layer = read_sites(save(tmp_path, "id,Estado\nA,RS\nB,SC\n"))
    assert (layer.table["status"].tolist(), layer.extras["Estado"].tolist()) == (
        ["candidate"] * 2,
        ["RS", "SC"],
    )


def test_a_name_makes_a_better_id_than_a_row_counter_unless_it_repeats(tmp_path):
    assert read_sites(save(tmp_path, "OBJECTID,NAME\n1,North\n2,South\n")).ids == ["North", "South"]
    assert read_sites(save(tmp_path, "OBJECTID,NAME\n7,Spar\n8,Spar\n")).ids == ["7", "8"]


def test_chosen_columns(tmp_path):
    path = save(tmp_path, "id,tract,population,demand\n1,0479.10,40,2\n")
    layer = read_customers(path, ReadOptions({"id": "Tract", "demand": "population"}))
    assert (layer.ids, layer.table["demand"][0]) == (["0479.10"], 40)
    unused = read_customers(path, ReadOptions({"demand": ""}))
    assert unused.table["demand"][0] == 1
    with pytest.raises(InputError, match=r"no column 'populaton'. Did you mean 'population'"):
        read_customers(path, ReadOptions({"demand": "populaton"}))
    with pytest.raises(InputError, match="'cost' is not a role for customers"):
        read_customers(path, ReadOptions({"cost": "population"}))


def test_a_column_that_may_be_the_demand_is_suggested_and_not_used(tmp_path):
    layer = read_customers(save(tmp_path, "id,POP2020\nA,40\n"))
    assert layer.table["demand"][0] == 1
    assert "'POP2020'" in layer.notes[0]


def test_own_columns_are_numbers_only_where_nothing_is_lost(tmp_path):
    text = (
        "id;lon;lat;floors;area;postcode;phone\nA;1,5;2,5;3;70,5;00100;+358401\nB;1,5;2,5;;8;20100;+358402\n"
    )
    extras = read_customers(save(tmp_path, text)).extras
    assert extras.to_dict("list") == {
        "floors": [3, None],
        "area": [70.5, 8],
        "postcode": ["00100", "20100"],
        "phone": ["+358401", "+358402"],
    }


def test_a_layer_survives_json(tmp_path):
    text = "id,lon,lat,capacity,radius,floors,note\n007,1,2,,1km,3,x\nB,3,4,5,,,\nC,,,,,,\n"
    layer = read_sites(save(tmp_path, text))
    again = layer_from_json(json.loads(json.dumps(layer_to_json(layer), allow_nan=False)))
    pd.testing.assert_frame_equal(again.table, layer.table)
    pd.testing.assert_frame_equal(again.extras, layer.extras)
    assert (again.skipped, again.notes, again.columns) == (layer.skipped, layer.notes, layer.columns)


def test_layers_made_in_code():
    layer = layer_from_points("customers", [1, 2], [3, 4], demand=[5, 6], probability=0.5)
    assert layer.table.iloc[1].tolist() == ["C2", "", 2, 4, 6, 0, 0.5]
    with pytest.raises(InputError, match="have no 'cost'"):
        layer_from_points("customers", [1], [3], cost=1)


def test_preview_tells_how_a_file_is_read(tmp_path):
    seen = preview(save(tmp_path, TROUBLED))
    facts = json.loads(json.dumps(seen.to_json()))
    assert (facts["points"], facts["demand"], facts["bounds"]) == (2, 3, [1, 2, 1, 2])
    assert facts["skipped"][0] == {"row": 5, "id": "B", "reason": "it has no coordinates"}
    assert (seen.rows[0], seen.row_numbers[0]) == (("A", "1", "2", "3"), 4)
    assert "2 of 11 rows" in seen.describe()
    assert "row 5: it has no coordinates" in seen.describe()


def test_preview_keeps_what_it_found_when_a_question_stops_it(tmp_path):
    seen = preview(save(tmp_path, CLEAN.replace("-15.", "4").replace("28.", "3")))
    assert (seen.layer, seen.problem.option, len(seen.rows)) == (None, "crs", 3)
    assert seen.columns == {"id": "id", "name": "name", "demand": "demand", "x": "lon", "y": "lat"}
    assert "no file" in str(preview(tmp_path / "absent.csv").problem)


@pytest.mark.parametrize("units", [",°,°,kg,min,%", "-,[deg],[deg],[-],[min],[%]"])
def test_a_row_of_units_under_the_headers(tmp_path, units):
    text = f"id,lon,lat,demand,service_time,probability\n{units}\nA,10.5,50.5,3,5,50\n"
    layer = read_customers(save(tmp_path, text))
    assert layer.skipped == ()
    assert layer.table.drop(columns="name").to_numpy().tolist() == [["A", 10.5, 50.5, 3, 300, 0.5]]


@pytest.mark.parametrize(("header", "status"), [("Existing", "required"), ("excluded", "excluded")])
def test_a_status_as_yes_or_no(tmp_path, header, status):
    layer = read_sites(save(tmp_path, f"id,lon,lat,{header}\nA,1,2,Yes\nB,1,2,0\nC,1,2,\n"))
    assert layer.table["status"].tolist() == [status, "candidate", "candidate"]
    assert status in layer.notes[0]


def test_the_only_kind_of_name_is_the_name_but_not_the_id(tmp_path):
    layer = read_sites(save(tmp_path, "Branch name,lon,lat\nNorth,1,2\n"))
    assert layer.table[["id", "name"]].to_numpy().tolist() == [["S1", "North"]]


def test_a_clock_time_that_could_be_minutes_is_pointed_out(tmp_path):
    layer = read_customers(save(tmp_path, "lon,lat,demand,service_time\n1,2,3,5:00\n"))
    assert (layer.table["service_time"][0], "hours:minutes" in layer.notes[0]) == (5 * 3600, True)
