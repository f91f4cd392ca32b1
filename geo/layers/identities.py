"""Which column names each row, and whether it does so well."""

from geo.layers.headers import key
from geo.layers.layer import numbered
from geo.layers.options import Kind
from geo.layers.table import Table
from geo.layers.vocabularies import POSSIBLE_IDS, ROW_COUNTERS


def guess_id(table: Table, name_column: str | None) -> str | None:
    """For a table with no plain id: a code, else the name, else a row counter, if it tells all rows apart."""
    by_key = {key(header): header for header in reversed(table.headers) if header not in table.offered}
    candidates = [*map(by_key.get, POSSIBLE_IDS), name_column, *map(by_key.get, ROW_COUNTERS)]
    for header in filter(None, candidates):
        cells = table.column(header)
        if all(cells) and len(set(cells)) == len(cells):
            return header
    return None


def read_ids(table: Table, header: str | None, kind: Kind, problems: dict[int, str]) -> list[str]:
    """Each row's id. Of the sound rows that share one, all but the first become problems."""
    if header is None:
        return numbered(kind, len(table.rows))
    ids = [str(cell) for cell in table.column(header)]
    first_rows: dict[str, int] = {}
    for index, (identity, (row, _)) in enumerate(zip(ids, table.rows, strict=True)):
        if index in problems:
            continue
        if not identity:
            problems[index] = f"its id ({header}) is missing"
        elif first_rows.setdefault(identity, row) != row:
            problems[index] = f"its id {identity!r} is already used in row {first_rows[identity]}"
    return ids
