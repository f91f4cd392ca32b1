"""Customers or sites from a file or a data frame. No row is dropped unless the user has allowed it."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from geo.errors import InputError
from geo.layers import Kind, Layer, ReadOptions, read_customers, read_sites
from study.wording import skipped_lines

_MOST_ROWS_NAMED = 10


def read_points(source: Any, kind: Kind, options: ReadOptions, skip_bad_rows: bool) -> Layer:
    read = read_customers if kind == "customers" else read_sites
    with as_file(source, kind) as path:
        layer = read(path, options)
    if layer.skipped and not skip_bad_rows:
        raise InputError(_refusal(layer))
    return layer if is_path(source) else replace(layer, source="")


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


@contextmanager
def as_file(source: Any, name: str) -> Iterator[Path]:
    """A table in memory goes through a file, so that it meets every check that a file does."""
    if is_path(source):
        yield Path(source)
    else:
        with tempfile.TemporaryDirectory() as folder:
            yield _saved(source, name, Path(folder))


def _saved(frame: Any, name: str, folder: Path) -> Path:
    if isinstance(frame, list | tuple) and all(isinstance(row, Mapping) for row in frame):
        frame = pd.DataFrame(frame, dtype=object)
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"Give the {name} as a path, a (Geo)DataFrame or a list of dicts, not a {type(frame).__name__}."
        )
    named_index = frame.index.name is not None and frame.index.name not in frame.columns
    if getattr(frame, "active_geometry_name", None):
        frame.to_file(path := folder / f"{name}.gpkg", index=named_index)
    else:
        frame.to_csv(path := folder / f"{name}.csv", index=named_index)
    return path


def _refusal(layer: Layer) -> str:
    lines, count = skipped_lines(layer), len(layer.skipped)
    if count > _MOST_ROWS_NAMED:
        lines[_MOST_ROWS_NAMED:] = [f"and {count - _MOST_ROWS_NAMED:,} more"]
    rows = "".join(f"  {line}\n" for line in lines)
    return (
        f"{Path(layer.source).name}: {count:,} of {count + len(layer):,} rows cannot be used.\n{rows}"
        "Correct them, or go on without them with --skip-bad-rows."
    )
