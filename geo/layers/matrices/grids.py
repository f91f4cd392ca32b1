"""Reading a matrix that is a grid, with ids along two sides."""

import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from geo.errors import InputError
from geo.layers.cells import Row
from geo.layers.headers import key, keys_of, spellings, words
from geo.layers.matrices.cells import FORMS, CellReader, check_size, checked_rows, is_figure, is_no_way
from geo.layers.matrices.ids import as_whole, match_ids
from geo.layers.matrices.no_way import NoWay
from geo.layers.matrices.vocabulary import MATRIX, ROW_NUMBER_COLUMNS, SITE_END
from geo.layers.matrix import Matrix
from geo.layers.numbers import is_blank
from geo.layers.quantities import UNITS
from geo.layers.table import Table, as_written, distinct
from geo.progress import Progress

_ZERO = re.compile(r"0([.,]0*)?$")
_AUTOMATIC = re.compile(r"^(Var|V|X|Row|Column)")
_QGIS_SUMMARY = set(spellings("mean stddev min max"))


def read_grid(table: Table, unit: str, no_way: NoWay, progress: Progress) -> Matrix:
    """`unit` is the user's, which comes before one in the corner."""
    if _QGIS_SUMMARY.issubset(map(key, table.headers)):
        raise InputError(
            f"{table.name} is a summary of distances, without the pairs. "
            "In QGIS, choose the linear or the standard distance matrix."
        )
    id_column = square_id_column(table) or _later_id_column(table) or int(_has_side_title(table))
    corner, columns = table.headers[id_column], _figure_columns(table, id_column, no_way)
    sample = (cells[at] for _, cells in table.sample for at in columns[:200])
    reader = CellReader(table, table.name, sample, unit or corner_unit(corner), no_way)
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
    if is_figure(corner) or (_is_unheaded(table, id_column) and _count(rows) and _count(destinations)):
        matrix = replace(matrix, keys="counts")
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


def with_ids(table: Table, by_order: bool) -> Table:
    """A table that starts with a figure lacks the ids of its rows, or all its ids."""
    headers, sample = table.headers, [cells for _, cells in table.sample]
    first = as_written(headers)
    if _has_zero_diagonal([first, *sample]) or (
        by_order and all(map(is_figure, first)) and not _has_zero_diagonal(sample)
    ):
        return _counted(table)
    if not _has_zero_diagonal(sample) or sum(1 for _ in table.stream()) != len(headers):
        return table
    table.note("The matrix's rows have no ids, so they were taken to be in the order of its columns.")

    def stream() -> Iterator[Row]:
        return ((row, [name, *cells]) for name, (row, cells) in zip(headers, table.stream(), strict=True))

    return replace(table, headers=["(ids)", *headers], stream=stream)


def _counted(table: Table) -> Table:
    """What was taken for the header is the first row. The labels that it gets match no ids."""

    def stream() -> Iterator[Row]:
        rows = chain([(table.sample[0][0] - 1, as_written(table.headers))], table.stream())
        return ((row, [f"Row{count}", *cells]) for count, (row, cells) in enumerate(rows, 1))

    headers = distinct(["", *(f"Column{at + 1}" for at in range(len(table.headers)))])
    return replace(table, headers=headers, stream=stream)


def _has_zero_diagonal(rows: list[list[str]]) -> bool:
    return len(rows) <= len(rows[0]) and all(_ZERO.match(cells[at]) for at, cells in enumerate(rows))


def _numbers_its_rows(headers: Sequence[str]) -> bool:
    """As when QGIS's standard matrix has passed through a GeoPackage, which put a fid before its ID."""
    return len(headers) > 2 and key(headers[0]) in ROW_NUMBER_COLUMNS and key(headers[1]) == "id"


def _later_id_column(table: Table) -> int:
    """Where the column headed `id` is, if figures come before it. Else 0."""
    keys = list(map(key, table.headers))
    starts_with_figures = all(is_figure(cells[0]) or is_blank(cells[0]) for _, cells in table.sample)
    return keys.index("id") if "id" in keys and starts_with_figures else 0


def _has_side_title(table: Table) -> bool:
    """As when `From` is written or merged down the side, before the ids."""
    titles = {cells[0] for _, cells in table.sample} - {""}
    return len(titles) == 1 < len(table.sample) and len(table.headers) > 2 and _is_unheaded(table, 1)


def _is_unheaded(table: Table, column: int) -> bool:
    return not as_written(table.headers[column : column + 1])[0]


def _count(ids: Sequence[str]) -> bool:
    """Whether they are the labels that pandas, R or MATLAB give where they have none."""
    numbers = [_AUTOMATIC.sub("", identity) for identity in ids]
    return any(numbers == [str(first + at) for at in range(len(ids))] for first in (0, 1))


def _figure_columns(table: Table, id_column: int, no_way: NoWay) -> list[int]:
    """All but the ids and the columns of plain text, such as names."""
    columns = []
    for column, header in enumerate(table.headers):
        if column == id_column or key(header) in ROW_NUMBER_COLUMNS:
            continue
        if _is_unheaded(table, column):
            if column < id_column:
                continue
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
