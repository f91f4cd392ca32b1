"""Running a simulation: days on which only some customers order, each routed afresh from fixed sites."""

import time
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from math import inf, nan, sqrt
from threading import Event

import numpy as np

from engine.plan import Plan
from engine.problem import Problem
from engine.run import Effort
from geo.errors import InputError, Stopped
from geo.progress import Progress, quietly
from study.analyses.fixed_sites import Served, serve_from
from study.analyses.jobs import Workers, open_workers
from study.analyses.simulation import ALL_ALIKE, FOR_AVERAGE_DEMAND, Day, Simulation, SiteSet
from study.analyses.site_sets import RadialCosts
from study.outcome import Outcome
from study.prepared import Prepared
from study.solving import effort_of, raising, ready, signalling, solve_study
from study.study import Study

MOST_DAYS = 100_000
_SHORTLIST = 3  # sets routed for each runner-up that is kept
_EVERYONE_EFFORT = 10  # times a day's


class NoPlan(InputError):
    """There is no plan to simulate. `outcome` has the reasons."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome.summary())
        self.outcome = outcome


def simulate(
    study: Study | Prepared | Outcome,
    days: int = 100,
    *,
    runners_up: int = 4,
    rivals: Iterable[Collection[str]] = (),
    day_iterations: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
    on_update: Callable[[Simulation], None] | None = None,
    stop: Event | None = None,
) -> Simulation:
    """Put a plan's sites, the `runners_up` and any `rivals` of your own through the same random days.

    A study is solved first. After a stop, the simulation holds the days that had finished.
    """
    if not 2 <= days <= MOST_DAYS or runners_up < 0:
        raise InputError(f"Simulate 2 to {MOST_DAYS:,} days, with 0 or more runners-up.")
    stop = stop or Event()
    prepared = study.prepared if isinstance(study, Outcome) else ready(study, progress, stop)
    own = [_site_set(prepared.problem, sites) for sites in rivals]
    outcome, notes = _plan_to_simulate(
        study if isinstance(study, Outcome) else None, prepared, progress, stop
    )
    problem, effort = _daily_problem(prepared.problem, outcome), effort_of(prepared.study.settings)
    chances = np.array([customer.probability for customer in problem.customers])
    steps = day_iterations or max(1000, 25 * round(chances.sum()))
    daily, report = Effort(iterations=steps, seed=effort.seed, threads=1), signalling(progress, stop)
    random = np.random.default_rng(effort.seed)
    orders = [np.packbits(random.random(len(chances)) < chances).tobytes() for _ in range(days)]
    radial = RadialCosts(problem)
    with open_workers(problem, problem, effort.threads, scheduler, raising(progress, stop), stop) as workers:
        trials = _choose_sets(workers, radial, outcome, own, runners_up, daily, report)
        sets = tuple(
            SiteSet(t.sites, radial.of(t.sites), inf if t.exceeded else t.evaluation.costs.total)
            for t in trials
        )
        empty = Simulation(prepared.study, sets, notes=(*notes, *prepared.notes), left_out=prepared.left_out)
        distinct, answers, shown = list(dict.fromkeys(orders)), {}, 0.0
        tasks = [(day, [trial.plan for trial in trials], daily) for day in distinct]
        for index, answer in workers.run(
            _serve_day, tasks, lambda n: report("Routing the days", n / len(tasks))
        ):
            answers[distinct[index]] = answer
            if on_update and time.monotonic() > shown + 0.5:
                on_update(_with_days(empty, orders, answers))
                shown = time.monotonic()
    return replace(_with_days(empty, orders, answers), complete=len(answers) == len(distinct))


def _site_set(problem: Problem, sites: Collection[str]) -> tuple[str, ...]:
    if isinstance(sites, str) or not sites:
        raise InputError(f"A rival is a list of sites' ids, such as ['S1', 'S4'], not {sites!r}.")
    if unknown := [site for site in sites if site not in problem.site_index]:
        raise InputError(f"A rival names {unknown[0]!r}, which is not among the sites. Check its spelling.")
    return tuple(site.id for site in problem.sites if site.id in sites)


def _plan_to_simulate(
    outcome: Outcome | None, prepared: Prepared, progress: Progress, stop: Event
) -> tuple[Outcome, tuple[str, ...]]:
    outcome = outcome or solve_study(prepared, progress=progress, stop=stop)
    customers, notes = prepared.problem.customers, []
    if all(customer.probability == 1 for customer in customers):
        notes.append(ALL_ALIKE)
    elif outcome.plan is None:
        usual = tuple(replace(c, demand=c.demand * c.probability) for c in customers)
        usual_day = replace(prepared, problem=replace(prepared.problem, customers=usual))
        if (second := solve_study(usual_day, progress=progress, stop=stop)).plan:
            outcome = second
            notes.append(FOR_AVERAGE_DEMAND)
    if stop.is_set():
        raise Stopped
    if outcome.plan is None:
        raise NoPlan(outcome)
    return outcome, tuple(notes)


def _daily_problem(problem: Problem, outcome: Outcome) -> Problem:
    """Once the sites stand, each day's aim is to serve the plan's customers at least cost."""
    assert outcome.evaluation is not None
    if problem.objective == "coverage" and (unserved := set(outcome.evaluation.unserved)):
        problem = problem.keeping(i for i, c in enumerate(problem.customers) if c.id not in unserved)
    return replace(problem, objective="cost", budget=inf)


def _choose_sets(
    workers: Workers,
    radial: RadialCosts,
    outcome: Outcome,
    own: Sequence[tuple[str, ...]],
    runners_up: int,
    daily: Effort,
    report: Progress,
) -> list[Served]:
    """The plan's set, the user's own, and the runners-up that look cheapest on a usual day."""
    assert outcome.plan is not None and outcome.evaluation is not None and daily.iterations is not None
    named = list(dict.fromkeys([tuple(site.id for site in outcome.evaluation.sites), *own]))
    near = radial.neighbours(outcome.evaluation, same_number=outcome.problem.objective != "cost")
    sets = named + list(islice((sites for sites in near if sites not in named), _SHORTLIST * runners_up))
    effort = replace(daily, iterations=_EVERYONE_EFFORT * daily.iterations)
    tasks = [(sites, sites == named[0], outcome.plan, effort) for sites in sets]
    found = dict(
        workers.run(_serve_everyone, tasks, lambda n: report("Finding the runners-up", n / len(tasks)))
    )
    if len(found) < len(tasks):
        raise Stopped
    trials = [found[index] for index in range(len(tasks))]
    if failed := [sites for sites, trial in zip(named, trials, strict=False) if trial is None]:
        labels = ", ".join(site.label for site in outcome.problem.sites if site.id in failed[0])
        raise InputError(f"The sites {labels} cannot reach every customer. Add a site to them.")
    shrinking = sqrt(np.mean([customer.probability for customer in radial.problem.customers] or [1]))

    def usual_cost(trial: Served) -> float:
        costs = trial.evaluation.costs
        return costs.sites + shrinking * (costs.total - costs.sites)

    others = sorted(filter(None, trials[len(named) :]), key=usual_cost)
    return [*filter(None, trials[: len(named)]), *others[:runners_up]]


def _serve_everyone(
    problem: Problem, task: tuple[tuple[str, ...], bool, Plan, Effort], stop: Event
) -> Served | None:
    sites, is_plan, start, effort = task
    sizes = {site: start.sites[site] if is_plan else None for site in sites}
    return serve_from(problem, sizes, start, effort, stop)


def _serve_day(problem: Problem, task: tuple[bytes, list[Plan], Effort], stop: Event) -> list[Day]:
    orders, plans, effort = task
    today, days = problem.keeping(np.flatnonzero(_unpacked(orders)).tolist()), []
    for plan in plans:
        if served := serve_from(today, plan.sites, plan, effort, stop):
            days.append(Day(served.evaluation.costs.total, len(served.plan.routes), served.exceeded))
        else:
            days.append(Day(nan, 0, False))
    return days


def _with_days(empty: Simulation, orders: Sequence[bytes], answers: Mapping[bytes, list[Day]]) -> Simulation:
    done = [day for day in orders if day in answers]
    sets = (replace(item, days=tuple(answers[day][i] for day in done)) for i, item in enumerate(empty.sets))
    return replace(empty, sets=tuple(sets), orders=tuple(int(_unpacked(day).sum()) for day in done))


def _unpacked(orders: bytes) -> np.ndarray:
    return np.unpackbits(np.frombuffer(orders, np.uint8))
