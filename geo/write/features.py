"""What the GIS writers share: a layer to write, its rows as plain values, and names that do not clash."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import isfinite
from typing import Any, Literal

import pandas as pd

from geo.write.qgis import Style

Shape = Literal["Point", "LineString", "MultiLineString", "MultiPolygon"]
Values = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Features:
    """One layer. `frame` is a GeoDataFrame, and `shape` gives its type even when it is empty."""

    name: str
    frame: Any
    shape: Shape
    style: Style
    own: tuple[str, ...] = ()  # the columns that came from the user's file

    def rows(self) -> Iterator[tuple[Values, Any]]:
        """Each feature's values, None where missing, and its geometry."""
        table = pd.DataFrame(self.frame.drop(columns=self.frame.geometry.name))
        for row, geometry in zip(table.to_dict("records"), self.frame.geometry, strict=True):
            values = {name: _plain(value) for name, value in row.items()}
            yield values, None if geometry is None or geometry.is_empty else geometry


def as_text(value: object) -> str:
    """One of a row's values, for formats that have no types."""
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def unused_name(name: str, taken: Iterable[str], suffix: str = "_input") -> str:
    """The name, lengthened until it is none of those taken. GIS formats ignore case."""
    lower = set(map(str.casefold, taken))
    while name.casefold() in lower:
        name += suffix
    return name


def with_columns(table: Any, more: pd.DataFrame) -> Any:
    """The table with more columns, row for row, renamed where they would clash. Its geometry stays last."""
    names = list(table.columns)
    for name in more.columns:
        names.append(unused_name(name, names))
    more = more.set_axis(names[len(table.columns) :], axis="columns").set_axis(table.index)
    return pd.concat([table, more], axis="columns")[sorted(names, key=lambda name: name == "geometry")]


def _plain(value: Any) -> Any:
    return None if pd.isna(value) or (isinstance(value, float) and not isfinite(value)) else value
