"""GIS files, through GDAL."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from geo.errors import InputError
from geo.layers.decoding import decode
from geo.layers.headers import Vocabulary, key
from geo.layers.options import Question, ReadOptions
from geo.layers.sheets import choose_sheet
from geo.layers.table import Table, as_cell, distinct

# GDAL goes by content, and some of its formats open other files or addresses: hold it to the ending.
_OPENINGS = {
    ".gpkg": rb"SQLite format 3",
    ".shp": rb"\0\0\x27\x0a",
    ".fgb": rb"fgb",
    ".kml": rb"(?s).*?<(\w+:)?kml",
    ".gpx": rb"(?s).*?<gpx",
}
_KML_DISPLAY = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon", "snippet"}
_GPX_POINTS = ("waypoints", "route_points", "track_points")


def read_gis(name: str, path: Path, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    ending = path.suffix.lower()
    source, note = _source(name, path, options)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on a file; bad features are named by row later
            sheets, sheet = _choose_layer(name, source, ending, vocabulary, options)
            meta, columns, shapes = _read_layer(source, ending, sheet, options.encoding)
    except (UnicodeError, LookupError) as error:
        raise Question(f"{name}: its text cannot be decoded. Choose its encoding.", "encoding") from error
    except (DataSourceError, DataLayerError) as error:
        reason = str(error).split(";")[0].replace(str(path), path.name)[:200]
        raise InputError(f"{name} cannot be read ({reason}). Export it again from its source.") from error
    if ending in (".kml", ".gpx"):  # these formats have many fixed fields, mostly empty
        columns = {
            title: cells for title, cells in columns.items() if any(cells) and title not in _KML_DISPLAY
        }
        if not all(columns.get("id", [""])):  # a placemark's id is optional markup
            columns.pop("id", None)
    count = len(shapes) if shapes is not None else len(next(iter(columns.values()), []))
    rows = [(index + 1, [cells[index] for cells in columns.values()]) for index in range(count)]
    return Table(
        name,
        distinct(list(columns)),
        lambda: iter(rows),
        sheets=sheets,
        sheet=sheet,
        geometry=None if shapes is None else shapely.from_wkb(shapes, on_invalid="fix"),
        crs=meta["crs"],
        notes=[note] if note else [],
    )


def _source(name: str, path: Path, options: ReadOptions) -> tuple[Path | bytes, str | None]:
    ending = path.suffix.lower()
    if ending in (".geojson", ".json"):
        text, _, note = decode(name, path.read_bytes(), options.encoding)
        if not re.match(r"\s*\{", text) or not re.search(r'"(features|coordinates|arcs)"', text):
            raise InputError(f"{name} is not GeoJSON: it has no features. Export it as GeoJSON or CSV.")
        return text.strip().encode(), note
    with path.open("rb") as file:
        if not re.match(_OPENINGS[ending], file.read(4096)):
            raise InputError(
                f"{name} is not a {ending} file, or is damaged. Export it again from its source."
            )
    if ending == ".shp":
        for part in (".shx", ".dbf"):
            if not _has_part(path, part):
                cure = "A Shapefile is several files: keep its .shp, .shx, .dbf and .prj together."
                raise InputError(f"{name} lacks its {part} file. {cure}")
    return path, None


def _has_part(path: Path, ending: str) -> bool:
    return path.with_suffix(ending).exists() or path.with_suffix(ending.upper()).exists()


def _choose_layer(
    name: str, source: Path | bytes, ending: str, vocabulary: Vocabulary, options: ReadOptions
) -> tuple[tuple[str, ...], str | None]:
    if isinstance(source, bytes) or ending in (".shp", ".fgb"):
        return (), None
    shapes = {layer: shape for layer, shape in pyogrio.list_layers(source) if layer != "layer_styles"}

    def fit(layer: str) -> int:
        if not pyogrio.read_info(source, layer=layer, force_feature_count=True)["features"]:
            return -9
        if ending == ".gpx":
            return -_GPX_POINTS.index(layer) if layer in _GPX_POINTS else -8
        return 0 if shapes[layer] is None or "Line" in shapes[layer] else 1

    return tuple(shapes), choose_sheet(name, list(shapes), options.sheet, vocabulary, fit)


def _read_layer(
    source: Path | bytes, ending: str, layer: str | None, encoding: str | None
) -> tuple[dict[str, Any], dict[str, list[str]], Any]:
    def read(**more: Any) -> Any:
        return pyogrio.raw.read(
            source, layer=layer, force_2d=True, return_fids=True, datetime_as_string=True, **more
        )

    if isinstance(source, bytes):
        meta, fids, shapes, fields = read(DATE_AS_STRING="YES", ARRAY_AS_STRING="YES")
    elif ending == ".shp" and not encoding and not _has_part(source, ".cpg"):
        try:
            meta, fids, shapes, fields = read(encoding="ISO-8859-1")
            fields = [_as_utf8(values) for values in fields]
        except UnicodeError:
            meta, fids, shapes, fields = read()
    else:
        meta, fids, shapes, fields = read(encoding=encoding if ending == ".shp" else None)
    columns = {
        title: _cells(values, kind)
        for title, values, kind in zip(meta["fields"], fields, meta["dtypes"], strict=True)
    }
    # GDAL takes a whole-number id out of the columns to number the features with.
    if isinstance(source, bytes):
        title = "" if np.array_equal(fids, np.arange(len(fids))) else "id"
    else:
        title = pyogrio.read_info(source, layer=layer)["fid_column"] if ending == ".gpkg" else ""
    if title not in ("", "fid") and key(title) not in map(key, columns):
        columns = {title: _cells(fids, "int64"), **columns}
    return meta, columns, shapes


def _as_utf8(values: np.ndarray) -> np.ndarray:
    """A Shapefile that names no encoding is UTF-8 if it can be read as such."""
    if values.dtype != object:
        return values
    return np.array([v.encode("latin-1").decode() if isinstance(v, str) else v for v in values], dtype=object)


def _cells(values: np.ndarray, kind: str) -> list[str]:
    if values.dtype == np.float32 and kind != "bool":
        values = values.astype(str).astype(float)  # 0.1, not 0.10000000149
    plain = (value.tolist() if isinstance(value, np.ndarray) else value for value in values.tolist())
    return [as_cell(bool(value) if kind == "bool" and value == value else value) for value in plain]
