from dataclasses import replace

import pytest

from engine.plan import Plan, Route
from geo.errors import InputError
from geo.layers import SizeRow
from study import edits
from study.analyses.difference import compare_scenarios
from study.plan_edits import apply_plan, move_to_new_route, move_to_route, move_to_site
from study.prepared import prepare
from study.project.history import History
from study.solving import solve_study
from tests.study.studies import line_study, map_study

PLAN = Plan(
    {"S1": 0, "S2": 0}, {"C1": "S1"}, (Route("S1", "vehicle", ("C2",)), Route("S2", "vehicle", ("C4", "C3")))
)


def planned(**options):
    return apply_plan(prepare(line_study(radius=5, **options)), PLAN)


def test_an_edit_leaves_the_old_study_whole():
    study = map_study()
    edited = edits.edit_point(study, "sites", "S2", cost="7", capacity="", radius="5min", name="Dock")
    site = prepare(edited).problem.sites[1]
    assert (site.cost, site.capacity, site.radius) == (7, float("inf"), 300)
    assert site.radius_measure == "duration"
    assert study.sites.table["cost"].tolist() == [1, 2]
    assert edits.edit_point(study, "sites", "S2", cost=2) is study


def test_a_setting_for_all_sites_does_not_hide_an_edit():
    edited = edits.edit_point(map_study(site_cost=50), "sites", "S1", cost=5)
    assert [site.cost for site in prepare(edited).problem.sites] == [5, 50]


def test_points_are_added_moved_and_deleted():
    study = edits.add_point(map_study(), "customers", 0.01, 0)
    assert study.customers.table.iloc[-1][["id", "demand"]].tolist() == ["C4", 2]
    before = prepare(study)
    moved = prepare(edits.move_point(study, "customers", "C4", 0.001, 0), reuse=before)
    assert before.problem.travel.distance[0, -1] == pytest.approx(1112, rel=1e-3)
    assert moved.problem.travel.distance[0, -1] == pytest.approx(111.2, rel=1e-3)
    study = edits.delete_points(study, "customers", ["C1"])
    assert edits.add_point(study, "customers", 0, 0).customers.ids == ["C2", "C3", "C4", "C5"]


def test_deleting_a_site_deletes_its_sizes():
    study = replace(map_study(), sizes=(SizeRow("S1", 5), SizeRow("S2", 6)))
    assert edits.delete_points(study, "sites", ["S1"]).sizes == (SizeRow("S2", 6),)


def test_required_and_excluded_sites_bind_the_next_solve():
    study = edits.set_status(edits.set_status(line_study(), "S1", "excluded"), "S2", "required")
    assert list(solve_study(study, start=PLAN).plan.sites) == ["S2"]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda: edits.edit_point(map_study(), "customers", "C1", demand=-1), "Demand: give 0 or more"),
        (lambda: edits.edit_point(map_study(), "customers", "C9", demand=1), "no customer with the id 'C9'"),
        (lambda: edits.edit_point(map_study(), "sites", "S1", colour=1), "These can: name, cost"),
        (lambda: edits.add_point(map_study(), "sites", 0, 0, id="S1"), "taken"),
        (lambda: edits.move_point(map_study(), "sites", "S1", 0, 95), "not a longitude and latitude"),
        (lambda: edits.add_point(line_study(), "sites", 0, 0), "come from a table"),
        (lambda: move_to_route(planned(), "C1", 3), "no route 3"),
        (lambda: move_to_site(planned(), "C1", "S9"), "no site"),
        (lambda: move_to_new_route(planned(), "C1", "S1", "tram"), "It has: vehicle"),
    ],
)
def test_a_bad_edit_is_refused(edit, message):
    with pytest.raises(InputError, match=message):
        edit()


def test_a_move_to_a_route_takes_the_least_detour_or_the_given_stop():
    assert planned().figures.total_cost == 60
    moved = move_to_route(planned(), "C1", 1)
    assert (moved.plan.covered, moved.figures.total_cost, moved.status) == ({}, 60, "feasible")
    assert move_to_route(planned(), "C1", 2, stop=2).plan.routes[1].stops == ("C4", "C1", "C3")


def test_a_move_shows_each_limit_that_it_breaks():
    moved = move_to_route(planned(vehicle_capacity=7, max_route_length=100), "C2", 2)
    assert (moved.status, moved.verdict, moved.figures.total_cost) == ("unknown", "Breaks a limit", 200)
    assert moved.broken_limits == (
        "Route 1: over capacity (9, where the limit is 7)",
        "Route 1: too long (180, where the limit is 100)",
    )
    assert move_to_site(planned(), "C2", "S1").broken_limits == (
        "Customer C2: outside the radius (10, where the limit is 5)",
    )


def test_a_move_closes_the_site_that_it_empties_unless_it_is_required():
    def emptied(outcome):
        return move_to_route(move_to_route(outcome, "C1", 2), "C2", 2).plan.sites

    assert emptied(planned()) == {"S2": 0}
    assert emptied(planned(status="required")) == {"S1": 0, "S2": 0}


def test_a_move_builds_the_size_that_the_new_load_needs():
    outcome = planned(sizes={"S1": [(3, 0), (6, 4), (20, 9)]})
    moved = move_to_new_route(outcome, "C3", "S1")
    assert (moved.plan.sites["S1"], moved.figures.site_cost, moved.status) == (1, 24, "feasible")


def test_an_old_plan_is_costed_without_what_was_deleted():
    study = edits.delete_points(line_study(radius=5), "customers", ["C2"])
    assert apply_plan(prepare(study), PLAN).figures.total_cost == 40


def test_undo_and_redo():
    first = map_study()
    history = History(first)
    history.record(second := first.changed(radius="1km"), "Set the radius")
    history.record(second, "Nothing")
    assert (history.undo_label, history.redo_label) == ("Set the radius", None)
    assert history.undo() is first is history.undo()
    assert history.redo() is second
    history.undo()
    history.record(first.changed(seed=1), "Set the seed")
    assert (history.undo_label, history.redo_label) == ("Set the seed", None)


def test_two_scenarios_show_what_changes():
    study = line_study()
    difference = compare_scenarios(
        solve_study(study.changed(radius=5)), solve_study(study.changed(radius=96, site_cost=50))
    )
    figures = difference.table().set_index("figure")
    assert figures.loc["total_cost"].tolist() == [60, 50, -10]
    assert figures.loc["duration"].isna().all()
    assert difference.settings()["setting"].tolist() == ["Opening cost", "Radius"]
    assert difference.sites().to_numpy().tolist() == [["S2", "closed"]]
    assert difference.customers().set_index("customer").loc["C3"].tolist() == [
        "visited",
        "S2",
        "covered",
        "S1",
    ]
    assert "Radius: 5 to 96" in difference.summary()
