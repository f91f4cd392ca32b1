"""The first page: the demo, your own files, or a recent project."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton

from gui.projects import Projects
from gui.session import Session
from gui.theme import BLUE, icon, logo
from gui.widgets import Command, OneLine, button, column, empty, label, literal, panel, row

MOST_LISTED = 5
WIDTH = 780


class StartPage(QFrame):
    def __init__(self, session: Session, projects: Projects) -> None:
        super().__init__()
        self.session, self.projects = session, projects
        badge = label()
        badge.setPixmap(logo().pixmap(64, 64))
        question = "Which sites do we open, who comes to them, and whom do we drive to?"
        heading = row(badge, column(label("Depotwise", "hero"), label(question, "lead"), gap=0), None, gap=18)
        self.demo = _card(
            "map-marker-radius-outline",
            "Open the demo",
            "Parcel hubs for the shops of central Helsinki. Works offline.",
            projects.open_demo,
        )
        self.new = _card(
            "file-plus-outline",
            "Start from your files",
            "Customers and sites from a spreadsheet or GIS layer, and roads from OpenStreetMap.",
            projects.new,
        )
        self.open = _card(
            "folder-open-outline", "Open a project", "Carry on with a saved study.", projects.choose
        )
        self._recent = column(gap=2)
        hint = label("You can also drop layers, roads or a project on this window.", "small")
        middle = panel(
            column(heading, 22, row(self.demo, self.new, self.open, gap=14), hint, 10, self._recent, gap=10)
        )
        middle.setFixedWidth(WIDTH)
        self.setLayout(column(None, row(None, middle, None), 40, None))
        session.preferences.changed.connect(self._list_recent)
        self._list_recent()

    def _list_recent(self) -> None:
        empty(self._recent)
        paths = [Path(name) for name in self.session.preferences["recent"][:MOST_LISTED]]
        if paths:
            self._recent.addWidget(label("Recent projects", "strong"))
        for path in paths:
            folder = OneLine("small")
            folder.setText(str(path.parent))
            line = row(button(literal(path.stem), partial(self.projects.open, path), "link"), folder, gap=12)
            line.setStretch(1, 1)
            self._recent.addWidget(panel(line))


def _card(picture: str, title: str, text: str, command: Command) -> QPushButton:
    card, symbol = button("", command, "card"), label()
    symbol.setPixmap(icon(picture, BLUE).pixmap(34, 34))
    card.setLayout(column(symbol, label(title, "heading"), label(text, "muted", wrap=True), None, margins=18))
    card.setAccessibleName(title)
    card.setFixedHeight(172)
    card.setCursor(Qt.CursorShape.PointingHandCursor)
    return card
