"""Exports of a plan on real streets."""

import json
import os
import subprocess
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import openpyxl
import pytest
import shapely

from engine.evaluate import evaluate
from engine.plan import Plan, Route
from engine.result import Result
from resources.palette import LIGHT
from study.demo import demo_study
from study.export import export
from study.export.gis import SHAPES
from study.export.styles import route_colours
from study.outcome import Outcome
from study.prepared import prepare
from study.result_layers import result_layers

METRES = "EPSG:3067"
SYSTEM_PYTHON = "/usr/bin/python3"


@pytest.fixture(scope="module")
def outcome():
    """One of the demo's sites covers its four nearest customers, and visits the next eight on two routes."""
    study = demo_study()
    site = study.sites.keeping([0])
    away = (study.customers.table[["lon", "lat"]] - site.table[["lon", "lat"]].iloc[0]) * [0.5, 1]
    customers = study.customers.keeping((away**2).sum(axis=1).argsort()[:48:4])
    prepared = prepare(replace(study, customers=customers, sites=site).changed(radius="500m"))
    (hub,), ids = site.ids, tuple(customers.ids)
    routes = Route(hub, "vehicle", ids[4:8]), Route(hub, "vehicle", ids[8:])
    plan = Plan({hub: 0}, dict.fromkeys(ids[:4], hub), routes)
    return Outcome(prepared, Result("feasible", plan, evaluate(prepared.problem, plan)))


@pytest.mark.parametrize(
    ("name", "read", "options"),
    [
        ("plan.gpkg", "plan.gpkg", {"layer": "routes"}),
        ("plan.shp", "plan_routes.shp", {}),
        ("plan.geojson", "plan.geojson", {"where": "layer = 'routes'"}),
        ("plan.kml", "plan.kml", {"layer": "routes"}),
        ("plan.gpx", "plan.gpx", {"layer": "tracks"}),
    ],
)
def test_routes_are_the_roads_that_were_costed_and_carry_the_credit(outcome, tmp_path, name, read, options):
    export(outcome, tmp_path / name)
    lengths = gpd.read_file(tmp_path / read, **options).to_crs(METRES).length.tolist()
    assert lengths == pytest.approx([route.distance for route in outcome.evaluation.routes], rel=0.01)
    assert "© OpenStreetMap contributors".encode() in (tmp_path / read.replace(".shp", ".qml")).read_bytes()


def test_the_reach_holds_the_covered_customers_and_is_less_than_the_circle(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan.gpkg", METRES)
    reach, coverage, access = (gpd.read_file(path, layer=name) for name in ("reach", "coverage", "access"))
    assert coverage.area[0] == pytest.approx(3.1416 * 500**2, rel=0.02)
    assert 0.2 < reach.area[0] / coverage.area[0] < 0.95
    assert shapely.dwithin(shapely.get_point(access.geometry, 0), reach.geometry[0], 1).tolist() == [True] * 4


def test_a_workbook_credits_the_roads(outcome, tmp_path):
    export(outcome, path := tmp_path / "plan.xlsx")
    assert dict(openpyxl.load_workbook(path)["Summary"].values)["Roads"] == "© OpenStreetMap contributors"


@pytest.mark.skipif(not Path("/usr/lib/python3/dist-packages/qgis").is_dir(), reason="needs python3-qgis")
def test_qgis_draws_a_moved_geopackage_in_the_maps_colours(outcome, tmp_path):
    (tmp_path / "first").mkdir()
    export(outcome, tmp_path / "first/plan.gpkg")
    path = (tmp_path / "first").rename(tmp_path / "moved") / "plan.gpkg"
    proxies = {name: value for name, value in os.environ.items() if name.lower().endswith("_proxy")}
    shown = subprocess.run(
        [SYSTEM_PYTHON, "-I", Path(__file__).with_name("qgis_view.py"), path],
        env=proxies | {"HOME": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"},
        capture_output=True,
        check=True,
    )
    colours = json.loads(shown.stdout)
    assert list(colours) == list(SHAPES)
    result = result_layers(outcome, reach=False)
    for name in ("sites", "customers"):
        assert {*map(LIGHT.site_colour, getattr(result, name)["colour"])} < {*colours[name]}
    assert len({*route_colours(result.routes)} & {*colours["routes"]}) == 2
    assert min(len(colours["reach"]), len(colours["coverage"])) > 1
