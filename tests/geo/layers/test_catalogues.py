from math import inf

import pytest

from geo.errors import InputError
from geo.layers import SizeRow, VehicleRow, read_sizes, read_vehicles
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
