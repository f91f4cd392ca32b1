"""Writing the plan on show, or an analysis, to a file in the background."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QLineEdit, QMenu, QSpinBox, QWidget

from geo.progress import Progress
from geo.write import refuse_overwriting
from gui.dialogs.base import Dialog, FileKinds, choose_file
from gui.dialogs.waiting import after_jobs
from gui.findings import describes
from gui.jobs import Job
from gui.map.canvas import MapCanvas
from gui.pictures import export_chart
from gui.printing.paper import LARGEST, SMALLEST, save_picture
from gui.report import export_report
from gui.session import Session
from gui.widgets import Choice, Command, label, menu_of, row

Write = Callable[[Path, Progress], object]

PICTURES = {"PNG picture": (".png",), "SVG drawing": (".svg",), "PDF": (".pdf",)}
TABLES = {"Excel workbook": (".xlsx",), "CSV table": (".csv",), "JSON": (".json",)}
GIS_FORMATS = {
    ".gpkg": "GeoPackage, styled for QGIS",
    ".geojson": "GeoJSON",
    ".shp": "Shapefiles",
    ".kml": "KML, for Google Earth",
    ".csv": "CSV table of customers",
}
ANY_CRS = (".gpkg", ".shp", ".csv")  # the other formats are always in longitude and latitude


class Exports(QObject):
    def __init__(self, canvas: MapCanvas, session: Session) -> None:
        super().__init__(canvas)
        self.canvas, self.session = canvas, session
        commands: dict[str, Command] = {
            "&Report for a manager (PDF)…": self.report,
            "&Map (PNG, SVG, PDF)…": self.picture,
            "&GIS layers…": self.gis_layers,
            "&Workbook with each route’s stops (XLSX)…": partial(self._layers, "Excel workbook", ".xlsx"),
            "Routes for &drivers (GPX)…": partial(self._layers, "GPX tracks", ".gpx"),
            "Plan as &JSON…": self.json,
        }
        self.menu = menu_of(canvas, commands)
        self.menu.setTitle("&Export")

    def report(self) -> None:
        outcome, miles = self._outcome(), self.session.units.miles
        newest_first = reversed(self.session.project.sweeps)
        sweep = max(newest_first, key=lambda s: (describes(s, outcome.study), len(s.vary) == 1), default=None)

        def write(path: Path, progress: Progress) -> None:
            export_report(outcome, path, sweep, progress, miles=miles)

        _save(self.canvas, self.session, {"PDF": (".pdf",)}, "report", write)

    def picture(self) -> None:
        outcome, content, view = self._outcome(), self.canvas.content, self.canvas.view
        intro = "The layers, colours and selection on show, with a title, a legend, a scale bar and credit."
        dialog = Dialog(self.canvas, "Export the map", "Export…", intro)
        title = QLineEdit(outcome.study.title or "Sites and routes", placeholderText="none")
        extent = Choice({False: "The whole plan", True: "What is in view"})
        width, height = (QSpinBox(minimum=SMALLEST, maximum=LARGEST, value=side) for side in (2000, 1500))
        dialog.add_form({"Title": title, "Area": extent, "Pixels": row(width, label("×"), height, None)})

        def choose() -> None:
            looks: dict[str, Any] = {
                "box": view.box() if extent.value else None,
                "title": title.text().strip(),
            }
            size = width.value(), height.value()

            def write(path: Path, progress: Progress) -> None:
                from gui.printing.maps import map_picture

                picture = map_picture(
                    replace(content, tiles=None, under_tools=False), outcome, progress=progress, **looks
                )
                save_picture(picture, path, size)

            _save(self.canvas, self.session, PICTURES, "map", write)

        dialog.accepted.connect(choose)
        dialog.open()

    def gis_layers(self) -> None:
        outcome = self._outcome()
        intro = "Sites, customers, stops, routes, access lines, radii and reach areas, with your own columns."
        dialog = Dialog(self.canvas, "Export GIS layers", "Export…", intro)
        ending, crs = (
            Choice(GIS_FORMATS),
            QLineEdit(placeholderText="that of the input, or such as EPSG:32628"),
        )
        ending.activated.connect(lambda: crs.setEnabled(ending.value in ANY_CRS))
        dialog.add_form({"Format": ending, "Coordinate system": crs})

        def chosen_crs() -> str | None:
            return (crs.isEnabled() and crs.text().strip()) or None

        def check() -> None:
            from study.export.formats import check_crs

            if code := chosen_crs():
                check_crs(outcome.study.customers, code)

        dialog.submit = check
        dialog.accepted.connect(lambda: self._layers(ending.currentText(), ending.value, chosen_crs()))
        dialog.open()

    def json(self) -> None:
        from study.plan_json import write_plan

        outcome = self._outcome()
        _save(
            self.canvas, self.session, {"JSON": (".json",)}, "plan", lambda path, _: write_plan(outcome, path)
        )

    def _layers(self, name: str, ending: str, crs: str | None = None) -> None:
        outcome = self._outcome()

        def write(path: Path, progress: Progress) -> None:
            from study.export import export

            export(outcome, path, crs, progress=progress)

        _save(self.canvas, self.session, {name: (ending,)}, "plan", write)

    def _outcome(self) -> Any:
        """The menu can be reached only while there is one."""
        return self.session.outcome


def analysis_menu(parent: QWidget, session: Session, analysis: Callable[[], Any]) -> QMenu:
    def table() -> None:
        from study.analyses.files import write_analysis

        found = analysis()
        _save(
            parent, session, TABLES, type(found).__name__.lower(), lambda path, _: write_analysis(found, path)
        )

    def chart() -> None:
        found = analysis()
        _save(
            parent, session, PICTURES, type(found).__name__.lower(), lambda path, _: export_chart(found, path)
        )

    return menu_of(parent, {"Table (XLSX, CSV, JSON)…": table, "Chart (PNG, SVG, PDF)…": chart})


def _save(parent: QWidget, session: Session, kinds: FileKinds, what: str, write: Write) -> None:
    def start(path: Path) -> None:
        inputs = [*session.project.input_files, str(session.path or "")]

        def work(job: Job) -> None:
            refuse_overwriting([path], inputs)
            write(path, job.progress)

        session.writer.start(f"Writing {path.name}", work, lambda _: session.noted.emit(f"Exported {path}"))

    def queue(path: Path) -> None:
        after_jobs(parent, [session.writer], lambda: start(path))

    choose_file(parent, session.preferences, f"Export the {what}", kinds, queue, f"{session.title} {what}")
