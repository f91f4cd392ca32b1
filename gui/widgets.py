"""Short ways to make the widgets that every panel uses. All of them show text as it is, never as markup."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from html import escape
from typing import Any, TypeVar, cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QStandardItemModel, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui.theme import icon
from study.wording import without_flags

Part = QWidget | QLayout | int | None  # a number is a gap, and None takes up the slack
Command = Callable[[], object]
W = TypeVar("W", bound=QWidget)


def having(widget: W, **properties: Any) -> W:
    """Set Qt properties by name."""
    for name, value in properties.items():
        widget.setProperty(name, value)
    return widget


def styled(widget: W, **looks: Any) -> W:
    """Set the properties that window.qss goes by."""
    changed = {name: value for name, value in looks.items() if widget.property(name) != value}
    having(widget, **changed)
    if changed and widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
        widget.style().unpolish(widget)
        widget.style().polish(widget)
    return widget


def tip(text: str) -> str:
    """A tooltip that wraps, and in which `<b>` stays `<b>`."""
    return f"<qt>{escape(text)}</qt>".replace("\n", "<br>") if text else ""


def literal(text: str) -> str:
    """For a button or a menu, where one ampersand would mark a shortcut."""
    return text.replace("&", "&&")


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if wrap:  # or one long file name would widen its whole panel
        policy = widget.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
        widget.setSizePolicy(policy)
    return styled(widget, role=role)


def say(widget: QLabel, text: str) -> None:
    """Put a message in a label, and hide it while it has none."""
    widget.setText(without_flags(text))
    widget.setVisible(bool(text))


def button(text: str, command: Command | None = None, role: str = "", hint: str = "") -> QPushButton:
    widget = having(QPushButton(text, autoDefault=False), toolTip=tip(hint))
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if command:
        widget.clicked.connect(lambda: command())
    return styled(widget, role=role)


def menu_button(text: str, menu: QMenu, role: str = "") -> QPushButton:
    widget = styled(button(text, role=role), opens="true")
    widget.setMenu(menu)
    return widget


def tool_button(name: str, hint: str, command: Command | None = None) -> QToolButton:
    widget = having(
        QToolButton(), icon=icon(name), iconSize=QSize(19, 19), toolTip=tip(hint), accessibleName=hint
    )
    if command:
        widget.clicked.connect(lambda: command())
    return widget


def menu_of(parent: QWidget, commands: Mapping[str, Command]) -> QMenu:
    menu = QMenu(parent)
    for text, command in commands.items():
        add_command(menu, text, command)
    return menu


def add_command(menu: QMenu, text: str, command: Command, checked: bool | None = None) -> Any:
    action = menu.addAction(text)
    action.setCheckable(checked is not None)
    action.setChecked(bool(checked))
    action.triggered.connect(lambda: command())
    return action


def row(*parts: Part, gap: int = 6, margins: int | tuple[int, int, int, int] = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, gap, margins)


def column(*parts: Part, gap: int = 6, margins: int | tuple[int, int, int, int] = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, gap, margins)


def empty(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) and (old := item.widget()):
        old.hide()
        old.deleteLater()


def panel(layout: QLayout, role: str = "") -> QFrame:
    frame = QFrame()
    frame.setLayout(layout)
    return styled(frame, role=role)


def rule() -> QFrame:
    line = QFrame()
    line.setFixedHeight(1)
    return styled(line, role="rule")


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(panel(layout, "panel"))
    return area


class Choice(QComboBox):
    """A drop-down list of values, each with a label."""

    def __init__(self, choices: Mapping[Any, str] | None = None, letters: int = 6) -> None:
        super().__init__(maxVisibleItems=18, minimumContentsLength=letters)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._values: list[Any] = []
        self.offer(choices or {})

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def offer(self, choices: Mapping[Any, str], value: Any = None) -> None:
        self._values = list(choices)
        self.clear()
        self.addItems(list(choices.values()))
        self.choose(value)

    def choose(self, value: Any) -> None:
        if value in self._values:
            self.setCurrentIndex(self._values.index(value))

    def refuse(self, value: Any, reason: str | None) -> None:
        """Grey a value out, with the reason as its tooltip. With no reason, offer it again."""
        item = cast(QStandardItemModel, self.model()).item(self._values.index(value))
        item.setEnabled(not reason)
        item.setToolTip(tip(reason or ""))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 28)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a form must not change its values


class Segments(QFrame):
    """A few joined buttons, of which one is down."""

    def __init__(self, names: Sequence[str], chosen: Callable[[int], object]) -> None:
        super().__init__()
        self.buttons = [button(name, partial(chosen, index), "segment") for index, name in enumerate(names)]
        for segment in self.buttons:
            segment.setCheckable(True)
            segment.setAutoExclusive(True)
        self.buttons[0].setChecked(True)
        styled(self, role="segments").setLayout(row(*self.buttons, gap=0, margins=2))


class OneLine(QLabel):
    """A label that is cut short with an ellipsis where it does not fit."""

    def __init__(self, role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        styled(self, role=role)

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def _filled(
    layout: QBoxLayout, parts: tuple[Part, ...], gap: int, margins: int | tuple[int, int, int, int]
) -> QBoxLayout:
    layout.setSpacing(gap)
    layout.setContentsMargins(*((margins,) * 4 if isinstance(margins, int) else margins))
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, int):
            layout.addSpacing(part)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout
