"""What-if changes, and the link between the map and the tables."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from engine.units import Units
from gui.map.details import details
from gui.selection import Selection
from gui.widgets import Choice
from tests.gui.user import LEFT, cell, cells


def type_into(user, table, id, title, text):
    table.edit(cell(table, id, title))
    editor = table.findChild(QLineEdit)
    editor.setText(text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.settle()


def test_selection_goes_both_ways(planned):
    planned.click_map(planned.spot("customers", "C7"))
    table = planned.window.drawer.currentWidget()
    assert table.subject == "customers" and table.ids[table.chosen_rows()].tolist() == ["C7"]
    assert table.viewport().rect().contains(table.visualRect(cell(table, "C7", "Customer")))
    routes = planned.tab("Routes")
    QTest.mouseClick(routes.viewport(), LEFT, pos=routes.visualRect(routes.rows.index(0, 0)).center())
    assert planned.window.map.content.selection == Selection("routes", ("1",))
    QTest.keyClick(planned.window.map, Qt.Key.Key_Escape)
    assert not routes.chosen_rows()


def test_a_right_click_in_a_table_zooms_to_its_row(planned):
    table, before = planned.tab("Customers"), planned.window.map.view.scale
    table.selectRow(6)
    table.customContextMenuRequested.emit(QPoint())
    planned.pick(QApplication.activePopupWidget(), "Zoom to customer Shop 7")
    assert planned.window.map.view.scale > before
    assert (planned.spot("customers", "C7") - planned.window.map.rect().center()).manhattanLength() <= 2


def test_points_are_added_moved_and_deleted_and_all_of_it_undone(planned):
    session, canvas, first = planned.session, planned.window.map, planned.session.project
    planned.click("Add a site")
    planned.click_map(planned.spot("sites", "S3") + QPoint(40, 0))
    assert session.study.sites.ids[-1] == "S6" and session.selection.ids == ("S6",)
    planned.click("Move")
    target = planned.spot("sites", "S6") + QPoint(0, 50)
    planned.drag(canvas, planned.spot("sites", "S6"), target)
    assert (planned.spot("sites", "S6") - target).manhattanLength() <= 1
    planned.right_click(planned.spot("customers", "C7"), "Delete customer Shop 7")
    assert "C7" not in cells(planned.tab("Customers"), "Customer")
    last = session.project
    for _ in range(3):
        planned.menu("Edit", "Undo")
    assert session.project == first and not session.unsaved
    for _ in range(3):
        planned.menu("Edit", "Redo")
    assert session.project == last
    planned.click("Solve again")
    assert not session.presenter.display.stale


def test_sites_are_required_and_excluded_with_a_right_click(planned):
    plan = planned.session.outcome.plan
    used, unused = (
        next(iter(plan.sites)),
        next(id for id in planned.session.study.sites.ids if id not in plan.sites),
    )
    planned.right_click(planned.spot("sites", used), "Exclude")
    planned.right_click(planned.spot("sites", unused), "Require")
    planned.click("Solve again")
    assert unused in planned.session.outcome.plan.sites and used not in planned.session.outcome.plan.sites


def test_cells_are_edited_and_bad_values_refused(planned):
    table = planned.tab("Sites")
    for title, text in (("Opening cost", "12.5"), ("Capacity", "33"), ("Radius", "5min")):
        type_into(planned, table, "S2", title, text)
    assert [cell(table, "S2", title).data() for title in ("Opening cost", "Capacity", "Radius")] == [
        "12.50",
        "33",
        "5.0 min",
    ]
    table = planned.tab("Customers")
    type_into(planned, table, "C1", "Demand", "lots")
    assert "Demand" in planned.message and cell(table, "C1", "Demand").data() == "2"


def test_a_move_by_hand_shows_its_cost_and_the_limit_it_breaks(planned):
    before, result = planned.session.outcome, planned.window.result
    customer = before.plan.routes[0].stops[0]
    planned.right_click(
        planned.spot("customers", customer),
        "Visit on a new route",
        planned.session.presenter.display.scene.routes["site_name"][0].replace("&", ""),
    )
    assert planned.session.outcome.figures.total_cost > before.figures.total_cost
    assert result.badge.text() == "Changed by hand"
    assert "the cost rises by" in planned.window.status.text.text()
    planned.right_click(planned.spot("customers", "C1"), "Let come to", "North-east")
    assert result.badge.text() == "Breaks a limit" and "outside the radius" in result.note.text()
    planned.menu("Edit", "Undo")
    planned.menu("Edit", "Undo")
    assert planned.session.outcome.plan == before.plan


def test_tables_sort_and_search(planned):
    table = planned.tab("Customers")
    table.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    assert cells(table, "Customer")[:2] == ["C32", "C31"]
    planned.menu("Edit", "Find")
    planned.fill(planned.window.drawer.search, "shop 3")
    assert cells(table, "Customer") == ["C32", "C31", "C30", "C3"]
    table.selectRow(3)
    assert planned.session.selection.ids == ("C3",)


def test_odd_names_stay_text(planned):
    layers = planned.window.map.content.scene.layers
    assert "&lt;b&gt;x&lt;/b&gt;" in details(layers, "sites", 1, Units(on_map=True))
    table = planned.tab("Sites")
    table.selectRow(cell(table, "S1", "Name").row())
    QTest.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[1].split("\t")[1] == "'=1+1"


def test_miles(planned):
    planned.menu("View", "Units", "Miles")
    assert all(length.endswith(" mi") for length in cells(planned.tab("Routes"), "Length"))
    assert planned.window.map.content.miles


def test_open_sites_come_first_and_a_status_is_picked_from_a_list(planned):
    table, opened = planned.tab("Sites"), planned.session.outcome.plan.sites
    assert set(cells(table, "Site")[: len(opened)]) == set(opened)
    table.edit(cell(table, "S2", "Status"))
    planned.fill(table.findChild(Choice), "excluded")
    assert planned.session.study.sites.table["status"][1] == "excluded"


def test_an_analysis_gives_back_the_height_that_it_took_from_the_map(planned):
    height = planned.window.map.height()
    planned.tab("Trade-offs")
    assert planned.window.map.height() < height
    planned.tab("Routes")
    assert planned.window.map.height() == height
