"""What a result says about itself: shares, names, reasons, and where its plan came from."""

import json
from dataclasses import replace
from math import inf

import pytest

import depotwise
from engine.plan import Plan, Route
from geo.errors import InputError
from geo.layers import layer_from_points
from study.analyses.advice import advice
from study.analyses.compare import plan_title
from study.names import names_in
from study.plan_edits import move_to_new_route
from study.plan_json import read_plan
from study.scenario import Scenario, rechecked, scenarios_text
from study.wording import percent, radius_text
from tests.study.studies import line_study, map_study, plane_study

COVERAGE = {"objective": "coverage", "no_vehicles": True}


def named(layer, *names):
    return replace(layer, table=layer.table.assign(name=names))


def reopened(project, folder):
    depotwise.save_project(project, folder / "kept.depotwise")
    return depotwise.open_project(folder / "kept.depotwise")


def test_shares_count_demand_and_the_released_share_still_counts_customers():
    outcome = depotwise.solve(line_study(radius=10, max_sites=1, **COVERAGE))
    assert outcome.to_json()["demand"] == {"total": 10, "covered": 7, "visited": 0, "unserved": 3}
    assert outcome.figures.covered_share == 0.5
    assert (
        "Demand     7 covered (70%), 3 not served (30%)\nCustomers  2 covered, 2 not served"
        in outcome.summary()
    )


def test_a_table_has_demand_after_the_released_columns():
    table = depotwise.sweep(line_study(max_sites=1, **COVERAGE), {"radius": [5, 10]}).table()
    assert table[["covered_share", "covered_demand_share"]].to_numpy().tolist() == [[0.25, 0.4], [0.5, 0.7]]
    assert list(table.columns[-5:-3]) == ["reason", "covered_demand"]


def test_demand_includes_those_left_out_and_may_be_zero_throughout():
    outcome = depotwise.solve(line_study(radius=5, no_vehicles=True, skip_unreachable=True))
    assert vars(outcome.demand) == {"total": 10, "covered": 5, "visited": 0, "unserved": 5}
    assert "2 covered (50%)" in depotwise.solve(line_study(radius=5, demand=0)).summary()


@pytest.mark.parametrize(("share", "text"), [(0, "0%"), (0.002, "0.2%"), (0.9996, "99.96%"), (1, "100%")])
def test_a_few_are_not_rounded_to_none(share, text):
    assert percent(share) == text


@pytest.mark.parametrize(
    ("settings", "text"),
    [
        ({"radius": "15min"}, "15 min on foot"),
        ({"radius": "inf", "access": "drive"}, "any distance by car"),
        ({}, "0 (nobody comes to a site)"),
    ],
)
def test_the_radius_in_words(settings, text):
    assert radius_text(depotwise.evaluate(map_study(**settings), Plan())) == text


def test_sites_own_radii_are_stated_in_place_of_the_setting():
    study = map_study(radius="1km")
    sites = replace(study.sites, table=study.sites.table.assign(radius=[200.0, 500.0]))
    assert (
        radius_text(depotwise.evaluate(replace(study, sites=sites), Plan()))
        == "200 m to 500 m on foot, by site"
    )


def test_equal_names_are_told_apart():
    sites = layer_from_points("sites", range(5), [0] * 5)
    sites = named(sites, "Spar", "SPAR", "", "Lidl, North", "Lidl, South")
    assert list(names_in(sites).values()) == ["Spar (S1)", "SPAR (S2)", "S3", "Lidl, North", "Lidl, South"]
    assert list(names_in(sites, short=True).values())[3:] == ["Lidl (S4)", "Lidl (S5)"]


def test_reasons_and_changes_use_names_while_files_keep_ids():
    study = line_study(radius=8, no_vehicles=True)
    study = replace(
        study, customers=named(study.customers, *"ABCD"), sites=named(study.sites, "West", "East")
    )
    failed = depotwise.solve(study)
    assert "B: It is 10 from site West" in failed.summary()
    assert {item["customer"] for item in failed.to_json()["unserved"]} == {"C2", "C3"}
    both, one = (depotwise.solve(study, radius=100, min_sites=count, require=["S2"]) for count in (2, 1))
    assert "closed: West" in depotwise.compare_scenarios(both, one).summary()


