"""The window's colours, light and dark, and its icons."""

from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

import resources
from gui.focus import ring_focus
from resources import palette

ICONS = Path(resources.__file__).parent / "icons"

# These read on both themes, so icons never need repainting.
GREY, BLUE, GREEN, AMBER, RED, WHITE = "#7c8796", "#2585cc", "#1d9e74", "#d08a12", "#dd4452", "#ffffff"


@dataclass(frozen=True)
class Theme:
    map: palette.Palette
    window: str
    panel: str
    field: str
    line: str
    edge: str
    text: str
    muted: str
    accent: str
    accent_text: str
    chosen: str
    good: str
    good_tint: str
    warning: str
    warning_tint: str
    bad: str
    bad_tint: str


# fmt: off
LIGHT = Theme(
    palette.LIGHT, window="#f4f6f8", panel="#ffffff", field="#ffffff", line="#e2e6eb", edge="#c8cfd8",
    text="#1b2430", muted="#5f6b7a", accent="#0b6bb0", accent_text="#0b6bb0", chosen="#dcecf8",
    good="#0e6e4f", good_tint="#dff3ea", warning="#7d5200", warning_tint="#fdf1d6",
    bad="#b01c2b", bad_tint="#fde7e9")
DARK = Theme(
    palette.DARK, window="#191d23", panel="#22272f", field="#1a1e25", line="#313843", edge="#444d5a",
    text="#e6eaf0", muted="#9aa6b5", accent="#1f77bd", accent_text="#6db9f0", chosen="#24405a",
    good="#6fdcb4", good_tint="#1b3a31", warning="#f2c669", warning_tint="#3e341c",
    bad="#ff9aa2", bad_tint="#46252b")
# fmt: on


def choose_theme(name: str) -> Theme:
    """`name` is "light", "dark" or "system"."""
    system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    return DARK if name == "dark" or (name == "system" and system_is_dark) else LIGHT


def apply_theme(theme: Theme) -> None:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    template = Template((Path(__file__).parent / "window.qss").read_text(encoding="utf-8"))
    sheet = template.substitute(asdict(theme), icons=ICONS.as_posix())
    if sheet == app.styleSheet():
        return
    if not app.styleSheet():
        app.setStyle("Fusion")
        _show_focus(app)
    role = QPalette.ColorRole
    colours = QPalette(QColor(theme.panel), QColor(theme.window))
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.HighlightedText, role.ToolTipText)),
        (theme.panel, (role.Base, role.ToolTipBase)),
        (theme.window, (role.AlternateBase,)),
        (theme.chosen, (role.Highlight,)),
        (theme.accent_text, (role.Link, role.Accent)),
        (GREY, (role.PlaceholderText,)),
    ):
        for each in roles:
            colours.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        colours.setColor(QPalette.ColorGroup.Disabled, each, QColor(GREY))
    app.setPalette(colours)
    app.setStyleSheet(sheet)


@cache
def _show_focus(app: QApplication) -> None:
    app.focusChanged.connect(ring_focus)


@cache
def icon(name: str, colour: str = GREY) -> QIcon:
    """One of the Material Design icons."""
    import qtawesome

    return qtawesome.icon(f"mdi6.{name}", color=colour, color_disabled=QColor(124, 135, 150, 80))


def logo() -> QIcon:
    return QIcon(str(ICONS / "depotwise.svg"))
