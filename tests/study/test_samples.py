"""Files as released versions wrote them. Never change one: where a format grows, add a sample."""

import json
import zipfile
from pathlib import Path

import pytest

from study.plan_edits import apply_plan
from study.plan_json import read_plan
from study.project.file import open_project, save_project
from study.settings import SETTINGS, Settings
from tests.study.town import SIDE

SAMPLES = Path(__file__).parent / "samples"
PROJECTS = sorted(SAMPLES.glob("*.depotwise"))


@pytest.fixture(scope="module")
def project():
    return open_project(SAMPLES / "format-1.depotwise")


def leaves(value, path=()):
    """Each plain value in some JSON, under the keys that lead to it."""
    if isinstance(value, dict | list) and value:
        items = value.items() if isinstance(value, dict) else (("[]", item) for item in value)
        return [leaf for key, item in items for leaf in leaves(item, (*path, key))]
    return [(path, value)]


def stored(path):
    with zipfile.ZipFile(path) as archive:
        parts = [archive.read(name) for name in archive.namelist() if name.endswith(".json")]
    return leaves(list(map(json.loads, parts)))


def test_the_plans_of_format_1_cost_what_they_did(project):
    outcome = project.outcome()
    assert (outcome.status, outcome.study.title, outcome.plan.covered) == (
        "feasible",
        "Ring town",
        {"007": "S1"},
    )
    ring = 4 * SIDE / 1000 + (4 * SIDE / 10 + 60) / 100
    assert outcome.figures.total_cost == pytest.approx(10 + 5 + ring, rel=1e-4)
    restored = {scenario.name: scenario.restore() for scenario in project.scenarios}
    assert {
        name: (o.status, o.figures and round(o.figures.objective, 1)) for name, o in restored.items()
    } == {
        "Table": ("feasible", 59),
        "Pairs": ("optimal", 4),
        "Instance": ("feasible", 27),
        "Every setting": ("feasible", 26),
        "By hand": ("unknown", 24.5),
        "No plan": ("infeasible", None),
    }
    assert [sweep.complete for sweep in project.sweeps] == [True, False]
    assert project.sweeps[0].table()["status"].tolist() == 2 * ["infeasible"] + 2 * ["feasible"]


def test_the_layers_and_roads_of_format_1_are_whole(project):
    customers, sites, roads = *project.study.layers(), project.study.roads
    assert (customers.table["name"][0], customers.extras["Postcode"][0]) == ("Café Żak", "03500")
    assert (customers.skipped[0].id, sites.crs) == ("C6", "EPSG:32632")
    assert sites.extras.iloc[0].to_dict() == {"floors": 1, "roof": 1.5, "owned": True}
    assert sites.table["status"].tolist() == ["required", "candidate", "excluded"]
    assert (sites.table["radius"][1], sites.table["radius_measure"][1]) == (60, "duration")
    assert (len(roads.streets.barriers), roads.streets.restrictions[0].via_nodes) == (1, [5])
    assert (roads.labels[0].name, roads.places.names[0]) == ("Ring town", "Bäcker")
    assert set(roads.scenery) == {"buildings", "parks", "water"}


def test_every_study_of_format_1_has_signed_speeds(project):
    points = [point.scenario for sweep in project.sweeps for point in sweep.points]
    holders = project, project.plan, *project.scenarios, *project.sweeps, *points
    assert {holder.study.settings.speeds for holder in holders} == {"signed"}


def test_format_2_is_whole():
    project = open_project(SAMPLES / "format-2.depotwise")
    study, (lorry, van) = project.study, project.study.vehicles
    assert (study.settings.speeds, study.closures.source, bool(study.table_notes)) == (
        "typical",
        "works.geojson",
        True,
    )
    assert (lorry.capacity, lorry.load_unit, lorry.height, van.profile) == (20, "kg", 3.2, "van")
    assert study.roads.streets.controls and project.plan.study.same_question(study)
    assert project.scenario("By hand").origin == "hand"
    assert project.scenario("Measured anew").earlier.total_cost == 99
    assert project.scenario("Table").restore().figures.total_cost == 10 + 3 + 2 + 4
    for scenario in (project.plan, *project.scenarios):
        assert scenario.restore().plan == scenario.plan
    assert project.simulations[0].table()["days"][0] == 3
    assert project.comparisons[0].table()["method"].tolist() == ["search", "sequential", "nested"]


@pytest.mark.parametrize("sample", PROJECTS, ids=lambda path: path.stem)
def test_saving_again_changes_nothing(sample, tmp_path):
    once, twice = tmp_path / "once.depotwise", tmp_path / "twice.depotwise"
    save_project(open_project(sample), once)
    save_project(open_project(once), twice)
    assert stored(once) == stored(twice)


@pytest.mark.parametrize("sample", PROJECTS, ids=lambda path: path.stem)
def test_the_samples_fill_every_key_that_is_saved_today(sample, tmp_path):
    save_project(open_project(sample), tmp_path / "today.depotwise")
    known = [leaf for sample in PROJECTS for leaf in stored(sample)]
    filled = {key for path, value in known if value not in (None, "", [], {}) for key in path}
    assert {key for path, _ in stored(tmp_path / "today.depotwise") for key in path} <= filled


def test_the_samples_change_every_setting():
    projects = map(open_project, PROJECTS)
    every = [scenario.study.settings for project in projects for scenario in project.scenarios]
    usual = Settings()
    assert [name for name in SETTINGS if all(getattr(s, name) == getattr(usual, name) for s in every)] == []


def test_the_plan_json_of_format_1_is_still_read_and_written(project):
    outcome = project.outcome()
    assert apply_plan(outcome.prepared, read_plan(SAMPLES / "plan-1.json")).figures == outcome.figures
    then, now = json.loads((SAMPLES / "plan-1.json").read_bytes()), outcome.to_json()
    assert dict(leaves(then)).keys() <= dict(leaves(now)).keys()
