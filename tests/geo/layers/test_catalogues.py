from math import inf

import pytest

from geo.errors import InputError
from geo.layers import ReadOptions, SizeRow, VehicleRow, read_sizes, read_vehicles
from geo.layers.quantities import Quantity
from tests.geo.layers.files import save

VEHICLES = "type,capacity,cost,distance_cost,time_cost,max_length,max_duration,count\n"


@pytest.mark.parametrize(
    "text",
    [
        "site,capacity,cost\n007,600,-20.5\n007,1800,2500\nB,,\n",
        "Sizes\n\nSite ID;Capacidad;Extra cost (EUR)\n007;600;-20,5\n007;1.800;2.500\nB;unlimited;0\n",
        "site,capacity,cost\n007,600,(20.5)\n007,1800,$2500\nB,inf,0\nTotal,2400,2479.5\n",
    ],
)
def test_sizes(tmp_path, text):
    expected = (SizeRow("007", 600, -20.5), SizeRow("007", 1800, 2500), SizeRow("B", inf, 0))
    assert read_sizes(save(tmp_path, text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        VEHICLES + "van,150,40,0.45,22,120km,8h,3\nbike,20,,,,,,\n",
        "Vehicle type;Payload (kg);Fixed cost;Cost per km;Cost/hour;Max length (km);Shift [h];Available\n"
        "van;150;40;0,45;22;120;8;3\nbike;20;;;;;;n/a\n",
    ],
)
def test_vehicles(tmp_path, text):
    van = VehicleRow("van", 150, 40, 0.45, 22, Quantity(120_000, "distance"), Quantity(28_800, "duration"), 3)
    assert read_vehicles(save(tmp_path, text)) == (van, VehicleRow("bike", 20))


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_sizes, "site,capacity\nA,1\n", "has no 'cost' column"),
        (read_sizes, "site,capacity,cost\nA,-1,0\n", "row 2: capacity '-1' is negative"),
        (read_sizes, "site,capacity,cost\nA,1,NaN\n", "row 2: cost 'NaN' is not a number"),
        (read_sizes, "site,capacity,cost\n,1,0\n", "row 2: its site is missing"),
        (read_vehicles, VEHICLES, "no vehicles in it"),
        (read_vehicles, "id,type\nV1,van\nV1,van\n", "row 3: the id 'V1' is already used in row 2"),
        (read_vehicles, VEHICLES + "van,1,1,1,1,8h\n", "row 2: max_length '8h' is not a distance"),
        (read_vehicles, VEHICLES + "van,1,1,1,1,,,2.5\n", "not a whole number"),
        (read_vehicles, VEHICLES + "van,1\nPrices as of May\n", "row 3.*no figures"),
        (read_vehicles, "type,max_lenght\nvan,5km\n", "Rename it 'max_length'"),
    ],
)
def test_faults_are_named(tmp_path, read, text, message):
    with pytest.raises(InputError, match=rf"^table\.csv.*{message}"):
        read(save(tmp_path, text))


def test_a_cost_per_mile_becomes_one_per_kilometre(tmp_path):
    (van,) = read_vehicles(save(tmp_path, "type,Cost per mile\nvan,1.609344\n"))
    assert van.distance_cost == pytest.approx(1)


def fleet(folder, text, **columns):
    notes = []
    return read_vehicles(save(folder, text), ReadOptions(columns), notes.append), " ".join(notes)


@pytest.mark.parametrize("header", ["seats", "max_load", "max_weight_kg", "Capacities", "Payload (t)"])
def test_other_headers_of_a_capacity_are_never_the_mass(tmp_path, header):
    rows, notes = fleet(tmp_path, f"type,{header}\nvan,9\n")
    assert rows == (VehicleRow("van", 9),) and f"{header!r} is the capacity" in notes


