"""Nagy and Salhi's estimates of a site's routing cost from radial distances (1996, section 3)."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from engine.methods.model import Indices, Model, Values


class Coefficients(NamedTuple):
    """Of the line-haul, of the detour, and of the number of routes. The defaults are the paper's."""

    a: float = 1.8
    b: float = 1.8
    alpha: float = 1.0
    beta: float = 1.0


class Catchments(NamedTuple):
    """Sums over the customers of each site. Radial figures are one way, and count only those visited."""

    load: Values
    access_cost: Values
    stops: Values
    demand: Values
    service: Values
    radial_cost: Values
    radial_length: Values
    radial_time: Values


def catchments(model: Model, customers: Indices, sites: Indices, slots: Indices) -> Catchments:
    """`sites` has a row for each trial, and `slots` says which of them each customer (column) goes to."""
    network, homes = model.network, np.take_along_axis(sites, slots, axis=1)
    cells = (slots + sites.shape[1] * np.arange(len(sites))[:, None]).ravel()
    points, prices, comes = (
        network.sites + customers,
        model.prices[customers, homes],
        model.comes[customers, homes],
    )
    visited = ~comes & (prices < np.inf)

    def total(values: Values | float, among: np.ndarray | bool = visited) -> Values:
        counted = np.broadcast_to(np.where(among, values, 0), homes.shape)
        return np.bincount(cells, counted.ravel(), sites.size).astype(float).reshape(sites.shape)

    return Catchments(
        load=total(model.demands[customers], True),
        access_cost=total(prices, comes),
        stops=total(1.0),
        demand=total(model.demands[customers]),
        service=total(model.service[customers]),
        radial_cost=total(prices),
        radial_length=total(network.length[homes, points] + network.length[points, homes]) / 2,
        radial_time=total(
            network.time[homes, points] + network.time[points, homes] - model.service[customers]
        )
        / 2,
    )


def formula(model: Model, sums: Catchments, coefficients: Coefficients) -> tuple[Values, Values]:
    """Each site's routing cost with its vehicles, and its number of routes: equation 13, as corrected.

    The route limit there is one distance with a drop time. Here length and shift are two limits of that form.
    """
    a, b, alpha, beta = coefficients
    network, n = model.network, np.maximum(sums.stops, 1)
    haul, leg = a / n, b / (np.sqrt(n) * np.maximum(n - 1, 1))  # per unit of the radial sum

    def stops_within(limit: float, first: Values, each: Values) -> Values:
        """On average half a stop fewer than would just fill the limit."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.fmax(np.where(each > 0, (limit - first) / each - 0.5, np.inf), 0.5)

    per_route = np.minimum.reduce(
        [
            stops_within(network.capacity, 0 * n, sums.demand / n),
            stops_within(network.max_length, (haul - leg) * sums.radial_length, leg * sums.radial_length),
            stops_within(
                network.max_duration,
                (haul - leg) * sums.radial_time,
                leg * sums.radial_time + sums.service / n,
            ),
        ]
    )
    routes = np.minimum(np.maximum(np.floor(alpha + beta * n / per_route), 1), sums.stops)
    driving = np.where(n > 1, routes * haul + (n - routes) * leg, 2) * sums.radial_cost
    return driving + routes * model.vehicle_cost, routes


def fitted(model: Model, sums: Catchments, costs: Values) -> Coefficients:
    """Least squares against the sites' real routing costs, by Nelder and Mead's method as in the paper."""
    scale = costs.sum() or 1.0

    def error(values: Values) -> float:
        return float(np.square((formula(model, sums, Coefficients(*values))[0] - costs) / scale).sum())

    bounds = [(0, 4), (0, 4), (0, 2), (0.5, 2)]
    options = {"maxfev": 120, "xatol": 0.01, "fatol": 1e-7}
    return Coefficients(
        *minimize(error, Coefficients(), method="Nelder-Mead", bounds=bounds, options=options).x
    )
