"""The commands that find a plan or write one out."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from depotwise.cli import options
from depotwise.cli.inputs import load_project
from depotwise.cli.terminal import DONE, INTERRUPTED, NO_PLAN, terminal
from depotwise.endings import PROJECT
from geo.errors import InputError
from geo.progress import Progress

if TYPE_CHECKING:
    from depotwise.cli.outputs import Outputs
    from engine.plan import Plan
    from study.outcome import Outcome
    from study.project import Project
    from study.study import Study


@click.command(cls=options.Command, short_help="Find a plan.")
@options.plan_outputs()
@click.option(
    "--start", type=options.FILE, metavar="FILE", help="Improve on the plan in a .json or project file."
)
@click.option("--scenario", metavar="NAME", help="Also keep the plan under this name in the --out project.")
@options.scheduler
@options.quiet
@options.inputs
@options.settings
def solve(start: Path | None, scenario: str | None, quiet: bool, **given: Any) -> int:
    """Find a plan: the sites to open, who comes to them, and the routes to everyone else.

    Options replace the files and settings of a PROJECT. Ctrl-C ends the search and keeps the best plan.

    \b
    Examples:
      depotwise solve --customers shops.csv --sites hubs.csv --network town.osm.pbf \\
          --radius 400m --vehicle-capacity 150 --max-route-duration 4h --out plan.gpkg --out plan.png
      depotwise solve town.depotwise --radius 5min --scenario "Five minutes" --out town.depotwise
    """
    return _solve(given, quiet, start, scenario)


@click.command(cls=options.Command, short_help="Solve the bundled demo, with no window.")
@options.plan_outputs()
@options.scheduler
@options.quiet
@options.settings
def demo(quiet: bool, **given: Any) -> int:
    """Plan parcel hubs for the shops and restaurants of central Helsinki, with no window or internet.

    \b
    Example:
      depotwise demo --out plan.gpkg --out plan.png --out helsinki.depotwise
    """
    return _solve(given | {"demo": True}, quiet)


@click.command(cls=options.Command, short_help="Write a saved plan again, without solving.")
@click.argument("path", metavar="PROJECT", type=options.FILE)
@options.plan_outputs(required=True)
@click.option("--scenario", metavar="NAME", help="Write this scenario, not the current plan.")
@options.quiet
def export(path: Path, scenario: str | None, quiet: bool, **given: Any) -> int:
    """Write a project's plan in other formats, without solving.

    \b
    Example:
      depotwise export town.depotwise --out plan.gpkg --out routes.xlsx --out report.pdf
    """
    from depotwise.cli.outputs import plan_outputs
    from study.project.file import open_project

    outputs = plan_outputs(given)
    with terminal(quiet) as console:
        project = open_project(path, console.progress)
        kept = project.plan if scenario is None else project.scenario(scenario)
        if kept is None:
            click.echo(
                f"{path} has no plan yet. Find one with: depotwise solve {path} --out {path}", err=True
            )
            return NO_PLAN
        outputs.check(replace(project, study=kept.study))
        outcome = kept.restore(console.progress)
    if scenario is None and not kept.study.same_question(project.study):
        click.echo(
            "The project has changed since this plan was made. It is written as it was then.", err=True
        )
    return _hand_over(outcome, project, outputs, quiet)


def _solve(given: dict[str, Any], quiet: bool, start: Path | None = None, scenario: str | None = None) -> int:
    from depotwise.cli.outputs import plan_outputs

    outputs, scheduler = plan_outputs(given), given.pop("scheduler")
    if scenario is not None and not (scenario.strip() and outputs.ending_in(PROJECT)):
        raise click.UsageError("--scenario needs a name, and a project to keep it in: --out NAME.depotwise")
    with terminal(quiet) as console:
        first_plan, its_study = _read_start(start, console.progress) if start else (None, None)
        project = load_project(given, console.progress)
        if title := outputs.style["title"]:
            project = replace(project, study=replace(project.study, title=title))
        if scenario is not None:
            project = _with_kept_work(
                project, outputs.ending_in(PROJECT)[0], given["project"], console.progress
            )
        outputs.check(project)
        from study.same_points import carried_over
        from study.solving import solve_study

        if (
            first_plan
            and its_study
            and not (first_plan := carried_over(first_plan, its_study, project.study))
        ):
            click.echo(f"The plan in {start} is for other sites, so the search starts afresh.", err=True)
        outcome = solve_study(
            project.study, start=first_plan, scheduler=scheduler, progress=console.progress, stop=console.stop
        )
    if console.stop.is_set():
        click.echo(f"Stopped {'with the best plan so far' if outcome.plan else 'before any plan'}.", err=True)
        if outcome.plan is None:
            return INTERRUPTED
    project = project.with_outcome(outcome)
    return _hand_over(
        outcome, project.with_scenario(scenario, outcome) if scenario else project, outputs, quiet
    )


def _with_kept_work(project: Project, target: Path, source: Path | None, progress: Progress) -> Project:
    """Scenarios add up in the project that is written, also when each is solved from the files."""
    from study.project.file import open_project

    if not target.exists() or (source and target.samefile(source)):
        return project
    kept = open_project(target, progress)
    analyses = {
        kind: getattr(kept, kind) or getattr(project, kind)
        for kind in ("sweeps", "simulations", "comparisons")
    }
    merged = replace(project, scenarios=kept.scenarios, **analyses)
    for scenario in project.scenarios:
        merged = merged.with_scenario(scenario.name, scenario)
    return merged


def _read_start(path: Path, progress: Progress) -> tuple[Plan | None, Study | None]:
    """The plan, and the study that it was made for if the file holds that."""
    from study.plan_json import read_plan
    from study.project.file import open_project

    if path.suffix.lower() != PROJECT:
        return read_plan(path), None
    if (kept := open_project(path, progress).plan) is None or kept.plan is None:
        raise InputError(f"{path} has no plan to start from. Leave out --start.")
    return kept.plan, kept.study


def _hand_over(outcome: Outcome, project: Project, outputs: Outputs, quiet: bool) -> int:
    """The summary is printed even if a file fails, and the files are written even if the printing does."""
    paths = tuple(path for path in outputs.paths if outcome.plan or _explains_failure(path))
    try:
        with terminal(quiet) as console:
            replace(outputs, paths=paths).write(outcome, project, console.progress)
    finally:
        click.echo(outcome.summary())
    if unwritten := [str(path) for path in outputs.paths if path not in paths]:
        click.echo(f"Not written, as there is no plan: {', '.join(unwritten)}", err=True)
    return DONE if outcome.plan else NO_PLAN


def _explains_failure(path: Path) -> bool:
    """A project holds the reasons too, but one that exists keeps the plan that it has."""
    return path.suffix.lower() == ".json" or (path.suffix.lower() == PROJECT and not path.exists())
