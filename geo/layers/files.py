"""Opening any supported file as a Table."""

import re
import zipfile
from pathlib import Path

from geo.errors import InputError
from geo.layers.archives import ARCHIVES, layers_in, open_archive, unpack
from geo.layers.dbase import PARTS, shapefile_parts
from geo.layers.delimited import read_delimited
from geo.layers.headers import Vocabulary
from geo.layers.options import GIS_ENDINGS, LAYER_ENDINGS, ReadOptions
from geo.layers.sheets import choose_sheet
from geo.layers.table import Table
from geo.write import scratch_folder

MAX_BYTES = 1_000_000_000  # of a file, or of what an archive unpacks to
_OTHER_GIS = (".gml", ".mif", ".dxf", ".dwg", ".sqlite", ".qgz", ".qgs", ".lyrx", ".aprx")
_CONVERT = "Open it in your GIS and export the layer as a GeoPackage."
# Programs often give a workbook or a download the ending .csv, or text the ending .xls.
_OPENINGS = {
    ".xlsx": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    ".parquet": rb"PAR1\x15",
    ".gpkg": rb"SQLite format 3",
    ".geojson": rb'(\xef\xbb\xbf)?\s*\{\s*".*"(features|coordinates)"',
    ".kml": rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<kml",
    ".gpx": rb"(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<gpx",
}


def read_table(path: Path | str, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    path = Path(path)
    if options.decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark is '.' or ',', not {options.decimal!r}.")
    try:
        table = _open((geodatabase(path) or path).name, path, vocabulary, options)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    table.decimal = options.decimal
    if options.sheet and not table.sheets:
        table.note(f"{table.name} has no sheets or layers to choose from, so {options.sheet!r} was not used.")
    return table


def geodatabase(path: Path) -> Path | None:
    """The folder of a File Geodatabase, given that or one of its files: a file dialog picks no folders."""
    if path.is_dir():
        return path if path.suffix.lower() == ".gdb" else None
    is_part = path.parent.suffix.lower() == ".gdb" and path.suffix.lower() not in LAYER_ENDINGS
    return path.parent if path.exists() and (is_part or path.suffix.lower() == ".gdbtable") else None


def _open(name: str, path: Path, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    folder = geodatabase(path)
    path, ending = (folder, ".gdb") if folder else (path, _format(name, path))
    if ending in ARCHIVES:
        return _open_archive(name, path, vocabulary, options)
    if ending in (".parquet", ".geoparquet"):
        from geo.layers.parquet import read_parquet

        return read_parquet(name, path.read_bytes())
    if ending in (*GIS_ENDINGS, ".dbf"):
        from geo.layers.gis import read_gis  # brings in GDAL and GeoPandas

        return read_gis(name, path, ending, vocabulary, options)
    if ending != ".xlsx":
        return read_delimited(name, path.read_bytes(), vocabulary, options)
    from geo.layers.workbooks import read_workbook

    if zipfile.is_zipfile(path):
        with open_archive(name, path) as archive:
            _check_size(name, sum(member.file_size for member in archive.infolist()))
    return read_workbook(name, path.read_bytes(), vocabulary, options)


def _format(name: str, path: Path) -> str:
    """The ending that says how to read the file: .xlsx for any workbook, and .csv for any text."""
    ending = path.suffix.lower()
    if ending in _OTHER_GIS or (ending == ".tab" and path.with_suffix(".map").exists()):
        raise InputError(f"{name} is in a format that is not read. {_CONVERT}")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Choose a file in it.")
    _check_size(name, path.stat().st_size)
    if ending in PARTS[1:] and (ending != ".dbf" or ".shp" in shapefile_parts(path)):
        raise InputError(f"{name} is one part of a Shapefile. Choose {path.stem}.shp instead.")
    if ending in (*GIS_ENDINGS, ".dbf"):
        return ending
    with path.open("rb") as file:
        opening = file.read(10_000)
    return next((kind for kind, sign in _OPENINGS.items() if re.match(sign, opening, re.DOTALL)), ".csv")


def _open_archive(name: str, path: Path, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    with open_archive(name, path) as archive, scratch_folder() as folder:
        if not (layers := layers_in(archive)):
            raise InputError(f"{name} holds no table or layer that can be read. {_CONVERT}")
        several = len(layers) != 1
        sheet = choose_sheet(name, list(layers), options.sheet if several else None, vocabulary, lambda _: 0)
        _check_size(name, sum(archive.getinfo(part).file_size for part in layers[sheet]))
        inner = ReadOptions(encoding=options.encoding, sheet=None if several else options.sheet)
        table = _open(name, unpack(name, archive, layers[sheet], folder), vocabulary, inner)
    return table.chosen_among(list(layers), sheet, options.sheet) if several else table


def _check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name} holds {size / 1e6:,.0f} MB, above the limit of {MAX_BYTES / 1e6:,.0f} MB. "
            "Cut it to the study area first."
        )
