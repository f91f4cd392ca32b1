"""From a study's layers and settings to the engine's Problem."""

from collections import defaultdict
from math import inf, isfinite, isnan
from typing import Any

from engine.problem import Customer, Distances, Measure, Problem, Site, Size, VehicleType, Weights
from engine.units import Units
from geo.errors import InputError
from geo.layers import VehicleRow
from geo.layers.quantities import Quantity, parse_quantity
from study.fleet_costs import fleet_table
from study.names import names_in
from study.settings import SETTINGS
from study.study import Benchmark, Study

_SIZE_STEPS = (-1, -0.5, 0, 0.5, 1)


def build_problem(study: Study, access: Distances, travel: Distances | None) -> Problem:
    settings = study.settings
    return Problem(
        model_customers(study),
        model_sites(study),
        access,
        None if settings.no_vehicles else travel,
        model_vehicles(study),
        objective=settings.objective,  # type: ignore[arg-type]
        weights=Weights(settings.site_weight, settings.routing_weight, settings.access_weight),
        access_cost=_per_kilometre(study, 1.0),
        access_by_demand=settings.access_by_demand,
        trip_measure=trip_measure(study),
        min_sites=settings.min_sites,
        max_sites=settings.max_sites,
        budget=_first(settings.budget, inf),
        units=Units(on_map=study.on_map),
    )


def model_customers(study: Study) -> tuple[Customer, ...]:
    service_time, names = quantity(study, "service_time"), names_in(study.customers)
    return tuple(
        Customer(
            row.id,
            row.demand,
            service_time.value if service_time else row.service_time,
            _first(study.settings.probability, row.probability),
            name=names[row.id],
        )
        for row in study.layers()[0].table.itertuples()
    )


def model_sites(study: Study) -> tuple[Site, ...]:
    settings, (customers, sites) = study.settings, study.layers()
    costs = [_first(settings.site_cost, cost) for cost in sites.table["cost"].tolist()]
    mean_cost = sum(costs) / len(costs)
    listed, names = _listed_sizes(study), names_in(sites)
    fleet_costs = fleet_table(settings.fleet_costs, len(customers))

    def sizes(site: str, capacity: float, cost: float) -> tuple[Size, ...]:
        if settings.uncapacitated:
            return (Size(),)
        capacity = _first(settings.site_capacity, capacity)
        return tuple(listed[site]) or _spread_sizes(capacity, cost, mean_cost, settings.size_spread)

    return tuple(
        Site(
            row.id,
            cost,
            sizes(row.id, row.capacity, cost),
            *radius,
            row.status,
            fleet_costs,
            name=names[row.id],
        )
        for row, cost, radius in zip(sites.table.itertuples(), costs, site_radii(study), strict=True)
    )


def site_radii(study: Study) -> list[tuple[float, Measure]]:
    """Each site's own radius, or else the study's."""
    assert study.sites is not None
    radius = quantity(study, "radius")
    assert radius is not None
    shared = radius.value, radius.measure or ("distance" if study.on_map else trip_measure(study))
    own = zip(study.sites.table["radius"].tolist(), study.sites.table["radius_measure"].tolist(), strict=True)
    return [shared if isnan(value) else (value, measure) for value, measure in own]


def model_vehicles(study: Study) -> tuple[VehicleType, ...]:
    """A cost in the settings replaces every type's own. Of two limits, the tighter holds."""
    if study.settings.no_vehicles:
        return ()
    only = VehicleRow("vehicle")
    if isinstance(published := study.travel, Benchmark):
        capacity = _first(study.settings.vehicle_capacity, published.vehicle_capacity)
        only = VehicleRow("vehicle", capacity, published.vehicle_cost)
    return tuple(_vehicle_type(study, row) for row in study.vehicles or (only,))


def trip_measure(study: Study) -> Measure:
    chosen = study.settings.trip_measure
    return "duration" if chosen == "time" or (chosen == "auto" and study.on_map) else "distance"


def quantity(study: Study, name: str) -> Quantity | None:
    """A length or time setting, in the units of the study's travel."""
    text, setting = getattr(study.settings, name), SETTINGS[name]
    if text is None:
        return None
    examples = {"length": ("m", "km"), "time": ("min", "h"), "reach": ("m", "min")}[setting.kind]
    return _checked(study, parse_quantity(text), setting.title, examples)


def _checked(study: Study, amount: Quantity, owner: str, examples: tuple[str, str]) -> Quantity:
    if amount.value in (0, inf) or study.on_map == (amount.measure is not None):
        return amount
    if study.on_map:
        choices = " or ".join(f"{amount}{unit}" for unit in examples)
        raise InputError(f"{owner}: on a map, {amount} needs a unit, as in {choices}.")
    raise InputError(
        f"{owner}: the unit of the distance table is not known, so {amount} cannot be measured against it. "
        "Give a bare number in the table's own unit."
    )


def _vehicle_type(study: Study, row: VehicleRow) -> VehicleType:
    settings = study.settings

    def limit(column: str, setting: str, examples: tuple[str, str]) -> float:
        own = _checked(study, getattr(row, column), f"The {column} of {row.type}", examples)
        return min(own.value, (quantity(study, setting) or own).value)

    time_cost = _first(settings.time_cost, row.time_cost)
    return VehicleType(
        row.type,
        min(row.capacity, _first(settings.vehicle_capacity, inf)),
        _first(settings.vehicle_cost, row.cost),
        _per_kilometre(study, _first(settings.distance_cost, row.distance_cost)),
        time_cost / 3600 if study.on_map else time_cost,
        limit("max_length", "max_route_length", ("m", "km")),
        limit("max_duration", "max_route_duration", ("min", "h")),
        min((count for count in (row.count, settings.max_vehicles) if count is not None), default=None),
    )


def _listed_sizes(study: Study) -> defaultdict[str, list[Size]]:
    known, sizes = set(study.layers()[1].ids), defaultdict(list)
    for row in study.sizes:
        if row.site not in known:
            raise InputError(
                f"The sizes name a site {row.site!r} that is not among the sites. "
                "Use the same ids in both, or remove its rows."
            )
        sizes[row.site].append(Size(row.capacity, row.cost))
    return sizes


def _spread_sizes(capacity: float, cost: float, mean_cost: float, spread: float) -> tuple[Size, ...]:
    """Tordecilla's five sizes. The saving on a small one stops where the site would cost nothing."""
    if not spread or not isfinite(capacity):
        return (Size(capacity),)
    shares = [step * spread for step in _SIZE_STEPS]
    return tuple(Size(capacity * (1 + share), max(share / 2 * mean_cost, -cost)) for share in shares)


def _per_kilometre(study: Study, rate: float) -> float:
    return rate / 1000 if study.on_map else rate


def _first(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)
