"""Giving a study its table of sizes or of vehicles."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from geo.layers import read_sizes, read_vehicles
from study.edits import site_ids
from study.loading.loads import in_one_load_unit
from study.loading.memory import as_file, is_path
from study.loading.options import Sources, asking
from study.study import Study


def with_catalogue(study: Study, part: str, rows: Sequence[Any], notes: Sequence[str] = ()) -> Study:
    """`part` is "sizes" or "vehicles". The notes on the table that it had go with that table."""
    if part == "sizes":
        sites = site_ids(study, [row.site for row in rows])
        rows = [replace(row, site=site) for row, site in zip(rows, sites, strict=True)]
    table_notes = {name: texts for name, texts in {**study.table_notes, part: tuple(notes)}.items() if texts}
    return replace(study, table_notes=table_notes, **{part: tuple(rows)})  # type: ignore[arg-type]


def with_catalogue_files(study: Study, sources: Sources) -> Study:
    for part, read in (("sizes", read_sizes), ("vehicles", read_vehicles)):
        if (source := getattr(sources, part)) is None:
            continue
        prefix, notes = part.removesuffix("s"), list[str]()
        columns, sheet = (getattr(sources, f"{prefix}_{detail}") for detail in ("columns", "sheet"))
        with asking(prefix), as_file(source, part, sources.decimal) as path:
            rows = read(path, sources.read_options(source, columns=columns, sheet=sheet), notes.append)
        study = with_catalogue(study, part, rows, notes)
    files = [str(Path(path).absolute()) for path in (sources.sizes, sources.vehicles) if is_path(path)]
    return in_one_load_unit(replace(study, sources=tuple(dict.fromkeys([*study.sources, *files]))))
