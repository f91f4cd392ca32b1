"""What the window remembers between runs."""

import os
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QGuiApplication

MOST_RECENT = 8

DEFAULTS: dict[str, Any] = {
    "theme": "system",
    "miles": False,
    "tiles": False,
    "tile_server": "",  # empty for the standard one, here and below
    "tile_credit": "",
    "overpass_server": "",
    "scheduler": "",
    "folder": "",
    "recent": [],
}


class Preferences(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        ini, folder = QSettings.Format.IniFormat, os.environ.get("DEPOTWISE_STATE")
        if folder:
            self.store = QSettings(str(Path(folder, "window.ini")), ini, self)
        else:
            self.store = QSettings(ini, QSettings.Scope.UserScope, "depotwise", "window", self)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self.changed)  # the theme may follow it

    def __getitem__(self, name: str) -> Any:
        return self.store.value(name, DEFAULTS[name], type(DEFAULTS[name]))

    def set(self, **values: Any) -> None:
        for name, value in values.items():
            self.store.setValue(name, value)
        self.changed.emit()

    def add_recent(self, path: Path) -> None:
        newest = str(path.absolute())
        self.set(recent=[newest, *(other for other in self["recent"] if other != newest)][:MOST_RECENT])
