"""GIS files, through GDAL."""

import json
import re
import shutil
import warnings
from pathlib import Path

import numpy as np
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from geo.errors import InputError
from geo.layers.dbase import dbase_encoding, shapefile_parts
from geo.layers.decoding import decode
from geo.layers.fields import as_cells, read_fields
from geo.layers.headers import Vocabulary, key
from geo.layers.kml import read_kml, telling_columns
from geo.layers.options import Question, ReadOptions
from geo.layers.sheets import choose_sheet, wants_lines, wants_points
from geo.layers.table import Table
from geo.write import scratch_folder

# GDAL goes by content, and some of its formats open other files or addresses: hold it to the ending.
_BINARY_OPENINGS = {
    ".gpkg": rb"SQLite format 3",
    ".shp": rb"\0\0\x27\x0a",
    ".dbf": rb"[\x02-\x05\x30-\x32\x83\x8b\xf5].[\0-\x0c]",
    ".fgb": rb"fgb",
}
_JSON = (".geojson", ".json")
_JSON_OPENING = r'\{.*"(features|coordinates|arcs)"'
_TEXT_OPENINGS = {
    ".geojson": _JSON_OPENING,
    ".json": _JSON_OPENING,
    ".kml": r"(<!--.*?-->\s*|<\?.*?\?>\s*)*+<(\w+:)?kml",
    ".gpx": r"(<!--.*?-->\s*|<\?.*?\?>\s*)*+<gpx",
}
_XML_DECLARATION = r"""\s*<\?xml[^>]*?(?:encoding=["']([\w-]+)[^>]*)?>\s*"""
_QUOTED_COORDINATES = re.compile(r'"coordinates"\s*:\s*\[[\s\[]*"[-\d.\s,"\[\]]*\]')
_QGIS_TABLES = ("layer_styles", "qgis_projects")
_GPX_POINTS = ("waypoints", "route_points", "track_points")


