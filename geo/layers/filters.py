"""Keeping only some of a table's rows, as when one sheet lists both the depot and the orders."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from geo.layers.headers import find_header, listed
from geo.layers.options import Question
from geo.layers.table import Table


def keep_rows(table: Table, where: Mapping[str, Sequence[str]]) -> None:
    """Keep the rows that have one of the values in each of these columns, whatever their case."""
    if not where or not table.rows:
        return
    kept, conditions = np.ones(len(table.rows), bool), []
    for column, values in where.items():
        try:
            header = find_header(table.name, table.headers, column)
        except Question as question:
            question.option = "where"
            raise
        cells = list(map(_plainly, table.column(header)))
        if lacking := [value for value in values if _plainly(value) not in cells]:
            found = tuple(dict.fromkeys(map(str, table.column(header))))
            message = (
                f"{table.name}: no row has {lacking[0]!r} in {header!r}, which holds {listed(found, 12)}."
            )
            raise Question(message, "where", found)
        wanted = set(map(_plainly, values))
        kept &= [cell in wanted for cell in cells]
        conditions.append(f"{header!r} is {listed(values, last='or')}")
    condition = " and ".join(conditions)
    if not kept.any():
        raise Question(f"{table.name} has no row where {condition}. Drop one of the conditions.", "where")
    table.note(f"Only the rows of {table.name} where {condition} are used: {kept.sum():,} of {len(kept):,}.")
    table.rows = [row for row, keep in zip(table.rows, kept, strict=True) if keep]
    if table.geometry is not None:
        table.geometry = table.geometry[kept]


def _plainly(cell: str) -> str:
    """`Depot` as `depot`, and `1.0` as `1`."""
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", " ".join(cell.casefold().split()))
