from dataclasses import replace
from itertools import product
from math import inf, prod, sqrt
from threading import Event

import numpy as np
import pytest
from scipy import stats

from engine.problem import Size
from geo.errors import InputError
from study.analyses.simulating import NoPlan, simulate
from study.prepared import prepare
from tests.engine.brute_force import brute_force
from tests.study.studies import line_study, random_study

QUICK = {"day_iterations": 100}


def every_day(problem, sites):
    """Each pattern of orders with its chance, its demand and its least cost, were the sites large enough."""
    standing = tuple(
        replace(site, status="required" if site.id in sites else "excluded", sizes=(Size(inf),))
        for site in problem.sites
    )
    for orders in product((False, True), repeat=len(problem.customers)):
        pairs = zip(problem.customers, orders, strict=True)
        chance = prod(c.probability if ordered else 1 - c.probability for c, ordered in pairs)
        day = replace(problem, sites=standing).keeping(np.flatnonzero(orders))
        opening = sum(site.cost for site in problem.sites if site.id in sites)
        yield chance, day.demands.sum(), brute_force(day)[0] if any(orders) else opening


def test_it_agrees_with_exact_enumeration():
    study = random_study(3, 4, 3, probability=[0.2, 0.5, 0.6, 0.9], vehicle_capacity=7, radius=20)
    simulation = simulate(study, 4_000, runners_up=2, **QUICK)
    assert len(simulation.sets) == 3
    for site_set, row in zip(simulation.sets, simulation.table().itertuples(), strict=True):
        chances, _, costs = np.transpose(list(every_day(prepare(study).problem, site_set.sites)))
        mean = chances @ costs
        assert set(site_set.costs.round(3)) == set(costs.round(3))
        assert abs(row.expected_cost - mean) < 2 * row.margin < 0.06 * mean
        assert row.spread == pytest.approx(sqrt(chances @ (costs - mean) ** 2), rel=0.06)
        assert row.everyone_cost == pytest.approx(costs[-1])


def test_it_counts_the_days_over_capacity():
    study = line_study(probability=0.5, capacity=6, max_sites=1)
    simulation = simulate(study, 4_000, runners_up=0, **QUICK)
    days = every_day(prepare(study).problem, simulation.sets[0].sites)
    exact = sum(chance for chance, demand, _ in days if demand > 6)
    assert simulation.table()["exceeded_share"][0] == pytest.approx(exact, abs=0.025)
    assert exact == 5 / 16 and "chosen for average demand" in simulation.notes[0]


def test_every_set_sees_the_same_days_and_is_ranked_three_ways():
    study = line_study(probability=[1, 1, 0.05, 0.05], cost=50)
    simulation = simulate(study, 60, rivals=[["S1"], ["S2"]], runners_up=0, **QUICK)
    table = simulation.table().set_index("open_sites")
    assert table["everyone_cost"].to_dict() == {"S1 S2": 140, "S1": 242, "S2": 244}
    assert table["radial_cost"].to_dict() == {"S1 S2": 154, "S1": 448, "S2": 452}
    assert table["expected_rank"].tolist() == [2, 1, 3]
    assert table["everyone_rank"].tolist() == table["radial_rank"].tolist() == [1, 2, 3]
    assert "Opening S1 would save" in simulation.verdict()
    days = simulation.days_table()
    assert set(days[days["orders"] == 2].groupby("open_sites")["cost"].nunique()) == {1}
    costs = simulation.sets[1].costs
    interval = stats.t.interval(0.95, len(costs) - 1, costs.mean(), stats.sem(costs))
    assert table.loc["S1", ["ci_low", "ci_high"]].tolist() == pytest.approx(interval)


def test_the_seed_fixes_the_days():
    def orders(**settings):
        return simulate(line_study(probability=0.5, **settings), 20, runners_up=0, **QUICK).orders

    assert orders(threads=1) == orders(threads=2) != orders(seed=1)


def test_certain_demand_has_no_spread_and_says_so():
    simulation = simulate(line_study(), 5, **QUICK)
    assert simulation.table().loc[0, ["expected_cost", "spread", "most_vehicles"]].tolist() == [60, 0, 2]
    assert "all days are alike" in simulation.summary()


def test_a_stop_keeps_the_days_that_had_finished():
    stop, study = Event(), random_study(probability=0.5)
    simulation = simulate(study, 2_000, runners_up=0, on_update=lambda _: stop.set(), stop=stop, **QUICK)
    assert not simulation.complete and 0 < len(simulation.sets[0].days) == len(simulation.orders) < 2_000
    assert "Stopped early" in simulation.summary()


def test_what_cannot_be_simulated_is_refused():
    with pytest.raises(NoPlan, match="Raise the longest route"):
        simulate(line_study(max_route_length=1, probability=0.5))
    with pytest.raises(InputError, match="2 to 100,000 days"):
        simulate(line_study(), 1)
    with pytest.raises(InputError, match="'S7', which is not among the sites"):
        simulate(line_study(), rivals=[["S7"]])
    with pytest.raises(InputError, match="S1 cannot reach every customer"):
        simulate(line_study(max_route_length=50), rivals=[["S1"]], **QUICK)
