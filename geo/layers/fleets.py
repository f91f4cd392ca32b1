"""Telling a list of vehicle types from a list of vehicles, which has one to a row."""

from collections.abc import Mapping
from typing import Any

from geo.errors import InputError
from geo.layers.headers import Vocabulary, key
from geo.layers.table import Table, distinct

Cells = dict[str, Any]  # a row's filled cells, by role


def settle_names(table: Table, vocabulary: Vocabulary, columns: dict[str, str]) -> None:
    """A profile may be all the type there is; and beside types that repeat, a name is the vehicle's id."""
    if "id" in columns:
        return
    if "type" not in columns and "profile" in columns:
        columns["type"] = columns["profile"]
    if "type" in columns and "id" not in dict(vocabulary.chosen) and _repeat(table.column(columns["type"])):
        names = (h for h in table.headers if key(h) in vocabulary.roles["type"] and h not in columns.values())
        if header := next((h for h in names if not _repeat(table.column(h))), None):
            columns["id"] = header


def vehicle_types(
    table: Table, vocabulary: Vocabulary, columns: Mapping[str, str], rows: Mapping[int, Cells]
) -> list[Cells]:
    """The rows, given by their numbers, each with a `type` of its own and its `count`."""
    if not _lists_vehicles(vocabulary, columns, list(rows.values())):
        types = [_named(row, row.get("type") or row["id"]) for row in rows.values()]
        if "count" not in columns and ("id" in columns or _are_numbered([row["type"] for row in types])):
            header = columns.get("id") or columns["type"]
            table.note(
                f"{table.name} has no count, so each row is a type with an unlimited number of vehicles. "
                f"If each row is one vehicle, choose {header!r} as its id ({vocabulary.flag('id', header)})."
            )
        _refuse_repeats(table, dict(zip(rows, (row["type"] for row in types), strict=True)))
        return types
    if "count" in columns:
        table.note(f"Each row of {table.name} is as many vehicles as {columns['count']!r} says, or else one.")
    elif _types_repeat(list(rows.values())):
        table.note(f"Types repeat in {table.name}, so each row is one vehicle: {len(rows):,} in all.")
    else:
        as_types = vocabulary.flag("id", "") if "type" in columns else vocabulary.flag("type", columns["id"])
        table.note(
            f"Each row of {table.name} is one vehicle: {len(rows):,} in all. "
            f"If the rows are types of which there are any number, use no id column ({as_types})."
        )
    _refuse_repeats(table, {number: row["id"] for number, row in rows.items() if "id" in row})
    return _merged([{"count": 1} | _named(row, row.get("id") or row["type"]) for row in rows.values()])


def _lists_vehicles(vocabulary: Vocabulary, columns: Mapping[str, str], rows: list[Cells]) -> bool:
    if _types_repeat(rows) or dict(vocabulary.chosen).get("id"):
        return True
    if "id" not in columns or "count" in columns:
        return False
    if key(columns["id"]) != "id":
        return True
    # A plain `id` may also name types (van, truck), or number them.
    ids = [row["id"] for row in rows if "id" in row]
    return _are_numbered(ids) and not ("type" in columns and all(map(str.isdigit, ids)))


def _types_repeat(rows: list[Cells]) -> bool:
    return _repeat([row["type"] for row in rows if "type" in row])


def _repeat(names: list[str]) -> bool:
    return len(set(names)) < len(names)


def _are_numbered(names: list[str]) -> bool:
    return all(any(map(str.isdigit, name)) for name in names)


def _named(row: Cells, name: str) -> Cells:
    return {role: value for role, value in row.items() if role != "id"} | {"type": name}


def _refuse_repeats(table: Table, names: Mapping[int, str]) -> None:
    first_rows: dict[str, int] = {}
    for number, name in names.items():
        if first_rows.setdefault(name, number) != number:
            raise InputError(
                f"{table.name}, row {number}: the id {name!r} is already used in row {first_rows[name]}. "
                "Give each vehicle its own."
            )


def _merged(rows: list[Cells]) -> list[Cells]:
    """Rows that are alike become one type, and others of the same name are `van`, `van (2)` and so on."""
    counts: dict[tuple[tuple[str, Any], ...], int | None] = {}
    for row in rows:
        figures = tuple(item for item in row.items() if item[0] != "count")
        before = counts.get(figures, 0)
        counts[figures] = None if before is None or row["count"] is None else before + row["count"]
    types = [dict(figures, count=count) for figures, count in counts.items()]
    names = distinct([str(own["type"]) for own in types])
    return [own | {"type": name} for own, name in zip(types, names, strict=True)]
