"""The roads as one profile may use them, ready for routing."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from geo.progress import Progress, quietly
from geo.roads.arrays import Array, group
from geo.roads.clearance import CLEARANCE_KEYS
from geo.roads.edges import Edges
from geo.roads.facts import Outlines, Streets
from geo.roads.graph import Graph, Hierarchy
from geo.roads.kinds import Measure, Mode
from geo.roads.links import FREE, Links
from geo.roads.packing import recall, remembered
from geo.roads.profiles import Profile
from geo.roads.snapping import Snapped, Snapper
from geo.roads.weights import weigh

if TYPE_CHECKING:
    from shapely import Polygon

    from geo.roads.islands import Islands
    from geo.roads.roads import Roads


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    streets: Streets
    scenery: dict[str, Outlines]
    credit: str
    profile: Profile
    notes: tuple[str, ...]
    key: str  # stands for all of it in the cache, but for the traffic
    edges: Edges
    links: Links
    parts: Array  # for each edge, the mainland or island that it is in, or -1 if no trip may end on it
    _graphs: dict[tuple[Measure, bool], tuple[Graph, Array]] = field(default_factory=dict)
    _hierarchies: dict[Measure, Hierarchy] = field(default_factory=dict)

    @property
    def mode(self) -> Mode:
        return self.profile.mode

    def snap(self, lon_lat: ArrayLike, limit: float = inf, sites: int = 0) -> Snapped:
        """Each point's place on the roads. Those more than `limit` metres from it are off the network."""
        return self.snapper.snap(np.asarray(lon_lat, dtype=float).reshape(-1, 2), limit, sites)

    def matrix(
        self,
        origins: Snapped,
        destinations: Snapped,
        by: Measure = "distance",
        progress: Progress = quietly,
        threads: int | None = None,
    ) -> tuple[Array, Array]:
        """The metres and seconds of the shortest or fastest trips, infinite where there is no way."""
        from geo.roads.matrices import cached_matrix

        metres, seconds = cached_matrix(self, origins, destinations, by, progress, threads)
        seconds *= self.profile.traffic
        return metres, seconds

    def paths(self, origins: Snapped, destinations: Snapped, by: Measure = "distance") -> list[Array]:
        """The course of the trip that `matrix` measures, for each pair. It is empty where there is no way."""
        from geo.roads.paths import find_paths

        return find_paths(self, origins, destinations, by)

    def reach(self, place: Snapped, limit: float, by: Measure, including: Array) -> Polygon:
        """The area from which one place is within so many metres or seconds, taking in the given points."""
        from geo.roads.reach import reach_area

        return reach_area(
            self, place, limit / (self.profile.traffic if by == "duration" else 1), by, including
        )

    def locate(self, edges: Array, shares: Array) -> Array:
        """The longitude and latitude of the place so far along each edge."""
        run, wanted = self.edges.run, self.edges.run_at(edges, shares)
        after = np.searchsorted(run, wanted).clip(min=self.edges.starts[edges] + 1)
        share = (wanted - run[after - 1]) / (run[after] - run[after - 1])
        return self.lon_lat[after - 1] * (1 - share[:, None]) + self.lon_lat[after] * share[:, None]

    def graph(self, by: Measure, backwards: bool = False) -> tuple[Graph, Array]:
        """The links by their tail, or backwards by their head, and which link each entry is."""
        if (by, backwards) not in self._graphs:
            links, edges = self.links, self.edges
            weights = weigh(edges.lengths[links.arcs // 2], edges.times.ravel()[links.arcs], by)
            weights[links.arcs == FREE] = 0
            near, far = (links.heads, links.tails) if backwards else (links.tails, links.heads)
            starts, order = group(near, links.states)
            self._graphs[by, backwards] = Graph.of(starts, far[order], weights[order]), order
        return self._graphs[by, backwards]

    def hierarchy(self, by: Measure, progress: Progress = quietly, build: bool = True) -> Hierarchy | None:
        """Without `build`, only one that is already in memory or in the cache."""

        def contracted() -> Hierarchy:
            from geo.roads.hierarchy import contract

            return contract(self.graph(by)[0], progress)

        if by not in self._hierarchies:
            key = f"hierarchy {self.key} {by}"
            if stored := remembered(key, contracted) if build else recall(key):
                order, up, down = stored
                self._hierarchies[by] = Hierarchy(order, Graph(*up), Graph(*down))
        return self._hierarchies.get(by)

    @cached_property
    def lon_lat(self) -> Array:
        """Of `edges.nodes`."""
        return self.streets.lon_lat[self.edges.nodes]

    @cached_property
    def links_by_arc(self) -> tuple[Array, Array]:
        starts, links = group(self.links.arcs - FREE, 2 * len(self.edges) + 1)
        return starts[1:], links

    @cached_property
    def states_by_junction(self) -> tuple[Array, Array]:
        return group(self.links.junctions, len(self.edges.junction_nodes))

    @cached_property
    def snapper(self) -> Snapper:
        return Snapper(self)

    @cached_property
    def islands(self) -> Islands:
        from geo.roads.islands import Islands

        return Islands(self)


def prepare_network(roads: Roads, profile: Profile, key: str, progress: Progress) -> Network:
    streets, notes = roads.streets, profile_notes(roads, profile)
    if profile.closures:
        from geo.roads.closures import close

        streets, note = close(streets, profile.closures)
        notes += (*profile.closures.notes, note)

    def build() -> dict[str, Any]:
        from geo.roads.preparing import prepare  # brings in SciPy

        return prepare(roads.name, streets, profile, progress)

    stored = remembered(f"network {key}", build)
    edges, links = Edges(**stored["edges"]), Links(**stored["links"])
    return Network(streets, roads.scenery, roads.credit, profile, notes, key, edges, links, stored["parts"])


def profile_notes(roads: Roads, profile: Profile) -> tuple[str, ...]:
    """Where the roads know too little for the profile to mean all that it should."""
    streets, notes = roads.streets, []
    if profile.motorised and profile.typical and (streets.speeds > 0).any():
        notes.append(
            f"Where {roads.name} gives its own speeds, they are used as they are, with no delays added."
        )
    elif profile.mode != "walk" and profile.typical and roads.outdated:
        notes.append(
            f"{roads.name} was stored without its traffic signals. Load the roads again to allow for them."
        )
    if profile.is_sized and all(map(CLEARANCE_KEYS.isdisjoint, streets.tag_sets)):
        notes.append(f"{roads.name} has no limits of height, width or weight, so none closes a road.")
    return tuple(notes)
