"""What the window says is true there, and what it advises can be done there."""

import pytest
from PySide6.QtWidgets import QLabel, QMenu

from gui.charts.of_analyses import chart_of
from gui.editing import selection_menu
from gui.findings import facts
from gui.selection import Selection
from study import edits
from study.analyses.compare import compare_methods
from study.analyses.simulating import simulate
from study.project import Project
from study.solving import solve_study
from study.wording import without_flags
from tests.gui.test_results import report_lines
from tests.gui.user import cells


@pytest.fixture
def by_table(planned, study, tmp_path):
    """The town's plan is on show, and its roads have since given way to a table of minutes."""
    ids = [*study.sites.ids, *study.customers.ids]
    (path := tmp_path / "times.csv").write_text(
        "from,to,minutes\n" + "".join(f"{a},{b},{2 * (a != b)}\n" for a in ids for b in ids)
    )
    planned.set(radius="0")
    planned.window.sources.add_matrix(path)
    planned.settle()
    return planned


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Use ferries (--ferries), or not.", "Use ferries, or not."),
        ('Choose it (--customer-column "demand=Load (kg)").', "Choose it."),
        ("Spar (S15) and Aldi (-- closed --)", "Spar (S15) and Aldi (-- closed --)"),
    ],
)
def test_flags_are_dropped_and_names_are_kept(message, shown):
    assert without_flags(message) == shown


def test_neither_the_window_nor_the_report_names_a_flag(loaded):
    loaded.set(detour="1.3")
    loaded.click("Solve")
    outcome, problems = loaded.session.outcome, loaded.tab("Problems")
    assert any("(--detour)" in note for note in outcome.notes)
    loaded.click("Read")
    labels = [label.text() for label in loaded.window.findChildren(QLabel)]
    for texts in (labels, cells(problems, "Problem"), report_lines(outcome)):
        assert "Detour factor has no effect" in " ".join(texts) and "(--" not in " ".join(texts)


def test_the_warning_about_stops_leads_to_their_field(planned):
    planned.click("Set the time at each stop")
    editor = planned.field("service_time").editor
    assert editor.isVisible() and planned.window.focusWidget() is editor
    planned.type("service_time", "3min")
    planned.click("Solve")
    assert not planned.window.result.warning.isVisible() and not planned.window.result.stop_time.isVisible()


def test_an_old_plan_keeps_its_units_and_a_table_of_times_gives_no_distance(by_table, outcome):
    driven = outcome.problem.units.length(outcome.figures.distance)
    assert driven in [line.value.text() for line in by_table.window.result.facts]
    assert all(text.endswith("m") for text in cells(by_table.tab("Routes"), "Length"))
    by_table.click("Solve")
    name, value, _ = facts(by_table.session.outcome, by_table.session.plan_units)[-1]
    assert name == "Driving" and value.endswith(" min")


def test_vehicle_types_go_by_the_table_s_units(by_table):
    by_table.click("Several vehicle types", by_table.step("Vehicles"))
    assert by_table.dialog.table.horizontalHeaderItem(3).text() == "Cost per min"


def test_the_first_vehicle_type_is_named_for_its_kind(loaded):
    loaded.set(vehicle_profile="truck")
    loaded.click("Several vehicle types", loaded.step("Vehicles"))
    assert loaded.dialog.table.item(0, 0).text() == "truck"


def test_nobody_is_offered_to_an_excluded_site(user, study):
    user.session.open(Project().with_outcome(solve_study(edits.set_status(study, ["S4"], "excluded"))))
    user.settle()
    user.session.select(Selection("customers", ("C1",)))
    menu = selection_menu(user.window, user.session)
    offered = [action.text() for action in menu.findChildren(QMenu)[-1].actions()]
    assert len(offered) == 4 and not any("North-west" in text for text in offered)


def test_with_no_vehicles_nothing_speaks_of_routes_or_stops(loaded, study):
    clinics = study.changed(objective="coverage", no_vehicles=True, max_sites=2, site_cost=0, probability=0.5)
    clinics = clinics.changed(uncapacitated=True)
    comparison = compare_methods(clinics)
    assert comparison.verdict().startswith("With no vehicles there are no routes")
    assert chart_of(comparison).plots[0].series[0].mark == "bar"
    assert simulate(solve_study(clinics), 5).verdict().startswith("Nothing has a cost")
    loaded.set(no_vehicles=True)
    assert "Stop time" not in [column.title for column in loaded.tab("Customers").rows.columns]


def test_rounding_is_not_charted_as_progress(planned, outcome):
    chart = planned.window.result.convergence
    for first, charted in ((1 + 1e-12, False), (1.01, True)):
        chart.best = [(0.0, first * outcome.figures.objective)]
        planned.session.improved.emit(planned.session.outcome)
        assert chart.isVisible() == charted
