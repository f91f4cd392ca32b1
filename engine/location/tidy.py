"""Where access costs nothing, any open site in reach is as good as another. People expect the nearest."""

from dataclasses import replace

import numpy as np

from engine.run import Run
from engine.site_columns import opened_sites


def send_to_nearest(run: Run) -> None:
    """Move customers to nearer sites with room, or swap them in pairs, leaving the plan's rank as it is."""
    problem, plan, evaluation = run.problem, run.plan, run.evaluation
    if plan is None or evaluation is None or evaluation.costs.access or not plan.covered:
        return
    trips = problem.access.measured_in(problem.trip_measure)
    allowed = (problem.cover_costs == 0) & opened_sites(problem, plan)
    if problem.objective == "center":
        allowed &= trips <= np.float64(evaluation.objective)
    who = np.array([problem.customer_index[customer] for customer in plan.covered], dtype=int)
    goes = np.array([problem.site_index[site] for site in plan.covered.values()], dtype=int)
    room = np.zeros(len(problem.sites))
    for site in evaluation.sites:
        room[problem.site_index[site.id]] = site.capacity - site.load
    _shorten(np.where(allowed, trips, np.inf)[who], problem.demands[who], goes, room)
    covered = {customer: problem.sites[site].id for customer, site in zip(plan.covered, goes, strict=True)}
    tidied = Run(problem, run.effort)  # the run itself would turn down a plan that only ties
    if tidied.offer(replace(plan, covered=covered)):
        run.plan, run.evaluation = tidied.plan, tidied.evaluation


def _shorten(trips: np.ndarray, demands: np.ndarray, goes: np.ndarray, room: np.ndarray) -> None:
    everyone = np.arange(len(goes))
    own = trips[everyone, goes]
    work = 3e7  # pairs to try, which keeps Stop quick on the largest problems
    moved = True
    while moved:
        moved = False
        for customer in np.flatnonzero(trips.min(axis=1) < own):
            home, demand = goes[customer], demands[customer]
            site = np.where(room >= demand, trips[customer], np.inf).argmin()
            if room[site] < demand or trips[customer, site] >= own[customer]:
                if (work := work - len(goes)) < 0:
                    continue
                saving = own[customer] + own - trips[customer, goes] - trips[:, home]
                saving[(demands - demand > room[home]) | (demand - demands > room[goes])] = 0
                other = saving.argmax()
                if saving[other] <= 1e-5 * own[customer]:
                    continue
                site, demand = goes[other], demand - demands[other]
                goes[other], own[other] = home, trips[other, home]
            goes[customer], own[customer] = site, trips[customer, site]
            room[home] += demand
            room[site] -= demand
            moved = True
