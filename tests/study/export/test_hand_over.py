"""What those who receive an export need: names, and shapes that are drawn where they lie."""

import errno
import json
import tempfile
from dataclasses import replace
from xml.etree import ElementTree

import geopandas as gpd
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely
from pyogrio.errors import FeatureError

from geo.errors import InputError
from study.export import export
from study.outcome import Outcome
from study.prepared import prepare
from study.result_layers import result_layers
from tests.study.export.plans import CUSTOMERS, SITES, planned, small_study


def test_names_stand_beside_ids(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan.gpkg")
    for layer in ("customers", "stops", "routes", "access", "coverage"):
        frame = gpd.read_file(path, layer=layer)
        assert frame.iloc[0, frame.columns.get_loc("site") :][:2].tolist() == ["S1", "Hub <1>"]
    assert gpd.read_file(path, layer="access")["customer_name"].tolist() == ["=1+1"]
    export(outcome, path := tmp_path / "plan.xlsx")
    headers, *stops = openpyxl.load_workbook(path)["Route 1"].values
    assert [stop[headers.index("site_name")] for stop in stops] == ["Hub <1>"] * 4


def test_a_users_own_site_name_keeps_its_header_and_no_names_add_no_column(tmp_path):
    export(planned(small_study(tmp_path, CUSTOMERS.assign(site_name="Old"))), path := tmp_path / "plan.csv")
    assert pd.read_csv(path).loc[0, ["site_name", "site_name_planned"]].tolist() == ["Old", "Hub <1>"]
    export(planned(small_study(tmp_path, sites=SITES.drop(columns="name"))), path)
    assert "site_name" not in pd.read_csv(path)


@pytest.fixture
def in_fiji(tmp_path):
    customers = CUSTOMERS.assign(lon=[179.9995, -179.99, 180, 179.98, 179.97], lat=-16.8)
    return planned(small_study(tmp_path, customers, SITES.assign(lon=[179.999, 179.9, 179.99], lat=-16.8005)))


@pytest.mark.parametrize("ending", [".geojson", ".gpkg", ".kml", ".shp"])
def test_shapes_are_cut_at_longitude_180(in_fiji, tmp_path, ending):
    export(in_fiji, path := tmp_path / f"plan{ending}")
    whole = result_layers(in_fiji)
    for name in ("routes", "coverage"):
        if ending == ".geojson":
            features = json.loads(path.read_text("utf-8"))["features"]
            shape = next(
                shapely.geometry.shape(f["geometry"]) for f in features if f["properties"]["layer"] == name
            )
        else:
            source = (
                {"filename": tmp_path / f"plan_{name}.shp"}
                if ending == ".shp"
                else {"filename": path, "layer": name}
            )
            shape = gpd.read_file(**source).geometry[0]
        assert (shape.bounds[0], shape.bounds[2]) == (-180, 180)
        assert shape.length < 0.1
        assert shape.area == pytest.approx(getattr(whole, name).geometry[0].area, rel=1e-3)


def test_a_gpx_file_has_no_longitude_180(in_fiji, tmp_path):
    export(in_fiji, path := tmp_path / "plan.gpx")
    longitudes = [float(point.get("lon")) for point in ElementTree.parse(path).iterfind(".//*[@lon]")]
    assert min(longitudes) == -180 < max(longitudes) < 180


@pytest.mark.parametrize("ending", [".gpkg", ".shp"])
@pytest.mark.parametrize(
    "failure",
    [
        FeatureError("sqlite3_exec(INSERT INTO a) failed: database or disk is full"),
        OSError(errno.ENOSPC, "Full"),
    ],
)
def test_a_full_temporary_folder_is_named(outcome, tmp_path, monkeypatch, ending, failure):
    def full(*_, **__):
        raise failure

    monkeypatch.setattr(pyogrio, "write_dataframe", full)
    with pytest.raises(InputError) as raised:
        export(outcome, tmp_path / f"plan{ending}")
    assert str(raised.value).startswith(f"The temporary folder {tempfile.gettempdir()} is full.")


def test_a_detour_shrinks_the_circle_of_a_straight_radius(outcome):
    winding = Outcome(prepare(outcome.study.changed(detour=2)), outcome.result)
    direct, shrunk = (result_layers(each).coverage.geometry[0] for each in (outcome, winding))
    assert shrunk.length == pytest.approx(direct.length / 2, rel=1e-3)


def test_being_left_out_is_no_fault_where_the_aim_is_to_serve_the_most(outcome, tmp_path):
    plan = replace(outcome.plan, routes=outcome.plan.routes[:1])
    for objective, crossed in (("cost", True), ("coverage", False)):
        export(planned(outcome.study.changed(objective=objective), plan), path := tmp_path / "plan.kml")
        assert ("cross-hairs" in path.read_text("utf-8")) == crossed
