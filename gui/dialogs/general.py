"""The dialogs that belong to no one step: servers, the study's title, and about."""

from dataclasses import replace
from importlib.metadata import version

from PySide6.QtWidgets import QLineEdit, QWidget

from gui.dialogs.base import Dialog, ask_text
from gui.preferences import Preferences
from gui.session import Session
from gui.widgets import label

GESTURES = {
    "Drag, or arrow keys": "Pan the map",
    "Wheel, + and −": "Zoom",
    "Click": "Select a site, customer or route; with Ctrl, several",
    "Right-click": "Require or exclude a site; move a customer in the plan",
    "Double-click a cell": "Change a name, cost, capacity, radius or demand",
    "Esc": "Back to selecting, and select nothing",
}


def edit_servers(parent: QWidget, preferences: Preferences) -> None:
    intro = (
        "Nothing goes online until you download roads or switch the online map on, and then only the area is "
        "sent. An empty field means the standard."
    )
    servers = {
        "overpass_server": ("Road downloads (Overpass)", "OpenStreetMap’s public server"),
        "tile_server": ("Online map tiles", "OpenStreetMap’s, or https://…/{z}/{x}/{y}.png"),
        "tile_credit": ("Credit for those tiles", "© OpenStreetMap contributors"),
        "scheduler": ("Dask scheduler for analyses", "this computer, or tcp://host:8786"),
    }
    dialog = Dialog(parent, "Servers", "Save", intro)
    entries = {
        name: QLineEdit(preferences[name], placeholderText=hint) for name, (_, hint) in servers.items()
    }
    dialog.add_form({servers[name][0]: entry for name, entry in entries.items()})
    dialog.submit = lambda: preferences.set(**{name: entry.text().strip() for name, entry in entries.items()})
    dialog.setMinimumWidth(600)
    dialog.open()


def edit_title(parent: QWidget, session: Session) -> None:
    def retitle(title: str) -> None:
        session.edit("Change the title", lambda study: replace(study, title=title.strip()))

    ask_text(
        parent, "Title of the study", "It heads exported maps and the report.", session.study.title, retitle
    )


def about(parent: QWidget) -> None:
    intro = (
        "Which sites to open, who comes to them, and whom to drive to, on real road networks. Free software "
        "under the MIT licence. The demo’s map is © OpenStreetMap contributors (ODbL); its demands and costs "
        "are made up."
    )
    dialog = Dialog(parent, f"Depotwise {version('depotwise')}", "Close", intro)
    dialog.cancel.hide()
    dialog.open()


def show_gestures(parent: QWidget) -> None:
    dialog = Dialog(parent, "Mouse and keys", "Close", "The menus show the other shortcuts.")
    dialog.add_form({gesture: label(effect, "muted") for gesture, effect in GESTURES.items()})
    dialog.cancel.hide()
    dialog.open()
