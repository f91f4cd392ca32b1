"""Checks that Qt can start here. Left to itself, it aborts the program when it cannot."""

import ctypes
import logging
import os
import re
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from geo.errors import InputError

NO_DISPLAY = (
    "There is no display to open the window on. Without one, plan from the command line: "
    "try `depotwise demo --out plan.png`, and see `depotwise solve --help`."
)


def check_display() -> None:
    """Raise an InputError unless a window can open."""
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    on_x = sys.platform == "linux" and (platform == "xcb" or not (platform or _has_wayland()))
    if on_x and not os.environ.get("DISPLAY"):
        raise InputError(NO_DISPLAY)
    _load_qt(with_x=on_x)
    if on_x and not _x_answers():
        raise InputError(f"The display {os.environ['DISPLAY']} does not answer. {NO_DISPLAY}")


@cache
def start_painting() -> Any:
    """Make sure that Qt can paint, with or without a display. The cache keeps the application alive."""
    _load_qt(with_x=False)
    from PySide6.QtGui import QFontDatabase
    from PySide6.QtWidgets import QApplication

    # Elsewhere the native platform needs no display, and is the one that finds the fonts.
    offscreen = ["-platform", "offscreen"] if sys.platform == "linux" else []
    app = QApplication.instance() or QApplication(["depotwise", *offscreen])
    if not QFontDatabase.families():
        advice = "No font is installed, so pictures lack their text. Install one, such as fonts-dejavu-core."
        logging.getLogger("depotwise").warning(advice)
    return app


def missing_libraries_text(libraries: list[str]) -> str:
    packages = " ".join(map(_debian_package, libraries))
    return (
        f"Qt needs system libraries that are not installed: {', '.join(libraries)}. "
        f"On Debian or Ubuntu, run: sudo apt install {packages}"
    )


def _has_wayland() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    return bool(name) and Path(os.environ.get("XDG_RUNTIME_DIR", ""), name or "").exists()


def _load_qt(with_x: bool) -> None:
    spec = find_spec("PySide6")
    folder = Path(spec.origin).parent / "Qt" if spec and spec.origin else Path()
    plugin = folder / "plugins" / "platforms" / "libqxcb.so"
    wanted = plugin if with_x and plugin.exists() else folder / "lib" / "libQt6Widgets.so.6"
    try:
        import_module("PySide6.QtWidgets")
        if wanted == plugin:
            ctypes.CDLL(str(plugin))
    except (ImportError, OSError) as error:
        libraries = _unresolved(wanted) or re.findall(r"(lib\S+\.so[.\d]*): cannot open", str(error))
        text = f"Qt cannot be loaded ({error}). Install Depotwise again, in a new environment."
        raise InputError(missing_libraries_text(libraries) if libraries else text) from error


def _unresolved(library: Path) -> list[str]:
    """All at once, where the loader names only the first."""
    with suppress(OSError):
        listing = subprocess.run(["ldd", library], capture_output=True, text=True, check=False).stdout
        return sorted(set(re.findall(r"(\S+) => not found", listing)))
    return []


def _debian_package(library: str) -> str:
    name, _, version = library.lower().replace("glib-", "glib").replace("gthread-", "glib").partition(".so.")
    return f"{name}{'-' * name[-1].isdigit()}{version}"


def _x_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: a server that is left with no client starts over, and would turn Qt away meanwhile.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
