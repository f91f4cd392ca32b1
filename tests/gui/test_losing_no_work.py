"""What is shown is what Save writes, and nothing is given up without a question."""

import shutil
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLineEdit

from gui import editing, planning
from gui.selection import Selection
from study.project.autosave import autosave_folder, recoveries
from study.project.file import open_project, save_project
from tests.gui.user import cell, cells


def on_disk(user):
    return open_project(user.session.path)


def save_elsewhere(path, title="Theirs"):
    project = open_project(path)
    save_project(replace(project, study=replace(project.study, title=title)), path)


def begin(user, jobs, command):
    jobs.holding = True
    command()
    jobs.settle()
    jobs.holding = False


def crash(user):
    """Leave the autosave as a dead program would."""
    user.window.projects.keep_copy()
    user.wait_until(lambda: not user.window.projects.keeper.busy)
    (live,) = autosave_folder().iterdir()
    shutil.copytree(live, live.with_name("crashed"))


def type_in_cell(user, text):
    table = user.tab("Sites")
    table.edit(cell(table, "S2", "Opening cost"))
    table.findChild(QLineEdit).setText(text)


def test_save_takes_what_is_being_typed(saved):
    type_in_cell(saved, "31")
    saved.type("radius", "777m")
    saved.menu("File", "Save")
    study = on_disk(saved).study
    assert (study.settings.radius, study.sites.table["cost"][1]) == ("777m", 31)


def test_closing_asks_about_what_is_being_typed(saved):
    saved.type("radius", "777m")
    saved.window.close()
    assert saved.dialog.windowTitle() == "Save your work?"


@pytest.mark.parametrize(
    "mistype", [lambda user: user.type("radius", "far"), lambda user: type_in_cell(user, "x")]
)
def test_text_that_cannot_be_taken_is_asked_about(saved, mistype):
    saved.set(vehicle_cost="8")
    mistype(saved)
    saved.menu("File", "Save")
    assert on_disk(saved).study.settings.vehicle_cost == 3
    saved.click("Save without it")
    assert on_disk(saved).study.settings.vehicle_cost == 8 and saved.field("radius").editor.text() == "250m"


def test_an_open_cell_outlives_new_plans_and_still_edits_its_own_row(saved, jobs):
    saved.set(radius="0")
    type_in_cell(saved, "31")
    begin(saved, jobs, lambda: planning.solve(saved.session))
    jobs.release()
    saved.menu("File", "Save")
    assert on_disk(saved).study.sites.table["cost"].tolist() == [2, 31, 2, 2, 2]


@pytest.mark.parametrize(("answer", "title", "cost"), [("Replace", "Test town", 8), ("Reload", "Theirs", 3)])
def test_saving_over_a_changed_file_asks(saved, answer, title, cost):
    saved.set(vehicle_cost="8")
    save_elsewhere(saved.session.path)
    saved.menu("File", "Save")
    assert on_disk(saved).study.title == "Theirs" and saved.session.unsaved
    saved.click(answer)
    for study in (on_disk(saved).study, saved.session.study):
        assert (study.title, study.settings.vehicle_cost) == (title, cost)
    saved.menu("File", "Save")
    assert not saved.dialog


def test_a_copy_keeps_both_versions(saved):
    saved.set(vehicle_cost="8")
    save_elsewhere(path := saved.session.path)
    saved.window.close()
    saved.click("Save")
    saved.click("Save a copy")
    saved.dialog.accept()
    saved.settle()
    assert open_project(path).study.title == "Theirs" and not saved.window.isVisible()
    assert open_project(path.with_stem("town-2")).study.settings.vehicle_cost == 8


def test_a_file_that_was_only_touched_or_removed_is_saved_without_a_question(saved):
    path = saved.session.path
    for disturb in (path.touch, path.unlink):
        disturb()
        saved.menu("File", "Save")
        assert not saved.dialog and path.exists()


def test_save_in_mid_solve_writes_the_plan_on_show(saved, jobs):
    saved.set(radius="150m")
    saved.menu("File", "Save")
    begin(saved, jobs, saved.window.steps.solve)
    assert saved.window.isWindowModified()
    saved.window.projects.save()
    jobs.settle()
    kept = on_disk(saved).plan
    assert saved.session.solving and (kept.study.settings.radius, kept.plan) == (
        "150m",
        saved.session.outcome.plan,
    )


@pytest.mark.parametrize("answer", ["Stop and keep", "Wait"])
@pytest.mark.parametrize("tab", ["sweep", "methods", "uncertainty"])
def test_closing_in_mid_analysis_asks_and_keeps_it(saved, jobs, tab, answer):
    drawer, path = saved.window.drawer, saved.session.path
    drawer.sweep.values[0].setText("100m, 200m")
    drawer.uncertainty.days.setValue(4)
    begin(saved, jobs, getattr(drawer, tab).run)
    saved.window.close()
    saved.click(answer, wait=False)
    assert saved.window.isVisible()
    jobs.release()
    saved.click("Save")
    kept = open_project(path)
    assert len((*kept.sweeps, *kept.comparisons, *kept.simulations)) == 1 and not saved.window.isVisible()


def test_a_failed_opening_in_mid_solve_leaves_the_plan_in_the_project(saved, jobs, tmp_path):
    (tmp_path / "bad.depotwise").write_text("x")
    saved.set(radius="150m")
    begin(saved, jobs, saved.window.steps.solve)
    saved.window.open_files([tmp_path / "bad.depotwise"])
    saved.click("Stop and keep")
    saved.click("Don’t save")
    assert "damaged" in saved.message and saved.session.unsaved
    assert saved.session.project.plan.plan == saved.session.outcome.plan
    assert saved.session.project.plan.study.settings.radius == "150m"


