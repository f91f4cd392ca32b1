"""A ring round whatever has the keyboard's focus, once the keyboard has been used to move it."""

from PySide6.QtCore import QEvent, QObject, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QApplication, QWidget


class FocusRing(QWidget):
    """It lies inside its widget, so no panel clips it, and has two colours, so no background hides it."""

    def __init__(self, focused: QWidget) -> None:
        super().__init__(focused)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(focused.size())
        focused.installEventFilter(self)
        self.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self.resize(watched.size())
        elif event.type() == QEvent.Type.FocusOut:
            self.hide()
            self.deleteLater()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for role, inset, width in ((QPalette.ColorRole.Base, 2.5, 1), (QPalette.ColorRole.Link, 1, 2)):
                painter.setPen(QPen(QApplication.palette().color(role), width))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(inset, inset, -inset, -inset), 4, 4)


def ring_focus(left: QWidget | None, focused: QWidget | None) -> None:
    """For QApplication.focusChanged."""
    by_keyboard = focused and focused.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
    if focused and by_keyboard and not QApplication.mouseButtons():
        FocusRing(focused)
