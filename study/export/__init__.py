"""A plan as files for a GIS, a spreadsheet or a driver. Importing this package loads no GIS library."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from geo.errors import InputError
from geo.progress import Progress, quietly
from geo.write import check_writable, refuse_overwriting

if TYPE_CHECKING:
    from study.outcome import Outcome
    from study.study import Study

FORMATS = (".gpkg", ".geojson", ".shp", ".kml", ".gpx", ".csv", ".xlsx")
_TABLES = (".csv", ".xlsx")


def export(outcome: Outcome, path: Path | str, crs: str | None = None, progress: Progress = quietly) -> None:
    """Write the format that the ending names, whole or not at all.

    `crs` replaces the input's coordinate system in the formats that allow a choice.
    """
    from study.export.formats import write

    check_export(outcome.study, path, crs)
    write(outcome, Path(path), crs, progress)


def check_export(study: Study, path: Path | str, crs: str | None = None) -> None:
    """Refuse an export that is bound to fail. It needs no plan, so it can be asked before solving."""
    from study.export.formats import check_crs, files_replaced

    path, ending = Path(path), Path(path).suffix.lower()
    check_ending(path, FORMATS)
    refuse_overwriting(files_replaced(path), study.input_files)
    for layer in study.layers():
        if not layer.has_coordinates and ending not in _TABLES:
            raise InputError(
                f"Cannot write {path}: the {layer.kind} have no coordinates. "
                "Write .xlsx, .csv or .json instead."
            )
        if crs:
            check_crs(layer, crs)


def check_ending(path: Path, endings: tuple[str, ...]) -> None:
    """Refuse a path that has none of these endings, or that cannot be written."""
    if path.suffix.lower() not in endings:
        choice = f"its ending picks the format. Use one of {', '.join(endings)}"
        raise InputError(
            f"Cannot write {path}: {choice if endings[1:] else f'end its name in {endings[0]}'}."
        )
    check_writable(path)
