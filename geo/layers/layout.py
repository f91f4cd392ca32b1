"""Where a sheet's header stands among its titles and data, and what it calls each column."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from statistics import median_high
from typing import Any, NamedTuple

from geo.errors import InputError
from geo.layers.cells import Row
from geo.layers.headers import Vocabulary, is_unit, unit_of
from geo.layers.numbers import decimal_marks
from geo.layers.sheets import wants_matrix
from geo.layers.table import SAMPLE_ROWS, Table, distinct

_MOST_HEADER_ROWS = 3
_YEAR = re.compile(r"(19|20)\d\d")


class Merge(NamedTuple):
    """Cells that show as one. Rows and columns count from 0, and both ends belong to it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Layout:
    headers: list[str]  # from the sheet's first column on
    last_header_row: int
    margin: int  # the empty columns on the left
    notes: list[str]

    def table(self, name: str, rows: Callable[[], Iterable[Row]], **facts: Any) -> Table:
        """The rows below the header, less the empty ones."""
        width, margin, start = len(self.headers), self.margin, self.last_header_row

        def stream() -> Iterator[Row]:
            for number, cells in rows():
                if number > start and _has_content(cells):
                    yield number, (cells if len(cells) == width else _padded(_trimmed(cells), width))[margin:]

        return Table(name, distinct(self.headers[margin:]), stream, notes=self.notes, **facts)


def find_layout(
    name: str, rows: Iterable[Row], vocabulary: Vocabulary, merges: Sequence[Merge] = ()
) -> Layout:
    sample = list(islice((row for row in rows if _has_content(row[1])), SAMPLE_ROWS))
    if not sample:
        raise InputError(f"{name} is empty.")
    header = _Header(sample, vocabulary, merges)
    below = [cells for _, cells in sample[header.first :]]
    margin = min(map(_margin, below))
    names = header.names()
    # An empty header at the end counts where a row fills its column.
    width = max(len(_trimmed(cells[: len(names)])) for cells in below)
    first, last = sample[header.first][0], sample[header.last][0]
    plain = first == last or (header.last == header.first + 1 and _are_units(sample[header.last][1]))
    notes = [] if plain else [f"Rows {first} to {last} were read together as the header."]
    return Layout(names[:width], last, margin, notes)


