"""A study from the user's files, with the same names on the command line and in Python."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.problem import check_size
from geo.errors import InputError
from geo.layers import Kind, Matrix, Question, read_matrix
from geo.layers.filters import conditions
from geo.layers.headers import listed, split_unit
from geo.progress import Progress, quietly
from study.edits import set_status, site_ids
from study.loading.benchmark import read_benchmark
from study.loading.candidates import candidates_at_customers, places_of_kind, propose_sites
from study.loading.catalogues import with_catalogue_files
from study.loading.idle_options import with_notes_on_options
from study.loading.memory import as_file, is_path
from study.loading.options import LAYER_DETAILS, ONE_AT_MOST, SOURCES, Sources, asking, flag
from study.loading.points import read_points
from study.loading.roads import download_study_roads, read_study_roads, refuse_distant_roads, swapped_layers
from study.prepared import check
from study.study import StraightLine, Study

# An earlier study's settings that would hide the figures in a new file.
_REPLACES = {
    "customers": ("service_time", "probability"),
    "sites": ("site_cost", "site_capacity"),
    "vehicles": ("vehicle_capacity", "vehicle_cost", "distance_cost", "time_cost", "max_vehicles"),
}


def load_study(
    customers: Any = None,
    sites: Any = None,
    *,
    base: Study | None = None,
    progress: Progress = quietly,
    **options: Any,
) -> Study:
    """Read a study, as in `load_study("shops.csv", "hubs.gpkg", network="town.osm.pbf", radius="400m")`.

    The options are those of `depotwise solve`, inputs and settings alike, with underscores. What they leave
    out is taken from `base`. A table may be a data frame or a list of dicts, and `network` an OSMnx graph.
    """
    given = {name: value for name in SOURCES if (value := options.pop(name, None)) is not None}
    sources = Sources(customers=customers, sites=sites, **given)
    outdated = [name for source, names in _REPLACES.items() if sources.has(source) for name in names]
    study = (base or Study()).changed(**dict.fromkeys(outdated)).changed(**options)
    if sources.instance is not None:
        study = replace(read_benchmark(sources.instance, sources.scale_to), settings=study.settings)
    study = _with_layer(study, "customers", sources, progress)
    study = _with_layer(study, "sites", sources, progress)
    _refuse_one_list(study, sources)
    if sources.sites_at_customers and not sources.customers_from:
        study = candidates_at_customers(study)
    _refuse_early(study, sources)
    study = with_closures(study, sources)
    study = _with_places(_with_travel(study, sources, progress), sources, progress)
    study = _with_statuses(with_catalogue_files(study, sources), sources)
    check(study)
    return with_notes_on_options(study, sources)


def _with_layer(study: Study, kind: Kind, sources: Sources, progress: Progress) -> Study:
    if not sources.has(kind):
        return study
    progress(f"Reading the {kind}", None)
    prefix = kind.removesuffix("s")
    columns, sheet, crs, swap, where = (getattr(sources, f"{prefix}_{detail}") for detail in LAYER_DETAILS)
    new_map = sources.has("network") or sources.download or sources.straight_line
    on_map = new_map or (study.on_map and not sources.has("matrix"))
    options = sources.read_options(
        getattr(sources, kind),
        columns=columns,
        sheet=sheet,
        override_crs=crs,
        swap_xy=swap or sources.swap_xy,
        coordinates_optional=not on_map,
        where=conditions(where),
    )
    with asking(prefix):
        layer = read_points(
            getattr(sources, kind), kind, options, sources.skip_bad_rows or study.settings.skip_unreachable
        )
        if on_map:
            layer.require_coordinates()
    return replace(study, customers=layer) if kind == "customers" else replace(study, sites=layer)


def _refuse_one_list(study: Study, sources: Sources) -> None:
    """A KML's folders are read as one list, but given for both layers they must be told apart."""
    customers, sites = study.customers, study.sites
    if not (customers and sites and sources.has("sites") and sites.source.lower().endswith((".kml", ".kmz"))):
        return
    if sites.source == customers.source and not sources.site_sheet and not sources.site_where:
        folders = sites.extras.get("folder", ())
        if len(folders := tuple(dict.fromkeys(folders))) > 1 and {*sites.ids} >= {*customers.ids}:
            raise Question(
                f"{Path(sites.source).name} gives the same placemarks as customers and as sites. Choose the "
                f"folder of each among {listed(folders)} (--customer-sheet and --site-sheet).",
                "site_sheet",
                folders,
            )


