"""Customers or sites from a file or a data frame. No row is dropped unless the user has allowed it."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from geo.errors import InputError
from geo.layers import Kind, Layer, ReadOptions, read_customers, read_sites
from study.wording import skipped_lines

_MOST_ROWS_NAMED = 10


def read_points(source: Any, kind: Kind, options: ReadOptions, skip_bad_rows: bool) -> Layer:
    """`source` is a path, a DataFrame or a GeoDataFrame."""
    read = read_customers if kind == "customers" else read_sites
    if isinstance(source, str | os.PathLike):
        layer = read(Path(source), options)
    else:
        # Through a file, so that a frame meets every check that a file does.
        with tempfile.TemporaryDirectory() as folder:
            layer = replace(read(_saved(source, kind, Path(folder)), options), source="")
    if layer.skipped and not skip_bad_rows:
        raise InputError(_refusal(layer))
    return layer


def _saved(frame: Any, kind: Kind, folder: Path) -> Path:
    if not hasattr(frame, "to_csv"):
        raise InputError(
            f"Give the {kind} as a path, a DataFrame or a GeoDataFrame, not as a {type(frame).__name__}."
        )
    named_index = frame.index.name is not None and frame.index.name not in frame.columns
    if getattr(frame, "active_geometry_name", None):
        frame.to_file(path := folder / f"{kind}.gpkg", index=named_index)
    else:
        frame.to_csv(path := folder / f"{kind}.csv", index=named_index)
    return path


def _refusal(layer: Layer) -> str:
    lines, count = skipped_lines(layer), len(layer.skipped)
    if count > _MOST_ROWS_NAMED:
        lines[_MOST_ROWS_NAMED:] = [f"and {count - _MOST_ROWS_NAMED:,} more"]
    name = Path(layer.source).name or f"The {layer.kind}"
    rows = "".join(f"  {line}\n" for line in lines)
    return (
        f"{name}: {count:,} of {count + len(layer):,} rows cannot be used.\n{rows}"
        "Correct them, or go on without them with --skip-bad-rows."
    )
