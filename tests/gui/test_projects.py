"""Saving, opening, recovering, and what the window remembers."""

import shutil

from gui.widgets import Choice
from study.project.autosave import autosave_folder, recoveries


def test_a_saved_project_reopens_from_the_start_page_with_its_plan(planned, open_window, tmp_path):
    planned.set(seed="3")
    assert planned.window.isWindowModified()
    planned.menu("File", "Save")
    planned.choose_file(tmp_path / "R&D town")
    assert not planned.window.isWindowModified()
    other = open_window()
    other.click("R&&D town")
    assert other.session.outcome.plan == planned.session.outcome.plan
    assert other.window.result.badge.text() == "Best found" and other.window.map.content.backdrop


def test_unsaved_work_is_never_dropped_without_asking(planned, tmp_path):
    planned.set(radius="300m")
    planned.window.close()
    planned.click("Cancel")
    planned.menu("File", "New")
    planned.click("Cancel")
    assert planned.window.isVisible() and planned.session.study.settings.radius == "300m"
    planned.window.close()
    planned.click("Save")
    planned.choose_file(tmp_path / "town.depotwise")
    assert not planned.window.isVisible() and (tmp_path / "town.depotwise").exists()


def test_a_damaged_project_is_explained_and_the_open_one_kept(planned, tmp_path):
    (tmp_path / "bad.depotwise").write_bytes(b"PK half a file")
    planned.menu("File", "Open")
    planned.choose_file(tmp_path / "bad.depotwise")
    assert "bad.depotwise is damaged" in planned.message and planned.session.outcome


def test_work_left_by_a_crash_is_offered_back(loaded, open_window):
    loaded.set(radius="321m")
    loaded.window.projects.keep_copy()
    loaded.settle()
    (live,) = autosave_folder().iterdir()
    assert not open_window().message
    shutil.copytree(live, live.with_name("crashed"))  # the same, but no program holds it
    other = open_window()
    other.click("Recover")
    assert other.session.study.settings.radius == "321m" and other.session.unsaved
    other.window.close()
    other.click("Don’t save")
    assert not recoveries()


def test_the_window_fits_a_small_screen(planned):
    planned.tab("Uncertainty")
    assert planned.window.minimumSizeHint().width() <= 1024


def test_every_tab_fits_at_1280_pixels_and_the_search_opens_when_it_is_used(planned):
    planned.window.resize(1280, 720)
    planned.window.workspace.reset()
    planned.settle()
    drawer = planned.window.drawer
    assert drawer.tabBar().width() >= drawer.tabBar().sizeHint().width()
    drawer.search.setText("shop")
    assert drawer.search.width() > 100


def test_theme_and_layout_are_remembered(loaded, open_window):
    loaded.menu("View", "Colours", "Dark")
    loaded.window.steps.parent().setSizes([400, 700, 264])
    width = loaded.window.steps.width()
    loaded.window.close()
    other = open_window()
    other.click("Start from your files")
    assert other.window.steps.width() == width
    assert other.window.map.grab().toImage().pixelColor(300, 100).lightness() < 60


def test_an_export_never_replaces_an_input(planned, town):
    before = (town / "sites.csv").read_bytes()
    planned.menu("File", "Export", "GIS layers")
    planned.fill(planned.dialog.findChild(Choice), ".csv")
    planned.click("Export")
    planned.dialog.setOption(planned.dialog.Option.DontConfirmOverwrite)
    planned.choose_file(town / "sites.csv")
    assert "one of the study's inputs" in planned.message and (town / "sites.csv").read_bytes() == before