@pytest.mark.parametrize(
    ("text", "columns", "expected"),
    [
        ("id,capacity\nV1,5\nV2,5\n", {}, [("V1", 5, 1), ("V2", 5, 1)]),
        ("vehicle_id,type,capacity\nV1,van,5\nV2,van,9\n", {}, [("V1", 5, 1), ("V2", 9, 1)]),
        ("Plate,type,capacity\nXY,van,5\nZZ,bus,9\n", {}, [("XY", 5, 1), ("ZZ", 9, 1)]),
        ("name,type,capacity\nAnn,van,5\nBo,van,5\n", {}, [("Ann", 5, 1), ("Bo", 5, 1)]),
        ("type,capacity\nvan,5\nvan,9\nvan,5\n", {}, [("van", 5, 2), ("van (2)", 9, 1)]),
        (
            "type,capacity\nvan,5\nvan (2),7\nvan,9\n",
            {},
            [("van", 5, 1), ("van (2)", 7, 1), ("van (3)", 9, 1)],
        ),
        ("type,capacity,count\nvan,5,2\nvan,5,3\nbus,9,\n", {}, [("van", 5, 5), ("bus", 9, 1)]),
        ("id,type,capacity,available\n1,van,5,yes\n2,van,5,no\n", {}, [("1", 5, 1), ("2", 5, 0)]),
        ("name,capacity\nAnn,5\nBo,5\n", {"id": "name"}, [("Ann", 5, 1), ("Bo", 5, 1)]),
    ],
)
def test_a_fleet_listed_one_vehicle_to_a_row(tmp_path, text, columns, expected):
    rows, notes = fleet(tmp_path, text, **columns)
    assert [(row.type, row.capacity, row.count) for row in rows] == expected
    assert "ach row" in notes and "unlimited" not in notes


@pytest.mark.parametrize(
    "text", ["id\nvan\nbus\n", "id,type\n1,van\n2,bus\n", "name,cost\nVan 1,1\nVan 2,1\n"]
)
def test_rows_that_may_be_types_stay_unlimited_and_say_so(tmp_path, text):
    rows, notes = fleet(tmp_path, text)
    assert [row.count for row in rows] == [None, None] and "unlimited" in notes


def test_the_advice_on_a_list_of_vehicles_makes_them_types(tmp_path):
    assert "--vehicle-column type=id" in fleet(tmp_path, "id,capacity\nV1,5\n")[1]
    assert fleet(tmp_path, "id,capacity\nV1,5\n", type="id")[0] == (VehicleRow("V1", 5),)


def test_profiles_and_dimensions(tmp_path):
    text = (
        "type,profile,height,Width (cm),GVW\nbig,driving-hgv,12ft 6in,255,26000lb\nb,Cargo bike,1.2,,150kg\n"
    )
    (big, bike), notes = fleet(tmp_path, text)
    assert (big.profile, big.height, big.width, round(big.mass, 2)) == ("truck", 3.81, 2.55, 11.79)
    assert (bike.profile, bike.height, bike.width, bike.mass) == ("bike", 1.2, None, 0.15)
    assert "'GVW' is the mass" in notes


def test_a_mass_or_profile_that_makes_no_sense_is_not_guessed(tmp_path):
    text = "type,profile,mass\nvan,urban,3500\n"
    rows, notes = fleet(tmp_path, text)
    assert rows == (VehicleRow("van"),) and "mass=mass:kg" in notes and "'urban' is not van" in notes
    assert fleet(tmp_path, text, mass="mass:kg")[0][0].mass == 3.5
    with pytest.raises(InputError, match="row 3: the profile 'truk'"):
        fleet(tmp_path, "type,profile\na,van\nb,truk\n")


def test_units_given_to_a_fleets_columns(tmp_path):
    (van,), _ = fleet(tmp_path, "type,T,R\nvan,8,0.5\n", max_duration="T:h", time_cost="R:min")
    assert (van.max_duration.value, van.time_cost, van.stated_rates) == (28_800, 30, ("time_cost",))
