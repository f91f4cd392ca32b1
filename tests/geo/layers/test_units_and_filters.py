import geopandas as gpd
import pytest

from geo.errors import InputError
from geo.layers import ReadOptions, preview, read_customers, read_sites, sites_at_customers
from geo.layers.filters import conditions
from geo.layers.storage import layer_from_json, layer_to_json
from tests.geo.layers.files import clean_points, save

MIXED = "id,Kind,zone,demand\nD,Depot,1,\nA,shop,1.0,2\nB,Shop,2,3\nC,kiosk,2,4\n"


@pytest.mark.parametrize(
    ("header", "choice", "seconds"),
    [
        ("Stop", "Stop:min", [300, 90]),
        ("Stop", "stop : Hours", [18_000, 90]),
        ("Stop (s)", "Stop (s):min", [300, 90]),
        ("Stop (min)", "Stop:min", [300, 90]),
        ("stop:min", "stop:min", [300, 90]),
        ("stop:time", "stop:time:min", [300, 90]),
        ("service_time", ":min", [300, 90]),
    ],
)
def test_a_unit_holds_for_a_columns_bare_numbers(tmp_path, header, choice, seconds):
    path = save(tmp_path, f"id,demand,{header}\nA,1,5\nB,1,90s\n")
    layer = read_customers(path, ReadOptions({"service_time": choice}))
    assert (layer.table["service_time"].tolist(), layer.notes) == (seconds, ())


def test_a_colon_in_a_header_is_no_unit(tmp_path):
    path = save(tmp_path, "id,addr,addr:street,r\nA,x,High St,5\n")
    site = read_sites(path, ReadOptions({"name": "addr:street", "radius": "r:min"})).table.iloc[0]
    assert (site["name"], site.radius, site.radius_measure) == ("High St", 300, "duration")


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"service_time": "t:km"}, "'km' in service_time=t:km is not a unit.*'h', 'min' or 's'"),
        ({"service_time": "t:fortnights"}, "'fortnights'.*not a known unit"),
        ({"name": "t:min"}, "It has none"),
        ({"service_time": "u:min"}, "no column 'u'"),
        ({"service_time": ":min"}, "Name the column"),
    ],
)
def test_a_wrong_unit_is_refused(tmp_path, columns, message):
    with pytest.raises(InputError, match=message):
        read_customers(save(tmp_path, "id,t\nA,5\n"), ReadOptions(columns))


def test_short_bare_stop_times_are_doubtful_and_come_first(tmp_path):
    seen = preview(save(tmp_path, "lon,lat,Service time\n1,2,5\n1,3,12\n"))
    assert (seen.doubtful, seen.units) == (("service_time",), {"service_time": ""})
    assert '--customer-column "service_time=Service time:min"' in seen.notes[0]


@pytest.mark.parametrize(
    ("where", "ids"),
    [
        ("kind=SHOP", ["A", "B"]),
        ("kind != depot", ["A", "B", "C"]),
        (["kind=shop", "kind=kiosk"], ["A", "B", "C"]),
        ({"kind": "shop", "zone": 1}, ["A"]),
    ],
)
def test_only_some_rows_are_kept(tmp_path, where, ids):
    layer = read_customers(save(tmp_path, MIXED), ReadOptions(where=conditions(where)))
    assert (layer.ids, layer.skipped, len(layer.extras)) == (ids, (), len(ids))
    assert [note.endswith(f"{len(ids)} of 4.") for note in layer.notes] == [True]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("kind=shops", "no row has 'shops' in 'Kind', which holds 'Depot', 'shop'"),
        ("sort=shop", "no column 'sort'"),
        ({"kind": "kiosk", "zone": 1}, "no row where 'Kind' is 'kiosk' and 'zone' is '1'"),
        ("shop", "COLUMN=VALUE"),
    ],
)
def test_a_condition_that_keeps_nothing_is_refused(tmp_path, where, message):
    with pytest.raises(InputError, match=message):
        read_customers(save(tmp_path, MIXED), ReadOptions(where=conditions(where)))


def test_kept_features_keep_their_own_geometry(tmp_path):
    clean_points().to_file(tmp_path / "points.gpkg")
    layer = read_customers(tmp_path / "points.gpkg", ReadOptions(where={"id": ["C3"]}))
    assert layer.table["lon"].tolist() == [gpd.read_file(tmp_path / "points.gpkg").geometry.x[2]]


@pytest.mark.parametrize("header", ["GEOID,INTPTLAT,INTPTLONG", "GEOID20,INTPTLAT20,INTPTLON20"])
def test_the_census_bureaus_columns(tmp_path, header):
    layer = read_customers(save(tmp_path, f"{header}\n01999000100,+32.4800000,-086.4900000\n"))
    assert layer.table[["id", "lon", "lat"]].to_numpy().tolist() == [["01999000100", -86.49, 32.48]]


@pytest.mark.parametrize(("header", "made_up"), [("zone", True), ("id", False)])
def test_a_layer_knows_whether_its_ids_were_made_up_also_from_format_1(tmp_path, header, made_up):
    layer = read_customers(save(tmp_path, f"{header},demand\nC2,1\nC1,1\n"))
    stored = layer_to_json(layer)
    assert layer_from_json(stored).made_up_ids is sites_at_customers(layer).made_up_ids is made_up
    del stored["made_up_ids"]
    assert layer_from_json(stored).made_up_ids is made_up


def test_loads_with_units_in_their_cells_come_to_one_unit(tmp_path):
    layer = read_customers(save(tmp_path, "id,demand\nA,800 kg\nB,1.1t\nC,3 l\n"))
    assert (layer.table["demand"].tolist(), layer.units) == ([800, 1100], {"demand": "kg"})
    assert "another kind of unit" in layer.skipped[0].reason
    assert read_customers(save(tmp_path, "id,demand\nA,800\nB,1.1t\n")).ids == ["A"]
