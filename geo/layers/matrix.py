"""The user's own distances, and looking a study's points up in them."""

import io
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geo.errors import InputError
from geo.layers.headers import listed

Cells = NDArray[np.float64]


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

    def missing(self, ids: Sequence[str]) -> tuple[str, ...]:
        """Those of the ids that the file does not mention."""
        known = self._spellings(ids)
        return tuple(identity for identity in ids if identity not in known)

    def travel(self, ids: Sequence[str]) -> Trips:
        """The square table over these points."""
        ids, notes = self._resolve(ids)
        origins, destinations = set(self.origins), set(self.destinations)
        if self.from_sites or not origins & destinations:
            raise InputError(
                f"{self._name} holds site-customer pairs only, and routes also need the distances between "
                "customers. Plan with no vehicles, or give a full matrix."
            )
        if one_sided := [
            identity for identity in ids if identity not in origins or identity not in destinations
        ]:
            problem = f"{self._name} gives distances only to or only from {listed(one_sided)}"
            if not np.isnan(self.distance).any():
                raise InputError(f"{problem}. Add the rest, or use no vehicles.")
            notes.append(f"{problem}, so no route can pass there.")
        distance, duration = self._block(ids, ids)
        ways = np.isfinite(distance) & _different(ids, ids)
        if ways.any() and not (ways & ways.T).any():
            notes.append(f"{self._name} gives each pair in one direction only. The other counts as no way.")
        elif not one_sided and len(unlisted := np.argwhere(np.isnan(distance) & _different(ids, ids))):
            start, end = (ids[index] for index in unlisted[0])
            notes.append(
                f"Pairs that {self._name} does not list count as no way: {len(unlisted):,} of them, "
                f"such as from {start!r} to {end!r}."
            )
        return _trips(distance, duration, ~_different(ids, ids), notes)

    def access(self, customers: Sequence[str], sites: Sequence[str]) -> Trips:
        """From each customer (row) to each site. A table of such pairs alone may run either way."""
        ids, notes = self._resolve([*customers, *sites])
        customers, sites = ids[: len(customers)], ids[len(customers) :]
        out = self._block(customers, sites)
        back: list = [None if cells is None else cells.T for cells in self._block(sites, customers)]
        if self._runs_from_sites(customers, sites):
            out = back
        elif self._has_pairs_either_way(customers, out[0], back[0]):
            out = [None if a is None else np.where(np.isnan(a), b, a) for a, b in zip(out, back, strict=True)]
        one_place = ~_different(customers, sites) & ~np.isfinite(out[0])
        return _trips(out[0], out[1], one_place & (set(self.origins) == set(self.destinations)), notes)

    def _runs_from_sites(self, customers: list[str], sites: list[str]) -> bool:
        only_customers, only_sites = set(customers) - set(sites), set(sites) - set(customers)
        reverse = only_customers.isdisjoint(self.origins) and only_sites.isdisjoint(self.destinations)
        return self.from_sites or (reverse and bool(only_customers or only_sites))

    def _has_pairs_either_way(self, customers: list[str], out: Cells, back: Cells) -> bool:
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

    def _resolve(self, ids: Sequence[str]) -> tuple[list[str], list[str]]:
        """The ids as the file spells them, and a note if any differs."""
        known = self._spellings(ids)
        if missing := [identity for identity in dict.fromkeys(ids) if identity not in known]:
            examples = list(dict.fromkeys([*self.origins[:2], *self.destinations[:2]]))
            raise InputError(
                f"{self._name} has no distances for {listed(missing)}. Its ids look like {listed(examples)}. "
                "Add the missing ones, or choose the id column that matches."
            )
        changed = [(ours, theirs) for ours, theirs in known.items() if ours != theirs]
        notes = [
            f"{len(changed):,} ids are spelt otherwise in {self._name}: {ours!r} was taken as {theirs!r}."
            for ours, theirs in changed[:1]
        ]
        return [known[identity] for identity in ids], notes

    def _spellings(self, ids: Sequence[str]) -> dict[str, str]:
        return match_ids(ids, {*self.origins, *self.destinations})

    @property
    def _name(self) -> str:
        return Path(self.source).name or "The matrix"

    def to_bytes(self) -> bytes:
        """For project files: NumPy's own format, without pickle."""
        facts = {
            name: getattr(self, name) for name in ("origins", "destinations", "from_sites", "notes", "source")
        }
        tables = [self.distance] if self.duration is None else [self.distance, self.duration]
        buffer = io.BytesIO()
        np.savez(buffer, facts=np.frombuffer(json.dumps(facts).encode(), np.uint8), tables=np.stack(tables))
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Matrix":
        with np.load(io.BytesIO(data), allow_pickle=False) as stored:
            facts, tables = json.loads(stored["facts"].tobytes()), stored["tables"]
        duration = tables[1] if len(tables) > 1 else None
        origins, destinations, notes = (tuple(facts[name]) for name in ("origins", "destinations", "notes"))
        return cls(origins, destinations, tables[0], duration, facts["from_sites"], notes, facts["source"])


def match_ids(ids: Iterable[str], theirs: Collection[str]) -> dict[str, str]:
    """Each id's spelling among `theirs`, if it is there.

    Spreadsheets turn 007 into 7, and people vary case and spacing. Such ids match where
    nothing else on either side could be meant.
    """
    ours = dict.fromkeys(ids)
    their_count, our_count = Counter(map(_loosely, theirs)), Counter(map(_loosely, ours))
    spare = {_loosely(identity): identity for identity in theirs}
    return {
        identity: identity if identity in theirs else spare[_loosely(identity)]
        for identity in ours
        if identity in theirs or their_count[_loosely(identity)] == our_count[_loosely(identity)] == 1
    }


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


def _loosely(identity: str) -> str:
    if match := re.fullmatch(r"0*(\d+)(?:[.,](\d*?)0*)?", identity):
        return f"{match[1]}.{match[2] or ''}"
    return " ".join(unicodedata.normalize("NFKC", identity).casefold().split())
