"""Running a sweep. Every plan found is tried at every point, so a looser setting is never worse."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from threading import Event
from typing import Any

from engine.errors import ProblemError
from engine.evaluate import evaluate
from engine.methods.stage import with_sites
from engine.plan import Plan
from engine.problem import Problem
from engine.result import Obstacle, Result
from engine.run import Effort
from geo.progress import Progress, quietly
from study.analyses.jobs import Job, Solve, Workers, open_workers, solve_job
from study.analyses.sweep import Point, Sweep
from study.analyses.variations import read_variations, suggest_values
from study.outcome import Outcome
from study.plan_edits import with_fitting_sizes
from study.prepared import Prepared, check, prepare_everyone
from study.restoring import with_own_reasons
from study.scenario import Scenario
from study.solving import effort_of, method_of, raising, signalling
from study.study import Study

_ALONE, _MOST_FOR_ROUTES = 0.4, 0.54  # shares of a point's effort


def run_sweep(
    study: Study | Prepared,
    vary: Mapping[str, str | Iterable[Any]] | None = None,
    *,
    scheduler: str | None = None,
    progress: Progress = quietly,
    on_update: Callable[[Sweep], None] | None = None,
    stop: Event | None = None,
) -> Sweep:
    """Solve every combination of the values in `vary`: by default, eleven radii.

    The study's time or iteration limit holds for each point. `on_update` gets the sweep so far whenever a
    point finishes or improves. After a stop, the sweep holds the points that had finished.
    """
    reuse, base = (study, study.study) if isinstance(study, Prepared) else (None, study)
    stop = stop or Event()
    variations = read_variations({"radius": suggest_values(base, "radius")} if vary is None else vary)
    board = _Board(Sweep(base, variations), on_update)
    board.prepare(raising(progress, stop), reuse)
    effort, method, report = effort_of(base.settings), method_of(base.settings), signalling(progress, stop)
    problems = {index: prepared.problem for index, prepared in board.prepared.items()}
    typical = max(problems.values(), key=lambda problem: len(problem.vehicles))
    with open_workers(problems, typical, effort.threads, scheduler, raising(progress, stop), stop) as workers:
        # Only the search gains from a start; the other methods would pass it off as their own plan.
        if method == "search" and typical.vehicles:
            _search_in_rounds(board, workers, effort, len(typical.customers), report)
        else:
            tasks = [Solve(index, _part_of(effort, 1), method) for index in problems]
            board.run(workers, solve_job, tasks, lambda done: report("Solving each point", done))
    return replace(board.sweep, complete=not stop.is_set())


def _search_in_rounds(
    board: "_Board", workers: Workers, effort: Effort, customers: int, report: Progress
) -> None:
    """Each point alone, then from a neighbour's plan, then its routes with the sites held fast.

    Where most customers come by themselves, the choice of sites is the hard part, and where most are visited,
    the routes are. So their share divides the effort between the last two rounds.
    """
    if effort.time_limit is None and effort.iterations is None:
        # Fewer steps than a solve takes, since points help each other.
        effort = replace(effort, iterations=round(4_500 * (customers + 2) ** 0.72))

    def run(stage: str, job: Job[Result], tasks: list[Solve]) -> None:
        begin = board.round
        board.run(workers, job, tasks, lambda done: report(stage, (begin + done) / 3))

    tasks = [Solve(index, _part_of(effort, _ALONE), "search") for index in board.prepared]
    run("Solving each point", solve_job, tasks)

    for_routes = {index: _MOST_FOR_ROUTES * share for index, share in board.visited_shares().items()}
    effort = replace(effort, seed=effort.seed + 1)
    tasks = [
        Solve(index, _part_of(effort, 1 - _ALONE - for_routes.get(index, 0)), "search", start)
        for index, start in board.second_starts()
    ]
    run("Improving each point with its neighbours' plans", solve_job, tasks)

    longest_first = sorted(for_routes, key=for_routes.__getitem__, reverse=True)
    tasks = [
        Solve(i, _part_of(effort, for_routes[i]), "search", board.results[i].plan) for i in longest_first
    ]
    run("Improving each point's routes", _reroute_job, tasks)


def _part_of(effort: Effort, share: float) -> Effort:
    """One thread for each point, so that the table does not depend on where the jobs run."""
    seconds, steps = effort.time_limit, effort.iterations
    return Effort(seconds and seconds * share, steps and max(1, round(steps * share)), effort.seed, threads=1)


def _reroute_job(problems: Mapping[int, Problem], task: Solve, stop: Event) -> Result:
    """A plan from the start's own sites. Whatever is proved for those does not hold for the point."""
    assert task.start is not None
    plan = solve_job({task.problem: with_sites(problems[task.problem], task.start.sites)}, task, stop).plan
    return Result("feasible", plan or task.start)


