"""The options that say where a study's parts come from, and which of them go together."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from geo.errors import InputError
from geo.layers import Question, ReadOptions
from study.arguments import expect
from study.loading.memory import is_path

ONE_AT_MOST = (
    ("instance", "customers", "customers_from"),
    ("instance", "sites", "sites_from", "sites_at_customers", "propose_sites"),
    ("instance", "network", "download", "matrix", "straight_line"),
)
TABLES = ("customers", "sites", "sizes", "vehicles", "network", "matrix", "access_matrix")
LAYER_DETAILS = ("columns", "sheet", "crs", "swap_xy", "where")
_NEEDS = {
    "scale_to": "instance",
    "access_matrix": "matrix",
    "matrix_rows": "matrix",
    "access_matrix_rows": "access_matrix",
    "no_way": "matrix",
    "network_codes": "network",
    "avoid_sheet": "avoid",
    **{f"{table.removesuffix('s')}_{detail}": table for table in TABLES for detail in ("columns", "sheet")},
    **{f"customer_{detail}": "customers" for detail in LAYER_DETAILS},
    **{f"site_{detail}": "sites" for detail in LAYER_DETAILS},
}


@dataclass(frozen=True)
class Sources:
    """Where a study's parts come from. Each field is the command-line option of that name."""

    customers: Any = None
    customers_from: str | None = None
    customer_columns: Mapping[str, str] = field(default_factory=dict)
    customer_sheet: str | None = None
    customer_crs: str | None = None
    customer_swap_xy: bool = False
    customer_where: Mapping[str, Any] | str = field(default_factory=dict)

    sites: Any = None
    sites_from: str | None = None
    sites_at_customers: bool = False
    propose_sites: int | None = None
    site_columns: Mapping[str, str] = field(default_factory=dict)
    site_sheet: str | None = None
    site_crs: str | None = None
    site_swap_xy: bool = False
    site_where: Mapping[str, Any] | str = field(default_factory=dict)
    require: Collection[str] = ()
    exclude: Collection[str] = ()

    crs: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    swap_xy: bool = False
    skip_bad_rows: bool = False

    network: Any = None
    network_columns: Mapping[str, str] = field(default_factory=dict)
    network_sheet: str | None = None
    network_codes: str | Mapping[Any, str] | None = None
    download: bool = False
    overpass: str | None = None
    download_deadline: float | None = None
    matrix: Any = None
    matrix_columns: Mapping[str, str] = field(default_factory=dict)
    matrix_sheet: str | None = None
    matrix_rows: str | None = None
    access_matrix: Any = None
    access_matrix_columns: Mapping[str, str] = field(default_factory=dict)
    access_matrix_sheet: str | None = None
    access_matrix_rows: str | None = None
    no_way: str | float | None = None
    straight_line: bool = False
    avoid: Any = None
    avoid_sheet: str | None = None

    instance: Path | str | None = None
    scale_to: float | None = None
    sizes: Any = None
    size_columns: Mapping[str, str] = field(default_factory=dict)
    size_sheet: str | None = None
    vehicles: Any = None
    vehicle_columns: Mapping[str, str] = field(default_factory=dict)
    vehicle_sheet: str | None = None

    def __post_init__(self) -> None:
        for rivals in ONE_AT_MOST:
            if len(given := [flag(name) for name in rivals if self.has(name)]) > 1:
                raise InputError(f"Give {given[0]} or {given[1]}, not both.")
        for name in (name for name in vars(self) if name.endswith("_columns")):
            expect(getattr(self, name), Mapping, f'{name} as a dict, such as {{"id": "code"}}')
        for name, needed in _NEEDS.items():
            if self.has(name) and not self.has(needed):
                raise InputError(f"{flag(name)} goes with {flag(needed)}. Add that, or leave this out.")

    def has(self, name: str) -> bool:
        value = getattr(self, name)
        return bool(value) if isinstance(value, bool | Mapping) else value is not None

    def read_options(self, source: Any = "", **own: Any) -> ReadOptions:
        """A table in memory has been decoded already."""
        encoding = self.encoding if is_path(source) else None
        return ReadOptions(crs=self.crs, encoding=encoding, decimal=self.decimal, **own)


SOURCES = tuple(source.name for source in fields(Sources))


def flag(name: str) -> str:
    """The command line's spelling of a source."""
    return "--" + name.replace("_columns", "_column").replace("_", "-")


@contextmanager
def asking(prefix: str) -> Iterator[None]:
    """Make a reader's question name the source that answers it, such as `site_sheet` for `sheet`."""
    try:
        yield
    except Question as question:
        if question.option != "crs" and f"{prefix}_{question.option}" in SOURCES:
            question.option = f"{prefix}_{question.option}"
        question.add_note(f"Answer with the option {question.option}.")
        raise
