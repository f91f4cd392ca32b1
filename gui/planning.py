"""Solving, and changing a plan by hand."""

from collections.abc import Callable

from geo.errors import InputError
from gui.jobs import Job
from gui.session import SOLVING, Session
from study.outcome import Outcome
from study.plan_edits import apply_plan
from study.prepared import prepare
from study.same_points import carried_over
from study.solving import solve_study
from study.wording import counted

_IMPROVING_METHODS = ("search", "exact")  # the others would pass off the start as their own plan
_STOPPED = "Stopped. The best plan so far is kept."


def warm_up(session: Session) -> None:
    """Compile the search and the road routing while the user is still setting the study up."""

    def work(job: Job) -> None:
        from engine import solve
        from geo import roads

        solve.warm_up()
        job.progress("Preparing road routing (slow only the first time)", None)
        roads.warm_up()

    session.compiler.start("Preparing the search (slow only the first time)", work)


def solve(session: Session, *, afresh: bool = False, method: str | None = None) -> None:
    """Improve on the current plan, if there is one. The map follows the best so far, and Stop keeps it."""
    if not session.is_free():
        return
    study = session.study.changed(method=method) if method else session.study
    reuse, current = session.prepared, session.project.plan
    improving = not afresh and study.settings.method in _IMPROVING_METHODS
    best: list[Outcome] = []

    def work(job: Job) -> Outcome:
        prepared = prepare(study, job.progress, reuse)
        start = (
            carried_over(current.plan, current.study, study)
            if improving and current and current.plan
            else None
        )
        outcome = solve_study(
            prepared,
            start=start,
            progress=job.report,
            on_best=lambda found: job.publish(_worked_out(found)),
            stop=job.stop,
        )
        return _worked_out(outcome)

    def improved(outcome: Outcome) -> None:
        redraw = not best or best[0].plan is not outcome.plan  # a new bound alone changes nothing on the map
        best[:] = [outcome]
        session.found_plan(outcome, "Solve")
        session.improved.emit(outcome)
        if redraw and session.previewed is None:
            session.presenter.present(session.study, outcome, live=True)

    def stopped() -> None:
        if best:
            session.keep_plan(best[0], "Solve")
            session.noted.emit(_STOPPED)

    def done(outcome: Outcome) -> None:
        cut_short = job is not None and job.stop.is_set()
        if cut_short and outcome.plan is None and outcome.status == "unknown":
            session.noted.emit("Stopped before any plan was found.")
            return
        session.improved.emit(outcome)
        session.keep_plan(outcome, "Solve")
        if outcome.plan:
            session.noted.emit(_STOPPED if cut_short else f"Solved in {outcome.result.seconds:.1f} s.")
        else:
            _offer_cure(session, outcome)

    session.told.emit(None)
    session.preview(None)
    session.improved.emit(None)
    session.worker.start(SOLVING, work, done, news=improved, stopped=stopped)
    job = session.worker.job


def change_plan(session: Session, label: str, change: Callable[[Outcome], Outcome]) -> None:
    """Change the plan on show by hand. One that is out of date is first costed under today's study."""
    display, reuse, previewed = session.presenter.display, session.prepared, session.previewed
    shown = display.outcome
    if shown is None or shown.plan is None or not session.is_free():
        return
    plan = shown.plan

    def work(job: Job) -> Outcome:
        if not display.stale:
            return change(shown)
        if (carried := carried_over(plan, shown.study, display.study)) is None:
            raise InputError("This plan was made for other sites. Solve again first.")
        return change(apply_plan(prepare(display.study, job.progress, reuse), carried))

    def done(outcome: Outcome) -> None:
        if previewed:
            session.adopt(previewed)
        session.keep_plan(outcome, label)
        if outcome.figures and shown.figures:
            rise = outcome.figures.total_cost - shown.figures.total_cost
            effect = f"{'rises' if rise > 0 else 'falls'} by {abs(rise):,.2f}"
            session.noted.emit(f"{label}: the cost {effect if round(rise, 2) else 'stays the same'}.")

    session.worker.start("Costing the plan", work, done)


def _worked_out(outcome: Outcome) -> Outcome:
    """With what the window shows of it at once, which would stall the window on a large study."""
    _ = outcome.figures, outcome.demand, outcome.notes
    return outcome


def _offer_cure(session: Session, outcome: Outcome) -> None:
    blocking = {obstacle.customer for obstacle in outcome.obstacles} - {None}
    if (
        not blocking
        or outcome.study.settings.skip_unreachable
        or len(blocking) == len(outcome.problem.customers)
    ):
        return

    def go_on() -> None:
        session.edit("Leave out customers", lambda study: study.changed(skip_unreachable=True))
        solve(session)

    session.blocked.emit()
    count = counted(len(blocking), "customer")
    text = f"{count} cannot be served. The map marks them with crosses, and Problems says why."
    session.tell(text, "warning", {"Plan without them": go_on})
