"""The commands that weigh trade-offs."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from depotwise.cli import options
from depotwise.cli.inputs import load_project
from depotwise.cli.terminal import DONE, INTERRUPTED, NO_PLAN, terminal
from depotwise.endings import ANALYSES, PROJECT, TABLES
from geo.errors import InputError, Stopped
from geo.progress import Progress, quietly
from study.settings import METHODS

if TYPE_CHECKING:
    from depotwise.cli.outputs import Outputs
    from study.analyses.sweep import Sweep
    from study.outcome import Outcome
    from study.prepared import Prepared
    from study.project import Project

_ALL = (*ANALYSES, PROJECT)


@click.command(cls=options.Command, short_help="Solve under each value of one or two settings.")
@options.pairs(
    "Options",
    "--vary",
    "A model option without its dashes, and its values; A..B gives eleven even steps, and lists "
    "take colons, as in weights=1:1:0,4:1:0. May be given twice. [eleven radii]",
    "NAME=V1,V2,...",
)
@options.out(_ALL)
@options.scheduler
@options.quiet
@options.inputs
@options.settings
def sweep(
    vary: dict[str, str] | None, outputs: tuple[Path, ...], scheduler: str | None, quiet: bool, **given: Any
) -> int:
    """Solve each combination of values, sharing plans so that a looser setting is never worse.

    A time or iteration limit holds for each point. Tables are rewritten as points finish, so an
    interruption loses none of them.

    \b
    Examples:
      depotwise sweep --demo --out radii.csv --out radii.png
      depotwise sweep town.depotwise --vary radius=0,200m,400m --vary max-sites=2,3 --out table.csv
    """
    files = _outputs(outputs, _ALL)
    from study.analyses.sweeping import run_sweep
    from study.analyses.variations import read_variations

    variations = vary and read_variations(vary)
    with terminal(quiet) as console:
        project = load_project(given, console.progress)
        files.check(project)

        def keep(so_far: Sweep) -> None:
            with suppress(InputError):  # a table that is open in a spreadsheet must not end the sweep
                files.write(so_far, project, quietly, TABLES)

        result = run_sweep(
            project.study,
            variations or None,
            scheduler=scheduler,
            progress=console.progress,
            on_update=keep,
            stop=console.stop,
        )
    if not result.points:
        raise Stopped
    _hand_over(result, replace(project, sweeps=(*project.sweeps, result)), files, quiet)
    return _status(result.complete, any(point.scenario.plan for point in result.points))


@click.command(cls=options.Command, short_help="Set methods side by side.")
@click.option(
    "--methods", metavar="A,B,...", help=f"Any of {', '.join(METHODS)}; or all. [search,sequential]"
)
@options.out(_ALL)
@options.scheduler
@options.quiet
@options.inputs
@options.settings
def compare(
    methods: str | None, outputs: tuple[Path, ...], scheduler: str | None, quiet: bool, **given: Any
) -> int:
    """Show what planning sites and routes together saves against choosing the sites first.

    Each method gets the same time. A project among the outputs keeps each plan as a scenario.

    \b
    Examples:
      depotwise compare --demo --time-limit 5
      depotwise compare town.depotwise --methods all --time-limit 20 --out methods.csv
    """
    files = _outputs(outputs, _ALL)
    from study.analyses.compare import compare_methods

    rival = "sequential" if given["method"] in (None, "search") else given["method"]
    with terminal(quiet) as console:
        project = load_project(given, console.progress)
        files.check(project)
        result = compare_methods(
            project.study,
            methods or ("search", rival),
            scheduler=scheduler,
            progress=console.progress,
            stop=console.stop,
        )
    if not (result.complete or result.outcomes):
        raise Stopped
    for method, scenario in result.scenarios.items():
        project = project.with_scenario(METHODS[method], scenario)
    _hand_over(result, project, files, quiet)
    return _status(result.complete, result.best is not None)


@click.command(cls=options.Command, short_help="Expected cost when customers order only on some days.")
@click.option("--days", default=100, metavar="N", help="How many days to simulate. [100]")
@click.option("--runners-up", default=4, metavar="N", help="How many other sets of sites to try. [4]")
@click.option(
    "--rival", "rivals", multiple=True, metavar="ID,ID,...", help="A set of your own to try; may be repeated."
)
@click.option(
    "--day-iterations",
    type=click.IntRange(1),
    metavar="N",
    help="Steps of the search for each day. [25 for each order]",
)
@options.out(ANALYSES)
@options.scheduler
@options.quiet
@options.inputs
@options.settings
def simulate(days: int, rivals: tuple[str, ...], outputs: tuple[Path, ...], quiet: bool, **given: Any) -> int:
    """Route random days from the plan's sites and from the runners-up, using the same days for each.

    Customers order with the chance in their probability column, or with --probability. A project's own
    plan is used while it matches the settings.

    \b
    Examples:
      depotwise simulate --demo --days 200 --out sites.csv
      depotwise simulate town.depotwise --probability 0.4 --rival S2,S7 --out days.xlsx
    """
    files = _outputs(outputs, ANALYSES)
    from study.analyses import simulating

    how = {name: given.pop(name) for name in ("runners_up", "day_iterations", "scheduler")}
    how["rivals"] = [[site.strip() for site in sites.split(",")] for sites in rivals]
    with terminal(quiet) as console:
        project = load_project(given, console.progress)
        files.check(project)
        subject = _with_own_plan(project, console.progress)
        try:
            result = simulating.simulate(subject, days, progress=console.progress, stop=console.stop, **how)
        except simulating.NoPlan as error:
            _hand_over(error.outcome, project, replace(files, paths=tuple(files.ending_in(".json"))), True)
            return NO_PLAN
    if not result.orders:
        raise Stopped
    _hand_over(result, project, files, quiet)
    return _status(result.complete, True)


def _with_own_plan(project: Project, progress: Progress) -> Prepared | Outcome:
    """The project's plan while it matches the study, but for the chance of ordering; else the study."""
    from study.plan_edits import apply_plan
    from study.prepared import prepare

    prepared, kept = prepare(project.study, progress), project.plan
    chance = project.study.settings.probability
    if kept and kept.plan and kept.study.changed(probability=chance).same_question(project.study):
        return apply_plan(prepared, kept.plan)
    return prepared


