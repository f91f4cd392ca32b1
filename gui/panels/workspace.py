"""How the steps, the map, the tables and the result share the window."""

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QSplitter, QWidget

from gui.panels.drawer import Drawer

SIDE_WIDTHS = (304, 248)
BARS_HEIGHT, DRAWER_HEIGHT, ANALYSIS_HEIGHT = 56, 186, 300


class Workspace(QSplitter):
    def __init__(self, steps: QWidget, canvas: QWidget, drawer: Drawer, result: QWidget) -> None:
        super().__init__(handleWidth=1)
        self._middle = QSplitter(Qt.Orientation.Vertical, handleWidth=1)
        for splitter, parts in ((self._middle, (canvas, drawer)), (self, (steps, self._middle, result))):
            for index, part in enumerate(parts):
                splitter.addWidget(part)
                splitter.setStretchFactor(index, part in (canvas, self._middle))
                splitter.setCollapsible(index, part is drawer)
        self._borrowed = (0, 0)  # the height of the tables before an analysis took more, and after
        drawer.wants_room.connect(self._make_room)

    def reset(self) -> None:
        (left, right), window = SIDE_WIDTHS, self.window()  # its own size is not known until it is shown
        self.setSizes([left, window.width() - left - right, right])
        self._middle.setSizes([window.height() - BARS_HEIGHT - DRAWER_HEIGHT, DRAWER_HEIGHT])

    def restore(self, store: QSettings) -> None:
        self.reset()
        for key, splitter in self._splitters().items():
            if isinstance(state := store.value(key), QByteArray):
                splitter.restoreState(state)

    def save(self, store: QSettings) -> None:
        self._make_room(for_analysis=False)
        for key, splitter in self._splitters().items():
            store.setValue(key, splitter.saveState())

    def _splitters(self) -> dict[str, QSplitter]:
        return {"layout/across": self, "layout/down": self._middle}

    def _make_room(self, for_analysis: bool) -> None:
        """An analysis borrows height from the map, and gives it back."""
        above, below = self._middle.sizes()
        wanted = max(below, min(ANALYSIS_HEIGHT, (above + below) // 2)) if for_analysis else below
        if wanted > below:
            self._borrowed = below, wanted
        elif not for_analysis and below in (0, self._borrowed[1]):
            wanted, self._borrowed = self._borrowed[0] or DRAWER_HEIGHT, (0, 0)
        self._middle.setSizes([above + below - wanted, wanted])
