"""The `depotwise` command itself: it opens the window, or hands over to a subcommand."""

from pathlib import Path

import click

from depotwise.cli import analyses, data, plans

_COMMANDS = (
    *(plans.demo, plans.solve, plans.export),
    *(analyses.sweep, analyses.compare, analyses.simulate, analyses.scenarios),
    *(data.inspect, data.matrix, data.network),
)


class _App(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in self.commands and Path(args[0]).suffix:
            return "PROJECT", _open_project, args
        return super().resolve_command(ctx, args)


@click.group(
    cls=_App,
    commands=_COMMANDS,
    invoke_without_command=True,
    subcommand_metavar="[PROJECT | COMMAND [ARGS]...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.option("--demo", is_flag=True, help="Open the window on the bundled demo.")
@click.version_option(package_name="depotwise")
@click.pass_context
def app(ctx: click.Context, demo: bool) -> int | None:
    """Which sites to open, who comes to them, and whom to drive to, on real road networks.

    With no command, this opens the window, on a PROJECT if one is named.

    \b
    Examples:
      depotwise --demo
      depotwise town.depotwise
      depotwise demo --out plan.gpkg --out plan.png

    Exit status: 0 done, 2 bad input or usage, 3 no plan, 130 stopped before the end.
    """
    if ctx.invoked_subcommand is None:
        return _open_window(None, demo)
    if demo:
        raise click.UsageError("--demo opens the window by itself. Without a window, use: depotwise demo")
    return None


@click.command()
@click.argument("project", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def _open_project(project: Path) -> int:
    return _open_window(project, demo=False)


def _open_window(project: Path | None, demo: bool) -> int:
    from gui.app import run

    return run(project, demo)
