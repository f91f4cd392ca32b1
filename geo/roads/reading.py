"""Roads from any supported file."""

import gzip
import hashlib
import math
import zlib
from dataclasses import replace
from pathlib import Path
from xml.parsers.expat import ExpatError

import numpy as np

from geo.errors import InputError
from geo.layers.files import geodatabase
from geo.layers.options import GIS_ENDINGS, ReadOptions
from geo.progress import Progress, quietly
from geo.roads import limits
from geo.roads.earth import degree_size
from geo.roads.kinds import Bounds
from geo.roads.packing import remembered
from geo.roads.roads import Roads
from geo.roads.source_file import SourceFile

LARGE_BYTES = 16_000_000  # of a packed extract; a smaller one is read whole
LEAST_MARGIN = 3000  # metres
_XML_BULK = 12  # plain XML is about this many times larger
_AREA_STEP = 0.02  # degrees; a rounded area stays the same, and cached, when the layers change a little
_DAMAGE = (
    ValueError,
    LookupError,
    TypeError,
    OverflowError,
    EOFError,
    ExpatError,
    zlib.error,
    gzip.BadGzipFile,
)


def read_roads(
    path: Path | str,
    *,
    around: Bounds | None = None,
    options: ReadOptions | None = None,
    progress: Progress = quietly,
) -> Roads:
    """Read an OpenStreetMap extract or Overpass reply, OSMnx's GraphML, or a layer of lines.

    A large extract is cut to the bounds `around`, with a margin for detours. `options` are for line layers.
    """
    path, options = Path(path), options or ReadOptions()
    try:
        if path.is_dir() and not geodatabase(path):
            raise InputError(f"{path} is a folder. Choose a file of roads in it.")
        roads = _read(SourceFile(path, progress), around, options)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{path.name} is damaged or cut short ({error}). Download or export it again."
        ) from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    return replace(roads, source=str((geodatabase(path) or path).resolve()))


def is_line_layer(path: Path) -> bool:
    """By its content, where the ending could also be that of an Overpass reply."""
    try:
        has_ending = path.suffix.lower() in GIS_ENDINGS
        return bool(geodatabase(path)) or (has_ending and SourceFile(path, quietly).format is None)
    except (OSError, *_DAMAGE):
        return False  # reading it will say what is wrong


def study_area(around: Bounds) -> Bounds:
    """The bounds with a margin of a quarter of their width, and at least LEAST_MARGIN."""
    low, high = np.array(around[:2]), np.array(around[2:])
    degree = degree_size((low[1] + high[1]) / 2)
    margin = max(LEAST_MARGIN, ((high - low) * degree).max() / 4) / degree
    west, south = (round(math.floor(side / _AREA_STEP) * _AREA_STEP, 6) for side in low - margin)
    east, north = (round(math.ceil(side / _AREA_STEP) * _AREA_STEP, 6) for side in high + margin)
    return west, south, east, north


def _read(file: SourceFile, around: Bounds | None, options: ReadOptions) -> Roads:
    if not geodatabase(file.path) and not file.size:
        raise InputError(f"{file.name} is empty. Download or export it again.")
    if is_line_layer(file.path):
        from geo.roads.lines import read_lines

        return read_lines(file.path, options, file.progress)
    if file.format is None:
        raise InputError(
            f"{file.name} holds no roads that Depotwise can read. Give an OpenStreetMap extract "
            "(.osm.pbf or .osm), OSMnx's .graphml, or a layer of lines (.gpkg, .shp or .geojson)."
        )
    if any(options.columns.values()) or options.sheet or options.codes:
        raise InputError(
            f"{file.name} is not a layer of lines, so it has no columns, codes or layers to choose."
        )
    file.check_size()
    large = file.size > LARGE_BYTES * (1 if file.format == "pbf" or file.packed else _XML_BULK)
    area = study_area(around) if around and large and file.format != "graphml" else None
    if area is None and file.format == "pbf" and file.size > limits.MAX_UNCUT_PBF_BYTES:
        raise InputError(
            f"{file.name} is too large to read whole. Load the customers first, so that only the roads "
            f"around them are read. Or: {limits.CUT_IT}"
        )
    key = f"roads {_content_digest(file)} {area}"
    return Roads.from_values(remembered(key, lambda: _parse(file, area).to_values()))


def _parse(file: SourceFile, area: Bounds | None) -> Roads:
    if file.format == "graphml":
        from geo.roads.graphml import read_graphml

        return read_graphml(file)
    from geo.roads.osm import read_osm

    return read_osm(file, area)


def _content_digest(file: SourceFile) -> str:
    digest = hashlib.sha256()
    with file.path.open("rb") as stream:
        while chunk := stream.read(1 << 24):
            digest.update(chunk)
            file.progress(f"Opening {file.name}", stream.tell() / file.size)
    return digest.hexdigest()
