"""GeoParquet, and Parquet tables without shapes. The GDAL that comes with pyogrio reads neither."""

import json
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

import geopandas as gpd
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from geo.errors import InputError
from geo.layers.cells import Number, Row, as_cell
from geo.layers.table import Table, distinct

_SHAPE_COLUMNS = ("geometry", "geom", "wkb_geometry", "shape")  # in a file that does not say which it is
_BATCH_ROWS = 1000


def read_parquet(name: str, data: bytes) -> Table:
    try:
        content = pq.ParquetFile(pa.BufferReader(data)).read()
        shapes, crs, spent = _shapes(data, content)
    except (pa.ArrowException, OSError, ValueError, KeyError, shapely.errors.ShapelyError) as error:
        reason = str(error).partition("\n")[0][:200]
        raise InputError(f"{name} cannot be read ({reason}). Export it again from its source.") from error
    titles = content.column_names
    kept = [at for at, title in enumerate(titles) if title not in spent and "__index_level_" not in title]

    def stream() -> Iterator[Row]:
        for start in range(0, len(content), _BATCH_ROWS):
            batch = content.slice(start, _BATCH_ROWS)
            columns = [_cells(batch.column(at)) for at in kept]
            yield from ((start + row + 1, [cells[row] for cells in columns]) for row in range(len(batch)))

    return Table(name, distinct([titles[at] for at in kept]), stream, geometry=shapes, crs=crs)


def _shapes(data: bytes, content: Any) -> tuple[Any, str | None, set[str]]:
    """The main shapes, their coordinate system, and all columns that hold shapes or their boxes."""
    if stated := (content.schema.metadata or {}).get(b"geo"):
        geo = json.loads(stated)
        main = gpd.read_parquet(pa.BufferReader(data), columns=[geo["primary_column"]]).geometry
        boxes = [
            facts["covering"]["bbox"]["xmin"][0] for facts in geo["columns"].values() if "covering" in facts
        ]
        return shapely.force_2d(main.to_numpy()), main.crs and main.crs.to_wkt(), {*geo["columns"], *boxes}
    for title, column in zip(content.column_names, content.columns, strict=True):
        if title.lower() in _SHAPE_COLUMNS and column.type in (pa.binary(), pa.large_binary()):
            return shapely.force_2d(shapely.from_wkb(column.to_numpy(), on_invalid="fix")), None, {title}
    return None, None, set()


def _cells(column: Any) -> list[str]:
    if column.type == pa.float32():
        column = column.cast(pa.string()).cast(pa.float64())  # 0.1, not 0.10000000149
    try:
        return list(map(_cell, column.to_pylist()))
    except (OverflowError, ValueError):  # a date or a time that Python cannot hold
        return list(map(as_cell, column.cast(pa.string()).to_pylist()))


def _cell(value: object) -> str:
    if isinstance(value, Decimal):
        return Number(f"{value.normalize():f}")
    return value.isoformat() if isinstance(value, datetime) else as_cell(value)