@click.command(cls=options.Command, short_help="List a project's scenarios, or compare two.")
@click.argument("path", metavar="PROJECT", type=options.FILE)
@click.argument("names", metavar="[FIRST SECOND]", nargs=-1)
@options.out(ANALYSES)
def scenarios(path: Path, names: tuple[str, ...], outputs: tuple[Path, ...]) -> int:
    """List the named plans in a project, or show what changes from one to another.

    Keep a scenario with: depotwise solve PROJECT --scenario NAME --out PROJECT

    \b
    Examples:
      depotwise scenarios town.depotwise
      depotwise scenarios town.depotwise Today "Five minutes" --out changes.xlsx
    """
    if len(names) != 2 and (names or outputs):
        raise click.UsageError("Name two scenarios to compare, or none to list them all.")
    files = _outputs(outputs, ANALYSES)
    from study.analyses.difference import compare_scenarios
    from study.project.file import open_project
    from study.scenario import rechecked, scenarios_text

    project = open_project(path)
    if names:
        files.check(project)
        _hand_over(compare_scenarios(*map(project.scenario, names)), project, files, quiet=True)
    else:
        click.echo(scenarios_text(rechecked(project.scenarios)))
    return DONE


def _outputs(paths: tuple[Path, ...], endings: tuple[str, ...]) -> Outputs:
    from depotwise.cli.outputs import Outputs

    return Outputs(paths, endings)


def _hand_over(result: Any, project: Project, files: Outputs, quiet: bool) -> None:
    try:
        with terminal(quiet) as console:
            files.write(result, project, console.progress)
    finally:
        click.echo(result.summary())


def _status(complete: bool, any_plan: bool) -> int:
    return INTERRUPTED if not complete else DONE if any_plan else NO_PLAN
