"""The commands that look at data without planning."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from depotwise.cli import options
from depotwise.cli.terminal import DONE, terminal
from geo.layers import Kind, Question, ReadOptions
from geo.progress import Progress
from geo.roads.kinds import MODES, Mode
from geo.write import refuse_overwriting
from study.export import check_ending
from study.settings import SETTINGS

if TYPE_CHECKING:
    from geo.layers import Layer
    from geo.roads import Network
    from study.loading.options import Sources
    from study.study import Study

_CUSTOMER_FIGURES = ("demand", "service_time", "probability")

_network = options.option(
    "Options", "--network", "Roads: an OpenStreetMap extract, GraphML or a line layer.", "FILE", required=True
)
_TRAVEL = ("speeds", "traffic", "ferries", "vehicle_height", "vehicle_width", "vehicle_mass", "walking_speed")
_travel = options.options(
    click.option("--mode", type=click.Choice(MODES), default="drive", help="Whose roads and speeds. [drive]"),
    *(options.setting_option(SETTINGS[name], "Travel") for name in _TRAVEL),
    options.closed_areas,
    options.line_layer,
)
_layer = options.options(
    options.pairs(
        "Inputs", "--column", "The column for a role, such as id, x or y. NAME:UNIT gives it a unit."
    ),
    options.where("--where", "Keep only the rows with this value; may be repeated."),
    options.option("Inputs", "--sheet", "The sheet or layer to read.", "NAME"),
    options.reading,
    options.option(
        "Inputs", "--customer-crs", "The points' CRS, also where their file states a wrong one.", "CODE"
    ),
)


@click.command(cls=options.Command, short_help="Show how a layer is read.")
@click.argument("path", metavar="FILE", type=options.FILE)
@click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, with the keys points, skipped, bounds and demand."
)
@click.option(
    "--as",
    "kind",
    type=click.Choice(["customers", "sites"]),
    default="customers",
    help="What the layer holds. [customers]",
)
@_layer
@options.pairs("Inputs", "--customer-column", "As --column, for customers.")
@options.where("--customer-where", "As --where, for customers.")
@options.pairs("Inputs", "--site-column", "As --column, and read the layer as sites.")
@options.where("--site-where", "As --where, and read the layer as sites.")
@options.option("Inputs", "--site-crs", "As --customer-crs, and read the layer as sites.", "CODE")
def inspect(path: Path, as_json: bool, kind: Kind, **given: Any) -> int:
    """Show the columns, CRS, bounds and problem rows of a layer, as solve would read it.

    \b
    Examples:
      depotwise inspect shops.xlsx
      depotwise inspect hubs.csv --as sites --crs EPSG:25830 --column id=code --json
    """
    from geo.layers import preview
    from study.loading.idle_options import idle_reading_options

    named = {name.partition("_")[0] for name, value in given.items() if value} & {"customer", "site"}
    if "customer" in named and "site" in named:
        raise click.UsageError("Give the options for customers or those for sites, not both.")
    prefix = "site" if "site" in named else "customer"
    given["column"] = (given[f"{prefix}_column"] or {}) | (given["column"] or {})
    given["where"] = (given[f"{prefix}_where"] or ()) + (given["where"] or ())
    reading = _read_options(given)
    seen = preview(path, "sites" if "site" in named else kind, reading)
    if seen.layer:
        seen = replace(seen, notes=(*seen.notes, *idle_reading_options(reading, [path], [seen.layer])))
    if as_json:
        click.echo(json.dumps(seen.to_json(), indent=1))
    elif seen.headers:
        click.echo(seen.describe())
    if seen.problem:
        raise seen.problem
    return DONE


@click.command(cls=options.Command, short_help="Write the distances or times between points.")
@options.option("Options", "--points", "A layer of points.", "FILE", required=True)
@_network
@click.option(
    "--out", "output", metavar="PATH", type=options.FILE, required=True, help="The .csv file to write."
)
@_travel
@click.option(
    "--metric",
    type=click.Choice(["distance", "time"]),
    default="distance",
    help="Shortest metres or fastest seconds. [distance]",
)
@options.setting_option(SETTINGS["snap_limit"], "Options")
@options.quiet
@_layer
@options.option("Inputs", "--skip-bad-rows", "Go on without the rows that cannot be read, and list them.")
def matrix(
    points: Path, network: Path, output: Path, mode: Any, metric: str, quiet: bool, **given: Any
) -> int:
    """Write a square table along the roads, from row to column. An empty cell means no way.

    The stretch from a point to its road is not counted. solve --matrix reads the table.

    \b
    Example:
      depotwise matrix --points stops.csv --network town.osm.pbf --mode walk --metric time --out m.csv
    """
    _check_output(output, ".csv", points, network, given["avoid"])
    from study.loading.points import read_points
    from study.loading.roads import refuse_distant_roads, swapped_layers
    from study.matrix_file import check_points, write_matrix
    from study.model import quantity
    from study.wording import counted, skipped_lines, some

    study = _travelling(mode, given).changed(snap_limit=given["snap_limit"])
    limit = quantity(study, "snap_limit")
    assert limit is not None
    reading = _read_options(given, unused=_CUSTOMER_FIGURES)
    with terminal(quiet) as console:
        layer = read_points(points, "customers", reading, given["skip_bad_rows"])
        check_points(layer)
        study = _with_roads(replace(study, customers=layer), network, given, console.progress)
        if swapped_layers(study):
            raise Question(
                "The points lie far from the roads, but on them once x and y are swapped.", "swap_xy"
            )
        refuse_distant_roads(study)
        roads, notes = _prepared(study, mode, console.progress)
        measure: Any = "distance" if metric == "distance" else "duration"
        off_road = write_matrix(roads, layer, output, measure, limit.value, console.progress, notes.append)
    click.echo(
        f"{output}: {'metres' if metric == 'distance' else 'seconds'} between {counted(len(layer), 'point')}."
    )
    for line in skipped_lines(layer):
        click.echo(f"Skipped {line}")
    if off_road:
        click.echo(f"Left empty, being over {limit} from a road (--snap-limit): {some(off_road, 50)}.")
    if metric == "distance":
        timing = [SETTINGS[name] for name in ("speeds", "traffic", "walking_speed") if given[name]]
        timing = [setting for setting in timing if not setting.idle(study)]
        notes += [f"{setting.title} changes only times. For those, add --metric time." for setting in timing]
    _print_notes([*layer.notes, *notes], reading, [points, network, given["avoid"]], [layer])
    return DONE


@click.command(cls=options.Command, short_help="Write the prepared road graph, for OSMnx.")
@_network
@click.option(
    "--out", "output", metavar="PATH", type=options.FILE, required=True, help="The .graphml file to write."
)
@_travel
@options.quiet
@options.option("Travel", "--crs", "The CRS of a line layer that does not state its own.", "CODE")
@options.text_reading
def network(network: Path, output: Path, mode: Any, quiet: bool, **given: Any) -> int:
    """Write the roads as Depotwise routes on them, with lengths and travel times, for osmnx.load_graphml.

    \b
    Example:
      depotwise network --network town.osm.pbf --mode walk --out town.graphml
    """
    _check_output(output, ".graphml", network, given["avoid"])
    from geo.roads import write_graphml

    with terminal(quiet, keeps_work=False) as console:
        study = _with_roads(_travelling(mode, given), network, given, console.progress)
        graph, notes = _prepared(study, mode, console.progress)
        console.progress(f"Writing {output.name}", None)
        write_graphml(graph, output)
    click.echo(f"{output}: the {mode} network of {network.name}.")
    _print_notes(notes, _sources(network, given).read_options(), [network, given["avoid"]], [])
    return DONE


def _travelling(mode: Mode, given: dict[str, Any]) -> Study:
    """A study in which only this mode travels, so that the settings can tell which of them are idle."""
    from study.study import Study

    access = "walk" if mode == "walk" else "drive"
    return Study().changed(
        no_vehicles=mode == "walk", access=access, **{name: given[name] for name in _TRAVEL}
    )


def _sources(network: Path, given: dict[str, Any]) -> Sources:
    from study.loading.options import Sources

    names = ("crs", "encoding", "decimal", "network_sheet", "network_codes", "avoid", "avoid_sheet")
    return Sources(
        network=network, network_columns=given["network_column"] or {}, **{n: given[n] for n in names}
    )


def _with_roads(study: Study, network: Path, given: dict[str, Any], progress: Progress) -> Study:
    from study.loading.sources import with_closures, with_network

    sources = _sources(network, given)
    return with_closures(with_network(study, sources, progress), sources)


def _prepared(study: Study, mode: Mode, progress: Progress) -> tuple[Network, list[str]]:
    """The mode's network, and what was noticed on the way to it."""
    from study.travel import mode_profile

    assert study.roads is not None
    network = study.roads.network(mode_profile(study, mode), progress)
    changed = [SETTINGS[name] for name in _TRAVEL if getattr(study.settings, name) != SETTINGS[name].default]
    idle = [f"{each.title} has no effect, because {why}." for each in changed if (why := each.idle(study))]
    if study.closures and mode == "walk":
        idle.append("The closed areas (--avoid) have no effect, because they are closed only to vehicles.")
    return network, [*study.roads.notes, *network.notes, *idle]


def _print_notes(notes: list[str], reading: ReadOptions, files: list[Any], layers: list[Layer]) -> None:
    from study.loading.idle_options import idle_reading_options
    from study.wording import listing

    notes = list(dict.fromkeys([*notes, *idle_reading_options(reading, files, layers)]))
    for line in listing("Notes:", notes, most=len(notes)):
        click.echo(line)


def _read_options(given: dict[str, Any], unused: tuple[str, ...] = ()) -> ReadOptions:
    from geo.layers.filters import conditions

    columns = dict.fromkeys(unused, "") | (given["column"] or {})
    return ReadOptions(
        columns,
        given["crs"],
        given["sheet"],
        given["encoding"],
        given["decimal"],
        bool(given["swap_xy"]),
        where=conditions(given["where"] or ()),
        override_crs=given.get("site_crs") or given["customer_crs"],
    )


def _check_output(output: Path, ending: str, *inputs: Path | None) -> None:
    check_ending(output, (ending,))
    refuse_overwriting([output], [path for path in inputs if path])
