"""Why the roads lead from no site to a customer. The engine sees only that there is no way."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import ceil, inf
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from engine.problem import Problem
from engine.result import Obstacle
from geo.progress import Progress
from geo.roads.arrays import Array
from geo.roads.earth import inside
from geo.roads.profiles import Profile
from study.names import names_in
from study.study import Study

if TYPE_CHECKING:
    from geo.roads import Network, Snapped
    from study.tables import Tables

_NEARLY = 2  # a radius that must grow more than so many times is no cure for a missing road


class Restraint(NamedTuple):
    """Something in a profile that closes roads."""

    without: Profile
    why: str  # completes "as ..."
    cure: str


def restraints(profile: Profile) -> Iterator[Restraint]:
    """Each is lifted on top of those before it, so the first that opens a way is the one to name."""
    if profile.closures:
        profile = replace(profile, closures=None)
        yield Restraint(profile, "a closed area (--avoid) blocks the way", "Make that area smaller")
    van = Profile("drive", profile.typical, profile.traffic, ferries=profile.ferries)
    if profile.motorised and profile != van:
        size = profile.dimensions
        vehicle = "truck" if profile.mode == "truck" else "van"
        sizes = f"{size.height:g} m high, {size.width:g} m wide and of {size.mass:g} t"
        yield Restraint(van, f"the way is closed to a {vehicle} {sizes}", "Use a smaller vehicle")


def length_text(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"


def is_cut_off(customer: str, tables: Tables) -> bool:
    """Whether the roads let them neither come nor be visited."""
    return bool(tables.measured) and all(
        trips.way and customer in trips.way.cut_off for trips in tables.measured
    )


def explained(obstacle: Obstacle, tables: Tables, problem: Problem) -> Obstacle:
    """The obstacle with its cause on the roads first, if it has one."""
    customer = obstacle.customer or ""
    driven, own = (
        trips.way.cut_off.get(customer) if trips and trips.way else None
        for trips in (tables.travel, tables.access)
    )
    if not (cause := driven or own):
        return obstacle
    if is_cut_off(customer, tables):
        return cause
    reason = f"{cause.reason.rstrip('.')}, so {'no vehicle can visit it' if driven else 'it cannot come'}."
    if driven and not _nearly_comes(problem, customer):
        return replace(cause, reason=f"{reason} No site is near enough for it to come.")
    cure = f"{cause.cure} Or {obstacle.cure[:1].lower()}{obstacle.cure[1:]}"
    return Obstacle(f"{reason} {obstacle.reason}", cure, customer)


def _nearly_comes(problem: Problem, customer: str) -> bool:
    row = problem.customer_index.get(customer)
    return row is not None and any(
        problem.access.measured_in(site.radius_measure)[row, column] <= _NEARLY * site.radius < inf
        for column, site in enumerate(problem.sites)
    )


class Causes:
    """`points` are the study's sites and then its customers, on this network."""

    def __init__(
        self, study: Study, network: Network, points: Snapped, limit: float, progress: Progress
    ) -> None:
        assert study.roads is not None
        self._study, self._roads, self._progress = study, study.roads, progress
        self._network, self._points, self._limit = network, points, limit
        self._sites = len(study.layers()[1])

    def by_customer(self) -> dict[str, Obstacle]:
        """For each customer who is joined to no site."""
        rows = np.flatnonzero(~self._joined(self._network, self._points))
        found: dict[int, tuple[str, str]] = {}
        for restraint in self._restraints():
            if len(rows):
                network = self._roads.network(restraint.without, self._progress)
                points = network.snap(self._points.doors, self._limit, self._sites)
                freed = self._joined(network, points)[rows]
                found |= {row: self._restrained(row, restraint) for row in rows[freed]}
                rows = rows[~freed]
        on_road = self._points.on_road[rows]
        found |= {row: self._off_road(row) for row in rows[~on_road]} | self._siteless(rows[on_road])
        ids = dict(enumerate(self._study.layers()[0].ids, self._sites))
        return {ids[row]: Obstacle(reason, cure, ids[row]) for row, (reason, cure) in found.items()}

    def _joined(self, network: Network, points: Snapped) -> Array:
        """Whether each point is a site, or on the same part as one."""
        parts, sites = network.parts[points.edges], slice(self._sites)
        joined = points.on_road & np.isin(parts, parts[sites][points.on_road[sites]])
        joined[sites] = True
        return joined

    def _restraints(self) -> Iterator[Restraint]:
        yield from restraints(profile := self._network.profile)
        if self._roads.has_ferries and not profile.ferries:
            yield Restraint(
                replace(profile, ferries=True), "only a ferry goes there", "Use ferries (--ferries)"
            )

    def _restrained(self, row: int, restraint: Restraint) -> tuple[str, str]:
        reason = f"It is cut off from every site, as {restraint.why}."
        if self._points.on_road[row]:
            return reason, f"{restraint.cure}, or add a site on its side."
        return reason, f"{restraint.cure}, or {self._raise_limit(self._points.gap[row])}."

    def _off_road(self, row: int) -> tuple[str, str]:
        gap, more = self._points.gap[row], "add roads that reach it"
        if not inside(self._points.doors[[row]], self._roads.bounds)[0]:
            more = f"load a wider area, as it lies beyond the edge of {self._roads.name}"
        elif self._cut_by_edge[row]:
            more = f"load a wider area, as the edge of {self._roads.name} seems to cut off its own road"
        nearest = "road" if self._passed_over[row] < 0 else "road that is joined to the others"
        reason = f"It is {length_text(gap)} from the nearest {nearest}."
        return reason, f"Check its coordinates, {more}, or {self._raise_limit(gap)}."

    def _siteless(self, rows: Array) -> dict[int, tuple[str, str]]:
        """Those who are on a road, in a part of the network that has no site."""
        network, points, islands = self._network, self._points, self._network.islands
        if not len(rows):
            return {}
        parts, sites = network.parts[points.edges], slice(self._sites)
        served = parts[sites][points.on_road[sites]]
        if not len(served):
            return dict.fromkeys(rows, self._sites_off_road())
        gaps = network.snapper.onto(np.isin(network.parts, served), points.doors[rows], self._limit).gap
        offshore, found = {part: islands.is_offshore(part) for part in set(parts[rows])}, {}
        # One cure for all on a part, so that they are listed together.
        widest = {part: gaps[parts[rows] == part].max() for part in offshore}
        for row, part in zip(rows, parts[rows], strict=True):
            roads = f"{length_text(islands.metres[part])} of road"
            cures = f"add a site there, or {self._raise_limit(widest[part])}."
            if offshore[part]:
                found[row] = "It is on an island that has no site.", "Add a site on the island."
            elif self._cut_by_edge[row]:
                reason = (
                    f"It is on {roads} that the edge of {self._roads.name} seems to cut off from every site."
                )
                found[row] = reason, f"Load a wider area, {cures}"
            else:
                reason = f"It is on {roads} that no road joins to any site."
                found[row] = reason, f"Add the road that is missing, {cures}"
        return found

    def _sites_off_road(self) -> tuple[str, str]:
        gaps = self._points.gap[: self._sites]
        site = list(names_in(self._study.sites).values())[gaps.argmin()]
        reason = f"No site is on a road: the nearest to one, {site}, is {length_text(gaps.min())} from it."
        return reason, f"Check the sites' coordinates, or {self._raise_limit(gaps.min())}."

    def _raise_limit(self, gap: float) -> str:
        enough = ceil(gap / 10) * 10 if gap < 1000 else ceil(gap / 100) * 100
        return f"raise the snap limit to {length_text(enough)}"

    @cached_property
    def _passed_over(self) -> Array:
        return self._network.snapper.passed_over(self._points)

    @cached_property
    def _cut_by_edge(self) -> Array:
        nearest = np.where(self._passed_over < 0, self._points.edges, self._passed_over)
        return self._network.islands.cut_by_edge(nearest)
