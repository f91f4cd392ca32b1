"""Reading a matrix: a grid with ids along two sides, or a long list of pairs."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from geo.errors import InputError
from geo.layers.files import read_table
from geo.layers.headers import Vocabulary, key, listed
from geo.layers.matrix import Cells, Matrix, match_ids
from geo.layers.numbers import decimal_marks, is_blank, is_unlimited
from geo.layers.options import Question, ReadOptions
from geo.layers.table import Figures, Row, Table
from geo.layers.vocabularies import CUSTOMER_END, MATRIX, SITE_END
from geo.progress import Progress, quietly

MAX_CELLS = 15_000**2
_ZERO = re.compile(r"0([.,]0*)?$")
_FORMS = "Head its columns from,to,distance, or give a square table with ids in the first row and column."


def read_matrix(path: Path | str, options: ReadOptions | None = None, progress: Progress = quietly) -> Matrix:
    """Distances, and maybe durations, in the file's own units. An empty cell means no way."""
    options = options or ReadOptions()
    vocabulary = MATRIX.choosing(options.columns)
    table = read_table(path, vocabulary, options)
    if not table.sample:
        raise InputError(f"{table.name} has no distances in it, only headers.")
    if vocabulary.count(table.headers) < 2:
        table = _with_row_ids(table)
    columns = _long_columns(table, vocabulary)
    matrix = _read_long(table, columns, progress) if columns else _read_grid(table, progress)
    return replace(matrix, notes=tuple(table.notes), source=str(Path(path).absolute()))


def _with_row_ids(table: Table) -> Table:
    """A square table with zeros down its very first diagonal lacks the ids of its rows, or all its ids."""
    headers, sample = table.headers, [cells for _, cells in table.sample]
    if _has_zero_diagonal([headers, *sample]):
        raise InputError(f"{table.name} has no ids, or has a 0 in its corner, which must be empty. {_FORMS}")
    if not _has_zero_diagonal(sample) or sum(1 for _ in table.stream()) != len(headers):
        return table
    table.note("The matrix's rows have no ids, so they were taken to be in the order of its columns.")

    def stream() -> Iterator[Row]:
        return ((row, [name, *cells]) for name, (row, cells) in zip(headers, table.stream(), strict=True))

    return replace(table, headers=["(ids)", *headers], stream=stream)


def _has_zero_diagonal(rows: list[list[str]]) -> bool:
    return len(rows) <= len(rows[0]) and all(_ZERO.match(cells[at]) for at, cells in enumerate(rows))


def _long_columns(table: Table, vocabulary: Vocabulary) -> dict[str, str] | None:
    """The columns of a list of pairs, or None for a grid."""
    headers = table.headers
    first_ids = [cells[0] for _, cells in table.sample]
    if not vocabulary.chosen and _id_column(table) is not None:
        return None
    columns = vocabulary.match(table.name, headers, vocabulary.roles)
    ends, figures = columns.keys() & {"from", "to"}, columns.keys() & {"distance", "duration"}
    others = [header for header in headers if header not in columns.values()]
    if len(ends) == 1 and figures:  # as in `name, DestinationName, distance`
        plain = [header for header in others if key(header) in ("name", "id")] or others
        if len(plain) == 1:
            columns["to" if "from" in ends else "from"] = plain[0]
    elif len(ends) == 2 and not figures and len(others) == 1:
        columns["distance"] = others[0]
    elif not ends and len(headers) == 3 and (figures or len(set(first_ids)) < len(first_ids)):
        if decimal_marks(headers[2]):
            raise InputError(f"{table.name} has no header row. {_FORMS}")
        columns = dict(zip(["from", "to", "distance"], others, strict=False)) | columns
        table.note(f"The matrix was read from {columns['from']!r} to {columns['to']!r}.")
    if columns.keys() >= {"from", "to"} and columns.keys() & {"distance", "duration"}:
        return columns
    if figures or len(ends) == 2 or len(headers) < 2:
        raise InputError(f"{table.name} is not a matrix: its headers are {listed(headers, 8)}. {_FORMS}")
    return None


def _id_column(table: Table) -> int | None:
    """In a square table, the column whose cells are the headers over again. It is usually the first."""
    headers = set(table.headers)
    for column in dict.fromkeys([*range(min(4, len(table.headers))), len(table.headers) - 1]):
        ids = {cells[column] for _, cells in table.sample} - {table.headers[column]}
        if len(ids) == len(table.sample) and 2 * len(match_ids(ids, headers)) > max(len(ids), 2):
            return column
    return None


def _figure_columns(table: Table, id_column: int) -> list[int]:
    """All but the ids and the columns of plain text, such as names."""
    columns = []
    for column, header in enumerate(table.headers):
        if header == f"(column {column + 1})" and column != id_column:
            raise InputError(f"{table.name}: the id of column {column + 1} is missing. Give each its own.")
        if header.endswith(" (2)") and header[:-4] in table.headers:
            raise InputError(f"{table.name}: the id of column {column + 1} is repeated. Give each its own.")
        cells = [row[column] for _, row in table.sample]
        if any(map(decimal_marks, cells)) or all(is_blank(cell) or is_unlimited(cell) for cell in cells):
            columns.append(column)
        elif column != id_column:
            table.note(f"The matrix's column {header!r} holds no figures, and was left out.")
    if not (columns := [column for column in columns if column != id_column]):
        raise InputError(f"{table.name} has no distances in it. {_FORMS}")
    return columns


