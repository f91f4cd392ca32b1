"""Saying which options for reading had nothing to act on."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from geo.layers import Layer, ReadOptions
from geo.layers.options import GIS_ENDINGS, WORKBOOK_ENDINGS
from study.loading.memory import is_path
from study.loading.options import TABLES, Sources, flag
from study.study import Study

_EXTRACTS = (".pbf", ".osm", ".gz", ".bz2", ".graphml", ".xml")
_WITH_TEXT = (".geojson", ".json", ".shp", ".zip", ".kml", ".kmz", ".gpx")


def idle_reading_options(
    options: ReadOptions, sources: Iterable[Any], layers: Collection[Layer]
) -> Iterator[str]:
    """These options are shared by all the `sources`, so they are idle only if none of them has a use for one.

    `layers` are the points that were read.
    """
    endings = {Path(source).suffix.lower() for source in sources if is_path(source)} - {*_EXTRACTS}
    texts = endings - {*GIS_ENDINGS, *WORKBOOK_ENDINGS}
    if options.encoding and not texts and not endings & {*_WITH_TEXT}:
        yield "--encoding has no effect, because none of the files is text whose encoding could be in doubt."
    if options.decimal and not texts:
        yield "--decimal holds only for figures stored as text, and none of the tables is a text file."
    placed = any(layer.crs for layer in layers)
    if options.crs and not placed and not endings & {*GIS_ENDINGS}:
        yield "--crs has no effect, because no layer with coordinates is read."
    if options.swap_xy and not placed:
        yield "--swap-xy has no effect, because no points with coordinates are read."


def with_notes_on_options(study: Study, sources: Sources) -> Study:
    files = [getattr(sources, name) for name in (*TABLES, "avoid")]
    layers = [getattr(study, kind) for kind in ("customers", "sites") if sources.has(kind)]
    notes = list(idle_reading_options(sources.read_options(swap_xy=sources.swap_xy), files, layers))
    if sources.skip_bad_rows and not layers:
        notes.append("--skip-bad-rows has no effect, because no customers or sites are read from a table.")
    for layer in layers:
        own = (f"{layer.kind.removesuffix('s')}_{detail}" for detail in ("crs", "swap_xy"))
        idle = [name for name in own if sources.has(name) and not layer.crs]
        notes += [
            f"{flag(name)} has no effect, because the {layer.kind} have no coordinates." for name in idle
        ]
    if not sources.download:
        idle = [name for name in ("overpass", "download_deadline") if sources.has(name)]
        notes += [f"{flag(name)} has no effect without --download." for name in idle]
    others = {name: texts for name, texts in study.table_notes.items() if name != "options"}
    return replace(study, table_notes=others | ({"options": tuple(notes)} if notes else {}))