def _refuse_early(study: Study, sources: Sources) -> None:
    """What is missing or too large is said before any road is read."""
    if study.customers is None and not sources.customers_from:
        raise InputError(
            "There are no customers. Give --customers, or take them from the extract with --customers-from."
        )
    if study.sites is None and not any(map(sources.has, ONE_AT_MOST[1])):
        raise InputError(
            "There are no sites. Give --sites; or with no list, "
            "--propose-sites N, --sites-from KIND or --sites-at-customers."
        )
    if study.travel is None and not any(map(sources.has, ONE_AT_MOST[2])):
        raise InputError(
            "Say where travel comes from: --network FILE, --download, --matrix FILE or --straight-line."
        )
    check_size(*(0 if layer is None else len(layer) for layer in (study.customers, study.sites)))


def _with_travel(study: Study, sources: Sources, progress: Progress) -> Study:
    if sources.matrix is not None:
        travel = _read_matrix("matrix", sources, progress)
        access = _read_matrix("access_matrix", sources, progress) if sources.has("access_matrix") else None
        return replace(study, travel=travel, access=access)
    if sources.network is not None:
        study = with_network(study, sources, progress)
    elif sources.download:
        _refuse_swapped(replace(study, travel=None), sources)
        study = download_study_roads(study, sources.overpass, sources.download_deadline, progress)
    elif sources.straight_line:
        study = replace(study, travel=StraightLine(), access=None)
    if study.on_map and any(map(sources.has, ("customers", "sites", "network", "download", "straight_line"))):
        _refuse_swapped(study, sources)
        refuse_distant_roads(study)
    return study


def with_network(study: Study, sources: Sources, progress: Progress) -> Study:
    options = sources.read_options(
        sources.network,
        columns=sources.network_columns,
        sheet=sources.network_sheet,
        codes=sources.network_codes,
    )
    with asking("network"), as_file(sources.network, "network", sources.decimal) as path:
        return read_study_roads(study, path, progress, options)


def with_closures(study: Study, sources: Sources) -> Study:
    if sources.avoid is None:
        return study
    from geo.roads.closures import read_closures

    with asking("avoid"), as_file(sources.avoid, "avoid") as path:
        closures = read_closures(path, sources.read_options(sources.avoid, sheet=sources.avoid_sheet))
    return replace(study, closures=closures if is_path(sources.avoid) else replace(closures, source=""))


def _read_matrix(name: str, sources: Sources, progress: Progress) -> Matrix:
    columns, sheet, rows = (getattr(sources, f"{name}_{detail}") for detail in ("columns", "sheet", "rows"))
    if not columns:
        # The two tables often come from one tool, but walking may well be in other units than driving.
        named = {role: split_unit(text)[0] for role, text in sources.matrix_columns.items()}
        columns = {
            role: header for role, header in named.items() if header or not sources.matrix_columns[role]
        }
    no_way = None if sources.no_way is None else str(sources.no_way)
    options = sources.read_options(
        getattr(sources, name), columns=columns, sheet=sheet, rows=rows, no_way=no_way
    )
    with asking(name), as_file(getattr(sources, name), name, sources.decimal) as path:
        return read_matrix(path, options, progress)


def _refuse_swapped(study: Study, sources: Sources) -> None:
    if not (kinds := swapped_layers(study)):
        return
    if given := [name for name in ("swap_xy", "customer_swap_xy", "site_swap_xy") if sources.has(name)]:
        raise InputError(
            f"With {flag(given[0])}, the {' and the '.join(kinds)} lie in the wrong place. Leave it out, or "
            "swap only the layer that has its latitude as x: --customer-swap-xy or --site-swap-xy."
        )
    if study.roads is None:
        raise InputError(
            "The customers and the sites lie far apart, but together once x and y are swapped in one. "
            "Use --customer-swap-xy or --site-swap-xy, for the one that has its latitude as x."
        )
    with asking("" if len(kinds) > 1 else kinds[0].removesuffix("s")):
        raise Question(
            f"The {' and the '.join(kinds)} lie far from the roads, but on them once x and y are swapped.",
            "swap_xy",
        )


def _with_places(study: Study, sources: Sources, progress: Progress) -> Study:
    if sources.customers_from:
        study = places_of_kind(study, "customers", sources.customers_from, progress)
        if sources.sites_at_customers:
            study = candidates_at_customers(study)
    if sources.sites_from:
        study = places_of_kind(study, "sites", sources.sites_from, progress)
    if sources.propose_sites is not None:
        study = propose_sites(study, sources.propose_sites, progress)
    return study


def _with_statuses(study: Study, sources: Sources) -> Study:
    required, excluded = (
        set(site_ids(study, [ids] if isinstance(ids, str) or not isinstance(ids, Iterable) else ids))
        for ids in (sources.require, sources.exclude)
    )
    if both := required & excluded:
        raise InputError(f"Site {min(both)} is both required and excluded. Choose one.")
    return set_status(set_status(study, sorted(required), "required"), sorted(excluded), "excluded")