@pytest.mark.parametrize(
    ("limits", "customer", "reason", "cure"),
    [
        ({"max_sites": 1}, "C1", "radius of every open site", "raise the radius, or allow more sites"),
        ({"budget": 10}, "C1", "radius of every open site", "raise the radius, or raise the budget"),
        ({"radius": 5}, "C2", "radius of every site", "raise the radius"),
        ({"site_capacity": 4}, "C3", "are full", "raise their capacity"),
    ],
)
def test_coverage_advises_only_about_limits_that_were_set(limits, customer, reason, cure):
    outcome = depotwise.solve(line_study(**COVERAGE | {"radius": 10} | limits))
    why = next(item for item in outcome.unserved if item.customer == customer)
    assert reason in why.reason and why.cure == f"To serve more, {cure}."
    assert customer in outcome.beyond_limits


def test_a_plan_that_no_solver_left_is_not_the_best_found(tmp_path):
    solved = depotwise.solve(line_study(radius=10))
    worse = move_to_new_route(solved, "C1", "S2")
    kept = reopened(depotwise.Project().with_outcome(worse), tmp_path).outcome()
    assert (kept.status, kept.verdict) == ("feasible", "Changed by hand")
    own = depotwise.evaluate(solved.study, solved.plan)
    assert own.status == "feasible" and own.summary().startswith("Your own plan")


def test_a_site_that_took_over_an_id_is_another_site_in_a_comparison():
    study = map_study(radius="5km", no_vehicles=True, max_sites=1)
    others = layer_from_points("sites", [0.01, 0.03], [0, 0], cost=[1, 2])
    first, second = depotwise.solve(study), depotwise.solve(replace(study, sites=others))
    difference = depotwise.compare_scenarios(first, second)
    assert first.plan == second.plan and difference.sites()["change"].tolist() == ["closed", "opened"]
    assert len(difference.customers()) == 3


def test_a_site_that_opens_for_one_customer_alone_is_noted():
    study = plane_study([(0, 0), (100, 0)], [(1, 0), (2, 0), (99, 0)], radius=5, cost=1, no_vehicles=True)
    outcome = depotwise.solve(study)
    assert "Site S2 is open only because" in outcome.to_json()["notes"][0] in outcome.summary()


def test_an_exact_run_without_a_proof_is_not_called_one():
    assert plan_title("exact", "feasible") == "Exact method, not proved"


def test_each_point_of_a_sweep_explains_itself_with_its_own_radius():
    study = plane_study([(0, 0)], [(3, 0), (50, 0)], no_vehicles=True, skip_unreachable=True)
    first, last = depotwise.sweep(study, {"radius": [16, 20]}).scenarios
    assert "whose radius is 16" in first.left_out[0].reason
    stored_wrongly = replace(first, left_out=last.left_out)
    assert "whose radius is 16" in stored_wrongly.restore().unserved[0].reason


def test_a_sweeps_advice_does_not_move_with_its_range():
    def advised(radii):
        return advice(depotwise.sweep(line_study(), {"radius": radii}))

    assert advised([0, 5, 10, 20]) == "The cost is lowest at 10 and beyond: 20."
    assert advised([50, 5, 10, 20]) == advised([0, 5, 10, 20])
    assert advised([0, 5, 10]).endswith("end of the range: a larger value may do better.")
    assert advised([10, 20]) == "The cost is 20 at every value that has a plan."


def test_advice_names_a_smaller_value_that_is_nearly_as_good_and_knows_when_all_are_served():
    study = line_study(demand=[1000, 1, 1, 1000], **COVERAGE)
    assert advice(depotwise.sweep(study, {"radius": [3, 5, 10]})) == (
        "The demand served is highest at 10: 2,002. 5 already comes within 1% of that."
    )


