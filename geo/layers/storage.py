"""A layer as plain JSON values, for project files. What is written here must be readable for ever."""

from math import inf
from typing import Any

import pandas as pd

from geo.layers.layer import Layer, Skipped

_TYPES: dict[str, Any] = {"text": str, "whole": "Int64", "number": float, "boolean": "boolean"}


def layer_to_json(layer: Layer) -> dict[str, Any]:
    return {
        "kind": layer.kind,
        "table": _frame_to_json(layer.table),
        "extras": _frame_to_json(layer.extras),
        "crs": layer.crs,
        "columns": dict(layer.columns),
        "units": dict(layer.units),
        "skipped": [list(row) for row in layer.skipped],
        "notes": list(layer.notes),
        "source": layer.source,
        "made_up_ids": layer.made_up_ids,
        "chosen_id": layer.chosen_id,
        "at_customers": layer.at_customers,
    }


def layer_from_json(stored: dict[str, Any]) -> Layer:
    """Raises KeyError, TypeError or ValueError where the values are damaged."""
    table = _frame_from_json(stored["table"])
    return Layer(
        stored["kind"],
        table,
        _frame_from_json(stored["extras"]).reindex(table.index),
        stored["crs"],
        stored["columns"],
        stored["units"],
        tuple(Skipped(*row) for row in stored["skipped"]),
        tuple(stored["notes"]),
        stored["source"],
        bool(stored["made_up_ids"]) if "made_up_ids" in stored else _were_numbered(stored, table),
        bool(stored.get("chosen_id")),
        bool(
            stored.get("at_customers", any("put at the customers' locations" in n for n in stored["notes"]))
        ),
    )


def _were_numbered(stored: dict[str, Any], table: pd.DataFrame) -> bool:
    """Format 1 does not say so, but a layer that was read from a table names its id column if it had one."""
    was_read = bool(stored["source"] or stored["columns"])
    return was_read and "id" not in stored["columns"] and bool(table["id"].str.fullmatch(r"[CS]\d+").all())


def _frame_to_json(frame: pd.DataFrame) -> list[dict[str, Any]]:
    kinds = {"i": "whole", "u": "whole", "f": "number", "b": "boolean"}
    return [
        {
            "name": name,
            "type": kinds.get(column.dtype.kind, "text"),
            "values": list(map(_plain, column.tolist())),
        }
        for name, column in frame.items()
    ]


def _plain(value: Any) -> Any:
    if pd.isna(value):
        return None
    return value if isinstance(value, int | float) and abs(value) != inf else str(value)


def _frame_from_json(columns: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            column["name"]: pd.Series(column["values"], dtype=object).astype(_TYPES[column["type"]])
            for column in columns
        }
    )
