"""Maps and charts as PNG, SVG or PDF files. None of this needs a display."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from geo.progress import Progress, quietly
from gui.system import start_painting

if TYPE_CHECKING:
    from gui.charts.of_analyses import Analysis
    from study.outcome import Outcome


def export_map(
    outcome: Outcome,
    path: Path | str,
    size: tuple[int, int] = (1600, 1200),
    title: str | None = None,
    progress: Progress = quietly,
) -> None:
    """The whole plan with title, legend, scale bar and credit. `size` is pixels, 96 to the inch in a PDF."""
    start_painting()
    from gui.printing.maps import content_of, map_picture
    from gui.printing.paper import save_picture

    picture = map_picture(content_of(outcome, progress), outcome, title=title, progress=progress)
    save_picture(picture, path, size)


def export_chart(analysis: Analysis, path: Path | str, size: tuple[int, int] = (1600, 1100)) -> None:
    """The chart of a sweep, a comparison of methods, a simulation, or two scenarios' difference."""
    start_painting()
    from gui.printing.charts import chart_picture
    from gui.printing.paper import save_picture

    save_picture(chart_picture(analysis), path, size)
