"""The tables that GIS tools and routers write."""

from math import inf

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from depotwise import InputError, Project, open_project, save_project, solve
from study.prepared import prepare
from tests.study.matrices.looks import ANYWHERE, access, notes, travel

CUSTOMERS, SITES = "id\n2\n1\n", "id\n3\n4\n"
ACCESS = [[1, 9], [8, 2]]
PAIRS = [(2, 3, 1), (2, 4, 9), (1, 3, 8), (1, 4, 2)]
ROW = {2: 1, 1: 2, 3: 1, 4: 2}  # each id's row in its layer


def lines(header, row):
    rows = (row.format(a=a, b=b, d=d, i=ROW[a], j=ROW[b], k=ROW[b] + 2) for a, b, d in PAIRS)
    return "\n".join([header, *rows, ""])


LINES = lines(
    "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_Kilometers", "1,{a} - {b},{i},{k},1,{d}"
)
NEAR = lines("OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK", "1,{i},{j},{d},1")
FORMS = {
    "QGIS, linear": lines("fid,InputID,TargetID,Distance", "1,{a},{b},{d}"),
    "QGIS, standard": "ID,4,3\n2,9,1\n1,2,8\n",
    "QGIS, standard, through a GeoPackage": "fid,ID,4,3\n1,2,9,1\n2,1,2,8\n",
    "QNEAT3": lines(
        "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost", "{a},{b},0,0,0,{d}"
    ),
    "QNEAT3, cut short": lines(
        "origin_id,destinatio,entry_cost,network_co,exit_cost,total_cost", "{a},{b},0,0,0,{d}"
    ),
    "ORS Tools": lines("FROM_ID,TO_ID,DURATION_H,DIST_KM", "{a},{b},0.1,{d}"),
    "ArcGIS, lines": LINES,
    "ArcGIS, lines cut short": lines(
        "Name,OriginID,Destinatio,Destinat_1,Total_Kilo", "{a} - {b},{i},{j},1,{d}"
    ),
    "ArcGIS, with names": lines(
        "DestinationRank,Total_Time,Total_Distance,OriginOID,OriginName,DestinationOID,DestinationName",
        "1,5,{d},{i},{a},{j},{b}",
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_tables(load, form):
    assert access(load(CUSTOMERS, SITES, FORMS[form])) == ACCESS


@pytest.mark.parametrize("ending", ["gpkg", "dbf", "gdb", "shp"])
def test_tables_in_gis_files(load, tmp_path, ending):
    (tmp_path / "lines.csv").write_text(LINES)
    table = pd.read_csv(tmp_path / "lines.csv").drop(columns="ObjectID").astype({"Total_Kilometers": float})
    table = table.astype(dict.fromkeys(["OriginID", "DestinationID", "DestinationRank"], "int32"))
    path, driver = tmp_path / f"od.{ending}", {"gdb": "OpenFileGDB", "gpkg": "GPKG"}.get(ending)
    if driver:
        origins = gpd.GeoDataFrame({"Name": ["2"]}, geometry=[shapely.Point(0, 0)], crs=4326)
        origins.to_file(path, layer="Origins", driver=driver)
    else:
        table.columns = ["Name", "OriginID", "Destinatio", "Destinat_1", "Total_Kilo"]
    if ending == "shp":
        table = gpd.GeoDataFrame(table, geometry=[shapely.LineString([(0, 0), (1, 1)])] * 4, crs=4326)
    pyogrio.write_dataframe(table, path, layer="OD" if driver else None, driver=driver or "ESRI Shapefile")
    study = load(CUSTOMERS, SITES, path)
    assert (access(study), study.travel.length_unit) == (ACCESS, "km")


def test_a_column_that_may_be_the_duration_is_pointed_out(load):
    table = lines("from,to,distance,van time", "{a},{b},{d},7")
    assert "If it is in 'van time'" in notes(load(CUSTOMERS, SITES, table, **ANYWHERE))


def test_a_summary_from_qgis_is_named(load):
    with pytest.raises(InputError, match="summary of distances"):
        load(CUSTOMERS, SITES, "InputID,MEAN,STDDEV,MIN,MAX\n2,5,4,1,9\n1,5,3,2,8\n")


def test_arcgis_names_may_hold_its_dash_and_be_the_layers_names(load):
    table = (
        LINES.replace(",2 - ", ",Ann - East - ").replace(",1 - ", ",Bo - ").replace(" - 3,", " - Hub - 3,")
    )
    customers, sites = "id,name\n1,Ann - East\n2,Bo\n", "id,name\nS,Hub - 3\nT,4\n"
    assert access(load(customers, sites, table)) == ACCESS


@pytest.mark.parametrize(
    "table",
    [
        NEAR,
        lines("OriginOID,DestinationOID,DestinationRank,Total_Distance", "{i},{j},1,{d}"),
        lines("Name,OriginID,DestinationID,Total_Length", "Location {i} - Location {j},{i},{j},{d}"),
    ],
)
def test_row_numbers_are_matched_to_row_numbers_or_asked_about(load, table):
    numbered = load("OBJECTID,id\n1,2\n2,1\n", "OBJECTID,id\n1,3\n2,4\n", table, **ANYWHERE)
    assert access(numbered) == ACCESS
    assert "column 'OBJECTID'" in notes(numbered)
    with pytest.raises(InputError, match="row numbers in place of ids"):
        access(load(CUSTOMERS, "id\n1\n2\n", table))
    assert access(load(CUSTOMERS, SITES, table, matrix_rows="customers")) == ACCESS


def test_row_numbers_are_ids_if_the_user_says_so(load):
    study = load(CUSTOMERS, "id\n1\n2\n", NEAR, matrix_columns={"from": "IN_FID", "to": "NEAR_FID"})
    assert access(study) == ACCESS[::-1]


def test_a_point_with_nothing_near(load):
    study = load("id\n1\n2\n", "id\n1\n", "IN_FID,NEAR_FID,NEAR_DIST\n1,1,5\n2,-1,-1\n")
    assert access(study) == [[5], [inf]]


# The routers were asked for A, then S, then B.
PLACED = "id,lon,lat\nA,10.01,50\nB,10.02,50\n", "id,lon,lat\nS,10,50\n"
POINTS = [[10.01, 50], [10, 50], [10.02, 50]]
METRES = [[0, 700, 750], [800, 0, 1500], [None, 1600, 0]]
TRAVEL = [[0, 800, 1500], [700, 0, 750], [1600, inf, 0]]
SNAPPED = [{"location": [lon, lat + 0.0005], "distance": 55.6} for lon, lat in POINTS]
SPOTS = [{"lon": lon, "lat": lat} for lon, lat in POINTS]


def each(cell):
    return [[cell(metres, i, j) for j, metres in enumerate(row)] for i, row in enumerate(METRES)]


SECONDS, KM = each(lambda m, *_: m and m / 10), each(lambda m, *_: m and m / 1000)
OSRM = {"code": "Ok", "distances": METRES, "durations": SECONDS, "sources": SNAPPED, "destinations": SNAPPED}
WITH_PLACES = {
    "OSRM": OSRM,
    "openrouteservice": {
        "distances": KM,
        "durations": SECONDS,
        "sources": [None] * 3,
        "metadata": {"query": {"locations": POINTS, "units": "km"}},
    },
    "Valhalla": {
        "sources_to_targets": each(lambda m, *_: {"distance": m and m / 1000, "time": m and m / 10}),
        "sources": SPOTS,
        "targets": [SPOTS],
        "units": "kilometers",
    },
}
WITHOUT_PLACES = {
    "Valhalla, concise": {
        "sources_to_targets": {"distances": KM, "durations": SECONDS},
        "units": "kilometers",
    },
    "Google": {
        "status": "OK",
        "rows": [
            {"elements": row}
            for row in each(
                lambda m, *_: (
                    {"status": "ZERO_RESULTS"}
                    if m is None
                    else {"status": "OK", "distance": {"value": m}, "duration": {"value": m / 10}}
                )
            )
        ],
    },
    "Google Routes": [
        {"originIndex": i, "destinationIndex": j, "status": {}, "duration": f"{(m or 0) / 10:g}s"}
        | ({"distanceMeters": m} if m else {})
        | {"condition": "ROUTE_NOT_FOUND" if m is None else "ROUTE_EXISTS"}
        for j in range(3)
        for i, m in enumerate(row[j] for row in METRES)
    ],
}


def metres_and_seconds(study):
    trips, size = prepare(study).problem.travel, {"m": 1, "km": 1000}[study.travel.length_unit]
    return (trips.distance * size).round().tolist(), (trips.duration * 10).round().tolist()


@pytest.mark.parametrize("router", WITH_PLACES)
def test_replies_are_matched_by_coordinates_also_in_a_saved_project(load, tmp_path, router):
    save_project(Project(load(*PLACED, WITH_PLACES[router])), tmp_path / "saved.depotwise")
    study = open_project(tmp_path / "saved.depotwise").study
    assert metres_and_seconds(study) == (TRAVEL, TRAVEL)
    assert study.travel.time_unit == "s"


@pytest.mark.parametrize("reply", [*WITH_PLACES.values(), *WITHOUT_PLACES.values()])
def test_without_coordinates_the_order_is_said_and_can_be_chosen(load, reply):
    as_listed = [[inf if metres is None else metres for metres in row] for row in METRES]
    study = load("id\nS\nB\n", "id\nA\n", reply)
    assert metres_and_seconds(study) == (as_listed, as_listed)
    assert "the sites and then the customers" in notes(study)
    study = load("id\nA\nS\n", "id\nB\n", reply, matrix_rows="customers,sites")
    assert metres_and_seconds(study)[0][0] == [0, inf, 1600]


def test_a_reply_for_customers_own_trips_has_an_order_of_its_own(load):
    tables = CUSTOMERS, SITES, FORMS["QGIS, standard"]
    walks = {"code": "Ok", "distances": [[10, 20], [30, 40]]}
    assert "(--access-matrix-rows)" in notes(load(*tables, access_matrix=walks, **ANYWHERE))
    assert access(load(*tables, access_matrix=walks, access_matrix_rows="sites")) == [[10, 30], [20, 40]]


def test_a_reply_may_hold_more_points_or_only_the_pairs(load):
    assert travel(load("id,lon,lat\nB,10.02,50\n", PLACED[1], OSRM)) == [[0, 1500], [1600, 0]]
    from_site = {
        "code": "Ok",
        "durations": [[150, 80]],
        "sources": SNAPPED[1:2],
        "destinations": SNAPPED[::-2],
    }
    study = load(*PLACED, from_site, no_vehicles=True, radius="2min", objective="coverage")
    assert access(study) == [[80], [150]]
    assert solve(study).plan.covered == {"A": "S"}


def test_coordinates_show_that_the_usual_order_is_not_the_replys(load):
    east = np.random.default_rng(1).uniform(10, 10.1, 30)
    rows = [f"P{at},{lon},50\n" for at, lon in enumerate(east)]
    customers, sites = ("id,lon,lat\n" + "".join(part) for part in (rows[:24], rows[24:]))
    reply = {"code": "Ok", "distances": (abs(east - east[:, None]) * 9e4).tolist()}
    with pytest.raises(InputError, match="do not follow the points' coordinates"):
        travel(load(customers, sites, reply))
    assert "do not follow" in notes(load(customers, sites, reply, matrix_rows="sites,customers"))
    assert "do not follow" not in notes(load(customers, sites, reply, matrix_rows="customers,sites"))


def test_sites_at_customers_share_their_points(load):
    placed = PLACED[0].replace("B,", "S,10,50\nB,")
    for customers in (placed, "id\nA\nS\nB\n"):
        assert access(load(customers, None, OSRM, sites_at_customers=True))[1] == [800, 0, 1500]


@pytest.mark.parametrize("customers", ["A,10.01,50\nB,10.5,50\n", "A,10.01,50\nB,10.0101,50\n"])
def test_a_point_that_the_router_was_not_asked_about_borrows_no_other(load, customers):
    with pytest.raises(InputError, match="a point of its own for each"):
        travel(load(f"id,lon,lat\n{customers}", PLACED[1], OSRM))


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ({"code": "TooBig", "message": "Too many table coordinates"}, "router's error.*Too many"),
        ({"error": {"code": 6004, "message": "Limit exceeded"}}, "router's error.*Limit exceeded"),
        ({"code": "Ok", "routes": []}, "not a router's whole matrix"),
        ({"code": "Ok", "durations": [[0, 1], [1]]}, "not a router's whole matrix"),
        ({"code": "Ok", "durations": [[0, 1], [1, 0]]}, "2 by 2, which does not fit 2 customers and 1 site"),
    ],
)
def test_other_replies_are_named(load, reply, message):
    with pytest.raises(InputError, match=message):
        travel(load(*PLACED, reply))


