"""Rows that add up other rows: totals at the top or the bottom, and subtotals between."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterator
from enum import IntEnum
from itertools import accumulate, islice, product
from math import isclose

from geo.layers.cells import Number, Row
from geo.layers.headers import key, spellings, words
from geo.layers.numbers import decimal_marks, parse_number

_WORDS = spellings(
    "total totals subtotal subtotals grand_total sum overall all summe gesamt insgesamt zusammen ergebnis "
    "gesamtsumme gesamtergebnis zwischensumme totale totales totaux subtotale totaal subtotaal eindtotaal "
    "totalt summa yhteensä suma soma razem ogółem celkem összesen toplam jumlah итого итог всего разом "
    "σύνολο المجموع 合計 合计 総計 總計 总计 小計 小计 総数 합계 총계 소계 "
    "average mittelwert durchschnitt promedio moyenne"
)
_MENTION = re.compile("|".join(_WORDS))
_LABEL_COLUMNS = 3  # a label stands among a row's first texts
_MOST_NESTED = 50  # groups under one subtotal
_ROUNDING = 0.01  # by which published figures may miss their total


class _Reach(IntEnum):
    """How much of a column a figure is the sum of."""

    ONE_ROW = 1
    SOME_ROWS = 2
    ALL_ROWS = 3


def find_totals(rows: list[Row], hidden: Collection[int] = ()) -> tuple[list[int], list[int]]:
    """The numbers of the rows that are totals, and of those that are only called so."""
    labels = {position: label for position, (_, cells) in enumerate(rows) if (label := _label(cells))}
    for end in {0, len(rows) - 1} if rows[2:] else ():  # a total may go without a label
        if not rows[end][1][0] and not any(map(_is_text, rows[end][1])):
            labels[end] = ""
    if not labels or len(labels) == len(rows):
        return [], []
    data = [cells for position, (_, cells) in enumerate(rows) if position not in labels]
    columns = enumerate(zip(*data, strict=False))
    usual = {column for column, cells in columns if 2 * cells.count("") < len(data)}
    plain = {position for position, label in labels.items() if key(label) in _WORDS}
    sums = _Sums(rows, sorted(labels), plain, hidden)
    adding = {position: found for position in labels if (found := sums.columns_added_in(position))}
    several = [position for position, found in adding.items() if max(found.values()) > _Reach.ONE_ROW]

    def is_total(position: int) -> bool:
        """A fuel station called Total may happen to equal the rows above it, so more is asked."""
        cells, reach = rows[position][1], max(adding[position].values())
        if not labels[position]:
            return reach == _Reach.ALL_ROWS and all(at in adding[position] or not cells[at] for at in usual)
        others = [cells[at] for at in usual - adding[position].keys() if cells[at] != labels[position]]
        if others and 2 * others.count("") >= len(others):  # it lacks what the other rows have
            return True
        has_a_place = sum(bool(decimal_marks(cell)) for cell in others) > 1
        if reach == _Reach.ALL_ROWS and (position in plain or not has_a_place):
            return True
        peers = several if has_a_place else list(adding)
        return bool(several) and position in peers and len(peers) > max(1, len(labels) / 2)

    totals = set(filter(is_total, adding))
    return [rows[at][0] for at in sorted(totals)], [rows[at][0] for at in sorted(plain - totals)]


def _is_text(cell: str) -> bool:
    return not isinstance(cell, Number) and any(map(str.isalpha, cell[:2]))


def _label(cells: list[str]) -> str | None:
    """The text that calls a row a total, such as `Total`, `North total` or `Subtotal North`."""
    if (row := " ".join(cells)).isascii() and not _MENTION.search(row.lower()):  # `words` is slow
        return None
    for text in islice(filter(_is_text, cells), _LABEL_COLUMNS):
        if len(text) <= 60 and (parts := words(text)) and (parts[0] in _WORDS or parts[-1] in _WORDS):
            return text
    return None


class _Sums:
    """Running sums down each column. A total may or may not count hidden rows, or places with its name."""

    def __init__(
        self, rows: list[Row], labelled: list[int], plain: set[int], hidden: Collection[int]
    ) -> None:
        self._rows, self._labelled, self._plain = rows, labelled, plain
        unseen = {position for position, (number, _) in enumerate(rows) if number in hidden}
        self._passed_over = {frozenset(a | b) for a in ({*labelled}, plain) for b in (set(), unseen)}
        self._running: dict[tuple[int, str, frozenset[int]], list[float]] = {}

    def columns_added_in(self, position: int) -> dict[int, _Reach]:
        found = {}
        for column, cell in enumerate(self._rows[position][1]):
            # The first column is seldom added up, and there 3 follows 1 and 2.
            if column and (reaches := list(self._reaches(position, column, cell))):
                found[column] = max(reaches)
        return found

    def _reaches(self, position: int, column: int, cell: str) -> Iterator[_Reach]:
        marks = "." if isinstance(cell, Number) else decimal_marks(cell)
        for mark, passed_over in product(marks, self._passed_over):
            if position not in passed_over or not (total := _figure(cell, mark)):
                continue
            running = self._running_sum(column, mark, passed_over)
            for start, end in self._spans(position, running, total):
                is_grand = position in self._plain and end - start == len(self._rows)
                if isclose(running[end] - running[start], total, rel_tol=_ROUNDING if is_grand else 1e-4):
                    steps = (step for step in range(start, end) if running[step] != running[step + 1])
                    whole = _Reach.ALL_ROWS if end - start == len(self._rows) else _Reach.SOME_ROWS
                    yield whole if len(list(islice(steps, 2))) > 1 else _Reach.ONE_ROW

    def _spans(self, position: int, running: list[float], total: float) -> Iterator[tuple[int, int]]:
        """The whole table, then the rows from this one back or on to a labelled one, until past the total."""
        yield 0, len(self._rows)
        place = bisect_left(self._labelled, position)
        above = *reversed(self._labelled[max(0, place - _MOST_NESTED) : place]), 0
        below = *self._labelled[place + 1 : place + _MOST_NESTED], len(self._rows)
        for others in (above, below):
            for other in others:
                if abs(running[other] - running[position]) > 2 * abs(total):
                    break
                yield min(other, position), max(other, position)

    def _running_sum(self, column: int, mark: str, passed_over: frozenset[int]) -> list[float]:
        if (column, mark, passed_over) not in self._running:
            figures = (
                _figure(cells[column], mark) if cells[column:] and position not in passed_over else 0
                for position, (_, cells) in enumerate(self._rows)
            )
            self._running[column, mark, passed_over] = list(accumulate(figures, initial=0))
        return self._running[column, mark, passed_over]


def _figure(cell: str, mark: str) -> float:
    if isinstance(cell, Number) or (cell.isascii() and cell.isdigit()):
        return float(cell)
    return parse_number(cell, mark) if mark in decimal_marks(cell) else 0