@dataclass
class _Board:
    """The best result at each point so far. What it ends with does not depend on the order of arrival."""

    sweep: Sweep
    on_update: Callable[[Sweep], None] | None
    prepared: dict[int, Prepared] = field(default_factory=dict)
    points: dict[int, Point] = field(default_factory=dict)
    results: dict[int, Result] = field(default_factory=dict)
    finders: dict[int, tuple[int, int]] = field(default_factory=dict)  # round and point of each best plan
    plans: dict[tuple[int, int], Plan] = field(default_factory=dict)
    round: int = 0

    def __post_init__(self) -> None:
        self.values = list(product(*self.sweep.vary.values()))

    def prepare(self, progress: Progress, reuse: Prepared | None) -> None:
        settings = [dict(zip(self.sweep.names, values, strict=True)) for values in self.values]
        studies, errors = [self.sweep.study.changed(**values) for values in settings], []
        for study in studies:
            check(study)
        for index, study in enumerate(studies):
            progress("Preparing the points", index / len(studies))
            try:
                self.prepared[index] = prepare_everyone(study, progress, reuse, *self.prepared.values())
            except ProblemError as error:
                errors.append(error)
                scenario = Scenario(
                    self._name(index), study, "infeasible", obstacles=(Obstacle(str(error), ""),), notes=()
                )
                self.points[index] = Point(self.values[index], scenario)
        if not self.prepared:
            raise errors[0]
        notes = dict.fromkeys(note for prepared in self.prepared.values() for note in prepared.notes)
        self.sweep = replace(self.sweep, notes=tuple(notes))
        if self.sweep.study.settings.skip_unreachable:
            left_out, like = _left_out(list(self.prepared.values()), progress), None
            for index, prepared in self.prepared.items():
                like = self.prepared[index] = prepared.without(with_own_reasons(prepared, left_out), like)

    def run(
        self, workers: Workers, job: Job[Result], tasks: Sequence[Solve], waiting: Callable[[float], None]
    ) -> None:
        self.round += 1
        for number, result in workers.run(job, tasks, lambda done: waiting(done / len(tasks))):
            self._take(tasks[number].problem, result)
            self.sweep = replace(self.sweep, points=tuple(self.points[i] for i in sorted(self.points)))
            if self.on_update:
                self.on_update(self.sweep)

    def second_starts(self) -> list[tuple[int, Plan | None]]:
        """For each unsettled point, the plan of a neighbour that opens other sites, or else its own."""
        starts: list[tuple[int, Plan | None]] = []
        for index, result in sorted(self.results.items()):
            if result.status in ("feasible", "unknown"):
                near = [self.results[i].plan for i in self._neighbours(index) if i in self.results]
                others = [
                    plan for plan in near if plan and (not result.plan or plan.sites != result.plan.sites)
                ]
                starts.append((index, others[0] if others else result.plan))
        return starts

    def visited_shares(self) -> dict[int, float]:
        """For each point whose plan has routes, the share of customers on them."""
        return {
            index: figures.visited / len(self.prepared[index].customers)
            for index, point in sorted(self.points.items())
            if (figures := point.scenario.figures) and figures.visited
        }

    def _neighbours(self, index: int) -> list[int]:
        """The points that differ by one step of one setting."""
        width = len(self.sweep.vary[self.sweep.names[-1]])
        in_row = [other for other in (index - 1, index + 1) if other // width == index // width]
        return [*in_row, index - width, index + width]

    def _take(self, index: int, result: Result) -> None:
        known = self.results.get(index)
        if known is None or (known.plan is None and result.plan is None):
            self.finders[index] = self.round, index
            self._show(index, result)
            for finder in list(self.plans):
                self._offer(index, finder)
        if result.plan:
            self.plans[self.round, index] = result.plan
            for other in self.results:
                self._offer(other, (self.round, index))
        if result.status == "optimal" and self.results[index].status != "optimal":
            self._show(index, replace(self.results[index], status="optimal", bound=result.bound))

    def _offer(self, index: int, finder: tuple[int, int]) -> None:
        best, problem = self.results[index], self.prepared[index].problem
        plan = with_fitting_sizes(problem, self.plans[finder])
        evaluation = evaluate(problem, plan)

        def seniority(round_: int, point: int) -> tuple[int, bool, int]:
            return round_, point != index, point

        if evaluation.feasible and (
            best.evaluation is None
            or (evaluation.rank, seniority(*finder)) < (best.evaluation.rank, seniority(*self.finders[index]))
        ):
            self.finders[index] = finder
            status = best.status if best.plan else "feasible"
            self._show(index, replace(best, status=status, plan=plan, evaluation=evaluation, obstacles=()))

    def _show(self, index: int, result: Result) -> None:
        self.results[index] = result
        prepared, out_of_reach = self.prepared[index], None
        if result.plan:
            opened = [prepared.problem.site_index[site] for site in result.plan.sites]
            out_of_reach = 1 - float(prepared.problem.within_radius[:, opened].any(axis=1).mean())
        scenario = Scenario.of(Outcome(prepared, result), self._name(index), prepared.notes)
        self.points[index] = Point(self.values[index], scenario, out_of_reach)

    def _name(self, index: int) -> str:
        pairs = zip(self.sweep.names, self.values[index], strict=True)
        return ", ".join(f"{name} {value}" for name, value in pairs)


def _left_out(points: Sequence[Prepared], progress: Progress) -> list[Obstacle]:
    """The same customers for every point, or the points could not be compared.

    They are those that no point can serve, and those that no vehicle can reach but some radius would cover.
    """
    series: defaultdict[object, dict[str | None, Obstacle]] = defaultdict(dict)
    for prepared in points:
        progress("Looking for customers that nothing can serve", None)
        settings = prepared.study.settings
        key = settings if settings.no_vehicles else settings.changed(radius=0)
        series[key] |= {obstacle.customer: obstacle for obstacle in prepared.unreachable()}
    *others, last = series.values()
    left_out = [obstacle for customer, obstacle in last.items() if all(customer in other for other in others)]
    return left_out if len(left_out) < len(points[0].customers) else []
