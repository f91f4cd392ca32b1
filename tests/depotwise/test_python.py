import re
from inspect import signature
from pathlib import Path
from threading import Event

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import depotwise
from tests.study.studies import line_study, random_study
from tests.study.town import SIDE

# Each of these is kept for ever. Think twice before adding one.
CLASSES = "InputError Outcome Plan ProblemError Project Route Stopped Study"
FUNCTIONS = {
    "compare": "study methods scheduler progress stop options",
    "compare_scenarios": "first second",
    "demo_study": "progress",
    "evaluate": "study plan progress options",
    "export": "result path crs size title report progress",
    "load_study": "customers sites base progress options",
    "open_project": "path progress",
    "save_project": "project path progress",
    "simulate": "study days runners_up rivals day_iterations scheduler progress stop options",
    "solve": "study start scheduler on_best progress stop options",
    "study_from_arrays": "distance sites customers duration access_distance demand service_time probability "
    "cost capacity site_radius status sizes vehicles settings",
    "sweep": "study vary scheduler on_update progress stop options",
}


def test_the_public_names_and_their_arguments_are_pinned():
    assert dir(depotwise) == [*CLASSES.split(), *FUNCTIONS]
    assert all(isinstance(getattr(depotwise, name), type) for name in CLASSES.split())
    assert {name: " ".join(signature(getattr(depotwise, name)).parameters) for name in FUNCTIONS} == FUNCTIONS
    assert all(getattr(depotwise, name).__doc__ for name in FUNCTIONS)


def test_the_results_have_what_the_manual_promises():
    study = line_study(probability=0.5)
    outcome, radii = depotwise.solve(study), depotwise.sweep(study, {"radius": [5]})
    tables = "table tables summary"
    promised = [
        (study, "changed"),
        (outcome, "status plan figures obstacles unserved broken_limits study summary to_json"),
        (radii, f"{tables} points complete"),
        (radii.points[0], "values scenario"),
        (radii.points[0].scenario, "name study status plan figures restore"),
        (depotwise.compare(study), f"{tables} outcomes saving saving_share complete"),
        (depotwise.simulate(outcome, 2, runners_up=0), f"{tables} days_table complete"),
        (depotwise.compare_scenarios(outcome, outcome), f"{tables} settings sites customers"),
        (depotwise.Project(), "study scenarios sweeps outcome scenario with_outcome with_scenario"),
    ]
    assert [name for result, names in promised for name in names.split() if not hasattr(result, name)] == []


def test_the_manuals_examples_run(folder):
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    for example in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
        exec(example.replace("town.osm.pbf", "town.osm").replace("time_limit=5", "iterations=300"), names)
    assert names["outcome"].status == "feasible" and Path("plan.gpkg").exists()


def test_frames_give_the_same_plan_as_files(folder):
    customers, sites = pd.read_csv("shops.csv", dtype={"id": str}), pd.read_csv("hubs.csv")
    points = gpd.points_from_xy(sites.pop("lon"), sites.pop("lat"), crs=4326)
    frames = customers.set_index("id"), gpd.GeoDataFrame(sites, geometry=points).to_crs(32632)
    from_files, from_frames = (
        depotwise.solve(depotwise.load_study(*layers, straight_line=True), radius="200m", iterations=300)
        for layers in (("shops.csv", "hubs.csv"), frames)
    )
    assert from_frames.plan.covered == from_files.plan.covered == {"007": "S1"}
    assert from_frames.figures.total_cost == pytest.approx(from_files.figures.total_cost)


def test_a_matrix_may_be_a_frame_square_or_long(folder):
    square = pd.read_csv("table.csv", index_col=0)
    long = square.stack().rename_axis(["from", "to"]).rename("distance").reset_index()
    for matrix in (square, long, long[long["distance"] > 0]):
        study = depotwise.load_study("people.csv", "depots.csv", matrix=matrix, require=None)
        assert depotwise.solve(study, iterations=500).figures.total_cost == 61


def test_the_roads_may_be_a_graph_or_a_frame_of_lines(cli):
    import osmnx

    cli("network --network town.osm --out g.graphml")
    graph = osmnx.load_graphml("g.graphml")
    for network in (graph, osmnx.graph_to_gdfs(graph, nodes=False)[["geometry"]].assign(oneway="yes")):
        study = depotwise.load_study("shops.csv", "hubs.csv", network=network)
        assert depotwise.solve(study, iterations=500).figures.distance == pytest.approx(4 * SIDE, rel=2e-3)


