"""Keeping only some of a table's rows, as when one sheet lists both the depot and the orders."""

import re
from collections.abc import Mapping, Sequence
from typing import Any
from unicodedata import normalize

import numpy as np

from geo.errors import InputError
from geo.layers.headers import find_header, key, listed, spellings
from geo.layers.options import Kind, Question
from geo.layers.table import Table
from geo.layers.values import yes_or_no

Where = Mapping[str, Sequence[str]]  # a column's values to keep; or to drop, if `!` follows its name

_KIND_HEADERS = spellings(
    "type kind role category class id name tipo typ art node_type location_type stop_type point_type"
)
_OTHER_KIND = {
    "customers": spellings("depot deposito warehouse hub site facility"),
    "sites": spellings("customer client order delivery cliente kunde"),
}


def conditions(given: Any) -> dict[str, tuple[str, ...]]:
    """From `{"kind": "shop"}`, `{"zone": [1, 2]}`, `"kind!=depot"` or a list of such texts."""
    if isinstance(given, Mapping):
        several = list | tuple | set
        return {str(c): tuple(map(str, v if isinstance(v, several) else [v])) for c, v in given.items()}
    found: dict[str, tuple[str, ...]] = {}
    for text in given if isinstance(given, list | tuple) else [given]:
        column, equals, value = (part.strip() for part in str(text).partition("="))
        if not (column and equals):
            raise InputError(f"Give the rows to keep as COLUMN=VALUE, such as kind=depot, not {text!r}.")
        found[column] = (*found.get(column, ()), value)
    return found


def keep_rows(table: Table, where: Where) -> None:
    """Keep the rows that meet the condition on each column, whatever their case."""
    if not where or not table.rows:
        return
    kept, clauses = np.ones(len(table.rows), bool), []
    for header, (column, values) in zip(filtered_headers(table, where), where.items(), strict=True):
        cells, negated = list(map(_plainly, table.column(header))), column.endswith("!") and column != header
        if lacking := [value for value in values if _plainly(value) not in cells]:
            found = tuple(dict.fromkeys(map(str, table.column(header))))
            message = (
                f"{table.name}: no row has {lacking[0]!r} in {header!r}, which holds {listed(found, 12)}."
            )
            raise Question(message, "where", found)
        wanted = set(map(_plainly, values))
        kept &= [(cell in wanted) != negated for cell in cells]
        clauses.append(f"{header!r} is {'not ' * negated}{listed(values, last='or')}")
    condition = " and ".join(clauses)
    if not kept.any():
        raise Question(f"{table.name} has no row where {condition}. Keep other rows.", "where")
    table.note(f"Only the rows of {table.name} where {condition} are used: {kept.sum():,} of {len(kept):,}.")
    table.rows = [row for row, keep in zip(table.rows, kept, strict=True) if keep]
    if table.geometry is not None:
        table.geometry = table.geometry[kept]


def filtered_headers(table: Table, where: Where) -> list[str]:
    try:
        return [find_header(table.name, table.headers, column) for column in where]
    except Question as question:
        question.option = "where"
        raise


def point_out_other_kind(table: Table, kind: Kind) -> list[str]:
    """Notice a depot among the customers, or orders among the sites. Gives the header that shows it."""
    for header in table.headers:
        marks_depots = kind == "customers" and key(header) in ("isdepot", "depot")
        if not marks_depots and key(header) not in _KIND_HEADERS:
            continue
        cells = table.column(header)
        if marks_depots:
            other = (
                [c for c in cells if yes_or_no(c)]
                if all(yes_or_no(c) is not None for c in cells if c)
                else []
            )
        else:
            other = [cell for cell in cells if cell.isalpha() and key(cell) in _OTHER_KIND[kind]]
        if 0 < len(other) < len(cells):
            table.note(
                f"Rows of {table.name} with {str(other[0])!r} in {header!r} count as {kind} too. If they are "
                f'not, keep only the other rows (--{kind[:-1]}-where "{header}!={other[0]}").'
            )
            return [header]
    return []


def _plainly(cell: str) -> str:
    """`Depot` as `depot`, and `1.0` as `1`."""
    words = normalize("NFKC", cell).casefold().split()
    return re.sub(r"^(-?\d+)[.,]0{1,2}$", r"\1", " ".join(words).rstrip("."))
