"""Distance and time between many points, on all cores."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from geo.errors import InputError
from geo.progress import Progress, quietly
from geo.roads import limits
from geo.roads.arrays import Array
from geo.roads.dijkstra import Descent, Scratch, Table, fill_rows, mark_above
from geo.roads.graph import Ends, Hierarchy
from geo.roads.kinds import Measure
from geo.roads.network import Network
from geo.roads.packing import digest, remembered
from geo.roads.snapping import Snapped, trip_ends
from geo.roads.weights import UNITS

_MOST_CACHED_CELLS = 5_000_000  # a larger table is measured about as fast as it is read and checked
_SEARCHES_PER_HIERARCHY = 150  # contracting takes about as long as this many plain searches
_TRIFLE = 10_000_000  # states settled in all; under a second
_STEPS_PER_TASK = 2_000_000  # a fraction of a second, so that progress is smooth and Stop is quick
_NONE = np.empty(0, dtype=np.int32)


def cached_matrix(
    network: Network,
    origins: Snapped,
    destinations: Snapped,
    by: Measure,
    progress: Progress,
    threads: int | None,
) -> tuple[Array, Array]:
    cells = len(origins) * len(destinations)
    if cells > limits.MAX_MATRIX_POINTS**2:
        raise InputError(
            f"A table of {len(origins):,} by {len(destinations):,} points is above the limit of "
            f"{limits.MAX_MATRIX_POINTS:,} by {limits.MAX_MATRIX_POINTS:,}. "
            "Merge nearby points, or split the area."
        )
    threads = threads or os.cpu_count() or 1

    def build() -> tuple[Array, Array]:
        searches = min(len(origins), len(destinations))
        pays = searches > _SEARCHES_PER_HIERARCHY * threads and searches * network.links.states > _TRIFLE
        hierarchy = network.hierarchy(by, progress, build=pays)
        return measure(network, origins, destinations, by, hierarchy, threads, progress)

    key = f"matrix {network.key} {by} {digest([origins, destinations])}"
    metres, seconds = build() if cells > _MOST_CACHED_CELLS else remembered(key, build)
    if origins is destinations:  # even a point that is off the roads is at no distance from itself
        np.fill_diagonal(metres, 0)
        np.fill_diagonal(seconds, 0)
    return metres, seconds


def measure(
    network: Network,
    origins: Snapped,
    destinations: Snapped,
    by: Measure,
    hierarchy: Hierarchy | None,
    threads: int,
    progress: Progress = quietly,
) -> tuple[Array, Array]:
    """Metres and seconds. They are the very same with a hierarchy and without."""
    sources = trip_ends(network, origins, by, leaving=True)[0]
    targets = trip_ends(network, destinations, by, leaving=False)[0]
    if backwards := len(destinations) < len(origins):  # search from whichever are fewer
        sources, targets, hierarchy = targets, sources, hierarchy and hierarchy.reversed()
    graph = hierarchy.up if hierarchy else network.graph(by, backwards)[0]
    descent = _descent(hierarchy, targets) if hierarchy else Descent(_NONE, graph.rows(_NONE))
    other: Measure = "duration" if by == "distance" else "distance"
    tables = {name: np.empty((len(sources.edges), len(targets.edges)), dtype=np.float32) for name in UNITS}
    table = Table(tables[by], tables[other], float(UNITS[by]), float(UNITS[other]))
    steps = len(targets.edges) + (len(descent.links.states) // 10 if hierarchy else network.links.states)
    tasks = max(threads, len(sources.edges) * steps // _STEPS_PER_TASK)
    own = threading.local()

    def fill(rows: Array) -> None:
        if not hasattr(own, "scratch"):
            own.scratch = Scratch.for_searching(graph)
        fill_rows(graph, descent, sources, targets, rows, table, own.scratch)

    stage = f"Measuring { {'walk': 'walks', 'bike': 'rides'}.get(network.mode, 'drives') }"
    _run(fill, np.array_split(np.arange(len(sources.edges)), tasks), threads, partial(progress, stage))
    metres, seconds = (np.ascontiguousarray(values.T) if backwards else values for values in tables.values())
    return metres, seconds


def _descent(hierarchy: Hierarchy, targets: Ends) -> Descent:
    marked = np.zeros(len(hierarchy.order), dtype=bool)
    marked[targets.joins.states] = True
    mark_above(hierarchy.order, hierarchy.down, marked)
    states = hierarchy.order[marked[hierarchy.order]][::-1].copy()
    return Descent(states, hierarchy.down.rows(states))


def _run(
    work: Callable[[Array], None], tasks: list[Array], threads: int, report: Callable[[float], None]
) -> None:
    """`report` may raise, and then the tasks that have not begun never do."""
    pool = ThreadPoolExecutor(threads, thread_name_prefix="matrix")
    try:
        report(0)
        futures = [pool.submit(work, rows) for rows in tasks]
        while waiting := wait(futures, timeout=0.1).not_done:
            report(1 - len(waiting) / len(tasks))
        for future in futures:
            future.result()
    finally:
        pool.shutdown(cancel_futures=True)