def test_every_analysis_prints_and_writes_the_notes(tmp_path):
    study = line_study(cost=0, probability=0.5)
    outcome = depotwise.solve(study)
    (note,) = [note for note in outcome.notes if note.startswith("Sites cost nothing")]
    analyses = (
        depotwise.sweep(study, {"radius": [0, 5]}),
        depotwise.compare(study),
        depotwise.simulate(outcome, 2, runners_up=0),
        depotwise.compare_scenarios(outcome, outcome),
    )
    for analysis in analyses:
        depotwise.export(analysis, tmp_path / "table.json")
        assert (
            note in analysis.summary() and note in json.loads((tmp_path / "table.json").read_text())["notes"]
        )
    project = reopened(depotwise.Project().with_scenario("Free", outcome), tmp_path)
    assert note in scenarios_text(project.scenarios)


def stored_and_now(then, now, **options):
    """A scenario as an earlier version stored it, which measured the way to a second customer otherwise."""

    def study(way):
        return depotwise.study_from_arrays([[0, 1, way], [1, 0, way], [way, way, 0]], 1, **options)

    outcome = depotwise.solve(study(then), method="exact")
    return replace(Scenario.of(outcome, "Old"), study=study(now), notes=None)


def test_a_stored_plan_whose_figures_stand_keeps_its_proof():
    outcome = stored_and_now(5, 5).restore()
    assert (outcome.verdict, outcome.warnings) == ("Proven optimal", ())


def test_a_corrected_rule_is_told_with_the_old_figure_and_voids_the_proof(tmp_path):
    old = stored_and_now(5, 7)
    found = old.restore().to_json()
    assert (found["status"], found["bound"]) == ("feasible", None)
    assert "the total cost was 11 and is now 15" in found["notes"][0]
    listed = scenarios_text(rechecked([old]))
    assert "was 11 and is now 15" in listed and "optimal" not in listed
    again = reopened(depotwise.Project().with_outcome(old.restore()), tmp_path).outcome()
    assert again.verdict == "Measured anew" and "was 11" in again.summary()


def test_a_plan_that_a_corrected_rule_makes_impossible_says_so():
    outcome = stored_and_now(5, inf).restore()
    assert outcome.verdict == "Breaks a limit" and "was 11 and is now unknown" in outcome.summary()
    assert json.dumps(outcome.to_json(), allow_nan=False)


@pytest.mark.parametrize("skip", [True, False])
def test_customers_that_a_corrected_rule_brings_within_reach_void_a_proof(skip):
    outcome = stored_and_now(inf, 5, skip_unreachable=skip).restore()
    assert outcome.status == ("feasible" if skip else "unknown")
    assert "can now be served" in outcome.summary()


def test_a_proof_of_most_demand_falls_when_more_of_it_can_now_come():
    outcome = stored_and_now(9, 5, radius=6, **COVERAGE).restore()
    assert outcome.status == "feasible" and "1 more customer can now be served" in outcome.summary()


def test_a_study_that_is_still_impossible_gives_todays_reasons():
    outcome = stored_and_now(9, 7, radius=6, no_vehicles=True).restore()
    assert outcome.status == "infeasible" and "It is 7 from" in outcome.summary()


def test_a_plan_that_can_no_longer_be_measured_gives_its_old_cost_and_the_cure():
    old = stored_and_now(5, 5)
    old = replace(old, study=replace(old.study, travel=None))
    with pytest.raises(InputError, match=r"“Old” was saved with a total cost of 11.*Add roads"):
        old.restore()
    assert "total cost of 11" in scenarios_text(rechecked([old]))


def test_a_plan_of_ones_own_that_forgets_a_customer_is_not_told_to_raise_a_budget():
    outcome = depotwise.evaluate(line_study(), Plan({"S1": 0}, {}, (Route("S1", "vehicle", ("C1",)),)))
    assert {item.reason for item in outcome.unserved} == {"The plan does not serve it."}


@pytest.mark.parametrize(
    "text", ["[" * 100_000, '{"sites": [{"id": "S1", "size": 1e999}]}'], ids=["deep", "huge"]
)
def test_a_strange_start_file_is_not_a_plan(text, tmp_path):
    (tmp_path / "start.json").write_text(text)
    with pytest.raises(InputError, match="is not a plan"):
        read_plan(tmp_path / "start.json")
