"""An analysis's tables as a file."""

import json
from pathlib import Path

from geo.write import atomic, refuse_overwriting
from geo.write.tables import write_tables
from study.analyses.analysis import Analysis

FORMAT = 1


def write_analysis(analysis: Analysis, path: Path | str) -> None:
    """A workbook or JSON file holds all the tables, and a CSV file the first. JSON has the notes too."""
    refuse_overwriting([path], analysis.study.input_files)
    if Path(path).suffix.lower() != ".json":
        write_tables(path, analysis.tables())
        return
    tables = {
        name: json.loads(table.to_json(orient="records", double_precision=15))
        for name, table in analysis.tables().items()
    }
    text = json.dumps({"format": FORMAT, **tables, "notes": analysis.notes}, indent=1, ensure_ascii=False)
    with atomic(path) as draft:
        draft.write_text(text + "\n", encoding="utf-8")