def test_results_show_briefly_in_a_notebook():
    radii = depotwise.sweep(line_study(), {"radius": [10]})
    assert (repr(radii), repr(radii.study)) == (radii.summary(), "<Study: 4 customers, 2 sites>")
    assert repr(radii.points[0].scenario) == "<Scenario 'radius 10': feasible, objective 20>"


def test_every_function_takes_inputs_as_well_as_settings():
    vehicles = [{"type": "bike", "capacity": 3, "count": 1}, {"type": "van", "cost": 9}]
    sizes = pd.DataFrame({"site": ["S1"], "capacity": [3], "cost": [-4]})
    outcome = depotwise.solve(line_study(), vehicles=vehicles, sizes=sizes, weights=(1, 2, 0), require="S1")
    assert outcome.figures.total_cost == 16 + 2 * (40 + 9)
    assert depotwise.sweep(line_study(), {"radius": [100]}, exclude=["S1"]).table()["open_sites"][0] == "S2"


def test_a_plan_of_your_own_is_checked():
    plan = depotwise.Plan({"S1": 0}, {"C1": "S1"}, (depotwise.Route("S1", "vehicle", ("C2", "C3")),))
    outcome = depotwise.evaluate(line_study(), plan, radius=3)
    assert (outcome.figures.total_cost, outcome.broken_limits) == (190, ("Customer C4: not served",))


def test_an_outcome_brings_its_plan_to_a_simulation():
    outcome = depotwise.solve(line_study(), radius="inf", min_sites=2)
    simulation = depotwise.simulate(outcome, 4, probability=0.5, min_sites=0, runners_up=0, day_iterations=50)
    assert simulation.table()["open_sites"].tolist() == ["S1 S2"]


def test_a_solve_reports_and_can_be_stopped():
    stop, stages = Event(), set()
    outcome = depotwise.solve(
        random_study(),
        iterations=None,
        time_limit=600,
        stop=stop,
        on_best=lambda _: stop.set(),
        progress=lambda stage, fraction: stages.add(stage),
    )
    assert outcome.status == "feasible" and stages


def test_a_table_of_customers_by_sites_does_without_vehicles():
    study = depotwise.study_from_arrays([[1, 9], [8, 2], [np.inf, 3]], ["N", "S"], no_vehicles=True, radius=5)
    assert depotwise.solve(study).plan.covered == {"C1": "N", "C2": "S", "C3": "S"}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: depotwise.solve("shops.csv"), "Give a Study"),
        (lambda: depotwise.solve(line_study(), start="plan.json"), "Give a Plan"),
        (lambda: depotwise.sweep(line_study(), "radius"), "Give the settings to vary"),
        (lambda: depotwise.sweep(line_study(), {"radius": 5}), "list of values for radius"),
        (lambda: depotwise.export(line_study(), "plan.json"), "Give an Outcome.*not this Study"),
        (lambda: depotwise.save_project(line_study(), "a.depotwise"), "Give a Project"),
        (lambda: depotwise.compare_scenarios(line_study(), line_study()), "two outcomes"),
        (lambda: depotwise.solve(line_study(), raduis=1), "Did you mean radius"),
        (lambda: depotwise.load_study(7, 8, straight_line=True), "as a path"),
        (lambda: depotwise.study_from_arrays([[0, np.nan], [1, 0]], 1), "not NaN"),
        (lambda: depotwise.study_from_arrays(np.ones((3, 4)), 1), "need 3 by 3"),
        (
            lambda: depotwise.study_from_arrays(np.ones((3, 3)), 1, demand=[1, 2, 3]),
            "each of the 2 customers",
        ),
        (lambda: line_study(vehicles=[{"type": "van", "wheels": 4}]), "its keys are type"),
        (lambda: depotwise.export(depotwise.solve(line_study()), "plan.doc"), "ending picks the format"),
    ],
)
def test_a_mistake_raises_an_input_error(call, message):
    with pytest.raises(depotwise.InputError, match=message):
        call()
