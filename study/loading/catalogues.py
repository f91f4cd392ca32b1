"""Giving a study its table of sizes or of vehicles."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from study.edits import site_ids
from study.study import Study


def with_catalogue(study: Study, part: str, rows: Sequence[Any], notes: Sequence[str] = ()) -> Study:
    """`part` is "sizes" or "vehicles". The notes on the table that it had go with that table."""
    if part == "sizes":
        sites = site_ids(study, [row.site for row in rows])
        rows = [replace(row, site=site) for row, site in zip(rows, sites, strict=True)]
    table_notes = {name: texts for name, texts in {**study.table_notes, part: tuple(notes)}.items() if texts}
    return replace(study, table_notes=table_notes, **{part: tuple(rows)})  # type: ignore[arg-type]
