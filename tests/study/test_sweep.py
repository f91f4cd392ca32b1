from itertools import pairwise
from math import sqrt
from threading import Event

import numpy as np
import pytest

import study.tables
from engine.evaluate import evaluate
from geo.errors import InputError
from study.analyses.sweeping import run_sweep
from study.analyses.variations import read_variations, suggest_values
from study.loading.sources import load_study
from study.prepared import prepare
from tests.engine.brute_force import brute_force
from tests.study.studies import line_study, map_study, random_study


def test_each_point_of_a_small_sweep_is_the_true_optimum():
    base = random_study(customers=6, sites=3, vehicle_capacity=8)
    sweep = run_sweep(base, {"radius": [0, 30, 60], "max-sites": "1,2"})
    assert [point.values for point in sweep.points] == [(r, n) for r in (0, 30, 60) for n in "12"]
    for point in sweep.points:
        best = brute_force(prepare(point.scenario.study).problem)
        assert point.scenario.figures.objective == pytest.approx(best[0])
    assert list(sweep.table().columns[:4]) == ["radius", "max-sites", "status", "objective"]


@pytest.mark.parametrize(
    ("name", "loosening", "settings"),
    [
        ("radius", [0, 1, 2, 4, 8, 12, 16], {}),
        ("max_route_length", [200, 220, 240, 260, 280], {}),
        ("max_sites", [1, 2, 3, 4, 5], {"objective": "center"}),
        ("vehicle_cost", [5, 4, 3, 2, 1], {}),
        ("budget", [200, 210, 220, 230, 240], {"objective": "coverage"}),
    ],
)
def test_a_looser_setting_is_never_worse_however_poor_the_search(name, loosening, settings):
    sweep = run_sweep(random_study(customers=40, sites=6, iterations=3, **settings), {name: loosening})
    scenarios = [point.scenario for point in sweep.points]
    evaluations = [evaluate(prepare(s.study).problem, s.plan) for s in scenarios if s.plan]
    assert len(evaluations) > 2 and all(s.plan for s in scenarios[-len(evaluations) :])
    assert all(evaluation.feasible for evaluation in evaluations)
    assert all(looser.rank <= tighter.rank for tighter, looser in pairwise(evaluations))


def test_with_an_iteration_limit_the_table_does_not_depend_on_the_threads():
    one, three = (
        run_sweep(random_study(customers=30, iterations=100, threads=threads), {"radius": "0,10,20,30"})
        for threads in (1, 3)
    )
    assert one.table().equals(three.table())


def test_travel_is_measured_once(monkeypatch):
    calls, measure = [], study.tables._listed_travel
    monkeypatch.setattr(study.tables, "_listed_travel", lambda *given: calls.append(1) or measure(*given))
    assert len(run_sweep(line_study(), {"radius": [0, 5, 10]}).points) == 3
    assert len(calls) == 1


def test_a_point_with_no_plan_has_its_reason():
    sweep = run_sweep(line_study(max_sites=2), {"max_route_length": [15, 20], "min_sites": [1, 3]})
    table = sweep.table()
    assert table["status"].tolist() == ["infeasible", "infeasible", "feasible", "infeasible"]
    assert "Raise the longest route to 20" in table["reason"][0]
    assert "least number of sites (3)" in table["reason"][1]
    assert table["reason"][2] == "" and table["sites"].isna().tolist() == [True, True, False, True]
    assert "(max_route_length 15, min_sites 3), (max_route_length 20, min_sites 3): The" in sweep.summary()


def test_the_routing_estimate_goes_with_the_root_of_the_share_out_of_reach():
    table = run_sweep(line_study(), {"radius": [10, 0, 3, 4]}).table()
    assert table["routing_estimate"].tolist() == pytest.approx([0, 40, 40 * sqrt(3 / 4), 40 * sqrt(1 / 2)])


def test_arslans_table_11_with_its_estimates(reference_data):
    instance = reference_data / "instances/akca/r40x5a-2"
    base = load_study(instance=instance, scale_to=100, max_route_length=150, iterations=120_000)
    table = run_sweep(base, {"radius": "0,10,20,30,40,50"}).table()
    assert table["objective"].tolist() == pytest.approx(
        [753.03, 732.99, 618.16, 476.82, 291.18, 200], abs=0.01
    )
    assert table["routing_estimate"].tolist() == pytest.approx([553, 531.9, 437.2, 214.2, 87.4, 0], abs=0.1)


def test_all_points_leave_out_the_same_customers():
    sweep = run_sweep(line_study(max_route_length=15, skip_unreachable=True), {"radius": [0, 20]})
    assert [[item.customer for item in p.scenario.left_out] for p in sweep.points] == [["C2", "C3"]] * 2


def test_a_stop_keeps_the_points_that_had_finished():
    stop = Event()
    sweep = run_sweep(
        random_study(iterations=20_000), {"radius": range(30)}, on_update=lambda _: stop.set(), stop=stop
    )
    assert not sweep.complete and 0 < len(sweep.points) < 30
    assert all(point.scenario.plan for point in sweep.points)
    assert "Stopped early" in sweep.summary()


def test_by_default_eleven_radii_suit_the_size_of_the_town():
    assert suggest_values(map_study(radius="250m"), "radius") == ["0", *(f"{50 * i}m" for i in range(1, 11))]
    assert suggest_values(map_study(radius="5min"), "radius")[-1] == "10min"
    radii = run_sweep(map_study(iterations=10)).table()["radius"].tolist()
    assert (len(radii), radii[0], radii[-1]) == (11, "0", "300m")


def test_values_are_lists_ranges_or_arrays():
    assert read_variations({"radius": "0..1km,inf"})["radius"][::5] == ("0", "500m", "1km")
    assert read_variations({"max-sites": "1..3"}) == {"max-sites": ("1", "2", "3")}
    assert read_variations({"budget": np.array([1.5, np.inf])}) == {"budget": (1.5, "inf")}
    assert read_variations({"weights": [(1, 1, 0)]}) == {"weights": ("1:1:0",)}


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "one setting or two"),
        ({"radius": "1", "budget": "1", "max_sites": "1"}, "one setting or two"),
        ({"seed": "1,2"}, "not part of the model"),
        ({"max-sites": "1", "max_sites": "2"}, "varied twice"),
        ({"radius": ""}, "Give the values"),
        ({"radius": "1,far"}, "'far' is not understood"),
        ({"radius": "1m..5min"}, "of one kind"),
        ({"weights": "1,1,0"}, "1:1:0"),
        ({"radius": range(30), "budget": range(30)}, "900 combinations"),
    ],
)
def test_a_bad_variation_is_refused(vary, message):
    with pytest.raises(InputError, match=message):
        run_sweep(line_study(), vary)
