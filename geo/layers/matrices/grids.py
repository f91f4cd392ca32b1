"""Reading a matrix that is a grid, with ids along two sides."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from geo.errors import InputError
from geo.layers.cells import Row
from geo.layers.headers import key, keys_of, spellings, words
from geo.layers.matrices.cells import FORMS, CellReader, check_size, checked_rows, is_figure, is_no_way
from geo.layers.matrices.ids import as_whole, match_ids
from geo.layers.matrices.no_way import NoWay
from geo.layers.matrices.vocabulary import MATRIX, ROW_NUMBER_COLUMNS, SITE_END
from geo.layers.matrix import Matrix
from geo.layers.quantities import UNITS
from geo.layers.table import Table
from geo.progress import Progress

_ZERO = re.compile(r"0([.,]0*)?$")
_QGIS_SUMMARY = set(spellings("mean stddev min max"))


def read_grid(table: Table, unit: str, no_way: NoWay, progress: Progress) -> Matrix:
    """`unit` is the user's, which comes before one in the corner."""
    if _QGIS_SUMMARY.issubset(map(key, table.headers)):
        raise InputError(
            f"{table.name} is a summary of distances, without the pairs. "
            "In QGIS, choose the linear or the standard distance matrix."
        )
    id_column = square_id_column(table) or int(_numbers_its_rows(table.headers))
    corner, columns = table.headers[id_column], _figure_columns(table, id_column, no_way)
    sample = (cells[at] for _, cells in table.sample for at in columns[:200])
    reader = CellReader(table, "the matrix", sample, unit or corner_unit(corner), no_way)
    origins: dict[str, int] = {}
    values = array("d")
    for number, cells in checked_rows(table, progress):
        if not (origin := str(cells[id_column])):
            raise InputError(f"{table.name}, row {number}: its id is missing. {FORMS}")
        if origins.setdefault(origin, number) != number:
            raise InputError(
                f"{table.name}: rows {origins[origin]} and {number} are both {origin!r}. {FORMS}"
            )
        check_size(table.name, len(origins), len(columns))
        values.extend(reader.read(cells[at], number, table.headers[at]) for at in columns)
    rows, destinations = _plain(list(origins)), _plain([table.headers[column] for column in columns])
    matrix = Matrix(rows, destinations, np.frombuffer(values).reshape(len(rows), -1))
    if len(rows) == len(destinations) == len(same := match_ids(destinations, rows)):
        matrix = replace(matrix, destinations=tuple(same.values()))
        # A diagonal that is empty throughout was not filled in, and does not say "no way".
        if len(rows) > 2 and np.isinf(matrix.diagonal()).all():
            matrix.distance[np.argsort(rows), np.argsort(matrix.destinations)] = np.nan
    from_sites = key(corner) in SITE_END and not matrix.is_one_set() and set(rows) & set(destinations)
    return replace(matrix, from_sites=bool(from_sites)).in_units(reader.unit, "")


def corner_unit(corner: str) -> str:
    """The unit in a corner such as `km` or `Time (min)`."""
    *_, last = "", *words(corner)
    measures = {*MATRIX.roles["distance"], *MATRIX.roles["duration"]}
    is_unit = key(corner) == last or corner.endswith(("]", ")")) or measures.intersection(keys_of(corner))
    return last if last in UNITS and is_unit and len(corner) > 1 else ""


def square_id_column(table: Table) -> int | None:
    """In a square table, the column whose cells are the headers over again. It is usually the first."""
    first = int(_numbers_its_rows(table.headers))
    for column in dict.fromkeys([*range(first, min(4, len(table.headers))), len(table.headers) - 1]):
        ids = {cells[column] for _, cells in table.sample} - {table.headers[column]}
        if len(ids) == len(table.sample) and 2 * len(match_ids(ids, table.headers)) > max(len(ids), 2):
            return column
    return None


def with_row_ids(table: Table) -> Table:
    """A square table with zeros down its very first diagonal lacks the ids of its rows, or all its ids."""
    headers, sample = table.headers, [cells for _, cells in table.sample]
    if _has_zero_diagonal([headers, *sample]):
        raise InputError(f"{table.name} has no ids, or has a 0 in its corner, which must be empty. {FORMS}")
    if not _has_zero_diagonal(sample) or sum(1 for _ in table.stream()) != len(headers):
        return table
    table.note("The matrix's rows have no ids, so they were taken to be in the order of its columns.")

    def stream() -> Iterator[Row]:
        return ((row, [name, *cells]) for name, (row, cells) in zip(headers, table.stream(), strict=True))

    return replace(table, headers=["(ids)", *headers], stream=stream)


def _has_zero_diagonal(rows: list[list[str]]) -> bool:
    return len(rows) <= len(rows[0]) and all(_ZERO.match(cells[at]) for at, cells in enumerate(rows))


def _numbers_its_rows(headers: Sequence[str]) -> bool:
    """As when QGIS's standard matrix has passed through a GeoPackage, which put a fid before its ID."""
    return len(headers) > 2 and key(headers[0]) in ROW_NUMBER_COLUMNS and key(headers[1]) == "id"


def _figure_columns(table: Table, id_column: int, no_way: NoWay) -> list[int]:
    """All but the ids and the columns of plain text, such as names."""
    columns = []
    for column, header in enumerate(table.headers):
        if column == id_column or key(header) in ROW_NUMBER_COLUMNS:
            continue
        if header == f"(column {column + 1})":
            raise InputError(f"{table.name}: the id of column {column + 1} is missing. Give each its own.")
        if header.endswith(" (2)") and header[:-4] in table.headers:
            raise InputError(f"{table.name}: the id of column {column + 1} is repeated. Give each its own.")
        cells = [row[column] for _, row in table.sample]
        if any(map(is_figure, cells)) or all(is_no_way(cell, no_way) for cell in cells):
            columns.append(column)
        else:
            table.note(f"The matrix's column {header!r} holds no figures, and was left out.")
    if not columns:
        raise InputError(f"{table.name} has no distances in it. {FORMS}")
    return columns


def _plain(ids: list[str]) -> tuple[str, ...]:
    plain = tuple(map(as_whole, ids))
    return plain if len(set(plain)) == len(ids) else tuple(ids)
