"""From a study's layers and settings to the engine's Problem."""

from collections import defaultdict
from math import inf, isfinite, isnan
from typing import Any

from engine.problem import Customer, Distances, Measure, Problem, Site, Size, VehicleType, Weights
from geo.errors import InputError
from geo.layers import VehicleRow
from geo.layers.matrices.ids import match_ids
from geo.layers.quantities import UNITS, Quantity, parse_quantity
from study.fleet_costs import fleet_table
from study.layer_units import amounts, bare_measure, column_values, states_units, trip_measure
from study.names import names_in
from study.settings import SETTINGS
from study.study import Benchmark, Study
from study.units import access_factor, converted, main_table, study_units, unit_size

_SIZE_STEPS = (-1, -0.5, 0, 0.5, 1)
_EXAMPLES = {"length": ("m", "km"), "time": ("min", "h"), "reach": ("m", "min")}
_RATES = {"distance_cost": "km", "time_cost": "h"}  # what each is per, on a map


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
        access_cost=1 / 1000 if study.on_map else 1.0,
        access_by_demand=settings.access_by_demand,
        trip_measure=trip_measure(study),
        min_sites=settings.min_sites,
        max_sites=settings.max_sites,
        budget=_first(settings.budget, inf),
        units=study_units(study),
    )


def model_customers(study: Study) -> tuple[Customer, ...]:
    customers = study.layers()[0]
    names, chance = names_in(customers), study.settings.probability
    return tuple(
        Customer(row.id, row.demand, stop_time, _first(chance, row.probability), name=names[row.id])
        for row, stop_time in zip(customers.table.itertuples(), stop_times(study), strict=True)
    )


def stop_times(study: Study) -> list[float]:
    """Each customer's, in the study's units."""
    assert study.customers is not None
    try:
        if for_all := quantity(study, "service_time"):
            return [for_all.value] * len(study.customers)
        if not drops_stop_times(study):
            return column_values(study, study.customers, "service_time")
    except InputError:
        if not study.settings.no_vehicles:  # else nobody stops, and their unit need not be asked for
            raise
    return [0.0] * len(study.customers)


def drops_stop_times(study: Study) -> bool:
    """Stated times cannot be added to a table without durations, and need not be if no rule counts time."""
    table = main_table(study)
    if table is None or not table.checked or table.duration is not None or study.settings.service_time:
        return False
    stated = study.customers is not None and states_units(study.customers, "service_time")
    return stated and not counts_time(study)


def counts_time(study: Study) -> bool:
    """Whether the plan depends on how long routes take."""
    by_time = study.settings.objective == "center" and trip_measure(study) == "duration"
    return any(
        by_time or vehicle.time_cost or vehicle.max_duration < inf for vehicle in model_vehicles(study)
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
    bare = bare_measure(study, "radius")

    def limit(value: float, measure: Measure | None) -> tuple[float, Measure]:
        return (value, measure) if measure else (value * access_factor(study, bare), bare)

    own = zip(column_values(study, study.sites, "radius"), amounts(study.sites, "radius"), strict=True)
    shared = limit(radius.value, radius.measure)
    return [shared if isnan(value) else limit(value, given.measure) for value, given in own]


def model_vehicles(study: Study) -> tuple[VehicleType, ...]:
    """A cost in the settings replaces every type's own. Of two limits, the tighter holds."""
    if study.settings.no_vehicles:
        return ()
    only = VehicleRow("vehicle")
    if isinstance(published := study.travel, Benchmark):
        capacity = _first(study.settings.vehicle_capacity, published.vehicle_capacity)
        only = VehicleRow("vehicle", capacity, published.vehicle_cost)
    return tuple(_vehicle_type(study, row) for row in study.vehicles or (only,))


def quantity(study: Study, name: str) -> Quantity | None:
    """A length or time setting, in the units of the study's travel."""
    text, setting = getattr(study.settings, name), SETTINGS[name]
    if text is None:
        return None
    amount = parse_quantity(text)
    _require_unit_on_map(study, amount, setting.title, _EXAMPLES[setting.kind])
    return Quantity(converted(study, amount, setting.title, own_trips=name == "radius"), amount.measure)


def _require_unit_on_map(
    study: Study, amount: Quantity, owner: str, examples: tuple[str, str], other_cure: str = ""
) -> None:
    if study.on_map and amount.measure is None and amount.value not in (0, inf):
        choices = " or ".join(f"{amount}{unit}" for unit in examples)
        raise InputError(f"{owner}: on a map, {amount} needs a unit, as in {choices}.{other_cure}")


def _vehicle_type(study: Study, row: VehicleRow) -> VehicleType:
    settings = study.settings

    def limit(column: str, setting: str) -> float:
        own, owner = getattr(row, column), f"The {column} of {row.type}"
        examples = _EXAMPLES[SETTINGS[setting].kind]
        cure = f" Or give its column one (--vehicle-column {column}=:{examples[1]})."
        _require_unit_on_map(study, own, owner, examples, cure)
        return min(converted(study, own, owner), (quantity(study, setting) or Quantity(inf)).value)

    return VehicleType(
        row.type,
        min(row.capacity, _first(settings.vehicle_capacity, inf)),
        _first(settings.vehicle_cost, row.cost),
        _rate(study, row, "distance_cost"),
        _rate(study, row, "time_cost"),
        limit("max_length", "max_route_length"),
        limit("max_duration", "max_route_duration"),
        min((count for count in (row.count, settings.max_vehicles) if count is not None), default=None),
    )


def _rate(study: Study, row: VehicleRow, name: str) -> float:
    """A cost per unit of the study. Beside a table, that is what it is unless its column names a unit."""
    for_all, per = getattr(study.settings, name), UNITS[_RATES[name]]
    rate = _first(for_all, getattr(row, name))
    if not rate or not (study.on_map or (for_all is None and name in row.stated_rates)):
        return rate
    assert per.measure is not None
    subject = f"The {name} of {row.type} is {rate:g} per {_RATES[name]}"
    return rate * unit_size(study, per.measure, subject) / per.value


def _listed_sizes(study: Study) -> defaultdict[str, list[Size]]:
    known, sizes = match_ids((row.site for row in study.sizes), study.layers()[1].ids), defaultdict(list)
    for row in study.sizes:
        if row.site not in known:
            raise InputError(
                f"The sizes name a site {row.site!r} that is not among the sites. "
                "Use the same ids in both, or remove its rows."
            )
        sizes[known[row.site]].append(Size(row.capacity, row.cost))
    return sizes


def _spread_sizes(capacity: float, cost: float, mean_cost: float, spread: float) -> tuple[Size, ...]:
    """Tordecilla's five sizes. The saving on a small one stops where the site would cost nothing."""
    if not spread or not isfinite(capacity):
        return (Size(capacity),)
    shares = [step * spread for step in _SIZE_STEPS]
    return tuple(Size(capacity * (1 + share), max(share / 2 * mean_cost, -cost)) for share in shares)


def _first(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)
