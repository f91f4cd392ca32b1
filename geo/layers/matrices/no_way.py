"""The codes that a matrix writes where there is no way: the user's own, and figures that look like one."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from math import nan

import numpy as np

from geo.layers.matrix import Matrix
from geo.layers.numbers import decimal_marks, is_blank, parse_number

_FILLER = re.compile(r"9{3,}(\.9+)?|10{5,}|32767|65535")
_BEYOND_ANY_TRIP = 999_999_999


@dataclass
class NoWay:
    """The user's code for no way, and whether the file has it."""

    code: str | None
    found: bool = False

    @cached_property
    def number(self) -> float:
        code = (self.code or "").strip()
        return parse_number(code, decimal_marks(code)[0]) if decimal_marks(code) else nan

    def is_written(self, cell: str) -> bool:
        written = self.code is not None and cell.casefold() == self.code.strip().casefold()
        self.found |= written
        return written

    def applied(self, matrix: Matrix) -> Matrix:
        """The matrix with no way wherever the code is left in it, and a note if it was never there."""
        if self.code is None or is_blank(self.code):
            return matrix
        coded = [cells == self.number for cells in (matrix.distance, matrix.duration) if cells is not None]
        # A short trip may be rounded to 0 in one measure, and a square table's diagonal is 0 in earnest.
        closed = np.any(coded, axis=0) if self.number else np.all(coded, axis=0)
        if self.number == 0 and set(matrix.origins) == set(matrix.destinations) and matrix.is_one_set():
            closed[np.argsort(matrix.origins), np.argsort(matrix.destinations)] = False
        if closed.any():
            duration = None if matrix.duration is None else np.where(closed, np.inf, matrix.duration)
            return replace(matrix, distance=np.where(closed, np.inf, matrix.distance), duration=duration)
        absent = (
            () if self.found else (f"No cell of {matrix.name} holds {self.code!r}, the code for no way.",)
        )
        return replace(matrix, notes=(*matrix.notes, *absent))


def filler_notes(matrix: Matrix) -> list[str]:
    """Tools that cannot leave a cell empty write a number far above the real ones."""
    for cells in (matrix.distance, matrix.duration):
        if cells is None:
            continue
        top = float(cells.max(initial=0, where=np.isfinite(cells)))
        below, count = float(cells.max(initial=0, where=cells < top)), np.count_nonzero(cells == top)
        text = repr(top).removesuffix(".0")
        stands_out = top > 3 * below or (top >= 9999 and count > 2)
        if top >= _BEYOND_ANY_TRIP or (_FILLER.fullmatch(text) and stands_out):
            return [
                f"{matrix.name} has {text} in {count:,} of its cells, which counts as a real trip. "
                f"If it stands for no way, say so (--no-way {text})."
            ]
    return []
