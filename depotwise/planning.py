"""The public functions that plan and analyse. Each takes settings by name, in place of the study's own.

`progress(stage, fraction)` is called several times a second, and setting `stop` ends the work early.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from threading import Event
from typing import Any

from engine.evaluate import evaluate as check_plan
from engine.plan import Plan
from engine.result import Result
from geo.progress import Progress, quietly
from study.analyses import simulating
from study.analyses.compare import DEFAULT_METHODS, Comparison, compare_methods
from study.analyses.simulation import Simulation
from study.analyses.sweep import Sweep
from study.analyses.sweeping import run_sweep
from study.outcome import Outcome
from study.plan_edits import apply_plan
from study.prepared import prepare
from study.solving import solve_study
from study.study import Study


def solve(
    study: Study,
    *,
    start: Plan | None = None,
    on_best: Callable[[Outcome], None] | None = None,
    progress: Progress = quietly,
    stop: Event | None = None,
    **settings: Any,
) -> Outcome:
    """Find a plan, improving on `start` if given. With none, the outcome's `obstacles` say why."""
    return solve_study(study.changed(**settings), start=start, on_best=on_best, progress=progress, stop=stop)


def evaluate(study: Study, plan: Plan, *, progress: Progress = quietly, **settings: Any) -> Outcome:
    """Cost a plan of your own, without solving. The outcome's `broken_limits` say what is wrong with it."""
    prepared = prepare(study.changed(**settings), progress)
    evaluation = check_plan(prepared.problem, plan)
    return Outcome(prepared, Result("feasible" if evaluation.feasible else "unknown", plan, evaluation))


def sweep(
    study: Study,
    vary: Mapping[str, str | Iterable[Any]] | None = None,
    *,
    scheduler: str | None = None,
    on_update: Callable[[Sweep], None] | None = None,
    progress: Progress = quietly,
    stop: Event | None = None,
    **settings: Any,
) -> Sweep:
    """Solve under each value of one or two settings, as in `{"radius": ["0", "200m"]}`: by default, radii."""
    study = study.changed(**settings)
    return run_sweep(study, vary, scheduler=scheduler, on_update=on_update, progress=progress, stop=stop)


def compare(
    study: Study,
    methods: Sequence[str] = DEFAULT_METHODS,
    *,
    progress: Progress = quietly,
    stop: Event | None = None,
    **settings: Any,
) -> Comparison:
    """Solve with each method: by default, joint planning against choosing sites first."""
    return compare_methods(study.changed(**settings), methods, progress=progress, stop=stop)


def simulate(
    study: Study | Outcome,
    days: int = 100,
    *,
    runners_up: int = 4,
    rivals: Iterable[Collection[str]] = (),
    day_iterations: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
    stop: Event | None = None,
    **settings: Any,
) -> Simulation:
    """Route random days from a plan's sites, from the runners-up, and from `rivals`: sets of your own.

    A study is solved first; an outcome brings its plan.
    """
    if isinstance(study, Study):
        study = study.changed(**settings)
    elif settings:
        prepared = prepare(study.study.changed(**settings), progress, study.prepared)
        study = apply_plan(prepared, study.plan) if study.plan else Outcome(prepared, study.result)
    return simulating.simulate(
        study,
        days,
        runners_up=runners_up,
        rivals=rivals,
        day_iterations=day_iterations,
        scheduler=scheduler,
        progress=progress,
        stop=stop,
    )
