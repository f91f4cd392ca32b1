"""Finding a study's customers and sites in a matrix. What is in doubt is asked, or said in a note."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geo.errors import InputError
from geo.layers.headers import listed
from geo.layers.layer import Layer
from geo.layers.matrices.keys import layer_keys
from geo.layers.matrices.no_way import filler_notes
from geo.layers.matrices.order import by_order, by_place, doubts_about_counts, goes_by_order, qualified_ids
from geo.layers.matrix import Matrix, Trips
from geo.layers.options import Question
from geo.roads.earth import metres_between, straight_table

_ONE_SPOT = 10  # metres
_APART = 250  # metres; two geocoders may put one address nearer than this
_ENOUGH_TRIPS, _LEAST_CORRELATION = 50, 0.3


class Matching:
    """Raises where the points cannot be found in the matrix."""

    def __init__(self, matrix: Matrix, customers: Layer, sites: Layer) -> None:
        self._layers, self.notes = (customers, sites), list(matrix.notes)
        self._order_is_guessed = False
        if matrix.source:
            self.notes += filler_notes(matrix)
        qualified = [qualified_ids(layer.kind, layer.ids) for layer in self._layers]
        if matrix.places and not matrix.rows and customers.has_coordinates and sites.has_coordinates:
            matrix, note = by_place(matrix, customers, sites)
            self.notes.append(note)
        elif goes_by_order(matrix, customers, sites):
            self._order_is_guessed = not matrix.rows
            matrix, note = by_order(matrix, customers, sites)
            self.notes.append(note)
        else:
            qualified = [
                layer_keys(matrix, layer, other, self.notes)
                for layer, other in ((customers, sites), (sites, customers))
            ]
            self.notes += doubts_about_counts(matrix, *qualified)
        self._customers, self._sites = qualified
        self._matrix, notes = matrix.respelt([*self._customers, *self._sites])
        self.notes += notes
        sites_at = {name: index for index, name in enumerate(self._sites)}
        self._shared = {
            name: (at, sites_at[name]) for at, name in enumerate(self._customers) if name in sites_at
        }
        self._one_place = bool(self._shared) and self._is_one_place()

    def access(self) -> Trips:
        """From each customer (row) to each site."""
        trips = self._access()
        notes = [
            *self.notes,
            *trips.notes,
            *self._direction(),
            *self._against_the_map(trips),
            *self._zeros(trips, self._layers[:1], self._layers[1:]),
        ]
        return trips._replace(notes=tuple(notes))

    def travel(self) -> Trips:
        """Between all points: the sites, then the customers."""
        notes = list(self.notes)
        if self._shared and not self._one_place:
            reason = f"Its {self._pair} are two places, and routes need an id for each. "
            if self._matrix.checked:
                if not (self._gaps() > _APART).any():
                    reason += "If all sites are at customers, put one at each (--sites-at-customers). "
                raise InputError(self._matrix.lacks_routes(reason))
            notes.append(f"{self._matrix.lacks_routes(reason)} These routes take them for one place.")
        # Headers that speak of sites and customers do not stop a table of one set of places from routing.
        matrix = replace(self._matrix, from_sites=False) if self._one_place else self._matrix
        trips = matrix.travel([*self._sites, *self._customers])
        both = self._layers[::-1]
        # Where `access` has an example, the same one is given, so that the note appears once.
        zeros = self._zeros(self._access(), both[1:], both[:1]) or self._zeros(trips, both, both)
        return trips._replace(notes=(*notes, *trips.notes, *zeros))

    def _access(self) -> Trips:
        return self._matrix.access(self._customers, self._sites, self._one_place)

    @property
    def _pair(self) -> str:
        name = next(iter(self._shared))
        return f"customer {name} and site {name}"

    def _gaps(self) -> np.ndarray:
        """The metres between each customer and the site of the same id; NaN without coordinates."""
        at_customers, at_sites = np.transpose(list(self._shared.values()))
        return metres_between(_spots(self._layers[:1])[at_customers], _spots(self._layers[1:])[at_sites])

    def _is_one_place(self) -> bool:
        """Whether a customer and a site with one id are one place. They are two unless something shows it."""
        matrix, gaps = self._matrix, self._gaps()
        if self._layers[1].at_customers or (gaps <= _ONE_SPOT).all():
            return True
        # A table of pairs alone would have no column for a customer that is no site.
        is_full = {*self._customers, *self._sites} <= {*matrix.destinations} != {*self._sites}
        if is_full and matrix.has_filled_diagonal() and not (gaps > _APART).any():
            return self._noted_as_one("has a row and a column for every point")
        # Format 1 cannot tell a diagonal that was left empty from one that says no way.
        empty_diagonal = not matrix.checked and not np.isfinite(matrix.diagonal()).any()
        if not (matrix.is_one_set() or (empty_diagonal and set(matrix.origins) == set(matrix.destinations))):
            return False
        if not (gaps > _APART).any():
            return self._noted_as_one("has no distance between them")
        if matrix.checked and not (matrix.diagonal() == 0).any():
            return False
        name = list(self._shared)[np.nanargmax(gaps)]
        problem = (
            f"{matrix.name} takes customer {name} and site {name} for one place, but they lie "
            f"{np.nanmax(gaps) / 1000:,.1f} km apart. Give the sites ids of their own, and make the table "
            "again. If they are one place, give them the same coordinates."
        )
        if matrix.checked:
            raise InputError(problem)
        self.notes.append(problem)
        return True

    def _noted_as_one(self, because: str) -> bool:
        self.notes.append(
            f"A customer and a site with one id ({listed(list(self._shared), 3)}) are one place, as "
            f"{self._matrix.name} {because}. If they are two, give them ids of their own."
        )
        return True

    def _direction(self) -> list[str]:
        """With the same ids on both sides, only the headers or the user can say which side is whose."""
        matrix, ids = self._matrix, {*self._customers, *self._sites}
        fits_both = ids.issubset(matrix.origins) and ids.issubset(matrix.destinations)
        if not self._shared or self._one_place or not fits_both or matrix.from_sites or matrix.rows:
            return []
        return [
            f"{self._pair.capitalize()} are two places, and {matrix.name} was read from customers to sites. "
            "If it runs from the sites, say so (--matrix-rows sites)."
        ]

    def _against_the_map(self, trips: Trips) -> list[str]:
        """Real trips grow with the straight line. Those of points that were mixed up do not."""
        if not (self._matrix.source and all(layer.has_coordinates for layer in self._layers)):
            return []
        step = 1 + len(trips.distance) // 500
        figures = trips.distance[::step]
        straight = straight_table(_spots(self._layers[:1])[::step], _spots(self._layers[1:]))
        figures, straight = (cells[np.isfinite(figures)] for cells in (figures, straight))
        if len(figures) < _ENOUGH_TRIPS or not np.ptp(straight) or not np.ptp(figures):
            return []
        if np.corrcoef(figures.argsort().argsort(), straight.argsort().argsort())[0, 1] > _LEAST_CORRELATION:
            return []
        problem = f"The trips in {self._matrix.name} do not follow the points' coordinates"
        if self._order_is_guessed:
            raise Question(f"{problem} if taken in the usual order. Say whose its rows are.", "matrix_rows")
        return [f"{problem}: far pairs are no longer than near ones. Check that it means the same points."]

    def _zeros(self, trips: Trips, starts: Sequence[Layer], ends: Sequence[Layer]) -> list[str]:
        """Some tools write 0 where they found no way. Near neighbours may really be 0 apart."""
        if not self._matrix.source:
            return []
        rows, columns = np.nonzero((trips.distance == 0) & (trips.duration is None or trips.duration == 0))
        same = (self._keys(starts)[rows] == self._keys(ends)[columns]) & (self._one_place or starts == ends)
        near = metres_between(_spots(starts)[rows], _spots(ends)[columns]) <= _APART
        if not len(doubtful := np.flatnonzero(~same & ~near)):
            return []
        start, end = _labels(starts)[rows[doubtful[0]]], _labels(ends)[columns[doubtful[0]]]
        return [
            f"{self._matrix.name} gives 0 between different points, such as from {start} to {end}. "
            "If 0 stands for no way, say so (--no-way 0)."
        ]

    def _keys(self, layers: Sequence[Layer]) -> np.ndarray:
        return np.concatenate([self._sites if layer.kind == "sites" else self._customers for layer in layers])


def _labels(layers: Sequence[Layer]) -> list[str]:
    return [label for layer in layers for label in qualified_ids(layer.kind, layer.ids)]


def _spots(layers: Sequence[Layer]) -> np.ndarray:
    return np.concatenate([layer.table[["lon", "lat"]].to_numpy(dtype=float) for layer in layers])