class _Header:
    """The row that is most like a header, with those above and below it that belong to it."""

    def __init__(self, sample: list[Row], vocabulary: Vocabulary, merges: Sequence[Merge]) -> None:
        self._sample, self._vocabulary = sample, vocabulary
        self.first = self.last = _likeliest_position([cells for _, cells in sample], vocabulary)
        self._merges = [merge for merge in merges if merge.top < sample[self.first][0] + _MOST_HEADER_ROWS]
        while self._has_room() and self.last + 2 < len(sample) and self._continues_below():
            self.last += 1
        while self._has_room() and self.first and self._continues_above():
            self.first -= 1
        if self.last + 2 < len(sample) and _are_units(sample[self.last + 1][1]):
            self.last += 1

    def names(self) -> list[str]:
        rows = self._sample[self.first : self.last + 1]
        if len(rows) == 1:
            return rows[0][1]
        width = max(len(cells) for _, cells in rows)
        levels = [_padded(cells, width) for _, cells in rows]
        for level, (number, _) in enumerate(rows[:-1]):
            levels[level] = self._spread(number, levels[level], levels[level + 1 :])
        stacks = [list(dict.fromkeys(filter(None, column))) for column in zip(*levels, strict=True)]
        under = Counter(tuple(stack[:-1]) for stack in stacks)  # among a group's columns, M may be an id
        units = [self._take_unit(stack) if under[tuple(stack[:-1])] == 1 else "" for stack in stacks]
        lowest = Counter(stack[-1] for stack in stacks if stack)
        names = [self._name(stack, alone=lowest[stack[-1]] == 1) if stack else "" for stack in stacks]
        return [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)]

    def _take_unit(self, stack: list[str]) -> str:
        """Remove the unit under a column's name, unless the user chose the column by it."""
        is_one = len(stack) > 1 and is_unit(stack[-1]) and not self._knows(stack[-1])
        return stack.pop().strip("()[]-–— ") if is_one else ""

    def _name(self, stack: list[str], alone: bool) -> str:
        """One header for a column's texts, from the top down. What names a role comes first."""
        *groups, lowest = stack
        if not groups or (alone and self._knows(lowest) and not unit_of(groups[-1])):
            return lowest
        if self._knows(" ".join(stack[-2:])) and not is_unit(lowest):
            return " ".join(stack[-2:])
        if alone and wants_matrix(self._vocabulary):  # an id under `To`
            return lowest
        if known := next(filter(self._knows, reversed(stack)), None):
            return f"{known} ({' '.join(text for text in stack if text != known)})"
        return lowest if alone else " ".join(stack)

    def _spread(self, number: int, cells: list[str], lower: list[list[str]]) -> list[str]:
        """A group's title over all its columns: as far as it is merged, or else up to the next title."""
        ends = {merge.left: merge.right for merge in self._merges if merge.top == number - 1}
        spread, end = list(cells), -1
        for column, cell in enumerate(cells):
            if not any(row[column] for row in lower):
                end = -1
            elif cell:
                end = ends.get(column, column if ends or _are_units(lower[0]) else len(cells))
            elif column <= end:
                spread[column] = spread[column - 1]
        return spread

    def _continues_below(self) -> bool:
        if (joined := self._are_joined(self.last)) is not None:
            return joined
        upper, cells, *data = (cells for _, cells in self._sample[self.last : self.last + 5])
        figures = [cell for cell in cells if decimal_marks(cell)]
        over_figures = [
            cell for cell, *below in zip(cells, *data, strict=False) if any(map(decimal_marks, below))
        ]
        # `North, existing` names two roles as well, but stands over no figures.
        if not figures and self._vocabulary.count(cells) >= 2 and self._vocabulary.count(over_figures):
            return True
        pairs = [(above, cell) for above, cell in zip_longest(upper, cells, fillvalue="") if cell]
        if all(not above and self._knows(cell) for above, cell in pairs):  # where pandas names its index
            return True
        if any(cells[: _margin(upper) + 1]):  # data starts with an id or a figure
            return False
        if len(pairs) > 1 and not all(above for above, _ in pairs):
            return all(map(_YEAR.fullmatch, figures))
        return not figures and any(self._knows_only_joined(above, cell) for above, cell in pairs)

    def _continues_above(self) -> bool:
        if (joined := self._are_joined(self.first - 1)) is not None:
            return joined
        (number, upper), (_, cells) = self._sample[self.first - 1 : self.first + 1]
        several, counts = sum(map(bool, upper)) > 1, Counter(cells)
        groups = {merge.left for merge in self._merges if merge.top == number - 1}
        groups -= set() if several else set(range(_margin(cells) + 1))  # that is the sheet's title
        data = [row for _, row in self._sample[self.last + 1 :]]

        def completes(column: int, above: str, cell: str) -> bool:
            if not cell:
                return (several or self._knows(above)) and any(any(row[column : column + 1]) for row in data)
            if self._knows(above) and not self._knows(cell):
                return column in groups or is_unit(cell) or bool(_YEAR.fullmatch(cell))
            if several and (counts[cell] > 1 or (self._knows(above) and unit_of(above))):
                return True
            return self._knows_only_joined(above, cell)

        pairs = enumerate(zip_longest(upper, cells, fillvalue=""))
        return any(completes(column, above, cell) for column, (above, cell) in pairs if above)

    def _are_joined(self, position: int) -> bool | None:
        """Whether a row and the next are joined by a merged cell or parted by a gap. None if neither."""
        (upper, _), (lower, _) = self._sample[position : position + 2]
        if any(merge.top < upper and lower <= merge.bottom + 1 for merge in self._merges):
            return True
        return None if lower == upper + 1 else False

    def _has_room(self) -> bool:
        return self.last - self.first + 1 < _MOST_HEADER_ROWS

    def _knows(self, header: str) -> bool:
        return self._vocabulary.count([header]) > 0

    def _knows_only_joined(self, above: str, below: str) -> bool:
        """As with `Service` above `time`."""
        return self._knows(f"{above} {below}") and not self._knows(above) and not self._knows(below)


def _likeliest_position(rows: list[list[str]], vocabulary: Vocabulary) -> int:
    known = [vocabulary.count(cells) for cells in rows[:50]]
    if max(known) >= 2:
        return known.index(max(known))
    widths = [sum(map(bool, cells)) for cells in rows]
    usual = median_high(widths[len(widths) // 2 :])
    wide = [index for index, width in enumerate(widths) if width >= max(min(usual, 2), 0.6 * usual)]
    if usual == 1 and 1 in known:
        return known.index(1)
    return wide[0]


def _are_units(cells: list[str]) -> bool:
    """Whether the row under the headers gives their units. Data would start with an id or a figure."""
    return len(cells) > 1 and not cells[0].isalnum() and all(map(is_unit, cells))


def _margin(cells: list[str]) -> int:
    return next(index for index, cell in enumerate(cells) if cell)


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _has_content(cells: list[str]) -> bool:
    """False for an empty row, and for a line of dashes or the like."""
    return any(cells[1:]) or (bool(cells) and any(map(str.isalnum, cells[0])))
