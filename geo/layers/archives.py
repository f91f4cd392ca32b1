"""Taking one layer out of a zip archive."""

import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from geo.errors import InputError
from geo.layers.dbase import PARTS
from geo.layers.options import LAYER_ENDINGS, TABLE_ENDINGS

ARCHIVES = (".zip", ".kmz")


def open_archive(name: str, path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(path)
    except zipfile.BadZipFile:
        raise InputError(f"{name} is not a whole zip archive. Copy or download it again.") from None


def layers_in(archive: zipfile.ZipFile) -> dict[str, dict[str, str]]:
    """For each layer's title, its members and where to unpack them. The first is the one to open.

    They get names of our own, so that nothing in the archive decides where they land.
    """
    files = [file for file in archive.namelist() if file[-1:] not in "/\\" and _path(file).name[:1] != "."]
    layers = {}
    for file in files:
        path, ending = _path(file), _ending(file)
        if ending == ".gdbtable" and str(path.parent) not in layers:
            parts = [file, *(part for part in files if _path(part).parent == path.parent)]
            plain = [part for part in parts if re.fullmatch(r"\w[\w.]*", _path(part).name)]
            layers[str(path.parent)] = {part: f"layer.gdb/{_path(part).name.lower()}" for part in plain}
        elif ending in LAYER_ENDINGS and ending not in (*ARCHIVES, ".gdb", ".gdbtable", ".dbf"):
            beside = [f for f in files if ending == ".shp" and _stem(f).lower() == _stem(file).lower()]
            parts = [file, *(part for part in beside if _ending(part) in PARTS)]
            layers[file] = {part: f"layer{_ending(part)}" for part in parts}
    # Notes and licences often lie beside the layer itself.
    layers = {file: parts for file, parts in layers.items() if _ending(file) not in TABLE_ENDINGS} or layers
    titled = {_stem(file): parts for file, parts in layers.items()}
    return titled if len(titled) == len(layers) else layers


def unpack(name: str, archive: zipfile.ZipFile, parts: dict[str, str], folder: Path) -> Path:
    """Unpack one of `layers_in`, and return the file to open."""
    try:
        for member, target in parts.items():
            (folder / target).parent.mkdir(exist_ok=True)
            (folder / target).write_bytes(archive.read(member))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(
            f"{name} cannot be unpacked ({error}). Unpack it yourself and choose the layer."
        ) from error
    return folder / next(iter(parts.values()))


def _path(member: str) -> PurePosixPath:
    return PurePosixPath(member.replace("\\", "/"))


def _ending(member: str) -> str:
    return _path(member).suffix.lower()


def _stem(member: str) -> str:
    return member.removesuffix(_path(member).suffix)
