"""What users can say about a file when it cannot be recognised, and how they are asked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from geo.errors import InputError

Kind = Literal["customers", "sites"]

ROLES: dict[Kind, tuple[str, ...]] = {
    "customers": ("id", "name", "x", "y", "demand", "service_time", "probability"),
    "sites": ("id", "name", "x", "y", "cost", "capacity", "radius", "status"),
}
TEXT_ENDINGS = (".csv", ".tsv", ".txt", ".tab")
WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
GIS_ENDINGS = (
    *(".gpkg", ".geojson", ".json", ".shp", ".zip", ".kml", ".kmz", ".gpx", ".fgb"),
    *(".parquet", ".geoparquet", ".gdb", ".gdbtable"),
)
TABLE_ENDINGS = TEXT_ENDINGS + WORKBOOK_ENDINGS
LAYER_ENDINGS = TABLE_ENDINGS + GIS_ENDINGS


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is left out is recognised from the file."""

    # role -> column, or `column:unit` to give its bare numbers a unit; "" leaves the role unused
    columns: Mapping[str, str] = field(default_factory=dict)
    crs: str | None = None  # for files that do not state theirs
    sheet: str | None = None  # a workbook's sheet, or a GIS file's layer
    encoding: str | None = None
    decimal: str | None = None  # "." or ","
    swap_xy: bool = False
    coordinates_optional: bool = False  # with a matrix: keep the rows that have no place on a map
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)  # column -> the values of rows to keep
    no_way: str | None = None  # what a matrix writes where there is no way
    override_crs: str | None = None  # the layer's own, which also corrects one that its file states wrongly
    codes: str | Mapping[Any, str] | None = None  # a line layer's directions, as in "0=both,1=along"
    rows: str | None = None  # whose rows a matrix has, where its ids do not tell


class Question(InputError):
    """The file can be read once `option`, a field of ReadOptions, is set, perhaps to one of `choices`."""

    def __init__(self, message: str, option: str, choices: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.option = option
        self.choices = choices