@pytest.mark.parametrize("name", ["{customer} - {site}", "{site} - {customer}"])
@pytest.mark.parametrize("other_end", ["IncidentID", "DemandID"])
def test_arcgis_routes_to_facilities_are_known_by_their_names(load, name, other_end):
    trips = [("2", "1", 9), ("2", "2", 1), ("1", "1", 3), ("1", "2", 8)]  # ArcGIS numbered both the other way
    rows = [f"{3 - int(s)},{name.format(customer=c, site=s)},{3 - int(c)},{time}\n" for c, s, time in trips]
    matrix = f"FacilityID,Name,{other_end},Total_Minutes\n{''.join(rows)}"
    assert access(load("id\n2\n1\n", "id\n2\n1\n", matrix, **ANYWHERE)) == [[1, 9], [8, 3]]


@pytest.mark.parametrize("ends", ["ORIG_FID,DEST_FID", "origin_idx,dest_idx", "from_row,to_row"])
def test_other_headers_over_row_numbers_are_no_ids(load, ends):
    matrix = f"{ends},distance\n1,1,9\n2,1,3\n"
    with pytest.raises(InputError, match="row numbers"):
        access(load("id\n2\n1\n", "id\n1\n", matrix))
    assert access(load("id\n2\n1\n", "id\n1\n", matrix, matrix_rows="customers")) == [[9], [3]]


@pytest.mark.parametrize(
    "header", ["Départ,Arrivée,Distance", "level_0,level_1,0", "from_geoid,to_geoid,distance"]
)
def test_further_headers_over_ids(load, header):
    assert access(load("id\n2\n1\n", "id\n7\n8\n", f"{header}\n1,7,9\n1,8,4\n2,7,3\n2,8,5\n")) == [
        [3, 5],
        [9, 4],
    ]
