"""The menu bar and its shortcuts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from gui import editing
from gui.dialogs.general import about, edit_servers, edit_title, show_gestures
from gui.widgets import Command, add_command, literal
from study.solving import why_no_proof

if TYPE_CHECKING:
    from gui.window import MainWindow

Keys = QKeySequence.StandardKey
TOOL_COMMANDS = {
    "select": "Select",
    "move": "Move points",
    "sites": "Add sites on the map",
    "customers": "Add customers on the map",
}
CHOICES: dict[str, tuple[str, dict[object, str]]] = {
    "theme": ("&Colours", {"system": "As the system", "light": "Light", "dark": "Dark"}),
    "miles": ("&Units", {False: "Kilometres", True: "Miles"}),
}


class Menus(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.window, self.session = window, window.session
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self._ticks: dict[QAction, tuple[str, object]] = {}
        menus = {"&File": self._file, "&Edit": self._edit, "&Plan": self._plan, "&Analyse": self._analyse}
        for title, fill in (menus | {"&View": self._view, "&Help": self._help}).items():
            fill(window.menuBar().addMenu(title))
        session = self.session
        for signal in (session.changed, session.selected, session.presenter.shown, session.worker.changed):
            signal.connect(self._refresh)
        session.preferences.changed.connect(self._refresh)
        session.offered.connect(self._refresh)
        self._refresh()

    def _add(
        self,
        menu: QMenu,
        text: str,
        command: Command,
        keys: str | Keys = "",
        when: Callable[[], object] = lambda: True,
        anywhere: bool = False,
    ) -> QAction:
        """A command needs an open study unless it works `anywhere`."""
        action = add_command(menu, text, command)
        several = [QKeySequence(key) for key in keys.split()] if isinstance(keys, str) else keys
        action.setShortcuts(several)
        self._conditions[action] = lambda: (anywhere or self.session.begun) and when()
        return action

    def _file(self, menu: QMenu) -> None:
        window, projects = self.window, self.window.projects
        self._add(menu, "&New study", projects.new, Keys.New, anywhere=True)
        self._add(menu, "&Open…", projects.choose, Keys.Open, anywhere=True)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        self._conditions[self._recent.menuAction()] = lambda: self.session.preferences["recent"]
        self._add(menu, "Open the &demo", projects.open_demo, anywhere=True)
        copies = projects.copies
        self._add(menu, "Recover unsaved &work", copies.offer, when=lambda: copies.waiting, anywhere=True)
        menu.addSeparator()
        self._add(menu, "&Save", projects.save, Keys.Save)
        self._add(menu, "Save &as…", projects.save_as, "Ctrl+Shift+S")
        self._conditions[menu.addMenu(window.exports.menu)] = lambda: self.session.outcome
        menu.addSeparator()
        self._add(menu, "Ser&vers…", lambda: edit_servers(window, self.session.preferences), anywhere=True)
        self._add(menu, "&Quit", window.close, "Ctrl+Q", anywhere=True)

    def _edit(self, menu: QMenu) -> None:
        window, session = self.window, self.session
        self._undo = self._add(menu, "Undo", session.undo, Keys.Undo, lambda: session.history.undo_label)
        self._redo = self._add(
            menu, "Redo", session.redo, "Ctrl+Shift+Z Ctrl+Y", lambda: session.history.redo_label
        )
        menu.addSeparator()
        for key, (tool, text) in enumerate(TOOL_COMMANDS.items(), 1):
            self._add(menu, text, partial(window.map.use_tool, tool), f"Ctrl+{key}")
        delete = partial(editing.delete_selected, session)
        self._add(
            menu,
            "&Delete",
            delete,
            Keys.Delete,
            lambda: session.selection and session.selection.subject != "routes",
        )
        menu.addSeparator()
        self._add(menu, "&Find in the tables", window.drawer.begin_search, Keys.Find)
        self._add(menu, "&Title of the study…", lambda: edit_title(window, session))

    def _plan(self, menu: QMenu) -> None:
        steps, session = self.window.steps, self.session
        self._add(menu, "&Solve", steps.solve, "F5 Ctrl+Return", self._idle)
        self._add(menu, "Solve from s&cratch", lambda: steps.solve(afresh=True), "Shift+F5", self._idle)
        self._add(menu, "&Prove optimal", steps.prove, "F6", self._provable)
        self._add(menu, "S&top", session.stop, "Ctrl+.", lambda: session.worker.busy, anywhere=True)
        menu.addSeparator()
        self._add(menu, "&Keep as a scenario…", self.window.drawer.scenarios.keep, "Ctrl+K", self._planned)

    def _analyse(self, menu: QMenu) -> None:
        drawer = self.window.drawer
        self._add(menu, "Try other &radii", drawer.sweep_radii, "F7", self._idle)
        self._add(menu, "&Vary a setting", lambda: drawer.open(drawer.sweep))
        self._add(menu, "Compare &scenarios", lambda: drawer.open(drawer.scenarios))
        self._add(menu, "Compare &methods", lambda: drawer.open(drawer.methods))
        self._add(menu, "&Uncertain demand", lambda: drawer.open(drawer.uncertainty))

    def _view(self, menu: QMenu) -> None:
        view, preferences = self.window.map, self.session.preferences
        self._add(menu, "Zoom &in", lambda: view.zoom(2), "Ctrl++ Ctrl+=")
        self._add(menu, "Zoom &out", lambda: view.zoom(0.5), "Ctrl+-")
        self._add(menu, "Zoom to &everything", view.fit, "Ctrl+0")
        self._add(
            menu, "Zoom to the &selection", view.fit_selection, "Ctrl+J", lambda: self.session.selection
        )
        menu.addSeparator()
        self._conditions[menu.addMenu(view.layers_menu)] = lambda: self.session.begun
        for name, (title, choices) in CHOICES.items():
            submenu = menu.addMenu(title)
            for value, text in choices.items():
                action = add_command(submenu, text, partial(preferences.set, **{name: value}), checked=False)
                self._ticks[action] = name, value
        menu.addSeparator()
        self._add(menu, "&Reset the layout", self.window.workspace.reset)

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "&Mouse and keys", lambda: show_gestures(self.window), "F1", anywhere=True)
        self._add(menu, "&About Depotwise", lambda: about(self.window), anywhere=True)

    def _idle(self) -> bool:
        return not self.session.worker.busy

    def _provable(self) -> bool:
        return self._idle() and why_no_proof(self.session.study) is None

    def _planned(self) -> bool:
        return self.session.outcome is not None and self.session.outcome.plan is not None

    def _list_recent(self) -> None:
        self._recent.clear()
        for name in self.session.preferences["recent"]:
            add_command(self._recent, literal(name), partial(self.window.projects.open, Path(name)))

    def _refresh(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(condition()))
        for action, (name, value) in self._ticks.items():
            action.setChecked(self.session.preferences[name] == value)
        history = self.session.history
        for action, verb, step in (
            (self._undo, "&Undo", history.undo_label),
            (self._redo, "&Redo", history.redo_label),
        ):
            action.setText(f"{verb}: {literal(step)}" if step else verb)
