"""The tooltip of a site, a customer or a route."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from engine.units import Units
from gui.columns import OF_SUBJECT, is_missing
from gui.selection import Subject

if TYPE_CHECKING:
    from study.result_layers import ResultLayers


def details(layers: ResultLayers, subject: Subject, row: int, units: Units) -> str:
    """Rich text, in which the user's own words are escaped."""
    record = getattr(layers, subject).iloc[row]
    title = f"Route {record['route']}" if subject == "routes" else record["label"]
    texts = [(column, column.text(record, units)) for column in OF_SUBJECT[subject] if column.name in record]
    lines = "".join(
        f"<tr><td>{column.title}&nbsp;&nbsp;</td><td align=right>{escape(text)}</td></tr>"
        for column, text in texts
        if text not in ("", "0", "0 s")
        and column.name != "name"
        and (subject, column.name) != ("routes", "route")
    )
    reason = "" if is_missing(record.get("reason")) else escape(record["reason"])
    return f"<b>{escape(title)}</b><table>{lines}</table>{reason}"
