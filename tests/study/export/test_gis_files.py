"""Each format is read back by a reader that did not write it."""

import io
import json
import sqlite3
import struct
import zipfile
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import geopandas as gpd
import pytest
import shapely

from engine.plan import Plan, Route
from resources.palette import LIGHT
from study.export import export
from study.result_layers import result_layers
from tests.study.export.plans import CUSTOMERS, NAMES, planned

LAYERS = {"sites": 3, "stops": 4, "customers": 5, "routes": 2, "access": 1, "coverage": 2, "reach": 0}
XML_NAMES = [*NAMES[:4], "bell"]


def query(path, sql):
    with closing(sqlite3.connect(path)) as package:
        return package.execute(sql).fetchall()


def second_colour(outcome):
    return LIGHT.site_colour(result_layers(outcome).routes["colour"][1])


def test_a_geopackage_has_every_layer_with_the_users_own_columns(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan; #1!.gpkg")
    assert {name: query(path, f"SELECT count(*) FROM {name}")[0][0] for name in LAYERS} == LAYERS
    assert query(path, "SELECT name FROM customers") == [(name,) for name in NAMES]
    first = query(path, "SELECT id, service, site, route, Postcode, fid, layer, Route_input FROM customers")[
        0
    ]
    assert first == ("007", "covered", "S1", None, "03500", "a", "north", 9)
    stops = query(path, "SELECT stop, customer, load, Phone, arrival FROM stops WHERE route = 1")
    assert [stop[:4] for stop in stops] == [(1, "C3", 2, "+34 600 3"), (2, "C2", 0, "+34 600 2")]
    assert [stop[4] for stop in stops] == pytest.approx(outcome.evaluation.routes[0].arrivals)


def test_qgis_finds_a_style_for_each_layer_in_the_maps_colours(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan.gpkg")
    found = """SELECT table_name, styleQML FROM gpkg_geometry_columns JOIN layer_styles
        ON table_name = f_table_name AND column_name = f_geometry_column
        WHERE f_table_schema = '' AND useAsDefault"""
    styles = dict(query(path, found))
    assert styles.keys() == LAYERS.keys()
    rules = ElementTree.fromstring(styles["routes"]).iter("rule")
    assert [rule.get("label") for rule in rules] == ["Route 1, from Hub <1>", "Route 2, from S3"]
    second_site = ",".join(map(str, bytes.fromhex(second_colour(outcome)[1:])))
    assert all(second_site in style for style in styles.values())
    for name, style in styles.items():  # QGIS's filters are SQL, so SQLite can say what they leave undrawn
        filters = [rule.get("filter", "1") for rule in ElementTree.fromstring(style).iter("rule")]
        assert query(path, f"SELECT count(*) FROM {name} WHERE {' OR '.join(filters)}") == [(LAYERS[name],)]


@pytest.mark.parametrize("ending", [".gpkg", ".shp"])
@pytest.mark.parametrize(
    ("own", "chosen", "code"), [("EPSG:32628", None, 32628), ("EPSG:32628", "4083", 4083)]
)
def test_the_inputs_system_unless_another_is_chosen(outcome, tmp_path, ending, own, chosen, code):
    study = replace(outcome.study, customers=replace(outcome.study.customers, crs=own))
    export(planned(study), path := tmp_path / f"plan{ending}", chosen)
    sites = gpd.read_file(path, layer="sites" if ending == ".gpkg" else None)
    assert sites.crs.to_epsg() == code
    assert (sites.geometry.x[0], sites.geometry.y[0]) == pytest.approx((457_762, 3_108_356), abs=5)


@pytest.mark.parametrize(("crs", "shown"), [(None, "EPSG:3857"), ("EPSG:32628", "EPSG:32628")])
def test_a_geopackage_holds_a_project_with_its_layers_in_order(outcome, tmp_path, crs, shown):
    export(outcome, path := tmp_path / "A&B.gpkg", crs)
    ((content,),) = query(path, "SELECT content FROM qgis_projects")
    with zipfile.ZipFile(io.BytesIO(bytes.fromhex(content))) as archive:
        project = ElementTree.fromstring(archive.read("plan.qgs"))
    assert [source.text for source in project.iter("datasource")] == [
        f"./A&B.gpkg|layername={n}" for n in LAYERS
    ]
    assert project.findtext("projectCrs//authid") == shown


def test_empty_layers_keep_their_type(outcome, tmp_path):
    everyone = Plan({"S1": 0}, {}, (Route("S1", "vehicle", tuple(CUSTOMERS["id"])),))
    export(planned(outcome.study, everyone), path := tmp_path / "plan.gpkg")
    assert query(path, "SELECT count(*) FROM access") == [(0,)]
    kinds = dict(query(path, "SELECT table_name, geometry_type_name FROM gpkg_geometry_columns"))
    assert (kinds["access"], kinds["reach"]) == ("LINESTRING", "MULTIPOLYGON")


@pytest.mark.filterwarnings("ignore:Could not parse column")  # the sites have a `duration` of their own
def test_geojson_is_in_degrees_whatever_the_chosen_system(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan.geojson", "EPSG:32628")
    collection = json.loads(path.read_bytes(), parse_constant=pytest.fail)
    assert "crs" not in collection
    areas = [f["geometry"] for f in collection["features"] if f["properties"]["layer"] == "coverage"]
    assert all(part.exterior.is_ccw for a in areas for part in shapely.get_parts(shapely.geometry.shape(a)))
    features = gpd.read_file(path)
    assert features["layer"].value_counts().to_dict() == {name: n for name, n in LAYERS.items() if n}
    customers = features[features["layer"] == "customers"]
    assert customers["name"].tolist() == NAMES
    assert customers["id"].tolist()[0] == "007"
    assert customers["layer_input"].tolist() == CUSTOMERS["layer"].tolist()
    assert customers.geometry.x.tolist() == CUSTOMERS["lon"].tolist()


def dbase_fields(path):
    data = path.read_bytes()
    ends = struct.unpack_from("<H", data, 8)[0] - 1
    return [data[start : start + 11].rstrip(b"\0").decode() for start in range(32, ends, 32)]


def test_shapefiles_have_short_names_of_our_choosing_and_styles(outcome, tmp_path):
    stale_index = tmp_path / "plan_routes.qix"
    stale_index.touch()
    export(outcome, tmp_path / "plan.shp")
    for name, count in LAYERS.items():
        path = tmp_path / ("plan.shp" if name == "sites" else f"plan_{name}.shp")
        assert len(gpd.read_file(path)) == count
        assert ElementTree.parse(path.with_suffix(".qml")).getroot().tag == "qgis"
    assert dbase_fields(tmp_path / "plan_customers.dbf")[-3:] == ["Route_inpu", "Delivery_n", "Delivery_2"]
    assert {"service_s", "prob"} < {*dbase_fields(tmp_path / "plan_customers.dbf")}
    customers = gpd.read_file(tmp_path / "plan_customers.shp")
    assert customers["name"].tolist() == NAMES
    assert customers.loc[0, ["id", "Postcode", "Delivery_2"]].tolist() == ["007", "03500", "twice"]
    assert gpd.read_file(tmp_path / "plan.shp")["open"].tolist() == [1, 0, 1]
    assert not stale_index.exists()


def test_kml(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan.kml")
    customers = gpd.read_file(path, layer="customers")
    assert customers["Name"].str.strip().tolist() == XML_NAMES
    assert customers.geometry.x.tolist() == CUSTOMERS["lon"].tolist()
    assert customers["Postcode"][0] == "03500"
    assert "name: &lt;b&gt;x&lt;/b&gt;" in customers.rename(columns=str.lower)["description"][1]
    assert gpd.read_file(path, layer="coverage").contains(customers.geometry[0]).tolist() == [True, False]
    kml = ElementTree.parse(path)
    route = kml.find(".//{*}Placemark[{*}name='Route 2']")
    style = kml.find(f".//{{*}}Style[@id='{route.findtext('{*}styleUrl')[1:]}']")
    red, green, blue = (second_colour(outcome)[at : at + 2] for at in (1, 3, 5))
    assert style.findtext("{*}LineStyle/{*}color") == f"ff{blue}{green}{red}"


def test_gpx_has_a_file_for_each_route(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan.gpx")
    order = [element.tag.partition("}")[2] for element in ElementTree.parse(path).getroot()]
    assert order == ["metadata", *["wpt"] * 6, "rte", "rte", "trk", "trk"]
    first = tmp_path / "plan_route_1.gpx"
    stops = gpd.read_file(first, layer="route_points")
    assert stops["name"].tolist() == ["Hub <1>", "1.1 A&B", "1.2 <b>x</b>", "Hub <1>"]
    assert stops.geometry.x.tolist() == [-15.43, -15.41, -15.42, -15.43]
    assert "Phone: +34 600 3" in stops["desc"][1]
    (track,) = gpd.read_file(first, layer="tracks").to_crs(32628).length
    assert track == pytest.approx(outcome.evaluation.routes[0].distance, rel=0.01)
    assert len(gpd.read_file(tmp_path / "plan_route_2.gpx", layer="routes")) == 1


def test_routes_of_an_earlier_plan_are_removed_but_not_other_peoples_files(outcome, tmp_path):
    export(outcome, tmp_path / "plan.gpx")
    (tmp_path / "plan_route_3.gpx").write_text("<gpx/>")
    one_route = Plan({"S1": 0}, {}, (Route("S1", "vehicle", tuple(CUSTOMERS["id"])),))
    export(planned(outcome.study, one_route), tmp_path / "plan.gpx")
    assert sorted(file.name for file in tmp_path.iterdir()) == [
        "plan.gpx",
        "plan_route_1.gpx",
        "plan_route_3.gpx",
    ]
