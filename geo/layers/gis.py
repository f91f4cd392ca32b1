"""GIS files, through GDAL."""

import json
import re
import shutil
import tempfile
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
_BINARY_OPENINGS = {".gpkg": b"SQLite format 3", ".shp": b"\0\0\x27\x0a", ".fgb": b"fgb"}
_JSON_OPENING = r'\{.*"(features|coordinates|arcs)"'
_TEXT_OPENINGS = {
    ".geojson": _JSON_OPENING,
    ".json": _JSON_OPENING,
    ".kml": r"(<!--.*?-->\s*|<\?.*?\?>\s*)*+<(\w+:)?kml",
    ".gpx": r"(<!--.*?-->\s*|<\?.*?\?>\s*)*+<gpx",
}
_XML_DECLARATION = r"""\s*<\?xml[^>]*?(?:encoding=["']([\w-]+)[^>]*)?>\s*"""
_QUOTED_COORDINATES = re.compile(r'"coordinates"\s*:\s*\[[\s\[]*"[-\d.\s,"\[\]]*\]')
_KML_DISPLAY = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon", "snippet"}
_KML_GENERATED_ID = re.compile(r"|ID_\d+|kml_\d+|\D.*\.\d+|[0-9A-F]{20}")
_QGIS_TABLES = ("layer_styles", "qgis_projects")
_GPX_POINTS = ("waypoints", "route_points", "track_points")


