"""Split a node in two: on sites, or else on the count, arc or assignment that raises both bounds most."""

from collections.abc import Callable
from dataclasses import replace
from math import floor

import numpy as np

from engine.exact.labels import Floats
from engine.exact.master import Master
from engine.exact.model import Flows, Model
from engine.exact.node import Node
from engine.exact.rows import FlowRow, Row

Candidate = tuple[Row, float]  # a sum that is whole in every plan, and its value now

_WHOLE = 1e-6


def split_sites(model: Model, values: Floats) -> tuple[Row, Row] | None:
    """Branches on how many sites open, or else on the one most in doubt. None if all are whole."""
    candidates = _among(values, model.site_count, 1) + _among(values, model.sites.open, 1)
    return _sides(*candidates[0]) if candidates else None


def split(model: Model, master: Master, gap: float) -> tuple[Row, Row] | None:
    """Two branches that between them hold every plan of the node. None if there is nothing to split on."""
    flows = master.flows()
    pairs = [_sides(*candidate) for candidate in _candidates(model, flows) or _last_resorts(model, flows)]

    def promise(pair: tuple[Row, Row]) -> float:
        down, up = (np.clip(master.trial(branch) - master.objective, 1e-6, gap) for branch in pair)
        return down * up

    return max(pairs, key=promise, default=None)


def split_undecided(model: Model, node: Node, values: Floats) -> tuple[Row, Row] | None:
    """For a solution that only looks whole: a site open to 0.9999999 may save enough to meet the budget."""
    for column in model.counts[node.lower[model.counts] < node.upper[model.counts]][:1]:
        return _sides(Row(columns=[column]), min(values[column].round(), node.upper[column] - 1))
    return None


def _sides(row: Row, value: float) -> tuple[Row, Row]:
    return replace(row, upper=floor(value)), replace(row, lower=floor(value) + 1)


def fractional(values: Floats, count: int) -> np.ndarray:
    """Where the values furthest from a whole number lie in the flattened array, up to so many."""
    distance = np.abs(values - values.round()).ravel()
    cells = np.flatnonzero(distance > _WHOLE)
    return cells[np.argsort(-distance[cells], kind="stable")[:count]]


def _most_fractional(values: Floats, count: int, row: Callable[..., Row]) -> list[Candidate]:
    cells = fractional(values, count)
    return [(row(*np.unravel_index(cell, values.shape)), float(values.flat[cell])) for cell in cells]


def _among(values: Floats, columns: np.ndarray, count: int) -> list[Candidate]:
    return _most_fractional(values[columns], count, lambda index: Row(columns=[columns[index]]))


def _candidates(model: Model, flows: Flows) -> list[Candidate]:
    def edge(first: int, second: int) -> Row:
        ends = model.only(first + 1, second + 1)
        return FlowRow(fleets=model.all_fleets, tails=ends, heads=ends)

    def assignment(fleet: int, customer: int) -> Row:
        return model.visits(customer, np.arange(len(model.all_fleets)) == fleet)

    return [
        *_among(flows.values, model.counts, 4),
        *_most_fractional(flows.arcs[:1].sum(axis=1), 1, lambda _: model.departures(model.all_fleets)),
        *_most_fractional(np.triu(flows.arcs + flows.arcs.T)[1:, 1:], 8, edge),
        *_most_fractional(flows.visits[:, 1:], 4, assignment),
        *_among(flows.values, np.append(model.comes, model.served), 3),
    ]


def _last_resorts(model: Model, flows: Flows) -> list[Candidate]:
    """Once these are whole as well, so are the routes."""

    def arc(tail: int, head: int) -> Row:
        return FlowRow(fleets=model.all_fleets, tails=model.only(tail + 1), heads=model.only(head + 1))

    return _most_fractional(flows.arcs[1:, 1:], 4, arc)
