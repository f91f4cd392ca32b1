"""What a planner reads of a result, in the window and in the report."""

import re
from dataclasses import replace
from html import unescape

import pytest
import shapely
from PySide6.QtWidgets import QAbstractButton, QLabel

from geo.roads.profiles import Closures
from gui.display import build_display
from gui.findings import caption
from gui.map.furniture import legend_entries
from gui.printing.report import Report
from gui.report import export_report
from study import edits
from study.analyses.sweeping import run_sweep
from study.notes import NO_STOP_TIME
from study.project import Project
from study.scenario import Scenario
from study.solving import solve_study
from study.wording import without_flags
from tests.gui.town import place
from tests.gui.user import cells

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture(scope="module")
def covering(study):
    return solve_study(study.changed(objective="coverage", no_vehicles=True, max_sites=2, site_cost=0))


def report_lines(outcome):
    html = Report(outcome, None, miles=False).html().replace("</td><td", "</td>: <td")
    return [unescape(re.sub("<.*?>", "", line)) for line in re.split("</p>|</tr>|</h2>", html)]


def opened(user, project):
    user.session.open(project)
    user.settle()
    return user.window.result


def legend(user):
    return [text for text, _ in legend_entries(user.window.map.content, user.window.map.view)]


def stored_earlier(outcome):
    """As a version that measured the roads a tenth shorter would have stored it, with a proof."""
    figures = replace(outcome.figures, distance=0.9 * outcome.figures.distance, total_cost=1.25)
    return replace(Scenario.of(outcome, "Old"), status="optimal", bound=1.25, figures=figures, notes=None)


def test_under_coverage_those_out_of_reach_are_a_result(user, covering):
    result = opened(user, Project().with_outcome(covering))
    count, share = covering.figures.unserved, f"{covering.demand.unserved / 65:.0%}"
    assert count and set(user.session.presenter.display.problems["where"]) <= {"Note"}
    assert "unserved" not in user.window.map.content.scene.services
    assert f"Not reached: {count}\n{share} of demand" in legend(user)
    line = next(line for line in result.facts if line.name.text() == "Not served")
    assert share in line.value.text() and f"{count} customers" in line.detail.text()


def test_under_coverage_a_customer_far_from_every_road_is_still_a_problem(covering):
    study = edits.move_point(covering.study, "customers", "C1", *place(-30, -30))
    problems = build_display(study, solve_study(study), reach=False).problems
    assert set(problems["where"]) - {"Note"} == {"Customer Shop 1"}


def test_the_report_opens_with_the_radius_and_drops_what_does_not_apply(covering):
    lines = report_lines(covering)
    first = lines[lines.index("Recommendation") + 1]
    assert first.startswith("With a radius of 250 m on foot, open 2 of the 5 sites")
    assert f"{covering.demand.covered / 65:.0%} of the demand" in first
    assert "Costs" not in lines and not [
        line for line in lines if line.startswith(("Vehicles:", "Driving times:"))
    ]
    assert "budget" not in " ".join(lines).lower()
    assert caption(covering, covering.problem.units)[0] == "Radius 250 m on foot"


def test_the_report_lists_what_shaped_the_plan(study, tmp_path):
    study = edits.set_status(edits.set_status(study, ["S4"], "required"), ["S3", "S5"], "excluded")
    closed = shapely.box(*place(8.5, 8.5), *place(9, 9))
    study = replace(study, closures=Closures(shapely.to_wkb(closed, hex=True), str(tmp_path / "works.gpkg")))
    settings = {"traffic": 1.2, "vehicle_profile": "truck", "vehicle_height": 3, "max_route_duration": "1h"}
    lines = report_lines(solve_study(study.changed(**settings)))
    assert {
        "Required sites: North-west",
        "Excluded sites: A&B; North-east",
        "Driving times: Typical",
        "Traffic factor: 1.2",
        "Time at each stop: none",
        "Closed to vehicles: The roads that the closed areas touch (works.gpkg)",
        "Vehicles: capacity 20, 3 each, 1 per km, shifts of at most 60.0 min",
    } <= set(lines)
    assert any(line.startswith("Kind of vehicle: Truck, 3 m high") for line in lines)
    assert lines.index(without_flags(NO_STOP_TIME)) < lines.index("Costs")


def test_closed_areas_are_drawn(user, study):
    shapes = [shapely.box(*place(2, 2), *place(3, 3)), shapely.LineString([place(5, 1), place(5, 2)])]
    closures = Closures(shapely.to_wkb(shapely.GeometryCollection(shapes), hex=True))
    opened(user, Project(replace(study, closures=closures)))
    scene = user.window.map.content.scene
    assert len(scene.closed_areas.owners) == len(scene.closed_lines.owners) == 1
    assert "Closed to vehicles" in legend(user)


def test_stops_that_take_no_time_are_flagged_and_notes_are_one_click_away(planned):
    result = planned.window.result
    assert result.warning.isVisible() and result.warning.text().startswith("Stops take no time")
    planned.click("Read")
    assert without_flags(NO_STOP_TIME) in planned.dialog.text.text()
    planned.click("Close")
    planned.set(service_time="2min")
    planned.click("Solve again")
    assert not result.warning.isVisible()


def test_tables_name_the_serving_site(planned):
    names = set(planned.session.study.sites.table["name"])
    assert set(cells(planned.tab("Routes"), "From site")) <= names
    assert set(cells(planned.tab("Customers"), "Site")) <= names


def test_a_proof_is_offered_only_where_it_can_run(planned, monkeypatch):
    result = planned.window.result
    assert result.prove.isVisible()
    monkeypatch.setattr("gui.panels.result.why_no_proof", lambda study: "Too many customers.")
    result.refresh()
    assert not result.prove.isVisible()


def test_an_old_plan_opens_no_new_site_that_took_over_its_id(outcome):
    sites = outcome.study.sites
    others = replace(
        sites, table=sites.table.assign(lon=sites.table["lon"] + 0.0007, name=""), source="new.csv"
    )
    scene = build_display(replace(outcome.study, sites=others), outcome, reach=False).scene
    assert not scene.sites["open"].any()


def test_a_plan_measured_anew_says_so_everywhere(user, outcome, tmp_path):
    old = stored_earlier(outcome)
    sweep = run_sweep(outcome.prepared, {"radius": ["250m"]})
    sweep = replace(sweep, points=(replace(sweep.points[0], scenario=old),))
    result = opened(user, Project(outcome.study, old, (old,), (sweep,)))
    assert (
        result.badge.text() == "Measured anew" and "total cost was 1.25 and is now" in result.warning.text()
    )
    for tab in ("Scenarios", "Trade-offs"):
        assert cells(user.tab(tab).table, "Result") == ["Measured anew"]
    assert not user.session.unsaved
    assert any("total cost was 1.25 and is now" in line for line in report_lines(old.restore()))
    export_report(old.restore(), tmp_path / "report.pdf", sweep)


@pytest.mark.parametrize("tab", ["Trade-offs", "Scenarios", "Methods", "Uncertainty"])
def test_no_label_is_clipped_on_a_small_screen(planned, tab):
    planned.window.resize(1280, 720)
    panels = planned.tab(tab), planned.window.result
    parts = [
        part for panel in panels for kind in (QLabel, QAbstractButton) for part in panel.findChildren(kind)
    ]
    single = [part for part in parts if part.isVisible() and not part.property("wordWrap")]
    assert not [part.text() for part in single if part.width() < part.sizeHint().width()]
