"""The public functions that plan and analyse. Each takes `load_study`'s options in place of the study's own.

`progress(stage, fraction)` is called several times a second, and setting `stop` ends the work early.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from threading import Event
from typing import Any

from engine.plan import Plan
from geo.progress import Progress, quietly
from study.analyses import simulating
from study.analyses.compare import DEFAULT_METHODS, Comparison, compare_methods
from study.analyses.simulation import Simulation
from study.analyses.sweep import Sweep
from study.analyses.sweeping import run_sweep
from study.arguments import expect
from study.loading.sources import load_study
from study.outcome import Outcome
from study.plan_edits import apply_plan, costed
from study.prepared import prepare
from study.solving import solve_study
from study.study import Study

_A_PLAN = "a Plan, such as an outcome's plan"


def solve(
    study: Study,
    *,
    start: Plan | None = None,
    scheduler: str | None = None,
    on_best: Callable[[Outcome], None] | None = None,
    progress: Progress = quietly,
    stop: Event | None = None,
    **options: Any,
) -> Outcome:
    """Find a plan, improving on `start` if given. With none, the outcome's `obstacles` say why."""
    if start is not None:
        expect(start, Plan, _A_PLAN)
    study = _changed(study, options, progress)
    return solve_study(study, start=start, scheduler=scheduler, on_best=on_best, progress=progress, stop=stop)


def evaluate(study: Study, plan: Plan, *, progress: Progress = quietly, **options: Any) -> Outcome:
    """Cost a plan of your own, without solving. The outcome's `broken_limits` say what is wrong with it."""
    expect(plan, Plan, _A_PLAN)
    return costed(prepare(_changed(study, options, progress), progress), plan)


def sweep(
    study: Study,
    vary: Mapping[str, str | Iterable[Any]] | None = None,
    *,
    scheduler: str | None = None,
    on_update: Callable[[Sweep], None] | None = None,
    progress: Progress = quietly,
    stop: Event | None = None,
    **options: Any,
) -> Sweep:
    """Solve under each value of one or two settings, as in `{"radius": ["0", "200m"]}`: by default, radii."""
    study = _changed(study, options, progress)
    return run_sweep(study, vary, scheduler=scheduler, on_update=on_update, progress=progress, stop=stop)


def compare(
    study: Study,
    methods: Sequence[str] = DEFAULT_METHODS,
    *,
    scheduler: str | None = None,
    progress: Progress = quietly,
    stop: Event | None = None,
    **options: Any,
) -> Comparison:
    """Solve with each method: by default, joint planning against choosing sites first."""
    study = _changed(study, options, progress)
    return compare_methods(study, methods, scheduler=scheduler, progress=progress, stop=stop)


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
    **options: Any,
) -> Simulation:
    """Route random days from a plan's sites, from the runners-up, and from `rivals`: sets of your own.

    A study is solved first; an outcome brings its plan.
    """
    if not isinstance(study, Outcome):
        study = _changed(study, options, progress)
    elif options:
        prepared = prepare(_changed(study.study, options, progress), progress, study.prepared)
        study = apply_plan(prepared, study.plan) if study.plan else prepared.study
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


def _changed(study: Study, options: Mapping[str, Any], progress: Progress) -> Study:
    expect(study, Study, "a Study, such as load_study returns")
    return load_study(base=study, progress=progress, **options)