def _read_grid(table: Table, progress: Progress) -> Matrix:
    id_column = _id_column(table) or 0
    columns = _figure_columns(table, id_column)
    destinations = [table.headers[column] for column in columns]
    figures = table.figures("the matrix", (cells[at] for _, cells in table.sample for at in columns[:200]))
    origins: dict[str, int] = {}
    values = array("d")
    for number, cells in _rows(table, progress):
        if not (origin := str(cells[id_column])):
            raise InputError(f"{table.name}, row {number}: its id is missing. {_FORMS}")
        if origins.setdefault(origin, number) != number:
            raise InputError(
                f"{table.name}: rows {origins[origin]} and {number} are both {origin!r}. {_FORMS}"
            )
        _check_size(table, len(origins), len(columns))
        values.extend(_value(figures, cells[at], number, table.headers[at]) for at in columns)
    distance = np.frombuffer(values).reshape(len(origins), -1)
    if len(same := match_ids(destinations, origins)) == len(destinations):
        destinations = list(same.values())
    return Matrix(tuple(origins), tuple(destinations), distance)


def _read_long(table: Table, columns: dict[str, str], progress: Progress) -> Matrix:
    start, end = (table.headers.index(columns[role]) for role in ("from", "to"))
    measures = [table.headers.index(columns[role]) for role in ("distance", "duration") if role in columns]
    readers = [
        (at, table.figures(table.headers[at], (row[at] for _, row in table.sample))) for at in measures
    ]
    origins: dict[str, int] = {}
    destinations: dict[str, int] = {}
    places, values = array("q"), array("d")
    for number, cells in _rows(table, progress):
        if not (cells[start] and cells[end]):
            raise InputError(f"{table.name}, row {number}: an id is missing. Correct or remove the row.")
        origin = origins.setdefault(str(cells[start]), len(origins))
        places.extend((number, origin, destinations.setdefault(str(cells[end]), len(destinations))))
        for at, figures in readers:
            values.append(_value(figures, cells[at], number, figures.title))
    _check_size(table, len(origins), len(destinations))
    tables = _spread(table, np.array(places).reshape(-1, 3), np.array(values).reshape(-1, len(readers)))
    if "distance" not in columns:
        table.note(f"The matrix has no distances, so {columns['duration']!r} stands in for them.")
    from_sites = key(columns["from"]) in SITE_END and key(columns["to"]) in CUSTOMER_END
    duration = tables[-1] if "duration" in columns else None
    return Matrix(tuple(origins), tuple(destinations), tables[0], duration, from_sites)


def _spread(table: Table, places: np.ndarray, values: np.ndarray) -> list[Cells]:
    """From one row for each pair to a grid for each measure."""
    numbers, rows, columns = places.T
    no_way = np.isinf(values)
    if no_way[:, -1].all() and not no_way[:, 0].all():
        raise InputError(f"{table.name}: the duration column is empty. Fill it or remove it.")
    if (half := no_way.any(axis=1) & ~no_way.all(axis=1)).any():
        raise InputError(
            f"{table.name}, row {numbers[half][0]}: it has only one of distance and duration. "
            "Give both, or leave both empty where there is no way."
        )
    grids = np.full((values.shape[1], rows.max() + 1, columns.max() + 1), np.nan)
    grids[:, rows, columns] = values.T
    if (differs := (grids[:, rows, columns] != values.T).any(axis=0)).any():
        index = differs.argmax()
        twins = numbers[(rows == rows[index]) & (columns == columns[index])]
        raise InputError(
            f"{table.name}: rows {twins[0]} and {twins[-1]} give the same pair different figures. Keep one."
        )
    return list(grids)


def _rows(table: Table, progress: Progress) -> Iterator[Row]:
    between_reports = 1 + 50_000 // len(table.headers)
    for count, (number, cells) in enumerate(table.stream()):
        if count % between_reports == 0:
            progress("Reading the matrix", None)
        if problem := table.overflow(cells):
            raise InputError(f"{table.name}, row {number}: {problem}.")
        yield number, cells


def _value(figures: Figures, cell: str, row: int, header: str) -> float:
    try:
        if (value := np.inf if is_blank(cell) else figures.read(cell)) >= 0:
            return value
        complaint = "is negative"
    except Question:
        raise
    except InputError:
        complaint = "is not a number"
    raise InputError(
        f"{figures.table.name}, row {row}: {cell[:40]!r} under {header!r} {complaint}. "
        "Give 0 or more, or leave the cell empty where there is no way."
    )


def _check_size(table: Table, rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{table.name} spans {rows:,} by {columns:,} points, too many to plan at once. Split the area."
        )
