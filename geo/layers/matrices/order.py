"""Finding customers and sites in a matrix that lacks their ids: by their coordinates, or by their order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geo.layers.headers import listed
from geo.layers.layer import Layer
from geo.layers.matrix import Matrix, Place
from geo.layers.options import Kind, Question
from geo.roads.earth import straight_table

_SLACK = 50  # metres, beyond the distance by which a router says that it moved a point to the road
_UNSAID_SNAP = 500  # metres, where it does not say
_IN_WORDS = {
    "sites,customers": "its rows and columns are the sites and then the customers",
    "customers,sites": "its rows and columns are the customers and then the sites",
    "customers": "its rows are the customers and its columns the sites",
    "sites": "its rows are the sites and its columns the customers",
}


class _Fit(NamedTuple):
    positions: dict[str, int]
    misfit: float  # the mean, in metres


def qualified_ids(kind: Kind, ids: Sequence[str]) -> list[str]:
    """How a table tells a site from a customer of the same id: `site 7` and `customer 7`."""
    return [f"{kind.removesuffix('s')} {name}" for name in ids]


def goes_by_order(matrix: Matrix, customers: Layer, sites: Layer) -> bool:
    if matrix.keys == "positions" or "," in matrix.rows:
        return True
    lacks_ids = matrix.keys == "counts" and bool(matrix.missing([*customers.ids, *sites.ids]))
    return bool(matrix.rows) and (matrix.keys == "numbers" or lacks_ids)


def doubts_about_counts(matrix: Matrix, customers: Sequence[str], sites: Sequence[str]) -> list[str]:
    """A table that counts its rows and columns may mean the ids, or the rows of the layers' files."""
    if matrix.keys != "counts":
        return []
    ids = [*customers, *sites]
    # With a row for each customer and each site, it hardly means those of one id as one place.
    counts_both = matrix.distance.shape == (len(ids), len(ids)) and len({*ids}) < len(ids)
    if (missing := matrix.missing(ids)) or counts_both:
        lack = f", and so no distances for {listed(missing)}" if missing else ""
        raise Question(
            f"{matrix.name} seems to have no ids{lack}. Put the ids in its first row and column, with 'id' "
            "in the corner; or if it follows the order of your files, say whose its rows are.",
            "matrix_rows",
        )
    if all(list(side) == sorted(side, key=lambda name: (len(name), name)) for side in (customers, sites)):
        return []
    return [
        f"The numbers along the sides of {matrix.name} were taken as your ids. Your files list the points in "
        "another order, so check that they are not row numbers."
    ]


def by_order(matrix: Matrix, customers: Layer, sites: Layer) -> tuple[Matrix, str]:
    """The matrix under the points' qualified ids, and a note. Unless the user says, its shape tells."""
    shape, positions = matrix.distance.shape, _in_order(matrix)
    note = f"{matrix.name} was matched by order: "
    if sites.at_customers and shape == (len(customers), len(customers)):
        row_of = {name: row for row, name in enumerate(customers.ids)}
        names, _ = _sides("sites,customers", customers, sites)
        rows = dict(zip(names, (row_of[name] for name in (*sites.ids, *customers.ids)), strict=True))
        found = [{name: side[row] for name, row in rows.items()} for side in positions]
        return matrix.picked(*found), f"{note}it has the customers as their file lists them."
    for order in [matrix.rows] if matrix.rows else _IN_WORDS:
        if tuple(map(len, sides := _sides(order, customers, sites))) == shape:
            found = [dict(zip(*side, strict=True)) for side in zip(sides, positions, strict=True)]
            doubt = "" if matrix.rows else " Nothing confirms that: if it is not so, say how (--matrix-rows)."
            return matrix.picked(*found), f"{note}{_IN_WORDS[order]}, each as their file lists them.{doubt}"
    raise Question(
        f"{matrix.name} is {shape[0]:,} by {shape[1]:,}, which does not fit {len(customers):,} customers and "
        f"{len(sites):,} sites{f' if {_IN_WORDS[matrix.rows]}' if matrix.rows else ''}. To be matched by "
        "order it needs each point once, and no others. Give the layers that it was made from.",
        "matrix_rows",
    )


def by_place(matrix: Matrix, customers: Layer, sites: Layer) -> tuple[Matrix, str]:
    """The matrix under the points' qualified ids, and a note. Its points may be more, and in any order."""
    assert matrix.places is not None
    spots = {
        name: spot
        for layer in (customers, sites)
        for name, spot in zip(
            qualified_ids(layer.kind, layer.ids), layer.table[["lon", "lat"]].to_numpy(), strict=True
        )
    }
    for orders in (["sites,customers"], ["customers", "sites"]):
        fits = [
            [
                _fit({name: spots[name] for name in side}, places)
                for side, places in zip(_sides(order, customers, sites), matrix.places, strict=True)
            ]
            for order in orders
        ]
        rows, columns = min(fits, key=lambda sides: sum(side.misfit for side in sides))
        if np.isfinite(rows.misfit + columns.misfit):
            note = f"The customers and sites were found in {matrix.name} by their coordinates."
            return matrix.picked(rows.positions, columns.positions), note
    places = np.concatenate(matrix.places)
    gaps = straight_table(np.array(list(spots.values())), places[:, :2]).min(axis=1)
    raise Question(
        f"{matrix.name} does not have a point of its own for each customer and site: its nearest to "
        f"{list(spots)[gaps.argmax()]} is {gaps.max():,.0f} m away. Ask the router again for these points, "
        "longitude first; or to match by order alone, say whose its rows are.",
        "matrix_rows",
    )


def _sides(order: str, customers: Layer, sites: Layer) -> tuple[list[str], list[str]]:
    ids: dict[str, list[str]] = {
        layer.kind: qualified_ids(layer.kind, layer.ids) for layer in (customers, sites)
    }
    rows = [name for kind in order.split(",") for name in ids.pop(kind)]
    return rows, next(iter(ids.values()), rows)


def _in_order(matrix: Matrix) -> list[list[int]]:
    """Its rows and its columns: row numbers from the lowest up, and other ids as they first come."""
    sides = matrix.origins, matrix.destinations
    first = {name: at for at, name in enumerate(dict.fromkeys([*sides[0], *sides[1]]))}
    rank = int if all(map(str.isdecimal, first)) else first.__getitem__
    return [np.argsort(list(map(rank, side))).tolist() for side in sides]


def _fit(spots: dict[str, np.ndarray], places: Sequence[Place]) -> _Fit:
    """Each distinct spot gets a place of its own, so that a missing one cannot borrow its neighbour's."""
    from scipy.optimize import linear_sum_assignment

    theirs = np.array(places)
    ours, spot_of = np.unique(list(spots.values()), axis=0, return_inverse=True)
    if len(ours) > len(theirs):
        return _Fit({}, np.inf)
    metres, moved = straight_table(ours, theirs[:, :2]), theirs[:, 2]
    misfit = np.abs(metres - np.nan_to_num(moved)).astype(float)
    misfit[~(metres <= np.where(np.isnan(moved), _UNSAID_SNAP, moved + _SLACK))] = np.inf
    try:
        rows, columns = linear_sum_assignment(misfit**2)
    except ValueError:  # some spot has no place
        return _Fit({}, np.inf)
    return _Fit(
        dict(zip(spots, columns[spot_of.ravel()].tolist(), strict=True)), misfit[rows, columns].mean()
    )
