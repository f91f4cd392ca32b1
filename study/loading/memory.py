"""A table or graph in memory goes through a file, so that it meets every check that a file does."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from geo.errors import InputError
from geo.layers.table import distinct
from geo.write import scratch_folder
from study.arguments import expect

_TYPED = ("integer", "floating", "mixed-integer-float", "boolean")
_UNWRITABLE = re.compile("[\0\ud800-\udfff]")


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


@contextmanager
def as_file(source: Any, name: str, decimal: str | None = None) -> Iterator[Path]:
    """`decimal` is the mark that the file will be read with."""
    if is_path(source):
        yield Path(source)
        return
    with scratch_folder() as folder:
        if name == "network" and not isinstance(source, pd.DataFrame):
            yield _saved_graph(source, folder / name)
        elif name.endswith("matrix") and isinstance(source, Mapping):
            yield _saved_reply(source, folder / name)
        else:
            yield _saved_table(source, folder / name, "," if decimal == "," else ".")


def _saved_graph(graph: Any, stem: Path) -> Path:
    import networkx
    import osmnx

    expect(graph, networkx.MultiDiGraph, "the network as a path, an OSMnx graph or a GeoDataFrame of lines")
    osmnx.save_graphml(graph, path := stem.with_suffix(".graphml"))
    return path


def _saved_reply(reply: Mapping[str, Any], stem: Path) -> Path:
    """What a router answered, as parsed from its JSON."""
    try:
        text = json.dumps(dict(reply), default=lambda array: array.tolist())
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError(f"Give the {stem.name} as a path, a DataFrame or a router's JSON reply.") from error
    (path := stem.with_suffix(".json")).write_text(text, encoding="utf-8")
    return path


def _saved_table(frame: Any, stem: Path, decimal: str) -> Path:
    if isinstance(frame, list | tuple) and all(isinstance(row, Mapping) for row in frame):
        frame = pd.DataFrame(frame, dtype=object)
    if isinstance(frame, np.ndarray) and frame.ndim == 2 and stem.name.endswith("matrix"):
        frame = pd.DataFrame(frame)
    if isinstance(frame, pd.Series) and frame.dtype.name == "geometry":
        frame = frame.to_frame("geometry")
    expect(frame, pd.DataFrame, f"the {stem.name} as a path, a (Geo)DataFrame or a list of dicts")
    shapes = _shapes_position(frame)
    table = pd.DataFrame(frame).iloc[:, [at for at in range(frame.shape[1]) if at != shapes]]
    table = _with_index(table, stem.name)
    for position, kind in enumerate(table.dtypes):
        if kind.kind not in "biuf" or isinstance(kind, pd.SparseDtype) or kind.itemsize > 8:
            table.isetitem(
                position, _plain_column(table.iloc[:, position], decimal, typed=shapes is not None)
            )
    if shapes is not None:
        return _saved_layer(table, frame.iloc[:, shapes].array, stem)
    with (path := stem.with_suffix(".csv")).open("w", encoding="utf-8", newline="") as file:
        file.write("sep=,\r\n")
        table.to_csv(file, index=False, decimal=decimal, lineterminator="\r\n")  # either is then quoted
    return path


def _saved_layer(table: pd.DataFrame, shapes: Any, stem: Path) -> Path:
    """As GeoParquet, which takes any name for a column."""
    import geopandas as gpd

    *headers, title = distinct([*table.columns, "(shape)"])
    table = table.set_axis(headers, axis="columns").assign(**{title: shapes})
    gpd.GeoDataFrame(table, geometry=title).to_parquet(path := stem.with_suffix(".parquet"), index=False)
    return path


def _shapes_position(frame: Any) -> int | None:
    """Where a GeoDataFrame has its active geometry. Under two levels of headers, that is ("geometry", "")."""
    if (active := getattr(type(frame), "active_geometry_name", None) and frame.active_geometry_name) is None:
        return None
    found = [at for at, kind in enumerate(frame.dtypes) if kind.name == "geometry"]
    return min(found, key=lambda at: _header(frame.columns[at]) != _header(active), default=None)


def _with_index(table: pd.DataFrame, subject: str) -> pd.DataFrame:
    """The index as the first columns, where it is named or holds the ids of a matrix."""
    index = table.index
    is_array = table.columns.equals(pd.RangeIndex(table.shape[1])) and all(
        kind.kind in "iuf" for kind in table.dtypes
    )
    holds_ids = subject.endswith("matrix") and (is_array or not isinstance(index, pd.RangeIndex))
    table = table.set_axis(range(len(table))).set_axis(list(map(_header, table.columns)), axis="columns")
    if subject == "network" and index.nlevels > 1:  # OSMnx's u, v and key
        return table
    levels = [
        pd.Series(index.get_level_values(level), name=_header(name))
        for level, name in enumerate(index.names)
        if holds_ids or (name is not None and _header(name) not in table.columns)
    ]
    return pd.concat([*levels, table], axis="columns") if levels else table


def _header(name: Any) -> str:
    parts = name if isinstance(name, tuple) else (name,)
    return " ".join(filter(None, map(_text, parts)))


def _plain_column(column: pd.Series, decimal: str, typed: bool) -> pd.Series:
    """Text. For a format with types, numbers and truth values stay so where the column holds nothing else."""
    values = pd.Series([float(v) if isinstance(v, np.floating) else v for v in column], dtype=object)
    if typed and pd.api.types.infer_dtype(values) in _TYPED:
        with suppress(OverflowError):  # pandas 2, for a whole number beyond 64 bits
            if (kept := values.convert_dtypes()).dtype != object:
                return kept
    return pd.Series([_text(value, decimal, iso=typed) for value in values], dtype=object)


def _text(value: Any, decimal: str = ".", iso: bool = False) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, timedelta | np.timedelta64):
        seconds = pd.Timedelta(value).total_seconds()
        return f"{seconds:.0f}s" if seconds.is_integer() else f"{seconds:.6f}s".replace(".", decimal)
    if isinstance(value, float):
        return str(value).replace(".", decimal)
    if isinstance(value, datetime):
        return value.isoformat() if iso else str(value).removesuffix(" 00:00:00")
    return _UNWRITABLE.sub(" ", str(value.tolist() if isinstance(value, np.ndarray) else value))
