"""One layer's columns and shapes, as GDAL reads them."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyogrio
import shapely

from geo.layers.cells import as_cell
from geo.layers.table import Table, distinct


class Fields(NamedTuple):
    columns: dict[str, list[str]]
    shapes: Any  # an array, or None for a plain table
    crs: str | None
    row_ids: np.ndarray  # the file's own numbers for its features

    def table(self, name: str, **facts: Any) -> Table:
        columns = list(self.columns.values())
        rows = [(row + 1, [cells[row] for cells in columns]) for row in range(len(self.row_ids))]
        headers = distinct(list(self.columns))
        return Table(name, headers, lambda: iter(rows), geometry=self.shapes, crs=self.crs, **facts)


def read_fields(
    source: Path, layer: str | None = None, encoding: str | None = None, **options: str
) -> Fields:
    if encoding:  # GDAL hands over the bytes as they are, since it knows code pages by other names
        options["encoding"] = "ISO-8859-1"
    meta, row_ids, shapes, fields = pyogrio.raw.read(
        source, layer=layer, force_2d=True, return_fids=True, datetime_as_string=True, **options
    )
    titles = _recoded(meta["fields"], encoding)
    fields = [_recoded(values, encoding) for values in fields]
    columns = dict(zip(titles, map(as_cells, fields, meta["dtypes"]), strict=True))
    shapes = None if shapes is None else shapely.from_wkb(shapes, on_invalid="fix")
    return Fields(columns, shapes, meta["crs"], row_ids)


def as_cells(values: np.ndarray, kind: str = "") -> list[str]:
    if values.dtype == np.float32 and kind != "bool":
        values = values.astype(str).astype(float)  # 0.1, not 0.10000000149
    plain = (value.tolist() if isinstance(value, np.ndarray) else value for value in values.tolist())
    return [as_cell(bool(value) if kind == "bool" and value == value else value) for value in plain]


def _recoded(values: np.ndarray, encoding: str | None) -> np.ndarray:
    if not encoding or values.dtype != object:
        return values
    texts = [v.encode("latin-1").decode(encoding, "replace") if isinstance(v, str) else v for v in values]
    return np.array(texts, dtype=object)
