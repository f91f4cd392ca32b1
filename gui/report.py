"""The PDF report. It needs no display."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from geo.progress import Progress, quietly
from gui.system import start_painting

if TYPE_CHECKING:
    from study.analyses.sweep import Sweep
    from study.outcome import Outcome


def export_report(
    outcome: Outcome,
    path: Path | str,
    sweep: Sweep | None = None,
    progress: Progress = quietly,
    *,
    miles: bool = False,
) -> None:
    """The recommendation, map, costs, sites, routes and assumptions, and any sweep's chart."""
    start_painting()
    from gui.printing.pages import lay_out, save_pages
    from gui.printing.report import Report
    from study.scenario import rechecked

    sweep = sweep and sweep.with_scenarios(rechecked(sweep.scenarios, progress))
    report = Report(outcome, sweep, miles)
    save_pages(lay_out(report.html(), report.pictures(progress)), report.title, path, progress)