def test_dropping_a_layer_in_mid_solve_asks_and_cancel_changes_nothing(saved, jobs, town):
    begin(saved, jobs, saved.window.steps.solve)
    saved.window.open_files([town / "town.osm"])
    saved.click("Cancel", wait=False)
    assert saved.session.solving
    jobs.release()
    assert not saved.dialog and saved.session.history.undo_label == "Solve"


@pytest.mark.parametrize(("name", "closes"), [("plan.json", True), ("customers.json", False)])
def test_closing_waits_for_an_export_and_stays_if_it_fails(saved, tmp_path, name, closes):
    (tmp_path / "customers.json").symlink_to(saved.session.study.customers.source)
    saved.menu("File", "Export", "Plan as JSON")
    saved.dialog.setOption(saved.dialog.Option.DontConfirmOverwrite)
    saved.choose_file(tmp_path / name, wait=False)
    saved.window.close()
    assert saved.window.isVisible()
    saved.click("Wait")
    assert saved.window.isVisible() != closes and (tmp_path / "plan.json").exists() == closes


def test_an_edit_made_while_sites_are_proposed_is_kept(saved, jobs):
    saved.other_way("Sites", "Propose")
    saved.fill(saved.dialog.cost, "12")
    begin(saved, jobs, saved.dialog.ok.click)
    saved.type("radius", "777m")
    saved.field("radius").commit()
    editing.edit_cell(saved.session, "sites", "S2", "opening_cost", "31")
    jobs.release()
    study = saved.session.study
    assert study.settings.radius == "777m" and study.sites.table["cost"].tolist()[:6] == [2, 31, 2, 2, 2, 12]


def test_an_edit_made_while_another_project_opens_is_asked_about(saved, jobs, tmp_path):
    first, other = saved.session.path, shutil.copy(saved.session.path, tmp_path / "other.depotwise")
    begin(saved, jobs, lambda: saved.window.projects.open(other))
    saved.type("radius", "777m")
    jobs.release()
    saved.click("Save")
    assert open_project(first).study.settings.radius == "777m" and saved.session.path == other


def test_a_point_of_an_old_sweep_brings_only_what_was_varied(saved):
    session, view = saved.session, saved.tab("Trade-offs")
    saved.fill(view.values[0], "100m, 200m")
    saved.click("Run")
    session.select(Selection("customers", ("C1",)))
    editing.delete_selected(session)
    saved.set(vehicle_cost="77")
    view.slider.setValue(1)
    saved.settle()
    saved.click("Use this plan")
    study = session.study
    assert (len(study.customers), study.settings.vehicle_cost, study.settings.radius) == (31, 77, "200m")
    assert "customers" in saved.message and saved.window.result.badge.text() == "Out of date"


def test_a_kept_scenario_says_what_it_puts_back(saved):
    saved.click("Keep")
    saved.click("Keep")
    saved.set(vehicle_cost="77")
    saved.window.drawer.scenarios.table.selectRow(0)
    saved.click("Use this plan")
    assert saved.session.study.settings.vehicle_cost == 3 and "Cost per vehicle" in saved.message


def test_save_ends_a_preview_and_offers_its_plan(saved):
    view = saved.tab("Trade-offs")
    saved.fill(view.values[0], "0, 100m")
    saved.click("Run")
    view.slider.setValue(1)
    saved.menu("File", "Save")
    assert on_disk(saved).plan.plan == saved.session.outcome.plan
    saved.click("Use that plan")
    assert saved.session.study.settings.radius == "100m" and saved.session.unsaved


def test_an_offer_to_recover_stays_until_it_is_answered(saved, open_window):
    saved.set(radius="321m")
    crash(saved)
    other = open_window()
    other.window.projects.open(saved.session.path)
    other.settle()
    assert "Unsaved work on town" in other.message
    other.click("Solve")
    other.session.tell("Something else")
    other.click("Recover")
    other.click("Cancel")
    assert other.message == "Something else"
    other.click("Dismiss")
    other.click("Dismiss")
    other.menu("File", "Recover unsaved work")
    other.click("Recover")
    other.click("Don’t save")
    assert other.session.study.settings.radius == "321m" and not other.message


def test_a_recovery_brings_back_analyses_and_still_notices_a_changed_file(saved, jobs, open_window):
    saved.click("Compare", saved.tab("Methods"))
    view = saved.tab("Uncertainty")
    view.days.setValue(4)
    begin(saved, jobs, view.run)
    crash(saved)
    so_far = cells(view.table, "Expected cost")
    jobs.release()
    save_elsewhere(saved.session.path)
    other = open_window()
    other.click("Recover")
    assert cells(other.tab("Uncertainty").table, "Expected cost") == so_far != []
    assert cells(other.tab("Methods").table, "Total cost") == cells(saved.tab("Methods").table, "Total cost")
    other.menu("File", "Save")
    assert other.dialog.windowTitle() == "town.depotwise has changed" and not recoveries()


def test_a_failed_autosave_is_told_once_and_tried_again(saved):
    def tick():
        timer = saved.window.projects.copies.findChild(
            QTimer, options=Qt.FindChildOption.FindDirectChildrenOnly
        )
        assert timer.isActive()
        timer.timeout.emit()
        saved.settle()

    autosave_folder().parent.mkdir(exist_ok=True)
    autosave_folder().write_text("in the way")
    saved.set(radius="321m")
    tick()
    assert "Cannot autosave" in saved.message
    saved.click("Dismiss")
    tick()
    assert not saved.message
    autosave_folder().unlink()
    for _ in range(2):  # the second time after a cleaner has been
        tick()
        (copy,) = autosave_folder().glob("*/*.depotwise")
        assert open_project(copy).study.settings.radius == "321m"
        shutil.rmtree(autosave_folder())