def read_gis(name: str, path: Path, ending: str, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    with scratch_folder() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL's remarks on a file; bad features are named by row later
        source, encoding, note = folder / f"layer{ending}", None, None
        try:
            if ending in _TEXT_OPENINGS:
                encoding, note = _copy_as_utf8(name, path, source, options.encoding)
            else:
                source = _checked(name, path, source)
            if ending == ".kml":
                table = read_kml(name, source, vocabulary, options.sheet)
            else:
                table = _read_layer(name, source, vocabulary, options)
        except (UnicodeError, LookupError) as error:
            raise Question(f"{name}: its text cannot be decoded. Choose its encoding.", "encoding") from error
        except (DataSourceError, DataLayerError) as error:
            reason = str(error).split(";")[0].replace(str(source), name)[:200]
            raise InputError(f"{name} cannot be read ({reason}). Export it again from its source.") from error
    table.encoding = table.encoding or encoding
    table.notes += [note] if note else []
    return table


def _copy_as_utf8(name: str, path: Path, copy: Path, encoding: str | None) -> tuple[str, str | None]:
    """Returns the file's own encoding, and a note on any guess."""
    data = path.read_bytes()
    declared = re.match(_XML_DECLARATION, data[:200].decode("latin-1"))
    if declared and declared[1] and not declared[1].lower().startswith("utf"):
        encoding = encoding or declared[1]
    text, encoding, note = decode(name, data, encoding)
    text = re.sub(f"^{_XML_DECLARATION}", "", text).strip()
    if not re.match(_TEXT_OPENINGS[copy.suffix], text, re.DOTALL):
        raise _damaged(name, copy.suffix)
    text = _QUOTED_COORDINATES.sub(lambda found: re.sub(r'"\s*(-?[\d.]+)\s*"', r"\1", found[0]), text)
    copy.write_bytes(text.encode())
    return encoding, note


def _checked(name: str, path: Path, copy: Path) -> Path:
    """The file or geodatabase itself, or its copy where GDAL would mistake the name."""
    ending = copy.suffix
    if ending == ".gdb":
        if not path.is_dir() or not any(path.glob("*.gdbtable")):
            raise _damaged(name, ending)
    else:
        with path.open("rb") as file:
            if not re.match(_BINARY_OPENINGS[ending], file.read(16), re.DOTALL):
                raise _damaged(name, ending)
    parts = shapefile_parts(path) if ending in (".shp", ".dbf") else {ending: path}
    for part in (".shx", ".dbf"):
        if ending == ".shp" and part not in parts:
            cure = "A Shapefile is several files: keep its .shp, .shx, .dbf and .prj together."
            raise InputError(f"{name} lacks its {part} file. {cure}")
    if ending == path.suffix and not re.search(r"[!;?#]", str(path.absolute())):  # pyogrio would see a URL
        return path.absolute()
    for part, original in parts.items():
        (shutil.copytree if ending == ".gdb" else shutil.copyfile)(original, copy.with_suffix(part))
    return copy


def _damaged(name: str, ending: str) -> InputError:
    return InputError(f"{name} is not a {ending} map layer, or is damaged. Export it again from its source.")


def _read_layer(name: str, source: Path, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    sheets, sheet = _choose_layer(name, source, vocabulary, options.sheet)
    encoding = note = None
    if source.suffix in (".shp", ".dbf"):
        encoding, note = dbase_encoding(name, source, options.encoding)
    if source.suffix in _JSON:
        fields = read_fields(source, DATE_AS_STRING="YES", ARRAY_AS_STRING="YES")
        _check_features(name, source.read_bytes(), len(fields.row_ids))
    else:
        fields = read_fields(source, sheet, encoding)
    columns = telling_columns(fields.columns) if source.suffix == ".gpx" else fields.columns
    title = _row_id_title(source, sheet, fields.row_ids, vocabulary)
    offered: tuple[str, ...] = ()
    if title and key(title) not in map(key, columns):
        columns = {title: as_cells(fields.row_ids), **columns}
        offered = (title,) if title == "fid" else ()  # every GeoPackage has one, and it is seldom meant
    table = fields._replace(columns=columns).table(name, encoding=encoding, offered=offered)
    table.notes += [note] if note else []
    return table.chosen_among(sheets, sheet, options.sheet)


def _row_id_title(source: Path, layer: str | None, row_ids: np.ndarray, vocabulary: Vocabulary) -> str:
    """What a GIS calls the numbers of the features, which GDAL takes out of the columns."""
    if source.suffix in _JSON:
        return "" if np.array_equal(row_ids, np.arange(len(row_ids))) else "id"
    if source.suffix not in (".gpkg", ".gdb"):
        return "FID" if "fid" in (key(header) for _, header in vocabulary.chosen) else ""
    title = pyogrio.read_info(source, layer=layer)["fid_column"]
    return title if wants_points(vocabulary) or key(title) not in ("fid", "objectid") else ""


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


def _choose_layer(
    name: str, source: Path, vocabulary: Vocabulary, wanted: str | None
) -> tuple[tuple[str, ...], str | None]:
    if source.suffix not in (".gpkg", ".gdb", ".gpx"):
        return (), None
    shapes = {layer: shape for layer, shape in pyogrio.list_layers(source) if layer not in _QGIS_TABLES}

    def fit(layer: str) -> int:
        facts = pyogrio.read_info(source, layer=layer, force_feature_count=True)
        is_line = "Line" in (shapes[layer] or "")
        if not facts["features"]:
            return -9
        if wants_lines(vocabulary):
            return 2 if is_line else int(shapes[layer] == "Unknown")
        if source.suffix == ".gpx":
            return -_GPX_POINTS.index(layer) if layer in _GPX_POINTS else -8
        if wants_points(vocabulary):
            return 0 if shapes[layer] is None or is_line else 1
        return (
            vocabulary.count(facts["fields"])
            if vocabulary.roles
            else int(shapes[layer] not in (None, "Point"))
        )

    return tuple(shapes), choose_sheet(name, list(shapes), wanted, vocabulary, fit)
