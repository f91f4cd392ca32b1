"""Sites that a plan opens for want of any other way to some customers, whatever they cost."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import compress
from weakref import WeakKeyDictionary

import numpy as np

from engine.evaluate import Evaluation
from engine.problem import Problem
from engine.reach import Flags, Reach
from study.names import names_in
from study.outcome import Outcome
from study.prepared import Prepared
from study.wording import counted, some

_MOST_NAMED = 5
_REACHES = WeakKeyDictionary[Prepared, tuple[Flags, Flags]]()  # the plans of one solve share them


def lone_site_notes(outcome: Outcome) -> tuple[str, ...]:
    """A sentence for each such site, the least used first. Under `coverage` no customer forces a site."""
    evaluation, problem = outcome.evaluation, outcome.problem
    if evaluation is None or len(evaluation.sites) < 2 or problem.objective == "coverage":
        return ()
    customers, sites = map(names_in, outcome.study.layers())
    lone, notes = sorted(_lone_sites(outcome, evaluation), key=lambda found: found[2]), []
    for site, stranded, served in lone[:_MOST_NAMED]:
        who = f"{counted(len(stranded), 'customer')}: {some([customers[name] for name in stranded], 5)}"
        why = "is open only because" if len(stranded) == served else "cannot simply be closed, because"
        notes.append(f"Site {sites[site]} {why} nothing else reaches {who}.")
    if others := [sites[site] for site, _, _ in lone[_MOST_NAMED:]]:
        notes.append(
            f"For the same reason, {counted(len(others), 'more site')} must stay open: {some(others)}."
        )
    return tuple(notes)


def _lone_sites(outcome: Outcome, evaluation: Evaluation) -> Iterator[tuple[str, list[str], int]]:
    """Each site, the customers who depend on it, and how many it serves.

    They depend on it if no other candidate reaches them, or if no other open site has any way to them.
    """
    problem, served = outcome.problem, _customers_by_site(evaluation)
    opened = [problem.site_index[site.id] for site in evaluation.sites]
    if outcome.prepared not in _REACHES:
        _REACHES[outcome.prepared] = _reaches(problem)
    reaches, has_way = _REACHES[outcome.prepared]
    only_one, only_open_one = reaches.sum(axis=1) == 1, has_way[:, opened].sum(axis=1) == 1
    everyone = sum(map(len, served.values()))
    for site, customers in served.items():
        rows = [problem.customer_index[customer] for customer in customers]
        stranded = list(compress(customers, only_one[rows] | only_open_one[rows]))
        # The main site is no surprise, and nor is one that the planner asked for.
        is_main = 2 * len(customers) > everyone and _on_mainland(outcome, problem.site_index[site])
        if stranded and not is_main and problem.sites[problem.site_index[site]].status == "candidate":
            yield site, stranded, len(customers)


def _on_mainland(outcome: Outcome, site: int) -> bool:
    trips = outcome.prepared.tables.travel or outcome.prepared.tables.access
    way = trips and trips.way
    return not way or way.network.parts[way.points.edges[site]] == way.network.islands.mainland


def _reaches(problem: Problem) -> tuple[Flags, Flags]:
    """Which sites could serve which customers: within the limits, and at any distance."""
    reach = Reach(problem)
    if not reach.vehicles:
        return reach.comes, np.isfinite(problem.access.distance)
    # On roads no detour is shorter than the direct way, so the slow search for one is spared.
    reaches = reach.comes | (reach.direct if problem.units.on_map else reach.conceivable)
    return reaches, reaches | np.isfinite(reach.round_trips("distance"))


def _customers_by_site(evaluation: Evaluation) -> dict[str, list[str]]:
    served = defaultdict(list)
    for cover in evaluation.covered:
        served[cover.site].append(cover.customer)
    for route in evaluation.routes:
        served[route.site] += route.stops
    return served
