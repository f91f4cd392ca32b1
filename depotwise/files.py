"""Writing any result to a file, in the format that its ending names."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from depotwise.endings import ANALYSES, PICTURES, PLANS, PROJECT
from geo.progress import Progress, quietly
from geo.write import refuse_overwriting
from study.analyses.analysis import Analysis
from study.arguments import expect
from study.export import check_ending
from study.outcome import Outcome
from study.plan_json import write_plan

if TYPE_CHECKING:
    from study.analyses.sweep import Sweep

DEFAULT_SIZE = (1600, 1200)


def export(
    result: Outcome | Analysis,
    path: Path | str,
    *,
    crs: str | None = None,
    size: tuple[int, int] = DEFAULT_SIZE,
    title: str | None = None,
    report: bool | Sweep = True,
    progress: Progress = quietly,
) -> None:
    """Write a plan, or an analysis as a table or chart. The file appears whole or not at all.

    `crs` is for GIS files, `size` (pixels) for maps, and `title` for maps and reports. A plan's `.pdf` is the
    report, with a trade-off chart if `report` is a sweep, or the map alone if it is False.
    """
    expect(result, Outcome | Analysis, "an Outcome, such as solve returns, or the result of an analysis")
    path, ending = Path(path), Path(path).suffix.lower()
    check_ending(path, PLANS if isinstance(result, Outcome) else ANALYSES)
    refuse_overwriting([path], result.study.input_files)
    progress(f"Writing {path.name}", None)
    if title and isinstance(result, Outcome):
        result = replace(result, prepared=replace(result.prepared, study=replace(result.study, title=title)))
    if not isinstance(result, Outcome):
        _export_analysis(result, path, ending)
    elif ending == ".json":
        write_plan(result, path)
    elif ending == PROJECT:
        from study.project import Project
        from study.project.file import save_project

        save_project(Project().with_outcome(result), path, progress)
    elif ending == ".pdf" and report:
        from gui.report import export_report

        export_report(result, path, None if report is True else report, progress)
    elif ending in PICTURES:
        from gui.pictures import export_map

        export_map(result, path, size, title, progress)
    else:
        from study.export import export as export_layers

        export_layers(result, path, crs, progress=progress)


def _export_analysis(result: Analysis, path: Path, ending: str) -> None:
    if ending in PICTURES:
        from gui.pictures import export_chart

        export_chart(result, path)  # type: ignore[arg-type]
    else:
        from study.analyses.files import write_analysis

        write_analysis(result, path)
