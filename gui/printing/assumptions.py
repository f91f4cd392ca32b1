"""Everything that shaped a plan, for the end of the report, and nothing that had no bearing on it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from pathlib import Path

from engine.problem import VehicleType
from engine.units import Units
from geo.layers import Layer
from gui.columns import number
from gui.panels.summaries import setting_title
from study.names import names_in
from study.outcome import Outcome
from study.settings import SETTINGS
from study.study import StraightLine, Study
from study.travel import vehicle_profile
from study.wording import counted, radius_text, some

Row = tuple[str, str]

MOST_NAMED = 60
# Their defaults are assumptions as much as any value that was typed.
_ALWAYS_STATED = (
    *("speeds", "traffic", "ferries", "route_by", "snap_limit", "detour", "straight_speed", "walking_speed"),
    *("objective", "method"),
)
_STATED_OTHERWISE = (
    *("probability", "service_time", "site_cost", "site_capacity", "radius", "access"),
    *("vehicle_capacity", "vehicle_cost", "distance_cost", "time_cost", "max_route_length"),
    *("max_route_duration", "max_vehicles", "vehicle_profile", "vehicle_height", "vehicle_width"),
    "vehicle_mass",
)


def assumptions(outcome: Outcome, units: Units) -> Iterator[Row]:
    study = outcome.study
    yield from _customers(outcome, units)
    yield from _sites(outcome)
    yield "Radius", radius_text(outcome, units.miles)
    yield from _travel(study)
    for vehicle in outcome.problem.vehicles:
        title = f"Vehicle type {vehicle.name}" if study.vehicles else "Vehicles"
        yield title, ", ".join(_vehicle(vehicle, units))
    yield from _settings(outcome)
    if skipped := sum(len(layer.skipped) for layer in study.layers()):
        yield "Rows of the files that could not be used", f"{skipped:,}"
    if study.roads and study.roads.credit:
        yield "Map and roads", study.roads.credit


def _customers(outcome: Outcome, units: Units) -> Iterator[Row]:
    layer, problem = outcome.prepared.customers, outcome.problem
    yield "Customers", f"{_origin(layer)}, with a demand of {number(layer.table['demand'].sum())}"
    if left_out := outcome.prepared.left_out:
        yield "Left out before planning", counted(len(left_out), "customer")
    if problem.vehicles and outcome.study.timed:
        times = [customer.service_time for customer in problem.customers]
        yield "Time at each stop", _span(times, units.time) if any(times) else "none"


def _sites(outcome: Outcome) -> Iterator[Row]:
    layer, sites = outcome.prepared.sites, outcome.problem.sites
    names = names_in(layer)
    yield "Sites to choose from", _origin(layer)
    for status in ("required", "excluded"):
        if named := [names[site.id] for site in sites if site.status == status]:
            yield f"{status.capitalize()} sites", some(named, MOST_NAMED, "; ")
    usable = [site for site in sites if site.status != "excluded"]
    sizes = [(site.cost + size.cost, size.capacity) for site in usable for size in site.sizes]
    if sizes:
        costs, capacities = zip(*sizes, strict=True)
        yield "Opening cost of a site", _span(costs, number)
        yield "Capacity of a site", _span(capacities, number)
    if len(sizes) > len(usable):
        yield "Sizes of a site", _span([len(site.sizes) for site in usable], number)


def _travel(study: Study) -> Iterator[Row]:
    if study.roads:
        yield "Travel", f"Along the roads of {study.roads.name}"
    elif isinstance(study.travel, StraightLine):
        yield "Travel", "In straight lines"
    else:
        yield "Travel", _file(study.travel, "From a table of distances")
    if study.access:
        yield "Customers' own trips", _file(study.access, "From a table of their own")
    if study.closures and SETTINGS["speeds"].applies(study):
        yield "Closed to vehicles", _file(study.closures, "The roads that the closed areas touch")
    if SETTINGS["vehicle_profile"].applies(study):
        profile = vehicle_profile(study)
        kind = SETTINGS["vehicle_profile"].show("van" if profile.mode == "drive" else profile.mode)
        size = profile.dimensions
        yield "Kind of vehicle", f"{kind}, {size.height:g} m high, {size.width:g} m wide, {size.mass:g} t"


def _vehicle(vehicle: VehicleType, units: Units) -> Iterator[str]:
    """As the plan used it, whether a value came from the settings or from the table of types."""
    length, per_length = ("km", 1000) if units.on_map else (units.length_unit or "unit of distance", 1)
    time, per_time = ("hour", 3600) if units.on_map else (units.time_unit or "unit of time", 1)
    yield f"capacity {SETTINGS['vehicle_capacity'].show(vehicle.capacity)}"
    yield f"{number(vehicle.cost)} each"
    yield f"{number(vehicle.distance_cost * per_length)} per {length}"
    if vehicle.time_cost:
        yield f"{number(vehicle.time_cost * per_time)} per {time}"
    if vehicle.max_length < inf:
        yield f"routes of at most {units.length(vehicle.max_length)}"
    if vehicle.max_duration < inf:
        yield f"shifts of at most {units.time(vehicle.max_duration)}"
    if vehicle.count is not None:
        yield f"{vehicle.count:,} available"


def _settings(outcome: Outcome) -> Iterator[Row]:
    study, problem = outcome.study, outcome.problem
    stated = {*_ALWAYS_STATED, *["trip_measure"] * (problem.objective == "center")}
    idle = {"walking_speed": not any(site.radius for site in problem.sites)}
    for name, setting in SETTINGS.items():
        value = getattr(study.settings, name)
        if name in _STATED_OTHERWISE or idle.get(name) or not setting.applies(study):
            continue
        if setting.group == "Solver" and outcome.origin == "given":
            continue
        if name in stated or value != setting.default:
            yield setting_title(setting, study), replace(setting, unit="").show(value)


def _origin(layer: Layer) -> str:
    return _file(layer, f"{len(layer):,}")


def _file(part: object, text: str) -> str:
    name = Path(str(getattr(part, "source", ""))).name
    return f"{text} ({name})" if name else text


def _span(values: list[float] | tuple[float, ...], show: Callable[[float], str]) -> str:
    ends = ("unlimited" if end == inf else show(end) for end in (min(values), max(values)))
    return " to ".join(dict.fromkeys(ends))
