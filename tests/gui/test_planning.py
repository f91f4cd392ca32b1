"""From the start page to a plan, and what the window says on the way."""

import json
import re
from dataclasses import replace

import pyogrio
import pytest
from PySide6.QtGui import QImage

from gui.jobs import wait_for_threads
from gui.panels.form import Field
from study.model import model_vehicles
from study.settings import SETTINGS
from tests.gui.user import cells


def test_a_first_study_from_files_to_exports(user, town, tmp_path):
    user.click("Start from your files")
    user.click("Solve")
    assert "Add the customers first" in user.message
    for step, name in (("Customers", "customers.csv"), ("Sites", "sites.csv"), ("Roads", "town.osm")):
        user.add(step, town / name)
    user.set(radius="250m", vehicle_capacity="20", vehicle_cost="3", iterations="1500")
    user.click("Solve")

    figures, result = user.session.outcome.figures, user.window.result
    assert figures.covered and figures.vehicles and figures.covered + figures.visited == 32
    assert float(result.figure.text()) == pytest.approx(figures.total_cost, abs=0.005)
    assert len(cells(user.tab("Routes"), "Route")) == figures.vehicles
    assert cells(user.tab("Customers"), "Service").count("Comes to a site") == figures.covered

    user.menu("File", "Export", "Plan as JSON")
    user.choose_file(tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text())["objective"] == pytest.approx(figures.objective)
    user.menu("File", "Export", "GIS layers")
    user.click("Export")
    user.choose_file(tmp_path / "plan")
    assert len(pyogrio.read_dataframe(tmp_path / "plan.gpkg", layer="routes")) == figures.vehicles
    user.menu("File", "Export", "Map")
    user.click("Export")
    user.choose_file(tmp_path / "map.png")
    assert QImage(str(tmp_path / "map.png")).size().toTuple() == (2000, 1500)
    assert not user.message


def test_the_demo_opens_on_its_map_and_solves(user):
    user.click("Open the demo")
    assert user.window.map.content.backdrop and "OpenStreetMap" in user.window.map.content.credit
    user.set(iterations="2000")
    user.click("Solve")
    scene = user.window.map.content.scene
    assert (
        len(scene.routes) and len(scene.reach) and len(scene.coverage) == user.session.outcome.figures.sites
    )


def test_the_map_follows_the_search_and_stop_keeps_its_plan(loaded):
    loaded.set(iterations="", time_limit="600")
    loaded.click("Solve", wait=False)
    loaded.wait_until(lambda: loaded.window.map.content.scene.planned)
    assert loaded.window.result.badge.text() == "Best so far"
    loaded.click("Stop", loaded.window.steps)
    assert loaded.session.project.plan.plan and loaded.window.result.badge.text() == "Best found"
    assert loaded.window.steps.button.text() == "Solve again"


def test_closing_in_mid_solve_ends_every_thread(loaded):
    loaded.set(iterations="", time_limit="600")
    loaded.click("Solve", wait=False)
    loaded.wait_until(lambda: loaded.session.outcome)
    loaded.window.close()
    loaded.click("Stop and keep")
    loaded.click("Don’t save", wait=False)
    assert not loaded.window.isVisible()
    assert wait_for_threads(20)


def test_a_result_says_when_it_is_out_of_date(planned):
    badge = planned.window.result.badge
    planned.set(seed="5")
    assert badge.text() == "Best found"
    planned.set(radius="100m")
    assert badge.text() == "Out of date"
    planned.menu("Edit", "Undo")
    assert badge.text() == "Best found" and planned.field("radius").editor.text() == "250m"


def test_every_setting_has_one_field(loaded):
    assert sorted(field.setting.name for field in loaded.window.findChildren(Field)) == sorted(SETTINGS)


@pytest.mark.parametrize("typed", ["far", "-5m"])
def test_a_bad_value_is_explained_and_holds_solving_back(loaded, typed):
    loaded.set(radius=typed)
    loaded.click("Solve")
    assert loaded.field("radius").error.isVisible() and loaded.field("radius").editor.text() == typed
    assert loaded.session.outcome is None and loaded.session.study.settings.radius == "250m"


def test_with_no_plan_it_says_who_stands_in_the_way_and_offers_a_cure(loaded):
    loaded.set(no_vehicles=True, radius="200m")
    loaded.click("Solve")
    assert loaded.window.result.badge.text() == "No plan is possible"
    blocking = int(re.match(r"\d+", loaded.message)[0])
    assert sum(where.startswith("Customer") for where in cells(loaded.tab("Problems"), "Where")) == blocking
    loaded.click("Plan without them")
    assert loaded.session.outcome.figures.unserved == blocking


def test_prove_optimal_closes_the_gap_without_changing_the_study(loaded):
    few = loaded.session.study.customers.keeping(list(range(0, 32, 4)))
    loaded.session.edit("Fewer", lambda study: replace(study, customers=few))
    loaded.click("Solve")
    study, result = loaded.session.study, loaded.window.result
    loaded.click("Prove optimal")
    assert result.badge.text() == "Proven optimal" and loaded.session.study == study
    assert result.convergence.bound[-1][1] == result.convergence.best[-1][1]


def test_a_fault_reaches_the_banner_in_words(loaded, monkeypatch, caplog):
    monkeypatch.setattr("gui.planning.solve_study", lambda *_, **__: 1 / 0)
    loaded.click("Solve")
    assert "Solving failed through a fault in Depotwise (ZeroDivisionError" in loaded.message
    assert loaded.window.steps.button.text() == "Solve"
    caplog.clear()


def test_vehicle_types_and_sizes_are_typed_or_read(loaded, tmp_path):
    (tmp_path / "fleet.csv").write_text("type,capacity,cost\nbike,6,0.5\nvan,40,9\n")
    loaded.click("Several vehicle types", loaded.step("Vehicles"))
    assert [loaded.dialog.table.item(0, column).text() for column in range(3)] == ["van", "20", "3"]
    loaded.click("From a file")
    loaded.choose_file(tmp_path / "fleet.csv")
    loaded.dialog.table.item(0, 1).setText("many")
    loaded.click("Use these")
    assert "Row 1" in loaded.dialog.error.text()
    loaded.dialog.table.item(0, 1).setText("8")
    loaded.click("Use these")
    types = [(kind.name, kind.capacity) for kind in model_vehicles(loaded.session.study)]
    assert types == [("bike", 8), ("van", 40)]  # and the form's 20 no longer holds the van back

    (tmp_path / "sizes.csv").write_text("site,capacity,cost\nS3,10,0\nS3,100,-2\n")
    loaded.click("More options", loaded.step("Sites"))
    loaded.click("Sizes to choose from")
    loaded.click("From a file")
    loaded.choose_file(tmp_path / "sizes.csv")
    loaded.click("Use these")
    loaded.click("Solve")
    assert loaded.session.outcome.plan.sites["S3"] == 1
    assert set(cells(loaded.tab("Routes"), "Vehicle")) <= {"bike", "van"}


def test_a_setting_that_makes_little_sense_is_pointed_out_beside_the_result(loaded):
    loaded.set(site_cost="0")
    loaded.click("Solve")
    assert loaded.window.result.reasons.text().startswith("Sites cost nothing")
