"""Reading a matrix that is a list of pairs."""

from array import array
from collections import Counter
from math import inf, isnan

import numpy as np

from geo.errors import InputError
from geo.layers.headers import Vocabulary, key, listed, words
from geo.layers.matrices.cells import FORMS, CellReader, check_size, checked_rows
from geo.layers.matrices.grids import corner_unit
from geo.layers.matrices.ids import as_whole
from geo.layers.matrices.no_way import NoWay
from geo.layers.matrices.vocabulary import CUSTOMER_END, FOUND, LOOKALIKES, NOT_FOUND, SITE_END
from geo.layers.matrix import Cells, Matrix
from geo.layers.numbers import decimal_marks, is_blank
from geo.layers.options import Question
from geo.layers.quantities import LENGTHS, TIMES
from geo.layers.table import Table
from geo.progress import Progress


def pair_columns(table: Table, vocabulary: Vocabulary) -> dict[str, str] | None:
    """The columns of a list of pairs, or None for a grid."""
    headers = table.headers
    first_ids = [cells[0] for _, cells in table.sample]
    columns = vocabulary.match(table.name, headers, vocabulary.roles)
    ends, figures = columns.keys() & {"from", "to"}, columns.keys() & {"distance", "duration"}
    others = [header for header in headers if header not in columns.values()]
    if not ends and corner_unit(headers[0]) and not vocabulary.chosen:
        return None
    if len(ends) == 1 and figures:  # as in `name, DestinationName, distance`
        plain = [header for header in others if key(header) in ("name", "id")] or others
        if len(plain) == 1:
            columns["to" if "from" in ends else "from"] = plain[0]
    elif len(ends) == 2 and not figures and len(others) == 1:
        columns["distance"] = others[0]
    elif not ends and len(headers) == 3 and (figures or len(set(first_ids)) < len(first_ids)):
        if decimal_marks(headers[2]) and headers[1] != "level_1":  # pandas heads stacked figures 0
            raise InputError(f"{table.name} has no header row. {FORMS}")
        columns = dict(zip(["from", "to", "distance"][: 3 - len(figures)], others, strict=False)) | columns
        table.note(f"The matrix was read from {columns.get('from')!r} to {columns.get('to')!r}.")
    if columns.keys() >= {"from", "to"} and columns.keys() & {"distance", "duration"}:
        _point_out_unused(table, columns, dict(vocabulary.chosen))
        return columns
    if figures or len(ends) == 2 or len(headers) < 2 or vocabulary.chosen:
        raise Question(
            f"{table.name} is not a matrix as it stands: its headers are {listed(headers, 12)}. "
            "Choose its columns for from, to and distance or duration.",
            "columns",
            tuple(headers),
        )
    return None


def read_pairs(
    table: Table, columns: dict[str, str], units: dict[str, str], no_way: NoWay, progress: Progress
) -> Matrix:
    """`units` has an entry for each of the measures that has a column."""
    at = {role: table.headers.index(header) for role, header in columns.items()}
    readers = [
        (at[role], CellReader(table, columns[role], (row[at[role]] for _, row in table.sample), unit, no_way))
        for role, unit in units.items()
    ]
    statuses = _Statuses(no_way)
    near_table = key(columns["to"]) == "nearfid"
    origins: dict[str, int] = {}
    destinations: dict[str, int] = {}
    places, values = array("q"), array("d")
    for number, cells in checked_rows(table, progress):
        start, end = str(cells[at["from"]]), str(cells[at["to"]])
        if not (start and end):
            raise InputError(f"{table.name}, row {number}: an id is missing. Correct or remove the row.")
        places.append(number)
        places.append(origins.setdefault(start, len(origins)))
        places.append(destinations.setdefault(end, len(destinations)))
        if ("status" in at and statuses.failed(cells[at["status"]])) or (near_table and end == "-1"):
            values.extend([inf] * len(readers))
        else:
            values.extend(_figures(table, readers, number, cells))
    check_size(table.name, len(origins), len(destinations))
    statuses.point_out(table, columns.get("status", ""))
    pairs = np.array(places).reshape(-1, 3)
    sides = _merge_spellings(pairs, list(origins), list(destinations))
    tables = _spread(table, pairs, np.array(values).reshape(-1, len(readers)))
    from_sites = key(columns["from"]) in SITE_END and key(columns["to"]) in CUSTOMER_END
    duration, times_only = (tables[-1] if "duration" in units else None), "distance" not in units
    matrix = Matrix(*sides, tables[0], duration, from_sites, times_only=times_only)
    length, time = (readers[0][1].unit, readers[1][1].unit if readers[1:] else "")
    if time in LENGTHS or (matrix.has_both and length in TIMES):
        raise Question(f"{table.name}: its distances must be lengths, and its durations times.", "columns")
    if times_only:
        table.note(f"The matrix has no distances, so {columns['duration']!r} stands in for them.")
    return matrix.in_units(length, time)


