"""An analysis's tables as a file."""

import json
from pathlib import Path
from typing import Protocol

import pandas as pd

from geo.write import atomic, refuse_overwriting
from geo.write.tables import write_tables
from study.study import Study

FORMAT = 1


class Analysis(Protocol):
    """A sweep, a comparison of methods, a simulation, or the difference between two scenarios."""

    @property
    def study(self) -> Study: ...

    def tables(self) -> dict[str, pd.DataFrame]: ...


def write_analysis(analysis: Analysis, path: Path | str) -> None:
    """A workbook or JSON file holds all the tables, and a CSV file the first."""
    refuse_overwriting([path], analysis.study.input_files)
    if Path(path).suffix.lower() != ".json":
        write_tables(path, analysis.tables())
        return
    tables = {
        name: json.loads(table.to_json(orient="records", double_precision=15))
        for name, table in analysis.tables().items()
    }
    with atomic(path) as draft:
        draft.write_text(
            json.dumps({"format": FORMAT, **tables}, indent=1, ensure_ascii=False) + "\n", encoding="utf-8"
        )
