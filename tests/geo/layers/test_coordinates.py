import pytest

from geo.errors import InputError
from geo.layers import Question, ReadOptions, layer_from_points, looks_swapped, read_customers, swapped
from tests.geo.layers.files import CLEAN, assert_clean, clean_points, save

TOWN = (-15.5, 28.0, -15.4, 28.2)


def read(folder, text, **options):
    return read_customers(save(folder, text), ReadOptions(**options))


def place(layer):
    return pytest.approx((layer.table["lon"][0], layer.table["lat"][0]), abs=1e-5)


def projected(crs, x="x", y="y"):
    points = clean_points().to_crs(crs)
    return points.drop(columns="geometry").assign(**{x: points.geometry.x, y: points.geometry.y})


def test_projected_coordinates_ask_for_their_system(tmp_path):
    text = projected(32628, "Easting", "Northing").to_csv(index=False)
    with pytest.raises(Question, match=r"not degrees.*CRS") as asked:
        read(tmp_path, text)
    assert asked.value.option == "crs"
    layer = read(tmp_path, text, crs="32628")
    assert_clean(layer)
    assert layer.crs == "EPSG:32628"


def test_metres_may_have_thousands_marks(tmp_path):
    plain = read(tmp_path, "x;y\n455693;3107566\n", crs="EPSG:32628")
    assert place(read(tmp_path, "x;y\n455.693;3.107.566\n", crs="EPSG:32628")) == place(plain).expected


def test_a_system_meant_for_another_layer_leaves_longitude_and_latitude_alone(tmp_path):
    assert_clean(read(tmp_path, CLEAN, crs="EPSG:32628"))


def test_an_unknown_or_unlikely_system_is_pointed_out(tmp_path):
    text = projected(32628).to_csv(index=False)
    with pytest.raises(Question, match="not a known coordinate system"):
        read(tmp_path, text, crs="EPSG:999999")
    assert "outside the area of EPSG:27700" in read(tmp_path, text, crs="EPSG:27700").notes[0]


def test_a_swap_is_noticed_from_the_range_and_offered(tmp_path):
    text = "lon,lat\n37.77,-122.45\n37.75,-122.41\n"
    with pytest.raises(Question, match="seem swapped") as asked:
        read(tmp_path, text)
    assert asked.value.option == "swap_xy"
    assert place(read(tmp_path, text, swap_xy=True)) == (-122.45, 37.77)


def test_a_swap_is_noticed_from_the_roads(tmp_path):
    layer = read(tmp_path, CLEAN.replace("lon,lat", "lat,lon"))
    assert looks_swapped(layer, TOWN)
    assert_clean(swapped(layer))
    assert not looks_swapped(swapped(layer), TOWN)
    assert not looks_swapped(layer_from_points("customers", [2.35], [48.85]), TOWN)


def test_a_swap_is_noticed_in_projected_coordinates_too(tmp_path):
    layer = read(tmp_path, projected(32628, x="y", y="x").to_csv(index=False), crs="EPSG:32628")
    assert looks_swapped(layer, TOWN)
    assert_clean(swapped(layer))


def test_of_several_pairs_the_plausible_one_is_used_and_named(tmp_path):
    text = "x,y,Longitude,Latitude,Longitude (deg),Latitude (deg)\n"
    text += "455693,3107566,-152700000,280500000,-15.45,28.09\n"
    layer = read(tmp_path, text)
    assert place(layer) == (-15.45, 28.09)
    assert "'Longitude (deg)' and 'Latitude (deg)' were used" in layer.notes[0]


def test_equally_plausible_pairs_are_asked_about(tmp_path):
    text = "pickup_lat,pickup_lon,drop_lat,drop_lon\n28.1,-15.4,28.2,-15.5\n"
    with pytest.raises(Question, match="could be 'pickup_lon / pickup_lat' and 'drop_lon / drop_lat'"):
        read(tmp_path, text)
    assert place(read(tmp_path, text, columns={"x": "drop_lon"})) == (-15.5, 28.2)
    assert place(read(tmp_path, text, columns={"x": "PICKUP_LON", "y": "pickup lat"})) == (-15.4, 28.1)


@pytest.mark.parametrize(
    "cells",
    [
        "15°27′36″W|28°05′24″N",
        "W 15 27.6|N 28 5.4",
        "-15:27:36|28:05:24",
        "15,46° W|28,09° N",
        "15º 27' 36'' w|28º 5' 24'' n",
        "28.09N|15.46W",
    ],
)
def test_degrees_and_minutes(tmp_path, cells):
    assert place(read(tmp_path, f"lon|lat\n{cells}\n")) == (-15.46, 28.09)


@pytest.mark.parametrize("cell", ["28°65′N", "-28°5′N", "28.5°5′", "north", "28.09.1", "02-Jan", "1e999"])
def test_a_doubtful_coordinate_is_named_by_row(tmp_path, cell):
    layer = read(tmp_path, f"lon|lat\n-15.4|28.1\n-15.4|{cell}\n")
    assert [(row, cell in reason) for row, _, reason in layer.skipped] == [(3, True)]


@pytest.mark.parametrize(
    "text",
    [
        'id,location\nA,"28.09, -15.46"\n',
        'id,coordinates\nA,"[-15.46,28.09]"\n',
        "id;GPS\nA;28°05′24″N 15°27′36″W\n",
        "id,shape\nA,POINT (-15.46 28.09)\n",
    ],
)
def test_both_coordinates_in_one_cell(tmp_path, text):
    assert place(read(tmp_path, text)) == (-15.46, 28.09)


def test_coordinates_that_a_spreadsheet_regrouped_are_named_by_row(tmp_path):
    text = "lat;lon\n-30.07;-51.2\n-300.278;-51.205\n-30.044.099.999;-5.121.939.999\n"
    layer = read(tmp_path, text)
    assert place(layer) == (-51.2, -30.07)
    assert [(row, "spreadsheet" in reason) for row, _, reason in layer.skipped] == [(3, True), (4, True)]


def test_a_layer_without_coordinates_serves_a_matrix_but_not_a_map(tmp_path):
    layer = read(tmp_path, "id,address\nA,1 High Street\n")
    assert (layer.ids, layer.bounds, layer.crs) == (["A"], None, None)
    with pytest.raises(InputError, match=r"table.csv has no coordinates.*'address'"):
        layer.require_coordinates()


@pytest.mark.parametrize("text", ["id,x,y\nA,5000,7000\nB,6000,8000\n", "id,lon,lat\nA,1,2\nB,,\n"])
def test_optional_coordinates_cost_no_row(tmp_path, text):
    layer = read(tmp_path, text, coordinates_optional=True)
    assert (layer.ids, layer.has_coordinates) == (["A", "B"], False)
    assert layer.notes[0].startswith("There is no map")


@pytest.mark.parametrize("stray", ["15.43,28.1", "28.1,-15.43", "-1.543,28.1"])
def test_a_point_far_from_the_others_is_pointed_out(tmp_path, stray):
    layer = read_customers(save(tmp_path, f"lon,lat,demand\n-15.41,28.1,1\n{stray},1\n-15.45,28.12,1\n"))
    assert [note[:30] for note in layer.notes] == ["The point in row 3 lies far fr"]
