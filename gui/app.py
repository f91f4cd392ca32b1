"""Opens the window. Nothing of Qt is imported until it is known to work."""

import os
import signal
import sys
from pathlib import Path

from gui.system import check_display

EXIT_SECONDS = 1.0
FIRST_PAINT_MS = 100  # work that began sooner would compete with it for Python's lock


def run(project: Path | str | None = None, demo: bool = False) -> int:
    """Show the window until it is closed. Raises InputError with no display, or if Qt lacks a library."""
    check_display()
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from gui.jobs import wait_for_threads
    from gui.planning import warm_up
    from gui.window import MainWindow

    app = QApplication.instance() or QApplication(["depotwise"])
    app.setApplicationName("Depotwise")
    window = MainWindow()
    window.show()
    sys.excepthook = window.report_fault
    signal.signal(signal.SIGINT, lambda *_: window.close())

    def begin() -> None:
        if project:
            window.projects.open(Path(project))
        elif demo:
            window.projects.open_demo()
        warm_up(window.session)

    QTimer.singleShot(FIRST_PAINT_MS, begin)
    status = app.exec()
    if not wait_for_threads(EXIT_SECONDS):
        # Compiling cannot be interrupted, and would crash if Python were taken down around it.
        os._exit(status)
    return status