def read_gis(name: str, path: Path, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL's remarks on a file; bad features are named by row later
        source, note = _for_gdal(name, path, options.encoding, Path(folder))
        encoding = None
        try:
            sheets, sheet = _choose_layer(name, source, vocabulary, options.sheet)
            if source.suffix == ".shp":
                encoding, note = _dbase_encoding(name, _shapefile_parts(source), options.encoding)
            crs, columns, shapes = _read_layer(source, sheet, encoding)
        except (UnicodeError, LookupError) as error:
            raise Question(f"{name}: its text cannot be decoded. Choose its encoding.", "encoding") from error
        except (DataSourceError, DataLayerError) as error:
            reason = str(error).split(";")[0].replace(str(source), name)[:200]
            raise InputError(f"{name} cannot be read ({reason}). Export it again from its source.") from error
        if source.suffix in (".geojson", ".json") and shapes is not None:
            _check_features(name, source.read_bytes(), len(shapes))
    if source.suffix in (".kml", ".gpx"):
        columns = _telling_columns(columns)
    count = len(shapes) if shapes is not None else len(next(iter(columns.values()), []))
    rows = [(index + 1, [cells[index] for cells in columns.values()]) for index in range(count)]
    return Table(
        name,
        distinct(list(columns)),
        lambda: iter(rows),
        sheets=sheets,
        sheet=sheet,
        geometry=None if shapes is None else shapely.from_wkb(shapes, on_invalid="fix"),
        crs=crs,
        notes=[note] if note else [],
    )


def _for_gdal(name: str, path: Path, encoding: str | None, scratch: Path) -> tuple[Path, str | None]:
    """The file, checked, or a copy in UTF-8 under a plain name, and any note on its text."""
    ending, note = path.suffix.lower(), None
    copy = scratch / f"layer{ending}"
    damaged = InputError(
        f"{name} is not a {ending} map layer, or is damaged. Export it again from its source."
    )
    if ending in _TEXT_OPENINGS:
        data = path.read_bytes()
        declared = re.match(_XML_DECLARATION, data[:200].decode("latin-1"))
        if declared and declared[1] and not declared[1].lower().startswith("utf"):
            encoding = encoding or declared[1]
        text, _, note = decode(name, data, encoding)
        text = re.sub(f"^{_XML_DECLARATION}", "", text).strip()
        if not re.match(_TEXT_OPENINGS[ending], text, re.DOTALL):
            raise damaged
        text = _QUOTED_COORDINATES.sub(lambda found: re.sub(r'"\s*(-?[\d.]+)\s*"', r"\1", found[0]), text)
        copy.write_bytes(text.encode())
        return copy, note
    with path.open("rb") as file:
        if not file.read(16).startswith(_BINARY_OPENINGS[ending]):
            raise damaged
    parts = _shapefile_parts(path) if ending == ".shp" else {ending: path}
    for part in (".shx", ".dbf"):
        if ending == ".shp" and part not in parts:
            cure = "A Shapefile is several files: keep its .shp, .shx, .dbf and .prj together."
            raise InputError(f"{name} lacks its {part} file. {cure}")
    if ending == path.suffix and not re.search(r"[!;?#]", str(path.absolute())):  # pyogrio would see a URL
        return path.absolute(), note
    for part, original in parts.items():
        shutil.copyfile(original, copy.with_suffix(part))
    return copy, note


def _check_features(name: str, data: bytes, count: int) -> None:
    """GDAL passes over a GeoJSON feature of the wrong type without a word."""
    if data.count(b'"geometry"') <= count:
        return
    try:  # each feature shrinks to its type as it is parsed
        types = json.loads(
            data, object_hook=lambda part: part.get("features") or part.get("type"), strict=False
        )
    except ValueError:
        return
    if isinstance(types, list) and len(types) > count:
        number = next((number for number, kind in enumerate(types, 1) if kind != "Feature"), count + 1)
        raise InputError(
            f'{name}, feature {number}: it lacks "type": "Feature". Correct it, or export it again.'
        )


def _shapefile_parts(path: Path) -> dict[str, Path]:
    """The files that make up a Shapefile, by their ending in lower case."""
    endings = (".shp", ".shx", ".dbf", ".prj", ".cpg")
    spellings = (
        (ending, path.with_suffix(case(ending))) for case in (str.upper, str.lower) for ending in endings
    )
    return {ending: part for ending, part in spellings if part.exists()}


def _choose_layer(
    name: str, source: Path, vocabulary: Vocabulary, wanted: str | None
) -> tuple[tuple[str, ...], str | None]:
    if source.suffix not in (".gpkg", ".kml", ".gpx"):
        return (), None
    shapes = {layer: shape for layer, shape in pyogrio.list_layers(source) if layer not in _QGIS_TABLES}

    def fit(layer: str) -> int:
        if not pyogrio.read_info(source, layer=layer, force_feature_count=True)["features"]:
            return -9
        if source.suffix == ".gpx":
            return -_GPX_POINTS.index(layer) if layer in _GPX_POINTS else -8
        return 0 if shapes[layer] is None or "Line" in shapes[layer] else 1

    return tuple(shapes), choose_sheet(name, list(shapes), wanted, vocabulary, fit)


def _dbase_encoding(name: str, parts: dict[str, Path], chosen: str | None) -> tuple[str | None, str | None]:
    """The encoding of a Shapefile's table, or None where the file states it, and a note on any guess."""
    if chosen or ".cpg" in parts:
        return chosen, None
    data = parts[".dbf"].read_bytes()
    records = int.from_bytes(data[8:10], "little")
    titles = [data[start : start + 11].partition(b"\0")[0] for start in range(32, records - 1, 32)]
    _, encoding, note = decode(name, b" ".join([*titles, data[records:].replace(b"\0", b" ")]), None)
    names_a_code_page = data[29:30] not in (b"\0", b"\x57")  # the second means "the computer's own"
    return (None, None) if note and names_a_code_page else (encoding, note)


def _read_layer(
    source: Path, layer: str | None, encoding: str | None
) -> tuple[str | None, dict[str, list[str]], Any]:
    """The layer's coordinate system, its cells by column, and its shapes as WKB."""
    is_json = source.suffix in (".geojson", ".json")
    options: dict[str, Any] = {"DATE_AS_STRING": "YES", "ARRAY_AS_STRING": "YES"} if is_json else {}
    if encoding:  # GDAL hands over the bytes as they are, since it knows code pages by other names
        options["encoding"] = "ISO-8859-1"
    meta, fids, shapes, fields = pyogrio.raw.read(
        source, layer=layer, force_2d=True, return_fids=True, datetime_as_string=True, **options
    )
    titles = _recoded(meta["fields"], encoding)
    fields = [_recoded(values, encoding) for values in fields]
    columns = dict(zip(titles, map(_cells, fields, meta["dtypes"]), strict=True))
    # GDAL takes a whole-number id out of the columns, to number the features with.
    title = pyogrio.read_info(source, layer=layer)["fid_column"] if source.suffix == ".gpkg" else ""
    if is_json and not np.array_equal(fids, np.arange(len(fids))):
        title = "id"
    if title not in ("", "fid") and key(title) not in map(key, columns):
        columns = {title: _cells(fids, "int64"), **columns}
    return meta["crs"], columns, shapes


def _recoded(values: np.ndarray, encoding: str | None) -> np.ndarray:
    if not encoding or values.dtype != object:
        return values
    texts = [v.encode("latin-1").decode(encoding, "replace") if isinstance(v, str) else v for v in values]
    return np.array(texts, dtype=object)


def _telling_columns(columns: dict[str, list[str]]) -> dict[str, list[str]]:
    """KML and GPX have many fixed fields, mostly empty or about the display."""
    columns = {title: cells for title, cells in columns.items() if any(cells) and title not in _KML_DISPLAY}
    if "id2" in columns:  # what GDAL calls the user's id, as each placemark has one too
        columns["id"] = columns.pop("id2")
    elif any(map(_KML_GENERATED_ID.fullmatch, columns.get("id", ()))):
        del columns["id"]
    return columns


def _cells(values: np.ndarray, kind: str) -> list[str]:
    if values.dtype == np.float32 and kind != "bool":
        values = values.astype(str).astype(float)  # 0.1, not 0.10000000149
    plain = (value.tolist() if isinstance(value, np.ndarray) else value for value in values.tolist())
    return [as_cell(bool(value) if kind == "bool" and value == value else value) for value in plain]
