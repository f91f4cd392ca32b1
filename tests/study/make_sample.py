"""Writes the sample of today's project format, for as long as that format is unreleased.

python -m tests.study.make_sample
"""

import tempfile
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
from shapely import box

from depotwise import compare, load_study, save_project, simulate, solve, sweep
from geo.roads.closures import read_closures
from study.plan_edits import move_to_new_route
from study.project import Project
from study.project.formats import FORMAT
from study.scenario import Scenario
from tests.study.studies import QUICK
from tests.study.town import CUSTOMERS, SITES

# The ring road with signals, a low short cut, a lane through road works, and a ferry.
ROADS = """<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
  <node id="1" lon="10.00" lat="0.00"/>
  <node id="2" lon="10.01" lat="0.00"><tag k="highway" v="traffic_signals"/></node>
  <node id="3" lon="10.01" lat="0.01"/><node id="4" lon="10.00" lat="0.01"/>
  <node id="5" lon="10.005" lat="0.005"/><node id="6" lon="9.995" lat="0.005"/>
  <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/>{street}</way>
  <way id="2"><nd ref="3"/><nd ref="4"/><nd ref="1"/>{street}</way>
  <way id="3"><nd ref="1"/><nd ref="5"/><nd ref="3"/>{street}<tag k="maxheight" v="2.5"/></way>
  <way id="4"><nd ref="1"/><nd ref="6"/><nd ref="4"/><nd ref="99"/>{street}</way>
  <way id="5"><nd ref="2"/><nd ref="4"/>
    <tag k="route" v="ferry"/><tag k="motor_vehicle" v="yes"/><tag k="duration" v="00:02"/></way>
</osm>
""".format(street='<tag k="highway" v="residential"/><tag k="maxspeed" v="36"/>')
FILES = {
    "town.osm": ROADS,
    "shops.csv": CUSTOMERS.replace("demand", "demand (kg)"),
    "hubs.csv": SITES,
    "sizes.csv": "site,capacity (kg),cost\nS1,8,0\nS1,50,4\n",
    "fleet.csv": "type,capacity (t),cost,cost per km,profile,height,width,mass\n"
    "lorry,0.02,5,1,truck,3.2,2.4,7.5\nvan,0.004,1,0.2,van,,,\n",
    "points.csv": "lon,lat\n10.001,0\n10.008,0\n",
    "people.csv": "id\na\nb\n",
    "depots.csv": "id,cost\nW,10\n",
    "table.csv": "from,to,distance (km),duration (min)\n"
    "W,a,3,6\na,W,3,6\nW,b,4,8\nb,W,4,8\na,b,2,4\nb,a,-1,-1\n",
}
NEW_SETTINGS = {
    "speeds": "signed",
    "traffic": 1.2,
    "detour": 1.3,
    "vehicle_profile": "truck",
    "vehicle_height": "3.5",
    "vehicle_width": "2.5",
    "vehicle_mass": "12",
    "access": "bike",
}


def sample(folder):
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-8")
    gpd.GeoDataFrame(geometry=[box(9.994, 0.004, 9.996, 0.006)], crs=4326).to_file(folder / "works.geojson")

    def loaded(files, **options):
        study = load_study(**{part: folder / name for part, name in files.items()}, **QUICK, **options)
        return without_paths(study)

    town = {"customers": "shops.csv", "sites": "hubs.csv", "network": "town.osm"}
    more = {"sizes": "sizes.csv", "vehicles": "fleet.csv"}
    closures = replace(read_closures(folder / "works.geojson"), source="works.geojson")
    study = replace(loaded(town | more, radius="200m", ferries=True), title="Ring town", closures=closures)
    outcome = solve(study)
    numbered = loaded(
        {"customers": "points.csv"}, sites_at_customers=True, straight_line=True, **NEW_SETTINGS
    )
    table = loaded(
        {"customers": "people.csv", "sites": "depots.csv", "matrix": "table.csv"},
        customer_columns={"id": "id"},
        no_way=-1,
    )
    kept = Scenario.of(outcome)
    remeasured = replace(kept, earlier=replace(kept.figures, objective=99.0, total_cost=99.0))
    project = (
        Project()
        .with_outcome(outcome)
        .with_scenario("By hand", move_to_new_route(outcome, "C3", "S1", "van"))
        .with_scenario("Measured anew", remeasured)
        .with_scenario("New settings", solve(numbered))
        .with_scenario("Table", solve(table))
    )
    analyses = (
        sweep(study, {"traffic": [1, 2]}),
        simulate(outcome, days=3),
        compare(study, "search,sequential,nested"),
    )
    for analysis in analyses:
        project = project.with_analysis(analysis)
    return project


def without_paths(study):
    """The sample names its sources, and no folder."""
    parts = {name: getattr(study, name) for name in ("customers", "sites", "travel")}
    named = {
        name: replace(part, source=Path(part.source).name)
        for name, part in parts.items()
        if hasattr(part, "source")
    }
    return replace(study, sources=tuple(Path(source).name for source in study.sources), **named)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        project = sample(Path(folder))
    with chdir(Path(__file__).parent / "samples"):
        save_project(project, f"format-{FORMAT}.depotwise")
