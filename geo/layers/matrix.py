"""The user's own distances, and looking ids up in them."""

import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geo.errors import InputError
from geo.layers.headers import listed
from geo.layers.matrices.ids import match_ids
from geo.layers.quantities import TIMES, Measure

Cells = NDArray[np.float64]
Place = tuple[float, float, float]  # longitude, latitude, and how far a router moved it, if it says
# What its origins and destinations are: the layers' ids, ArcGIS's names or row numbers, mere positions,
# or counts such as 0, 1, 2 that may be ids or positions.
Keys = Literal["ids", "names", "numbers", "positions", "counts"]
ROW_ORDERS = ("sites,customers", "customers,sites", "customers", "sites")


class Trips(NamedTuple):
    """In the file's own units, infinite where there is no way."""

    distance: Cells
    duration: Cells | None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Matrix:
    """From row to column. A cell is infinite where the file says no way, and NaN where it says nothing."""

    origins: tuple[str, ...]
    destinations: tuple[str, ...]
    distance: Cells
    duration: Cells | None = None
    from_sites: bool = False  # the headers say that rows are sites and columns are customers
    notes: tuple[str, ...] = ()
    source: str = ""
    length_unit: str = ""  # such as "km", where it is known
    time_unit: str = ""
    times_only: bool = False  # the durations stand in for distances
    keys: Keys = "ids"
    rows: str = ""  # one of ROW_ORDERS, if the user has said so
    places: tuple[Sequence[Place], Sequence[Place]] | None = None  # of the origins and the destinations
    checked: bool = True  # False from project format 1, whose plans must show: a doubt is then only a note

    @property
    def name(self) -> str:
        return Path(self.source).name or "The matrix"

    @property
    def has_both(self) -> bool:
        """Whether it has distances and durations, and not one figure that serves as both."""
        return self.duration is not None and not self.times_only

    def unit(self, measure: Measure) -> str:
        """That of the figures which serve as this measure, or "" where it is not known."""
        is_time = self.times_only or (measure == "duration" and self.has_both)
        return self.time_unit if is_time else self.length_unit

    def in_units(self, length: str, time: str) -> "Matrix":
        """The same figures under these units. A table's only figure is a time if its unit is."""
        if self.has_both:
            return replace(self, length_unit=length, time_unit=time)
        unit = time or length
        if unit in TIMES or (self.times_only and not unit):
            return replace(self, duration=self.distance, length_unit="", time_unit=unit, times_only=True)
        return replace(self, duration=None, length_unit=unit, time_unit="", times_only=False)

    def picked(self, rows: Mapping[str, int], columns: Mapping[str, int]) -> "Matrix":
        """These rows and columns, under these ids."""
        at = np.ix_(list(rows.values()), list(columns.values()))
        duration = None if self.duration is None else self.duration[at]
        return Matrix(tuple(rows), tuple(columns), self.distance[at], duration, source=self.source)

    def missing(self, ids: Sequence[str]) -> tuple[str, ...]:
        """Those of the ids that the file does not mention."""
        known = match_ids(ids, self.origins) | match_ids(ids, self.destinations)
        return tuple(identity for identity in dict.fromkeys(ids) if identity not in known)

    def respelt(self, ids: Sequence[str]) -> tuple["Matrix", list[str]]:
        """The matrix with these ids spelt as they are here, and a note if any differed."""
        if missing := self.missing(ids):
            examples = list(dict.fromkeys([*self.origins[:2], *self.destinations[:2]]))
            raise InputError(
                f"{self.name} has no distances for {listed(missing)}. Its ids look like {listed(examples)}. "
                "Add the missing ones, or choose the id column that matches."
            )
        sides = []
        changed: dict[str, str] = {}
        for side in (self.origins, self.destinations):
            ours = {theirs: own for own, theirs in match_ids(ids, side).items() if own != theirs}
            sides.append(tuple(ours.get(identity, identity) for identity in side))
            changed |= {own: theirs for theirs, own in ours.items()}
        notes = [
            f"{len(changed):,} ids are spelt otherwise in {self.name}: {own!r} was taken as {theirs!r}."
            for own, theirs in list(changed.items())[:1]
        ]
        return replace(self, origins=sides[0], destinations=sides[1]), notes

    def diagonal(self) -> Cells:
        """From each id that is on both sides to itself, but for points that are cut off from all others."""
        destinations = set(self.destinations)
        both = [identity for identity in self.origins if identity in destinations]
        rows, columns = _indices(self.origins, both), _indices(self.destinations, both)
        ways = np.isfinite(self.distance)
        return self.distance[rows, columns][np.any(ways, axis=1)[rows] | np.any(ways, axis=0)[columns]]

    def is_one_set(self) -> bool:
        """Whether its figures show that an id means the same place as a row and as a column."""
        diagonal = self.diagonal()
        if len(diagonal) and (diagonal == 0).all():
            return True
        if set(self.origins) != set(self.destinations) or not np.isnan(diagonal).all():
            return False
        # A list that was cut to the nearest few may lack its diagonal by chance.
        count = len(self.origins)
        return bool(2 * np.count_nonzero(~np.isnan(self.distance)) > count * (count - 1))

    def has_filled_diagonal(self) -> bool:
        """Whether its diagonal is one filler throughout, or holds the short trips within zones."""
        if len(self.origins) < 3 or self.origins != self.destinations:
            return False
        diagonal = self.distance.diagonal()
        is_least = diagonal == np.fmin.reduce(self.distance, axis=1)
        return bool(
            np.isfinite(diagonal).all() and diagonal.any() and (not np.ptp(diagonal) or is_least.all())
        )

    def travel(self, ids: Sequence[str]) -> Trips:
        """The square table over these points."""
        matrix, notes = self.respelt(ids)
        origins, destinations = set(matrix.origins), set(matrix.destinations)
        if self.from_sites or not origins & destinations:
            raise InputError(self.lacks_routes())
        if one_sided := [
            identity for identity in ids if identity not in origins or identity not in destinations
        ]:
            problem = f"{self.name} gives distances only to or only from {listed(one_sided)}"
            if not np.isnan(self.distance).any():
                raise InputError(f"{problem}. Add the rest, or use no vehicles.")
            notes.append(f"{problem}, so no route can pass there.")
        distance, duration = matrix._block(ids, ids)
        ways = np.isfinite(distance) & _different(ids, ids)
        if ways.any() and not (ways & ways.T).any():
            notes.append(f"{self.name} gives each pair in one direction only. The other counts as no way.")
        elif not one_sided and len(unlisted := np.argwhere(np.isnan(distance) & _different(ids, ids))):
            start, end = (ids[index] for index in unlisted[0])
            notes.append(
                f"Pairs that {self.name} does not list count as no way: {len(unlisted):,} of them, "
                f"such as from {start!r} to {end!r}."
            )
        return _trips(distance, duration, ~_different(ids, ids), notes)

    def lacks_routes(self, because: str = "") -> str:
        return (
            f"{self.name} holds site-customer pairs only, and routes also need the distances between "
            f"customers. {because}Plan with no vehicles, or give a full matrix."
        )

    def access(self, customers: Sequence[str], sites: Sequence[str], one_place: bool | None = None) -> Trips:
        """From each customer (row) to each site. A table of such pairs alone may run either way.

        `one_place` says whether a customer and a site with one id are one place, if that is known.
        """
        matrix, notes = self.respelt([*customers, *sites])
        same_id = ~_different(customers, sites)
        if one_place is None:
            one_place = bool(same_id.any()) and matrix.is_one_set()
        out = matrix._block(customers, sites)
        back: list = [None if cells is None else cells.T for cells in matrix._block(sites, customers)]
        if matrix._runs_from_sites(customers, sites):
            out = back
        elif (one_place or not same_id.any()) and matrix._has_pairs_either_way(customers, out[0], back[0]):
            out = [None if a is None else np.where(np.isnan(a), b, a) for a, b in zip(out, back, strict=True)]
        # One place is no way from itself only where the table singles it out.
        unsaid = np.isnan(out[0]) | (np.isinf(out[0]) & ~np.isfinite(matrix.diagonal()).any())
        return _trips(out[0], out[1], same_id & unsaid & one_place, notes)

    def _runs_from_sites(self, customers: Sequence[str], sites: Sequence[str]) -> bool:
        if self.rows or self.from_sites:
            return self.rows != "customers"
        only_customers, only_sites = set(customers) - set(sites), set(sites) - set(customers)
        reverse = only_customers.isdisjoint(self.origins) and only_sites.isdisjoint(self.destinations)
        return reverse and bool(only_customers or only_sites)

    def _has_pairs_either_way(self, customers: Sequence[str], out: Cells, back: Cells) -> bool:
        if (~np.isnan(out) & ~np.isnan(back)).any():
            return False
        between = self._cut(self.distance, customers, customers)
        return bool(np.isnan(between[_different(customers, customers)]).all())

    def _block(self, origins: Sequence[str], destinations: Sequence[str]) -> list:
        return [
            None if c is None else self._cut(c, origins, destinations) for c in (self.distance, self.duration)
        ]

    def _cut(self, cells: Cells, origins: Sequence[str], destinations: Sequence[str]) -> Cells:
        rows, columns = _indices(self.origins, origins), _indices(self.destinations, destinations)
        block = cells[np.ix_(rows, columns)]
        block[rows < 0] = block[:, columns < 0] = np.nan
        return block

    def to_bytes(self) -> bytes:
        """For project files: NumPy's own format, without pickle."""
        names = [field.name for field in fields(self) if field.name not in ("distance", "duration")]
        facts = json.dumps({name: getattr(self, name) for name in names})
        tables = [self.distance] if self.duration is None else [self.distance, self.duration]
        buffer = io.BytesIO()
        np.savez(buffer, facts=np.frombuffer(facts.encode(), np.uint8), tables=np.stack(tables))
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Matrix":
        with np.load(io.BytesIO(data), allow_pickle=False) as stored:
            facts, tables = json.loads(stored["facts"].tobytes()), stored["tables"]
        duration = tables[1] if len(tables) > 1 else None
        if "checked" not in facts:
            same = duration is not None and np.array_equal(tables[0], duration, equal_nan=True)
            facts |= {"checked": False, "times_only": same}
        facts = {name: tuple(value) if isinstance(value, list) else value for name, value in facts.items()}
        return cls(distance=tables[0], duration=duration, **facts)


def _trips(distance: Cells, duration: Cells | None, one_place: NDArray[np.bool_], notes: list[str]) -> Trips:
    for cells in (distance, duration):
        if cells is not None:
            cells[np.isnan(cells)] = np.inf
            cells[one_place] = 0
    return Trips(distance, duration, tuple(notes))


def _indices(known: Sequence[str], wanted: Sequence[str]) -> NDArray[np.int64]:
    positions = {identity: index for index, identity in enumerate(known)}
    return np.array([positions.get(identity, -1) for identity in wanted], dtype=np.int64)


def _different(rows: Sequence[str], columns: Sequence[str]) -> NDArray[np.bool_]:
    every = [*rows, *columns]
    return _indices(every, rows)[:, None] != _indices(every, columns)
