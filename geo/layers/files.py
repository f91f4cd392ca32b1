"""Opening any supported file as a Table."""

import tempfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from geo.errors import InputError
from geo.layers.delimited import read_delimited
from geo.layers.headers import Vocabulary
from geo.layers.options import GIS_ENDINGS, LAYER_ENDINGS, TABLE_ENDINGS, ReadOptions
from geo.layers.sheets import choose_sheet
from geo.layers.table import Table

MAX_BYTES = 1_000_000_000  # of a file, or of what an archive unpacks to
_ARCHIVES = (".zip", ".kmz")
_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
_OTHER_GIS = (".gdb", ".gml", ".mif", ".dxf", ".dwg", ".sqlite", ".parquet", ".qgz", ".qgs", ".lyrx", ".aprx")
_CONVERT = "Open it in your GIS and export the layer as a GeoPackage."
_WORKBOOK_OPENINGS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_table(path: Path | str, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    path = Path(path)
    if options.decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark is '.' or ',', not {options.decimal!r}.")
    try:
        table = _open(path.name, path, vocabulary, options)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    table.decimal = options.decimal
    if len(table.sheets) > 1 and not options.sheet:
        table.note(f"Of the file's {len(table.sheets)} sheets or layers, {table.sheet!r} was read.")
    return table


def _open(name: str, path: Path, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    if path.suffix.lower() in _OTHER_GIS or (
        path.suffix.lower() == ".tab" and path.with_suffix(".map").exists()
    ):
        raise InputError(f"{name} is in a format that is not read. {_CONVERT}")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Choose a file in it.")
    _check_size(name, path.stat().st_size)
    ending = path.suffix.lower()
    if ending in _SHAPEFILE_PARTS:
        raise InputError(f"{name} is one part of a Shapefile. Choose {path.stem}.shp instead.")
    if ending in _ARCHIVES:
        return _open_archive(name, path, vocabulary, options)
    if ending in GIS_ENDINGS:
        from geo.layers.gis import read_gis  # brings in GDAL and GeoPandas

        return read_gis(name, path, vocabulary, options)
    # By content, as programs often give a workbook the ending .csv, or text the ending .xls.
    data = path.read_bytes()
    if not data.startswith(_WORKBOOK_OPENINGS):
        return read_delimited(name, data, vocabulary, options)
    from geo.layers.workbooks import read_workbook

    if zipfile.is_zipfile(path):
        with _archive(name, path) as archive:
            _check_size(name, sum(member.file_size for member in archive.infolist()))
    return read_workbook(name, data, vocabulary, options)


def _open_archive(name: str, path: Path, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    with _archive(name, path) as archive, tempfile.TemporaryDirectory() as folder:
        files = [m for m in archive.namelist() if not PurePosixPath(m).name.startswith(".")]
        members = [m for m in files if _ending(m) in LAYER_ENDINGS and _ending(m) not in _ARCHIVES]
        if not members:
            raise InputError(f"{name} holds no table or layer that can be read. {_CONVERT}")
        # Notes and licences often lie beside the layer itself.
        members = [member for member in members if _ending(member) not in TABLE_ENDINGS] or members
        sheets = {str(PurePosixPath(m).with_suffix("")): m for m in members}
        sheets = sheets if len(sheets) == len(members) else {member: member for member in members}
        several = len(sheets) != 1
        sheet = choose_sheet(name, list(sheets), options.sheet if several else None, vocabulary, lambda _: 0)
        member = PurePosixPath(sheets[sheet])
        parts = [file for file in files if file.lower().startswith(f"{member.with_suffix('')}.".lower())]
        _check_size(name, sum(archive.getinfo(part).file_size for part in parts))
        try:
            for part in parts:
                # Under names of our own, so that nothing in the archive decides where it lands.
                if _ending(part) in (_ending(member.name), *_SHAPEFILE_PARTS):
                    Path(folder, f"layer{_ending(part)}").write_bytes(archive.read(part))
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
            raise InputError(
                f"{name} cannot be unpacked ({error}). Unpack it yourself and choose the layer."
            ) from error
        inner = ReadOptions(encoding=options.encoding, sheet=None if several else options.sheet)
        table = _open(name, Path(folder, f"layer{_ending(member.name)}"), vocabulary, inner)
    if several:
        table.sheets, table.sheet = tuple(sheets), sheet
    return table


def _archive(name: str, path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(path)
    except zipfile.BadZipFile:
        raise InputError(f"{name} is not a whole zip archive. Copy or download it again.") from None


def _ending(member: str) -> str:
    return PurePosixPath(member).suffix.lower()


def _check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{name} holds {size / 1e6:,.0f} MB, above the limit of {MAX_BYTES / 1e6:,.0f} MB. "
            "Cut it to the study area first."
        )
