"""What a planner should know about where the points joined the roads."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from geo.progress import Progress
from geo.roads.arrays import Array
from study.names import names_in
from study.road_causes import length_text, restraints
from study.study import Study
from study.wording import counted, some

if TYPE_CHECKING:
    from geo.roads import Network, Snapped


class _Words(NamedTuple):
    travellers: str
    verb: str
    road: str


_WORDS = {
    "drive": _Words("For vehicles", "driven", "road for vehicles"),
    "truck": _Words("For trucks", "driven", "road for trucks"),
    "bike": _Words("For bikes", "ridden", "road for bikes"),
    "walk": _Words("On foot", "walked on the roads", "footway"),
}
_EDGE = " The extract's edge seems to be the cause: load a wider area."
_FAR = 100  # metres; every town has doors that are served from a little farther than their nearest road


def road_notes(
    study: Study, network: Network, points: Snapped, limit: float, progress: Progress
) -> Iterator[str]:
    """`points` are the study's sites and then its customers."""
    from geo.roads.snapping import MUCH_NEARER

    roads, (customers, sites) = study.roads, study.layers()
    assert roads is not None
    yield from (*roads.notes, *network.notes)
    nouns = ["site"] * len(sites) + ["customer"] * len(customers)
    notes = _Notes(network, points, [*names_in(sites).values(), *names_in(customers).values()], nouns)
    yield from notes.off_road(study.settings.snap_limit)
    unexplained = points.on_road
    for restraint in restraints(network.profile):
        freer = roads.network(restraint.without, progress).snap(points.doors, limit, len(sites))
        moved = unexplained & (freer.gap + MUCH_NEARER <= points.gap)
        yield from notes.served_from_afar(moved, restraint.why)
        unexplained = unexplained & ~moved
    yield from notes.beside_loose_pieces(unexplained)
    for note in notes.apart():
        if roads.has_ferries and not network.profile.ferries:
            ferried = roads.network(replace(network.profile, ferries=True), progress)
            if len(_parts(ferried, ferried.snap(points.doors, limit, len(sites)))) < len(
                _parts(network, points)
            ):
                note = f"{note.removesuffix(_EDGE)} A ferry goes there: use ferries (--ferries) to take it."
        yield note
    if not roads.covers(points.doors):
        yield f"Some points lie outside the part of {roads.name} that was read. Load the roads again."


def placing_notes(network: Network, points: Snapped, names: Sequence[str]) -> list[str]:
    """The same for plain points, such as those of a matrix."""
    notes = _Notes(network, points, names, ["point"] * len(names))
    return [*notes.beside_loose_pieces(points.on_road), *notes.apart()]


def _parts(network: Network, points: Snapped) -> Array:
    """Those parts of the network that have points."""
    return np.unique(network.parts[points.edges][points.on_road])


class _Notes:
    def __init__(self, network: Network, points: Snapped, names: Sequence[str], nouns: Sequence[str]) -> None:
        self._network, self._points, self._names, self._nouns = network, points, names, nouns
        self._words = _WORDS[network.mode]

    def off_road(self, limit: str) -> Iterator[str]:
        for noun in dict.fromkeys(self._nouns):
            if (far := ~self._points.on_road & (np.array(self._nouns) == noun)).any():
                yield (
                    f"Nothing is {self._words.verb} to or from {self._counted(far)} over {limit} "
                    f"from any {self._words.road} (the snap limit): {self._named(far)}."
                )

    def beside_loose_pieces(self, among: Array) -> Iterator[str]:
        passed = self._network.snapper.passed_over(self._points)
        moved = among & (passed >= 0) & (self._points.gap > _FAR)
        by_edge = moved.copy()
        by_edge[moved] = self._network.islands.cut_by_edge(passed[moved])
        for note in self.served_from_afar(by_edge, "the extract's edge seems to cut off the nearest road"):
            yield f"{note} Load a wider area to join it up."
        yield from self.served_from_afar(moved & ~by_edge, "the nearest road is not joined to the rest")

    def served_from_afar(self, moved: Array, why: str) -> Iterator[str]:
        if (moved := moved & (self._points.gap > _FAR)).any():
            farthest, one = length_text(self._points.gap[moved].max()), moved.sum() == 1
            served = f"is served from a road {farthest}" if one else f"are served from roads up to {farthest}"
            who = f"{self._words.travellers}, {self._counted(moved)}"
            yield f"{who} {served} away, because {why}: {self._named(moved)}."

    def apart(self) -> Iterator[str]:
        network, points = self._network, self._points
        parts, found = network.parts[points.edges], _parts(network, points)
        if len(found) < 2:
            return
        apart = points.on_road & (parts != found[network.islands.metres[found].argmax()])
        if set(compress(self._nouns, apart)) == {"customer"} and "site" in compress(
            self._nouns, points.on_road
        ):
            return  # each one that this leaves unserved has it as their cause
        by_edge = (
            not any(restraints(network.profile)) and network.islands.cut_by_edge(points.edges[apart]).any()
        )
        cure = _EDGE if by_edge else ""
        yield f"No {self._words.road} joins {self._counted(apart)} to the others: {self._named(apart)}.{cure}"

    def _counted(self, chosen: Array) -> str:
        return " and ".join(
            counted(count, noun) for noun, count in Counter(compress(self._nouns, chosen)).items()
        )

    def _named(self, chosen: Array) -> str:
        return some(list(compress(self._names, chosen)))
