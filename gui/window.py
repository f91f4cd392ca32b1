"""The main window: the start page, or the steps, the map, the result and the tables."""

from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QMainWindow, QStackedWidget

from gui.dialogs.waiting import after_jobs
from gui.exports import Exports
from gui.jobs import explain
from gui.menus import Menus
from gui.pacing import Pacing
from gui.panels.drawer import Drawer
from gui.panels.map_panel import MapPanel
from gui.panels.notices import Banners, StatusBar
from gui.panels.result import ResultPanel
from gui.panels.start import StartPage
from gui.panels.steps import Steps
from gui.panels.workspace import Workspace
from gui.projects import Projects
from gui.session import Session
from gui.sources import Sources
from gui.theme import apply_theme, logo
from gui.widgets import column, panel
from study.project import ENDING

LARGEST_AT_FIRST = (1500, 940)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setWindowIcon(logo())
        self._pacing = Pacing(self)
        self.session = session = Session(self)
        self.projects = Projects(self, session)
        self.map = MapPanel(session)
        self.sources = Sources(self, session)
        self.exports = Exports(self.map, session)
        self.steps = Steps(session, self.sources)
        self.drawer = Drawer(session, self.steps.ready)
        self.result = ResultPanel(session, self.exports.menu, self.steps, self.drawer)
        self.workspace = Workspace(self.steps, self.map, self.drawer, self.result)
        self.start = StartPage(session, self.projects)
        self.banners = Banners(session)
        self.banner = self.banners.rows[0]
        self.menus = Menus(self)
        self._leaving = False
        self._arrange()
        apply_theme(session.theme)  # only now, or Qt restyles each widget whenever it gets a new parent
        self._restore_layout()
        session.typists.append(self.steps.take_typing)
        self.projects.typing_given_up.connect(self._reset_fields)
        session.opened.connect(self._show_workspace)
        session.changed.connect(self._show_title)
        session.preferences.changed.connect(self._follow_theme)
        self._show_title()
        self.projects.copies.offer()

    def report_fault(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        """Stands in for `sys.excepthook`, so that no error passes in silence."""
        self.session.tell(explain(error, "The last action"))

    def open_files(self, paths: list[Path]) -> None:
        """A project, or else layers and roads for the study."""
        if projects := [path for path in paths if path.suffix.lower() == ENDING]:
            self.projects.open(projects[0])
        else:
            after_jobs(self, [self.session.worker], lambda: self._add_files(paths))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_files([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._leaving:
            self.projects.leave(self.quit)
        event.setAccepted(self._leaving)

    def quit(self) -> None:
        """Close without a question."""
        self._leaving = True
        for dialog in self.findChildren(QDialog):
            dialog.reject()
        self.session.close()
        self.projects.copies.close()
        self._save_layout()
        self._pacing.end()
        self.close()

    def _add_files(self, paths: list[Path]) -> None:
        if not self.session.begun:
            self.projects.new()
        self.sources.add_files(paths)

    def _reset_fields(self) -> None:
        for form in self.steps.forms.values():
            for field in form.fields.values():
                field.reset()

    def _arrange(self) -> None:
        self.pages = QStackedWidget()
        self.pages.addWidget(self.start)
        self.pages.addWidget(self.workspace)
        layout = column(self.banners, self.pages, gap=0)
        layout.setStretch(1, 1)
        self.setCentralWidget(panel(layout))
        self.status = StatusBar(self.session)
        self.setStatusBar(self.status)

    def _restore_layout(self) -> None:
        store = self.session.preferences.store
        room = self.screen().availableSize()
        self.resize(min(room.width(), LARGEST_AT_FIRST[0]), min(room.height() - 30, LARGEST_AT_FIRST[1]))
        if isinstance(geometry := store.value("layout/geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.workspace.restore(store)

    def _save_layout(self) -> None:
        store = self.session.preferences.store
        store.setValue("layout/geometry", self.saveGeometry())
        if self.session.begun:  # a splitter that was never shown has no true sizes
            self.workspace.save(store)
        store.sync()

    def _show_workspace(self) -> None:
        self.pages.setCurrentWidget(self.workspace)
        self.map.setFocus()

    def _show_title(self) -> None:
        session = self.session
        self.setWindowTitle(f"{session.title}[*] – Depotwise" if session.begun else "Depotwise[*]")
        self.setWindowModified(session.unsaved)

    def _follow_theme(self) -> None:
        apply_theme(self.session.theme)
