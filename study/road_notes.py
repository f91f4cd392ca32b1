"""What a planner should know about where the points joined the roads."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from geo.progress import Progress
from geo.roads.arrays import Array
from study.names import names_in
from study.road_causes import length_text, restraints
from study.study import Study
from study.wording import counted, some

if TYPE_CHECKING:
    from geo.roads import Network, Snapped

_TRAVEL = {
    "drive": ("driven", "road for vehicles"),
    "truck": ("driven", "road for trucks"),
    "bike": ("ridden", "road for bikes"),
    "walk": ("walked on the roads", "footway"),
}
_FARTHER = 5  # metres; a kerb that has moved less is as good as the same


def road_notes(
    study: Study, network: Network, points: Snapped, limit: float, progress: Progress
) -> Iterator[str]:
    """`points` are the study's sites and then its customers."""
    roads, (customers, sites) = study.roads, study.layers()
    assert roads is not None
    yield from (*roads.notes, *network.notes)
    verb, road = _TRAVEL[network.mode]
    freer = [
        (restraint.why, roads.network(restraint.without, progress).snap(points.doors, limit, len(sites)).gap)
        for restraint in restraints(network.profile)
    ]
    groups = ("site", sites, slice(len(sites))), ("customer", customers, slice(len(sites), None))
    for noun, layer, rows in groups:
        own, names = points[rows], list(names_in(layer).values())
        if far := _named(names, ~own.on_road):
            yield (
                f"Nothing is {verb} to or from {counted(len(far), noun)} over {study.settings.snap_limit} "
                f"from any {road} (the snap limit): {some(far)}."
            )
        unexplained = own.on_road
        for why, gaps in freer:
            moved = unexplained & (own.gap > gaps[rows] + _FARTHER)
            yield from _moved_note(network, own, noun, names, moved, why)
            unexplained = unexplained & ~moved
        yield from _loose_notes(network, own, noun, names, unexplained)
    yield from _parts_note(network, points, [*names_in(sites).values(), *names_in(customers).values()])
    if not roads.covers(points.doors):
        yield f"Some points lie outside the part of {roads.name} that was read. Load the roads again."


def placing_notes(network: Network, points: Snapped, names: Sequence[str]) -> list[str]:
    """The same for plain points, such as those of a matrix."""
    return [
        *_loose_notes(network, points, "point", names, points.on_road),
        *_parts_note(network, points, names),
    ]


def _loose_notes(
    network: Network, points: Snapped, noun: str, names: Sequence[str], among: Array
) -> Iterator[str]:
    passed = np.where(among, network.snapper.passed_over(points), -1)
    by_edge = np.zeros(len(points), dtype=bool)
    by_edge[passed >= 0] = network.islands.cut_by_edge(passed[passed >= 0])
    why = "the extract's edge seems to cut that one off"
    yield from _moved_note(network, points, noun, names, by_edge, why, " A wider extract would join it.")
    why = "that one is a loose piece, or has no open way in and out"
    yield from _moved_note(network, points, noun, names, (passed >= 0) & ~by_edge, why)


def _moved_note(
    network: Network, points: Snapped, noun: str, names: Sequence[str], moved: Array, why: str, cure: str = ""
) -> Iterator[str]:
    if named := _named(names, moved):
        who = f"{counted(len(named), noun)} {'is' if len(named) == 1 else 'are'}"
        yield (
            f"{who} served from another {_TRAVEL[network.mode][1]} than the nearest, up to "
            f"{length_text(points.gap[moved].max())} away, as {why}: {some(named)}.{cure}"
        )


def _parts_note(network: Network, points: Snapped, names: Sequence[str]) -> Iterator[str]:
    parts = network.parts[points.edges]
    found, counts = np.unique(parts[points.on_road], return_counts=True)
    if len(found) < 2:
        return
    apart = points.on_road & (parts != found[counts.argmax()])
    named, restrained = _named(names, apart), any(restraints(network.profile))
    by_edge = not restrained and network.islands.cut_by_edge(points.edges[apart]).any()
    yield (
        f"No {_TRAVEL[network.mode][1]} joins {counted(len(named), 'point')} to the others: {some(named)}."
        + (" The extract's edge seems to be the cause, and a wider extract the cure." if by_edge else "")
    )


def _named(names: Sequence[str], chosen: Array) -> list[str]:
    return list(compress(names, chosen))