def _point_out_unused(table: Table, columns: dict[str, str], chosen: dict[str, str]) -> None:
    unused = [header for header in table.headers if header not in columns.values()]
    for role, stems in LOOKALIKES.items():
        if role not in {*columns, *chosen} and (alike := [h for h in unused if stems.intersection(words(h))]):
            table.note(
                f"No column of {table.name} is used as the {role}. If it is in {listed(alike, last='or')}, "
                f"choose that column (--matrix-column {role}={alike[0]})."
            )


class _Statuses:
    """A router's verdict on each pair. Beside a failure it may write 0 or anything else."""

    def __init__(self, no_way: NoWay) -> None:
        self._no_way = no_way
        self._failures: Counter[str] = Counter()
        self._unknown: set[str] = set()

    def failed(self, cell: str) -> bool:
        if key(cell) in NOT_FOUND or (isnan(self._no_way.number) and self._no_way.is_written(cell)):
            self._failures[cell] += 1
            return True
        if key(cell) not in FOUND and not is_blank(cell):
            self._unknown.add(cell)
        return False

    def point_out(self, table: Table, header: str) -> None:
        if self._failures:
            table.note(
                f"Pairs whose {header!r} is {listed(list(self._failures), last='or')} count as no way: "
                f"{self._failures.total():,} of them."
            )
        if self._unknown:
            table.note(
                f"Pairs whose {header!r} is {listed(sorted(self._unknown), last='or')} count as real trips. "
                "If that word, or a figure beside it, stands for no way, say so (--no-way)."
            )


def _figures(table: Table, readers: list[tuple[int, CellReader]], row: int, cells: list[str]) -> list[float]:
    """A code for no way in one column holds for both. An empty cell beside a figure may be a slip."""
    figures = [reader.read(cells[at], row, table.headers[at]) for at, reader in readers]
    if inf not in figures or min(figures) == inf:
        return figures
    if any(is_blank(cells[at]) for at, _ in readers):
        raise Question(
            f"{table.name}, row {row}: it has only one of distance and duration. Give both, "
            "leave both empty where there is no way, or use only one of the two columns.",
            "columns",
        )
    return [inf] * len(figures)


def _merge_spellings(
    pairs: np.ndarray, origins: list[str], destinations: list[str]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Make 1 and 1.0 one id, also in `pairs`, unless the list gives both of them the same pair."""
    sides, merged = [], pairs[:, 1:].copy()
    for column, ids in enumerate((origins, destinations)):
        plain: dict[str, int] = {}
        numbers = np.array([plain.setdefault(as_whole(identity), len(plain)) for identity in ids])
        merged[:, column] = numbers[merged[:, column]]
        sides.append(tuple(plain))
    fewer = len(sides[0]) + len(sides[1]) < len(origins) + len(destinations)
    if fewer and len(np.unique(merged, axis=0)) < len(np.unique(pairs[:, 1:], axis=0)):
        return tuple(origins), tuple(destinations)
    pairs[:, 1:] = merged
    return sides[0], sides[1]


def _spread(table: Table, pairs: np.ndarray, values: np.ndarray) -> list[Cells]:
    """From one row for each pair to a grid for each measure."""
    numbers, rows, columns = pairs.T
    grids = np.full((values.shape[1], rows.max() + 1, columns.max() + 1), np.nan)
    grids[:, rows, columns] = values.T
    if (differs := (grids[:, rows, columns] != values.T).any(axis=0)).any():
        index = differs.argmax()
        twins = numbers[(rows == rows[index]) & (columns == columns[index])]
        raise InputError(
            f"{table.name}: rows {twins[0]} and {twins[-1]} give the same pair different figures. Keep one."
        )
    return list(grids)
