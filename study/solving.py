"""Running the engine on a study, with progress, the best plan so far, and a way to stop."""

from collections.abc import Callable
from threading import Event, Thread

from engine.plan import Plan
from engine.proof_limits import refusal_to_prove, too_large_to_prove
from engine.result import Result
from engine.run import Effort, Update, all_cores
from geo.errors import Stopped
from geo.progress import Progress, quietly
from study.outcome import Outcome
from study.prepared import Prepared, prepare
from study.settings import Settings
from study.study import Study


def solve_study(
    study: Study | Prepared,
    *,
    start: Plan | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
    on_best: Callable[[Outcome], None] | None = None,
    stop: Event | None = None,
) -> Outcome:
    """Find a plan, improving on `start` if one is given.

    Setting `stop`, or raising Stopped from `progress`, ends the work: while travel is being prepared by
    raising Stopped, and after that by returning the best plan so far. On the Dask cluster at `scheduler`
    the solve is one job, which shows no plan before it ends or is stopped.
    """
    from engine.solve import solve

    stop = stop or Event()
    prepared = ready(study, progress, stop)
    report = signalling(progress, stop)
    if scheduler is not None:
        from study.analyses.cluster import solve_on_cluster

        return Outcome(prepared, solve_on_cluster(prepared, start, scheduler, report, stop))
    shown: Result | None = None

    def on_update(update: Update) -> None:
        nonlocal shown
        report(update.stage, update.fraction)
        if on_best and update.best and update.best is not shown:
            shown = update.best
            on_best(Outcome(prepared, shown))

    settings = prepared.study.settings
    result = solve(
        prepared.problem,
        effort_of(settings),
        method=method_of(settings),
        start=start,
        on_update=on_update if on_best or progress is not quietly else None,
        stop=stop,
    )
    return Outcome(prepared, result)


def why_no_proof(study: Study | Prepared) -> str | None:
    """Why "Prove optimal" cannot run, with the cure; None if it can. Nothing is measured or compiled."""
    if isinstance(study, Prepared):
        return refusal_to_prove(study.problem)
    if study.customers is None or study.sites is None or study.settings.no_vehicles:
        return None
    usable_sites = int((study.sites.table["status"] != "excluded").sum())
    return too_large_to_prove(len(study.customers), usable_sites, len(study.vehicles) or 1)


def ready(study: Study | Prepared, progress: Progress, stop: Event) -> Prepared:
    return study if isinstance(study, Prepared) else prepare(study, raising(progress, stop))


def compile_search(progress: Progress) -> None:
    """For jobs on other threads, which cannot say that they are waiting for the compiler."""
    from engine.solve import warm_up

    compiling = Thread(target=warm_up, name="warming-up", daemon=True)
    compiling.start()
    while compiling.is_alive():
        progress("Preparing the search (slow only the first time)", None)
        compiling.join(0.1)


def effort_of(settings: Settings) -> Effort:
    return Effort(settings.time_limit, settings.iterations, settings.seed, settings.threads or all_cores())


def method_of(settings: Settings) -> str:
    """The engine's name for the method."""
    is_variant = settings.method == "nested" and settings.nested_estimate < 5
    return f"nested-{settings.nested_estimate}" if is_variant else settings.method


def raising(progress: Progress, stop: Event) -> Progress:
    """For work that has nothing to keep: raises Stopped once `stop` is set."""

    def report(stage: str, fraction: float | None) -> None:
        if stop.is_set():
            raise Stopped
        progress(stage, fraction)

    return report


def signalling(progress: Progress, stop: Event) -> Progress:
    """For work that keeps what it has: sets `stop` where `progress` raises Stopped."""

    def report(stage: str, fraction: float | None) -> None:
        try:
            progress(stage, fraction)
        except Stopped:
            stop.set()

    return report
