"""Reading a matrix in any of its forms: a grid, a list of pairs, or a router's reply."""

from dataclasses import replace
from pathlib import Path

from geo.errors import InputError
from geo.layers.files import read_table
from geo.layers.headers import key, listed, split_unit, words
from geo.layers.matrices.cells import short_unit
from geo.layers.matrices.grids import read_grid, square_id_column, with_ids
from geo.layers.matrices.no_way import NoWay
from geo.layers.matrices.pairs import pair_columns, read_pairs
from geo.layers.matrices.replies import is_reply, read_reply
from geo.layers.matrices.row_numbers import with_true_keys
from geo.layers.matrices.vocabulary import CUT_UNITS, LOOKALIKES, MATRIX, UNIT_COLUMNS
from geo.layers.matrix import ROW_ORDERS, Matrix
from geo.layers.options import ReadOptions
from geo.layers.quantities import TIMES, UNITS
from geo.layers.table import Table
from geo.progress import Progress, quietly

_MEASURES = ("distance", "duration")


def read_matrix(path: Path | str, options: ReadOptions | None = None, progress: Progress = quietly) -> Matrix:
    """Distances, and maybe durations, in the file's own units. An empty cell means no way."""
    return MatrixReading(path, options or ReadOptions()).matrix(progress)


class MatrixReading:
    """One attempt at a file. What it had found out stays available when it ends in a question."""

    def __init__(self, path: Path | str, options: ReadOptions) -> None:
        self.path, self.options, self.no_way = Path(path), options, NoWay(options.no_way)
        self.table: Table | None = None
        self.columns: dict[str, str] = {}  # of a list of pairs

    def matrix(self, progress: Progress = quietly) -> Matrix:
        rows = ",".join((self.options.rows or "").lower().replace(",", " ").split())
        if rows not in ("", *ROW_ORDERS):
            raise InputError(f"A matrix's rows are {listed(ROW_ORDERS, last='or')}, not {rows!r}.")
        matrix = self._from_reply() if is_reply(self.path) else self._from_table(progress)
        return replace(self.no_way.applied(replace(matrix, source=str(self.path.absolute()))), rows=rows)

    def _from_reply(self) -> Matrix:
        matrix = read_reply(self.path, self.options.encoding, self.no_way)
        if any(split_unit(text)[0] for text in self.options.columns.values()) or self.options.sheet:
            raise InputError(f"{self.path.name} is a router's reply, and has no columns or sheets to choose.")
        length, time = map(MATRIX.choosing(self.options.columns).given_unit, _MEASURES)
        return matrix.in_units(length or matrix.length_unit, time or matrix.time_unit)

    def _from_table(self, progress: Progress) -> Matrix:
        vocabulary = MATRIX.choosing(self.options.columns)
        self.table = table = read_table(self.path, vocabulary, self.options)
        if not table.sample:
            raise InputError(f"{table.name} has no distances in it, only headers.")
        chosen = {
            role: f":{text}" if text in UNITS and key(text) not in map(key, table.headers) else text
            for role, text in self.options.columns.items()
        }
        named = MATRIX.choosing({role: text for role, text in chosen.items() if not text.startswith(":")})
        if named.count(table.headers) < 2:
            table = with_ids(table, by_order=bool(self.options.rows))
        if named.chosen or square_id_column(table) is None:
            self.columns = pair_columns(table, named) or {}
        units = self._units(chosen)
        if not self.columns:
            matrix = read_grid(table, units["distance"], self.no_way, progress)
        else:
            matrix = read_pairs(table, self.columns, units, self.no_way, progress)
            if not chosen.keys() & {"from", "to"}:
                matrix = with_true_keys(matrix, table, self.columns)
        return replace(matrix, notes=tuple(table.notes))

    def _units(self, chosen: dict[str, str]) -> dict[str, str]:
        """For each measure that the file has, the user's unit or else its header's."""
        vocabulary = MATRIX.choosing(chosen)
        given = {role: vocabulary.given_unit(role, self.columns.get(role, "")) for role in _MEASURES}
        roles = [role for role in _MEASURES if role in self.columns] or ["distance"]
        if len(roles) == 1:
            if all(given.values()):
                raise InputError(f"{self.path.name} has one figure for each pair. Give it one unit, not two.")
            given[roles[0]] = given["distance"] or given["duration"]
        units = {role: given[role] or _header_unit(role, self.columns.get(role, "")) for role in roles}
        for unit in self._listed_units():
            role = "duration" if unit in TIMES and "duration" in units else roles[0]
            units[role] = units[role] or unit
        return units

    def _listed_units(self) -> set[str]:
        """Those in a list's own columns of units, each of which must keep to one."""
        assert self.table is not None
        found = set()
        for at, header in enumerate(self.table.headers):
            if self.columns and key(header) in UNIT_COLUMNS:
                units = {short_unit(cells[at].lower()) for _, cells in self.table.stream()} - {""}
                if len(units & TIMES.keys()) > 1 or len(units - TIMES.keys()) > 1:
                    raise InputError(
                        f"{self.table.name}: {header!r} has {listed(sorted(units))}. Give all figures in one "
                        "unit, or write each unit in its figure's cell, as in 1.2 km."
                    )
                found |= units
        return found


def _header_unit(role: str, header: str) -> str:
    """`walk_min` is in minutes, but `distance_min` is more likely a minimum."""
    unit = CUT_UNITS.get(key(header)) or MATRIX.unit_name(role, header)
    if role == "duration":
        return unit
    return "" if unit in TIMES and LOOKALIKES["distance"].intersection(words(header)) else unit
