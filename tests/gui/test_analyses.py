"""Sweeps, scenarios, methods and uncertain demand, each from its tab to its files."""

import pandas as pd
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from study.settings import METHODS
from tests.gui.user import LEFT, cells


def exported(user, view, folder):
    """Export the table and the chart, and give back the table."""
    for entry, name in (("Table", "table.csv"), ("Chart", "chart.png")):
        user.pick(user.button("Export", view).menu(), entry)
        user.choose_file(folder / name)
    assert not user.message and not QImage(str(folder / "chart.png")).isNull()
    return pd.read_csv(folder / "table.csv")


def click_slot(user, chart, slot):
    chart.repaint()
    plot = chart.plots[0]
    QTest.mouseClick(chart, LEFT, pos=QPoint(round(plot.x(slot)), round(plot.area.center().y())))
    user.settle()


def test_one_click_sweeps_the_radius_and_each_point_can_be_seen_and_used(planned, tmp_path):
    session, view = planned.session, planned.window.drawer.sweep
    planned.click("Try other radii")
    points = session.project.sweeps[0].points
    assert view.isVisible() and len(points) == len(view.chart.chart.slots) == 11
    click_slot(planned, view.chart, 0)
    assert session.outcome.plan == points[0].scenario.plan and session.study.settings.radius == "250m"
    view.slider.setValue(10)
    planned.settle()
    assert session.outcome.plan == points[10].scenario.plan and view.chart.chosen == 10
    planned.click("Use this plan")
    assert planned.field("radius").editor.text() == points[10].values[0]
    assert (
        view.finding.text().startswith("The cost is lowest at") and "has changed" not in view.finding.text()
    )
    assert exported(planned, view, tmp_path)["objective"].is_monotonic_decreasing
    planned.set(vehicle_cost="9")
    assert "has changed" in view.finding.text()


def test_two_settings_at_once_with_the_reason_for_each_failure(planned):
    view = planned.tab("Trade-offs")
    planned.fill(view.values[0], "0, 300m")
    planned.fill(view.names[1], "max_sites")
    planned.fill(view.values[1], "1, 3")
    planned.click("Run")
    reasons = cells(view.table, "Why there is no plan")
    assert [bool(reason) for reason in reasons] == [True, False, True, False]  # one site holds 40 of 65
    assert len(view.chart.chart.failures) == 2
    view.slider.setValue(3)
    assert planned.session.previewed.name == "radius 300m, most sites 3"


def test_points_appear_as_they_finish_and_outlive_a_stop(planned):
    planned.set(iterations="", time_limit="0.4")
    view = planned.tab("Trade-offs")
    planned.click("Run", wait=False)
    planned.wait_until(lambda: view.analysis and view.analysis.points)
    planned.click("Stop", view)
    assert 0 < len(planned.session.project.sweeps[0].points) < 11 and "Stopped early" in view.finding.text()


def test_two_scenarios_on_linked_maps(planned, tmp_path):
    planned.click("Keep")
    planned.click("Keep")
    planned.set(radius="0")
    planned.click("Solve again")
    planned.menu("Plan", "Keep")
    planned.click("Keep")
    assert cells(planned.window.drawer.scenarios.table, "Scenario") == [
        "Up to 250m on foot",
        "No radius: everyone is visited",
    ]
    planned.click("Compare")
    dialog, first = planned.dialog, planned.session.project.scenarios[0]
    assert cells(dialog.tables["settings"], "Setting") == ["Radius"]
    assert cells(dialog.tables["customers"], "Left").count("Comes to a site") == first.figures.covered
    left, right = dialog.maps
    before = left.view
    planned.drag(right, QPoint(60, 60), QPoint(120, 90))
    assert (left.view.x, left.view.y) == (right.view.x, right.view.y) != (before.x, before.y)
    assert exported(planned, dialog, tmp_path)["first"][0] == pytest.approx(first.figures.objective)


def test_what_joint_planning_saves(planned, tmp_path):
    view = planned.tab("Methods")
    planned.click("Compare", view)
    assert "sites first" in view.finding.text()
    assert exported(planned, view, tmp_path)["method"].tolist() == ["search", "sequential"]
    click_slot(planned, view.chart, 1)
    assert planned.session.outcome.plan == view.analysis.scenarios["sequential"].plan
    planned.click("Maps side by side")
    assert all(canvas.content.scene.planned for canvas in planned.dialog.maps)


def test_all_methods_side_by_side(planned):
    planned.set(time_limit="0.2")
    view = planned.tab("Methods")
    planned.fill(view.line_up, tuple(METHODS))
    planned.click("Compare", view)
    titles = dict(zip(view.analysis.table()["method"], cells(view.table, "Method"), strict=True))
    assert titles.pop("exact").startswith("Exact method")
    assert titles == {method: title for method, title in METHODS.items() if method != "exact"}


def test_uncertain_demand(planned, tmp_path):
    view = planned.tab("Uncertainty")
    view.days.setValue(6)
    view.rivals.setValue(1)
    planned.click("Simulate")
    assert view.finding.text().startswith("Expected cost") and "has changed" not in view.finding.text()
    assert exported(planned, view, tmp_path)["expected_cost"][0] < planned.session.outcome.figures.total_cost
    own, rival = view.chart.chart.slots
    sites, changed = (
        planned.session.study.sites.table,
        {*view.analysis.sets[0].sites} ^ {*view.analysis.sets[1].sites},
    )
    assert own == "This plan" and all(name in rival for name in sites["name"][sites["id"].isin(changed)])
    click_slot(planned, view.chart, 1)
    assert planned.session.selection.ids == view.analysis.sets[1].sites
