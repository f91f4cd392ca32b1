"""Merged cells below the header: each row takes the value that it shows."""

from collections.abc import Sequence

from geo.layers.layout import Layout, Merge
from geo.layers.table import rows_named
from geo.layers.workbooks.looks import address


def unmerge(grid: list[list[str]], merges: Sequence[Merge], layout: Layout) -> list[str]:
    """Copy each value over the cells that it covers, and blank the headings between rows. Returns notes."""
    body = [m for m in sorted(merges) if layout.last_header_row <= m.top < len(grid)]
    body = [m for m in body if any(grid[m.top][m.left : m.left + 1])]
    # A row with nothing of its own only makes the one above it taller.
    own = {row: sum(map(bool, cells)) for row, cells in enumerate(grid)} if body else {}
    headed = {column for column, header in enumerate(layout.headers) if header}
    headings, copied = [], []
    for merge in body:
        top, left, bottom, right = merge
        columns = [left, *headed.intersection(range(left + 1, right + 1))]
        if own[top] == 1 and columns[1:]:
            grid[top][left] = ""
            headings.append(top + 1)
            continue
        cells = [(row, column) for row in range(top, bottom + 1) if own.get(row) for column in columns]
        for row, column in cells:
            grid[row][column] = grid[top][left]
        copied += [merge] if bottom > top and cells[len(columns) :] else []
    notes = [f"A heading across the table was left out: {rows_named(headings)}."] if headings else []
    if copied:
        more = f" and {len(copied) - 1:,} more" if copied[1:] else ""
        notes.append(
            f"The merged cells {address(copied[0][:2])}:{address(copied[0][2:])}{more} count in full for "
            "each of their rows. If the rows share a figure, give each its own part."
        )
    return notes
