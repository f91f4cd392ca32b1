"""The commands that look at data without planning."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from depotwise.cli import options
from depotwise.cli.terminal import DONE, terminal
from geo.layers import Kind, Question, ReadOptions
from geo.write import refuse_overwriting
from study.export import check_ending
from study.settings import SETTINGS

_CUSTOMER_FIGURES = ("demand", "service_time", "probability")

_network = options.option(
    "Options", "--network", "Roads: an OpenStreetMap extract, GraphML or a line layer.", "FILE", required=True
)
_mode = click.option(
    "--mode", type=click.Choice(["drive", "walk"]), default="drive", help="By car or on foot. [drive]"
)
_layer = options.options(
    options.pairs(
        "Inputs", "--column", "The column for a role, such as id, x or y. NAME:UNIT gives it a unit."
    ),
    options.where("--where", "Keep only the rows with this value; may be repeated."),
    options.option("Inputs", "--sheet", "The sheet or layer to read.", "NAME"),
    options.reading,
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
@options.option("Inputs", "--customer-crs", "The CRS, also where the file states a wrong one.", "CODE")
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

    named = {name.partition("_")[0] for name, value in given.items() if value} & {"customer", "site"}
    if "customer" in named and "site" in named:
        raise click.UsageError("Give the options for customers or those for sites, not both.")
    prefix = "site" if "site" in named else "customer"
    given["column"] = (given[f"{prefix}_column"] or {}) | (given["column"] or {})
    given["where"] = (given[f"{prefix}_where"] or ()) + (given["where"] or ())
    reading = replace(_read_options(given), override_crs=given[f"{prefix}_crs"])
    seen = preview(path, "sites" if "site" in named else kind, reading)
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
@_mode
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
@options.line_layer
def matrix(
    points: Path, network: Path, output: Path, mode: Any, metric: str, quiet: bool, **given: Any
) -> int:
    """Write a square table along the roads, from row to column. An empty cell means no way.

    The stretch from a point to its road is not counted. solve --matrix reads the table.

    \b
    Example:
      depotwise matrix --points stops.csv --network town.osm.pbf --mode walk --metric time --out m.csv
    """
    _check_output(output, ".csv", points, network)
    from study.loading.points import read_points
    from study.loading.roads import read_study_roads, refuse_distant_roads, swapped_layers
    from study.loading.sources import asking
    from study.matrix_file import check_points, write_matrix
    from study.model import quantity
    from study.study import Study
    from study.wording import counted, skipped_lines, some

    study = Study().changed(snap_limit=given["snap_limit"])
    limit = quantity(study, "snap_limit")
    assert limit is not None
    with terminal(quiet) as console:
        layer = read_points(
            points, "customers", _read_options(given, unused=_CUSTOMER_FIGURES), given["skip_bad_rows"]
        )
        check_points(layer)
        with asking("network"):
            study = read_study_roads(
                replace(study, customers=layer), network, console.progress, _line_options(given)
            )
        if swapped_layers(study):
            raise Question(
                "The points lie far from the roads, but on them once x and y are swapped.", "swap_xy"
            )
        refuse_distant_roads(study)
        assert study.roads is not None
        roads = study.roads.network(mode, console.progress)
        off_road = write_matrix(
            roads,
            layer,
            output,
            "distance" if metric == "distance" else "duration",
            limit.value,
            console.progress,
        )
    click.echo(
        f"{output}: {'metres' if metric == 'distance' else 'seconds'} between {counted(len(layer), 'point')}."
    )
    for line in skipped_lines(layer):
        click.echo(f"Skipped {line}")
    if off_road:
        click.echo(f"Left empty, being over {limit} from a road (--snap-limit): {some(off_road, 50)}.")
    return DONE


@click.command(cls=options.Command, short_help="Write the prepared road graph, for OSMnx.")
@_network
@click.option(
    "--out", "output", metavar="PATH", type=options.FILE, required=True, help="The .graphml file to write."
)
@_mode
@options.quiet
@options.line_layer
@options.option("Travel", "--crs", "The CRS of a line layer that does not state its own.", "CODE")
@options.text_reading
def network(network: Path, output: Path, mode: Any, quiet: bool, **given: Any) -> int:
    """Write the roads as Depotwise routes on them, with lengths and travel times, for osmnx.load_graphml.

    \b
    Example:
      depotwise network --network town.osm.pbf --mode walk --out town.graphml
    """
    _check_output(output, ".graphml", network)
    from geo.roads import read_roads, write_graphml
    from study.loading.sources import asking

    with terminal(quiet, keeps_work=False) as console, asking("network"):
        roads = read_roads(network, options=_line_options(given), progress=console.progress)
        graph = roads.network(mode, console.progress)
        console.progress(f"Writing {output.name}", None)
        write_graphml(graph, output)
    click.echo("\n".join([f"{output}: the {mode} network of {network.name}.", *roads.notes]))
    return DONE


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
    )


def _line_options(given: dict[str, Any]) -> ReadOptions:
    return ReadOptions(
        given["network_column"] or {},
        given["crs"],
        given["network_sheet"],
        given["encoding"],
        given["decimal"],
        codes=given["network_codes"],
    )


def _check_output(output: Path, ending: str, *inputs: Path) -> None:
    check_ending(output, (ending,))
    refuse_overwriting([output], inputs)
