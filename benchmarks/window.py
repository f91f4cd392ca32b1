"""How the window feels: start-up, pauses while solving, Stop, closing, frames a second, and long tables.

    python -m benchmarks.window

It opens a real window. With no display, run it under `xvfb-run`.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from math import cos, sin
from typing import Any

import numpy as np
import shapely
from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.data import DATA
from engine.solve import warm_up
from geo.layers import layer_from_points
from geo.roads import read_roads
from gui.window import MainWindow
from study.demo import demo_study
from study.loading.candidates import propose_sites
from study.project import Project
from study.study import Study

CUSTOMERS, SITES = 10_000, 100
SOLVE_SECONDS, MOVE_SECONDS = 8, 3

_UNTIL_FIRST_PAINT = """
import os
from depotwise.cli import main
from PySide6.QtWidgets import QFrame
QFrame.paintEvent = lambda *_: os._exit(0)
main()
"""
_CLOSING_IN_MID_SOLVE = """
import time
from depotwise.cli import main
from gui.window import MainWindow

def show(window):
    def close(outcome):
        if outcome and window.isVisible():
            print(time.time(), flush=True)
            window.quit()

    window.session.opened.connect(window.steps.solve)
    window.session.improved.connect(close)
    window.setVisible(True)

MainWindow.show = show
main()
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as state:
        os.environ["DEPOTWISE_STATE"] = state
        report("Start-up, median of 5", statistics.median(start_up() for _ in range(5)), "s", "at most 2")
        warm_up()
        report("Closing in mid-solve, until the process has ended", closing(), "s")
        studies = {"the demo": demo_study(), f"Milan, {CUSTOMERS:,} customers": milan()}
        app = QApplication(["depotwise"])
        window = MainWindow()
        window.resize(1366, 740)
        window.show()
        for name, study in studies.items():
            solve(window, name, study)
        move_map(window)
        use_table(window)
        window.quit()
        app.quit()


def start_up() -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", _UNTIL_FIRST_PAINT], check=True, timeout=60)
    return time.perf_counter() - started


def closing() -> float:
    command = [sys.executable, "-c", _CLOSING_IN_MID_SOLVE, "--demo"]
    ended = subprocess.run(command, capture_output=True, text=True, check=True, timeout=300)
    assert not ended.stderr, ended.stderr
    return time.time() - float(ended.stdout.split()[0])


def milan() -> Study:
    """Customers at random spots on the streets."""
    roads = read_roads(DATA / "osm" / "milan.osm.pbf")
    spots = np.unique(shapely.get_coordinates(roads.base_map().streets["street"]), axis=0)
    lon, lat = np.random.default_rng(0).choice(spots, CUSTOMERS, replace=False).T
    study = propose_sites(Study(layer_from_points("customers", lon, lat), travel=roads), SITES)
    return study.changed(
        radius="600m", site_cost=60, vehicle_capacity=120, vehicle_cost=40, skip_unreachable=True
    )


def solve(window: MainWindow, name: str, study: Study) -> None:
    session = window.session
    session.open(Project(study.changed(time_limit=3600)))
    window.drawer.open(window.drawer.tables["customers"])
    settle(window)
    with pauses() as gaps:
        window.steps.button.click()
        run_until(lambda: session.outcome is not None or not session.solving)
        run_for(SOLVE_SECONDS)
        stopping = time.perf_counter()
        window.steps.button.click()
        run_until(lambda: not session.solving)
        stopped = time.perf_counter() - stopping
        settle(window)
    assert session.outcome and session.outcome.plan, window.banner.text.text()
    report(f"Longest pause while solving {name}", 1000 * max(gaps), "ms", "at most 100")
    report(f"Stop on {name}", stopped, "s", "at most 0.5")


def move_map(window: MainWindow) -> None:
    canvas = window.map
    moves: dict[str, Callable[[float], Any]] = {
        "Panning the whole city": lambda t: whole.panned(200 * sin(2 * t), 100 * cos(2 * t)),
        "Panning at street scale": lambda t: whole.zoomed(16).panned(600 * sin(t), 300 * cos(t)),
        "Zooming": lambda t: whole.zoomed(4 ** (1 - cos(2 * t))),
    }
    for name, view_at in moves.items():
        canvas.fit()
        settle(window)
        whole, paints = canvas.view, Paints(canvas)
        hand = QTimer(interval=8, timerType=Qt.TimerType.PreciseTimer)
        hand.timeout.connect(lambda view_at=view_at: canvas.look_at(view_at(time.perf_counter())))
        hand.start()
        run_for(MOVE_SECONDS)
        hand.stop()
        report(name, len(paints.times) / MOVE_SECONDS, "frames/s", "at least 30")
        report("  slowest frame", 1000 * max(b - a for a, b in pairwise(paints.times)), "ms")
        report("  sharp again after", timed(lambda: settle(window)), "s")


def use_table(window: MainWindow) -> None:
    table, bar = window.drawer.tables["customers"], window.drawer.tables["customers"].verticalScrollBar()
    descending = Qt.SortOrder.DescendingOrder
    actions: dict[str, Callable[[int], object]] = {
        "Sorting": lambda turn: table.sortByColumn(turn, descending),
        "Scrolling": lambda turn: bar.setValue(1000 * turn),
        "Searching": lambda turn: window.drawer.search.setText("C12345"[: turn % 6]),
    }
    for name, act in actions.items():
        slowest = max(timed(lambda: (act(turn), table.viewport().repaint())) for turn in range(9))  # noqa: B023
        report(f"{name} {table.rows.total:,} rows, slowest of 9", 1000 * slowest, "ms", "at most 100")


class Paints(QObject):
    def __init__(self, widget: QObject) -> None:
        super().__init__()
        self.times: list[float] = []
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.times.append(time.perf_counter())
        return False


@contextmanager
def pauses() -> Iterator[list[float]]:
    """The gaps between the ticks of a timer that asks for one every 2 ms."""
    ticks, gaps = [time.perf_counter()], list[float]()
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    yield gaps
    timer.stop()
    gaps += np.diff(ticks).tolist()


def run_until(condition: Callable[[], bool]) -> None:
    loop, timer = QEventLoop(), QTimer(interval=5)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()


def run_for(seconds: float) -> None:
    end = time.perf_counter() + seconds
    run_until(lambda: time.perf_counter() > end)


def settle(window: MainWindow) -> None:
    run_until(lambda: not (window.session.presenter.busy or window.map.frames.busy))


def timed(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def report(name: str, value: float, unit: str, target: str = "") -> None:
    print(f"{name:<56}{value:>8.{2 if unit == 's' else 0}f} {unit:<10}{target}", flush=True)


if __name__ == "__main__":
    main()
