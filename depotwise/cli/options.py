"""The options that commands share, shown in sections. Those of the model follow from the settings."""

from collections.abc import Callable
from itertools import groupby
from pathlib import Path
from typing import Any, TypeVar

import click

from depotwise.endings import PLANS, PROJECT
from geo.errors import InputError
from geo.layers import Question
from study.setting import Setting
from study.settings import SETTINGS

Function = TypeVar("Function", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)  # the readers explain a bad path better
_METAVARS = {"count": "N", "length": "LENGTH", "time": "TIME", "reach": "REACH", "fleet": "A1,A2,..."}
_STARTING_POINTS = {"--customers", "--customers-from", "--instance", "--demo"}  # in place of a project


class Option(click.Option):
    def __init__(self, *args: Any, section: str = "Options", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.section = section


class Command(click.Command):
    """Lists its own options first, then the shared ones under headings."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """`--out a.json b.png` names two outputs. A project there is one too, unless it may be the input."""
        if "outputs" not in (param.name for param in self.params):
            return super().parse_args(ctx, args)
        awaits_project = any(isinstance(param, click.Argument) for param in self.params)
        spelt_out: list[str] = []
        for arg in args:
            ending = "" if arg.startswith("-") else Path(arg).suffix.lower()
            in_list = spelt_out[-2:-1] == ["--out"] and ending in PLANS
            if ending == PROJECT and awaits_project and spelt_out[-1:] not in (["--out"], ["--start"]):
                if in_list and {word.partition("=")[0] for word in args} & _STARTING_POINTS:
                    raise click.UsageError(f"To write {arg}, put --out before it. To read it, name it first.")
                awaits_project = False
            elif in_list:
                spelt_out.append("--out")
            spelt_out.append(arg)
        return super().parse_args(ctx, spelt_out)

    def invoke(self, ctx: click.Context) -> Any:
        """A reader's question is passed on with the option that answers it."""
        try:
            return super().invoke(ctx)
        except Question as question:
            name = question.option.replace("columns", "column")
            for param in self.params:
                if param.name == name:
                    usage = " ".join(filter(None, (param.opts[0], param.metavar)))
                    raise InputError(f"{question} Use {usage}.") from question
            raise

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        params = [param for param in self.get_params(ctx) if isinstance(param, click.Option)]
        shown = [(getattr(param, "section", "Options"), param.get_help_record(ctx)) for param in params]
        order = list(dict.fromkeys(["Options", *(section for section, _ in shown)]))
        shown.sort(key=lambda item: order.index(item[0]))
        for section, items in groupby(shown, key=lambda item: item[0]):
            with formatter.section(section):
                formatter.write_dl([record for _, record in items if record])


def options(*decorators: Callable[[Any], Any]) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def option(section: str, name: str, help: str, metavar: str | None = None, **details: Any) -> Any:
    """An option that is None unless given. Without a metavar it is a switch."""
    kind = {"is_flag": True, "default": None} if metavar is None else {"metavar": metavar}
    files = {"type": FILE} if metavar == "FILE" else {}
    return click.option(name, cls=Option, section=section, help=help, **(kind | files | details))


def pairs(section: str, name: str, help: str, metavar: str = "ROLE=NAME") -> Any:
    """A repeatable option whose values arrive as a dictionary."""

    def split(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> dict[str, str] | None:
        found: dict[str, str] = {}
        for text in texts:
            key, equals, value = (part.strip() for part in text.partition("="))
            if not equals or key in found:
                raise click.BadParameter(f"write {metavar}, with each name once, not {text!r}.")
            found[key] = value
        return found or None

    return option(section, name, help, metavar, multiple=True, callback=split)


def where(name: str, help: str) -> Any:
    return option(
        "Inputs", name, help, "COLUMN=VALUE", multiple=True, callback=lambda _, __, texts: texts or None
    )


def _ids(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> list[str]:
    return [name.strip() for text in texts for name in text.split(",") if name.strip()]


def setting_option(setting: Setting, section: str | None = None) -> Any:
    section, name = section or setting.group, f"--{setting.option}"
    if setting.kind == "switch":
        return option(section, name, setting.help)
    default = setting.blank or (setting.default if setting.choices else setting.show(setting.default))
    metavar = "|".join(setting.choices) or ("SECONDS" if setting.unit == "s" else _METAVARS.get(setting.kind))
    return option(section, name, f"{setting.help} [{default}]", metavar or "NUMBER")


quiet = click.option("--quiet", "-q", is_flag=True, help="Show no progress.")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run the jobs on this Dask cluster.")

text_reading = options(
    option("Inputs", "--encoding", "The encoding of text files, such as cp1252.", "NAME"),
    option(
        "Inputs",
        "--decimal",
        "The decimal mark, where a file leaves it open.",
        ".|,",
        type=click.Choice(".,"),
    ),
)

reading = options(
    option("Inputs", "--crs", "The CRS of layers that do not state theirs, such as EPSG:25830.", "CODE"),
    text_reading,
    option("Inputs", "--swap-xy", "Read x and y the other way round."),
)

line_layer = options(
    pairs(
        "Travel",
        "--network-column",
        "In a line layer, the column for oneway, speed_limit, speed, time, cost (each of the last three "
        "also as reverse_...), class, name, start_level or end_level.",
    ),
    option("Travel", "--network-sheet", "The layer of a GIS file that holds the lines.", "NAME"),
    option(
        "Travel",
        "--network-codes",
        "What a line layer's direction codes mean: along, against, both or closed, "
        "as in 0=both,1=along,2=against.",
        "CODE=WAY,...",
    ),
)

closed_areas = options(
    option("Travel", "--avoid", "Close to vehicles the roads that a layer's areas or lines touch.", "FILE"),
    option("Travel", "--avoid-sheet", "The layer of a GIS file that holds those areas or lines.", "NAME"),
)

inputs = options(
    click.argument("project", required=False, type=FILE),
    option("Inputs", "--customers", "The customers: a table or GIS layer.", "FILE"),
    option("Inputs", "--sites", "The candidate sites: a table or GIS layer.", "FILE"),
    option("Inputs", "--sizes", "Rows of site,capacity,cost: the ways to build each site.", "FILE"),
    option(
        "Inputs",
        "--vehicles",
        "Vehicle types, in rows of type, capacity, cost, distance_cost, time_cost, "
        "max_length, max_duration, count, profile, height, width, mass.",
        "FILE",
    ),
    option("Inputs", "--demo", "The bundled demo, in place of a project or files."),
    option(
        "Inputs",
        "--reset",
        "Put a project's settings, such as no-vehicles, back to their defaults. Also sizes, vehicles, avoid.",
        "NAME,NAME,...",
        multiple=True,
        callback=_ids,
    ),
    option("Inputs", "--instance", "A benchmark file, in place of layers and travel.", "FILE"),
    option(
        "Inputs",
        "--scale-to",
        "Scale the instance so that its longest distance is this.",
        "NUMBER",
        type=float,
    ),
    option("Inputs", "--sites-at-customers", "With no site list: a candidate at each customer's location."),
    option(
        "Inputs",
        "--propose-sites",
        "With no site list: so many candidates at road junctions near the demand.",
        "N",
        type=click.IntRange(1),
    ),
    option(
        "Inputs",
        "--customers-from",
        "Take the customers from the extract, such as addresses or shops.",
        "KIND",
    ),
    option(
        "Inputs", "--sites-from", "Take the sites from the extract, such as schools or supermarkets.", "KIND"
    ),
    pairs(
        "Inputs",
        "--customer-column",
        "The column for id, name, x, y, demand, service_time or probability. "
        "In every column option, NAME:UNIT gives bare numbers a unit, as in service_time=Stop:min.",
    ),
    pairs("Inputs", "--site-column", "The column for id, name, x, y, cost, capacity, radius or status."),
    pairs(
        "Inputs", "--vehicle-column", "The column of --vehicles for type, capacity or another of its roles."
    ),
    pairs("Inputs", "--size-column", "The column of --sizes for site, capacity or cost."),
    where(
        "--customer-where",
        "Keep only the customers' rows with this value, or with != the others; may be repeated.",
    ),
    where("--site-where", "Keep only the sites' rows with this value; may be repeated."),
    option("Inputs", "--customer-sheet", "The sheet or layer that holds the customers.", "NAME"),
    option("Inputs", "--site-sheet", "The sheet or layer that holds the sites.", "NAME"),
    option("Inputs", "--vehicle-sheet", "The sheet that holds the vehicles.", "NAME"),
    option("Inputs", "--size-sheet", "The sheet that holds the sizes.", "NAME"),
    reading,
    option(
        "Inputs", "--customer-crs", "The customers' CRS, also where their file states a wrong one.", "CODE"
    ),
    option("Inputs", "--site-crs", "The sites' CRS, also where their file states a wrong one.", "CODE"),
    option("Inputs", "--customer-swap-xy", "As --swap-xy, for the customers alone."),
    option("Inputs", "--site-swap-xy", "As --swap-xy, for the sites alone."),
    option(
        "Inputs",
        "--skip-bad-rows",
        "Go on without the rows that cannot be read, and list them. --skip-unreachable implies it.",
    ),
    option("Travel", "--network", "Roads: an OpenStreetMap extract, GraphML or a line layer.", "FILE"),
    option("Travel", "--download", "Download the roads around the layers from OpenStreetMap."),
    option(
        "Travel",
        "--matrix",
        "Your own distances: a square table, or rows of from,to,distance[,duration].",
        "FILE",
    ),
    pairs(
        "Travel",
        "--matrix-column",
        "The column for from, to, distance, duration or status. For a square table give only its unit, "
        "as in distance=:km or duration=:min.",
    ),
    option("Travel", "--matrix-sheet", "The sheet or layer that holds the matrix.", "NAME"),
    option(
        "Travel",
        "--matrix-rows",
        "Whose rows a matrix has, where its ids do not tell: customers, sites, sites,customers or "
        "customers,sites.",
        "ORDER",
    ),
    option("Travel", "--access-matrix", "Beside --matrix, another table for customers' own trips.", "FILE"),
    pairs("Travel", "--access-matrix-column", "As --matrix-column, for the access matrix."),
    option("Travel", "--access-matrix-sheet", "As --matrix-sheet, for the access matrix.", "NAME"),
    option("Travel", "--access-matrix-rows", "As --matrix-rows, for the access matrix.", "ORDER"),
    option("Travel", "--no-way", "What a matrix writes where there is no way, such as -1 or 99999.", "VALUE"),
    option("Travel", "--straight-line", "Travel in straight lines."),
    line_layer,
    closed_areas,
    option(
        "Travel",
        "--overpass",
        "The server that --download asks. [DEPOTWISE_OVERPASS, or the public one]",
        "URL",
    ),
    option(
        "Travel",
        "--download-deadline",
        "Give up a download after this long.",
        "SECONDS",
        type=click.FloatRange(0, min_open=True),
    ),
)

settings = options(
    *map(setting_option, SETTINGS.values()),
    option(
        "Sites",
        "--require",
        "Sites that must be open; may be repeated.",
        "ID,ID,...",
        multiple=True,
        callback=_ids,
    ),
    option(
        "Sites",
        "--exclude",
        "Sites that must stay closed; may be repeated.",
        "ID,ID,...",
        multiple=True,
        callback=_ids,
    ),
    option(
        "Goal",
        "--weights",
        "The weights of site, routing and access costs at once. [1,1,0]",
        "SITES,ROUTING,ACCESS",
    ),
)


def out(endings: tuple[str, ...], required: bool = False) -> Any:
    help = f"A file to write; may be repeated. Its ending picks the format: {' '.join(endings)}"
    return click.option(
        "--out", "outputs", metavar="PATH", type=FILE, multiple=True, required=required, help=help
    )


def _size(ctx: click.Context, param: click.Parameter, text: str) -> tuple[int, int]:
    sides = text.lower().replace("×", "x").split("x")
    if len(sides) != 2 or not all(side.strip().isdecimal() and 200 <= int(side) <= 12000 for side in sides):
        raise click.BadParameter(f"give a width and height of 200 to 12000, like 1600x1200, not {text!r}.")
    return int(sides[0]), int(sides[1])


def plan_outputs(required: bool = False) -> Any:
    return options(
        out(PLANS, required),
        click.option("--out-crs", metavar="CODE", help="The CRS of GIS files. [the customers' own]"),
        click.option(
            "--map-size",
            default="1600x1200",
            metavar="WxH",
            callback=_size,
            help="In pixels. [1600x1200]",
        ),
        click.option("--title", help="The title of maps and reports."),
        click.option("--map-only", is_flag=True, help="Make a .pdf the map alone, not the report."),
    )
