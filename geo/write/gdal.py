"""GeoPackages and Shapefiles, through GDAL, each layer with its style."""

import errno
import re
import shutil
import sqlite3
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from geo.errors import InputError
from geo.progress import Progress, quietly
from geo.write.features import Features, unused_name
from geo.write.files import atomic, check_writable
from geo.write.folders import scratch_folder
from geo.write.qgis import qml
from geo.write.qgis_project import add_project

_FIELD_BYTES = 10
_SHORT_NAMES = {"service_time": "service_s", "probability": "prob", "radius_measure": "radius_is"}
_FULL_DISK = re.compile("disk is full|No space left|not enough space|quota", re.IGNORECASE)
_LEAST_ROOM = 1_000_000  # bytes
_WIDEST_FIGURE = 1e22  # a larger one would lose its last digits before the point
_SHAPEFILE_LIMITS = "Value .* (has been truncated|not successfully written)|Creating a 256th field"
_INDEX_ENDINGS = (".qix", ".sbn", ".sbx")  # what a GIS leaves beside a Shapefile


def write_geopackage(
    path: Path, layers: Sequence[Features], credit: str = "", progress: Progress = quietly
) -> None:
    journal = path.with_name(f"{path.name}-wal")
    if journal.is_file() and journal.stat().st_size:  # SQLite would play it back into the new file
        raise InputError(
            f"Cannot write {path}: a program is editing it. Close it there, or use another name."
        )
    with _workshop(path) as folder:
        package, styles = folder / "layers.gpkg", []
        for done, layer in enumerate(layers):
            progress(f"Writing {path.name}", done / len(layers))
            row_number, shape = (unused_name(name, layer.frame.columns, "_") for name in ("fid", "geom"))
            options = {"FID": row_number, "GEOMETRY_NAME": shape, "DESCRIPTION": credit}
            # Older programs warn about anything newer than version 1.2, of which nothing is needed.
            _write(package, layer, layer.frame, layer_options=options, dataset_options={"VERSION": "1.2"})
            styles.append(_style_row(layer, shape, credit))
        pyogrio.write_dataframe(pd.DataFrame(styles), package, "layer_styles", layer_options={"FID": "id"})
        add_project(package, path.resolve().name, layers, credit)
        with atomic(path) as draft:
            shutil.copyfile(package, draft)


def write_shapefiles(
    path: Path, layers: Sequence[Features], credit: str = "", progress: Progress = quietly
) -> None:
    """A Shapefile holds one layer, so the first goes to `path` and the others beside it."""
    paths = shapefile_paths(path, [layer.name for layer in layers])
    with _workshop(path) as folder:
        for done, (layer, target) in enumerate(zip(layers, paths, strict=True)):
            progress(f"Writing {target.name}", done / len(layers))
            _write(folder / f"{layer.name}.shp", layer, _for_dbase(layer.frame), encoding="UTF-8")
            (folder / f"{layer.name}.qml").write_text(qml(layer.style, credit), encoding="utf-8")
        with atomic(path) as draft:
            for layer, target in zip(layers, paths, strict=True):
                for part in folder.glob(f"{layer.name}.*"):
                    name = target.name if part.suffix == ".shp" else target.stem + part.suffix
                    shutil.copyfile(part, draft.with_name(name))
    for index in (target.with_suffix(ending) for target in paths for ending in _INDEX_ENDINGS):
        index.unlink(missing_ok=True)  # of the old features: it would hide the new ones


def shapefile_paths(path: Path, names: Sequence[str]) -> list[Path]:
    return [path, *(path.with_name(f"{path.stem}_{name}.shp") for name in names[1:])]


def short_names(names: Iterable[str]) -> list[str]:
    """Field names of ten bytes at most, no two alike."""
    shortened: list[str] = []
    for name in names:
        whole, number = re.sub(r"\W+", "_", _SHORT_NAMES.get(name, name)).strip("_") or "field", 1
        short = _cut(whole, _FIELD_BYTES)
        while short.casefold() in map(str.casefold, shortened):
            number += 1
            short = f"{_cut(whole, _FIELD_BYTES - 1 - len(str(number)))}_{number}"
        shortened.append(short)
    return shortened


def _cut(text: str, size: int) -> str:
    return text.encode()[:size].decode(errors="ignore")


def _for_dbase(frame: Any) -> Any:
    """Short names, text for huge figures, and 0 or 1 for true and false, which older programs misread."""
    frame = frame.astype({name: "Int32" for name, kind in frame.dtypes.items() if kind.kind == "b"})
    figures = frame.select_dtypes(float)
    frame = frame.astype(dict.fromkeys(figures.columns[figures.abs().max() >= _WIDEST_FIGURE], "string"))
    names = ["geometry", *frame.columns.drop("geometry")]  # first, so that no other is shortened to it
    return frame.rename(columns=dict(zip(names, short_names(names), strict=True)))


@contextmanager
def _workshop(path: Path) -> Iterator[Path]:
    """A local folder to write in. GDAL takes some file names for addresses, and SQLite needs file locks."""
    check_writable(path)
    with scratch_folder() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", _SHAPEFILE_LIMITS)
        try:
            yield folder
        except (DataSourceError, DataLayerError, sqlite3.Error) as error:
            if _FULL_DISK.search(str(error)) or shutil.disk_usage(folder).free < _LEAST_ROOM:
                raise OSError(errno.ENOSPC, str(error)) from error
            reason = re.sub(r"sqlite3_exec\(.*\) failed: ", "", str(error), flags=re.DOTALL)[-200:]
            cure = "Choose another format, such as .geojson."
            raise InputError(f"Cannot write {path}: {reason}. {cure}") from error


def _write(path: Path, layer: Features, frame: Any, **options: Any) -> None:
    several = layer.shape.startswith("Multi")
    pyogrio.write_dataframe(
        frame, path, layer.name, geometry_type=layer.shape, promote_to_multi=several, **options
    )


def _style_row(layer: Features, geometry_column: str, credit: str) -> dict[str, object]:
    return {
        "f_table_catalog": "",
        "f_table_schema": "",  # QGIS passes over a style whose schema is NULL
        "f_table_name": layer.name,
        "f_geometry_column": geometry_column,
        "styleName": layer.name,
        "styleQML": qml(layer.style, credit),
        "styleSLD": "",
        "useAsDefault": True,
        "description": "",
        "owner": "",
        "ui": "",
        "update_time": pd.Timestamp.now("UTC").floor("s"),
    }
