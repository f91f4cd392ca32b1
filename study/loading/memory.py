"""A table or graph in memory goes through a file, so that it meets every check that a file does."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from study.arguments import expect


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


@contextmanager
def as_file(source: Any, name: str) -> Iterator[Path]:
    if is_path(source):
        yield Path(source)
    else:
        with tempfile.TemporaryDirectory() as folder:
            is_graph = name == "network" and not isinstance(source, pd.DataFrame)
            yield (_saved_graph if is_graph else _saved_table)(source, Path(folder) / name)


def _saved_graph(graph: Any, stem: Path) -> Path:
    import networkx
    import osmnx

    expect(graph, networkx.MultiDiGraph, "the network as a path, an OSMnx graph or a GeoDataFrame of lines")
    osmnx.save_graphml(graph, path := stem.with_suffix(".graphml"))
    return path


def _saved_table(frame: Any, stem: Path) -> Path:
    if isinstance(frame, list | tuple) and all(isinstance(row, Mapping) for row in frame):
        frame = pd.DataFrame(frame, dtype=object)
    expect(frame, pd.DataFrame, f"the {stem.name} as a path, a (Geo)DataFrame or a list of dicts")
    named_index = frame.index.name is not None and frame.index.name not in frame.columns
    if getattr(frame, "active_geometry_name", None):
        frame.to_file(path := stem.with_suffix(".gpkg"), index=named_index)
    else:
        square = stem.name.endswith("matrix") and not isinstance(frame.index, pd.RangeIndex)
        frame.to_csv(path := stem.with_suffix(".csv"), index=named_index or square)
    return path
