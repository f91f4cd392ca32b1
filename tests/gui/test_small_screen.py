"""All of the window can be read at 1280 × 720."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QScrollArea

from geo.layers import layer_from_points
from gui.display import build_display
from gui.widgets import Choice
from study import edits
from study.project import Project
from study.solving import solve_study
from tests.gui.town import place
from tests.gui.user import cell, cells


@pytest.fixture
def small(loaded):
    loaded.window.resize(1280, 720)
    loaded.window.workspace.reset()
    return loaded


def is_whole(panel):
    QApplication.processEvents()
    return all(area.widget().width() <= area.viewport().width() for area in panel.findChildren(QScrollArea))


def test_every_step_shows_its_whole_summary_and_its_choices(small):
    small.set(vehicle_profile="bike", vehicle_cost="1250", max_route_duration="7.5h", objective="center")
    for title, step in small.window.steps.steps.items():
        body = small.step(title)
        for form in small.window.steps.forms.values():
            form.unfold(True)
        assert is_whole(small.window.steps)
        summary = step.summary
        assert summary.wordWrap() and summary.height() >= summary.heightForWidth(summary.width())
        for choice in filter(Choice.isVisible, body.findChildren(Choice)):
            assert choice.width() > choice.fontMetrics().horizontalAdvance(choice.currentText()) + 20


def test_the_result_fits_with_its_longest_verdict_and_with_large_figures(small, study):
    small.set(vehicle_capacity="1")
    small.click("Solve")
    assert small.window.result.badge.text() == "No plan is possible" and is_whole(small.window.result)
    people = replace(study.customers, table=study.customers.table.assign(demand=1_234_567.0))
    large = replace(study, customers=people).changed(no_vehicles=True, uncapacitated=True, radius="inf")
    small.session.open(Project().with_outcome(solve_study(large)))
    small.settle()
    assert is_whole(small.window.result)


def test_a_long_problem_gets_all_the_lines_that_it_needs(small, study):
    notes = ("Short.", "A long note. " * 60)
    small.session.open(Project(replace(study, customers=replace(study.customers, notes=notes))))
    table = small.tab("Problems")
    assert table.rowHeight(1) >= table.sizeHintForRow(1) > 4 * table.rowHeight(0)


def test_words_and_figures_in_a_table_are_never_cut_for_long_names(small, study):
    named = replace(study.customers, table=study.customers.table.assign(name="A long name " * 5))
    small.session.open(Project().with_outcome(solve_study(replace(study, customers=named))))
    table = small.tab("Customers")
    for title in ("Service", "Own trip"):
        needed = max(map(table.fontMetrics().horizontalAdvance, cells(table, title)))
        assert table.columnWidth(cell(table, "C1", title).column()) > needed + 10


def test_a_far_site_that_stays_shut_does_not_shrink_the_plan(study):
    far = edits.add_point(study, "sites", *place(300, 4))
    far = edits.set_status(far, far.sites.ids[-1:], "excluded")
    scene = build_display(far, solve_study(far), reach=False).scene
    assert np.ptp(scene.plan_box()[::2]) < np.ptp(scene.box()[::2]) / 20


def test_the_first_view_leaves_out_far_points_but_not_the_edge_of_the_town(study):
    grid = [place(across, up) for across in range(20) for up in range(10)]
    town = replace(study, customers=layer_from_points("customers", *np.array(grid).T))
    whole = build_display(town, None).scene.box()
    with_far_site = build_display(edits.add_point(town, "sites", *place(300, 4)), None).scene
    assert with_far_site.heart() == pytest.approx(whole)


def test_tab_leaves_the_table_of_vehicle_types(small):
    small.click("Several vehicle types", small.step("Vehicles"))
    dialog = small.dialog
    dialog.table.setFocus()
    QTest.keyClick(dialog.table, Qt.Key.Key_Tab)
    assert dialog.focusWidget() is not dialog.table
