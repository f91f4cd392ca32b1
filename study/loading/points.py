"""Customers or sites from a file or a data frame. No row is dropped unless the user has allowed it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from geo.errors import InputError
from geo.layers import Kind, Layer, ReadOptions, read_customers, read_sites
from study.loading.memory import as_file, is_path
from study.wording import skipped_lines

_MOST_ROWS_NAMED = 10


def read_points(source: Any, kind: Kind, options: ReadOptions, skip_bad_rows: bool) -> Layer:
    read = read_customers if kind == "customers" else read_sites
    with as_file(source, kind, options.decimal) as path:
        layer = read(path, options)
    if layer.skipped and not skip_bad_rows:
        raise InputError(_refusal(layer))
    return layer if is_path(source) else replace(layer, source="")


def _refusal(layer: Layer) -> str:
    lines, count = skipped_lines(layer), len(layer.skipped)
    if count > _MOST_ROWS_NAMED:
        lines[_MOST_ROWS_NAMED:] = [f"and {count - _MOST_ROWS_NAMED:,} more"]
    rows = "".join(f"  {line}\n" for line in lines)
    return (
        f"{Path(layer.source).name}: {count:,} of {count + len(layer):,} rows cannot be used.\n{rows}"
        "Correct them, or go on without them with --skip-bad-rows."
    )
