"""How a file is read, for the user to confirm or correct before using it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geo.errors import InputError
from geo.layers.layer import Layer
from geo.layers.options import Kind, Question, ReadOptions
from geo.layers.points import Reading
from geo.layers.projection import crs_name
from geo.layers.table import SAMPLE_ROWS


@dataclass(frozen=True)
class Preview:
    """As much as could be found out. It has either a `layer` or the `problem` that stands in its way."""

    path: Path
    kind: Kind
    headers: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()  # the first few, as text
    row_numbers: tuple[int, ...] = ()
    row_count: int = 0
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # role -> header
    layer: Layer | None = None
    problem: InputError | None = None

    @property
    def crs(self) -> str | None:
        return None if self.layer is None else self.layer.crs

    def to_json(self) -> dict[str, Any]:
        """What `depotwise inspect --json` prints."""
        layer = self.layer
        facts = {
            "columns": dict(self.columns),
            "crs": self.crs,
            "sheet": self.sheet,
            "encoding": self.encoding,
        }
        if layer is None:
            return {
                "points": 0,
                "skipped": [],
                "bounds": None,
                "demand": None,
                **facts,
                "error": str(self.problem),
            }
        return {
            "points": len(layer),
            "skipped": [row._asdict() for row in layer.skipped],
            "bounds": layer.bounds and list(layer.bounds),
            "demand": float(layer.table["demand"].sum()) if self.kind == "customers" else None,
            **facts,
            "notes": list(layer.notes),
        }

    def describe(self, most_skipped: int = 20) -> str:
        """What `depotwise inspect` prints."""
        facts = self.to_json()
        bounds, demand, skipped = facts["bounds"], facts["demand"], facts["skipped"]
        lines = {
            "File": self.path.name,
            "Sheet": len(self.sheets) > 1 and f"{self.sheet or '?'} (of {', '.join(self.sheets)})",
            "Encoding": self.encoding,
            "Columns": ", ".join(f"{role} = {header}" for role, header in self.columns.items()),
            "Others": ", ".join(header for header in self.headers if header not in self.columns.values()),
            "CRS": self.crs and crs_name(self.crs),
            self.kind.capitalize(): self.layer and f"{facts['points']:,} of {self.row_count:,} rows",
            "Demand": demand is not None and f"{demand:,.12g}",
            "Bounds": "west {:.5f}, south {:.5f}, east {:.5f}, north {:.5f}".format(*bounds)
            if bounds
            else self.layer and "none: without coordinates the layer can be used only with a matrix",
        }
        text = [f"{title:<10} {value}" for title, value in lines.items() if value]
        text += [f"{'Note':<10} {note}" for note in facts.get("notes", ())]
        text += [f"{'Skipped':<10} row {row['row']}: {row['reason']}" for row in skipped[:most_skipped]]
        if len(skipped) > most_skipped:
            text.append(f"{'Skipped':<10} {len(skipped) - most_skipped:,} more rows")
        return "\n".join(text)


def preview(path: Path | str, kind: Kind = "customers", options: ReadOptions | None = None) -> Preview:
    """Read a file as far as it can be read. Bad input never raises here."""
    try:
        reading = Reading(path, kind, options or ReadOptions())
    except InputError as error:
        sheets = error.choices if isinstance(error, Question) and error.option == "sheet" else ()
        return Preview(Path(path), kind, sheets=sheets, problem=error)
    table, layer, problem = reading.table, None, None
    try:
        layer = reading.layer()
    except InputError as error:
        problem = error
    return Preview(
        Path(path),
        kind,
        headers=tuple(table.headers),
        rows=tuple(tuple(map(str, cells[: len(table.headers)])) for _, cells in table.rows[:SAMPLE_ROWS]),
        row_numbers=tuple(number for number, _ in table.rows[:SAMPLE_ROWS]),
        row_count=reading.row_count,
        sheets=table.sheets,
        sheet=table.sheet,
        encoding=table.encoding,
        columns=reading.columns if layer is None else layer.columns,
        layer=layer,
        problem=problem,
    )
