"""Every setting, declared once. The flags, the form and the project file follow from this list."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from geo.errors import InputError
from study import conditions as when
from study.setting import Setting, declare

OBJECTIVES = {
    "cost": "Least cost",
    "sites": "Fewest sites",
    "center": "Shortest worst trip",
    "coverage": "Most demand served",
}
METHODS = {
    "search": "Joint search",
    "exact": "Prove optimal",
    "sequential": "Sites first, routes second",
    "savings": "Savings (Selcuk)",
    "nested": "Nested tabu search (Nagy and Salhi)",
    "br-ils": "Biased-randomised search (Tordecilla)",
    "screening": "Radial screening (Capshaw)",
}
_WEIGHTS = ("site_weight", "routing_weight", "access_weight")


@dataclass(frozen=True)
class Settings:
    """Values may be given as typed (`"150"`, `"2 km"`); they are checked and kept in one form.

    Lengths and times stay text, because a bare number means something only beside a table of distances.
    None leaves a value to the data, or without a limit; each setting's `blank` says which.
    """

    # fmt: off
    service_time: str | None = declare(
        "Customers", "Time at each stop", "time", blank="from the layer", advanced=True,
        needs=(when.VEHICLES,),
        help="The time that a visit takes, for every customer, in place of the layer's own.")
    probability: float | None = declare(
        "Customers", "Chance of ordering", "number", blank="from the layer", maximum=1, advanced=True,
        help="The chance, from 0 to 1, that a customer orders on a given day, in place of the layer's own. "
             "Only simulations use it.")
    skip_unreachable: bool = declare(
        "Customers", "Leave out customers that nothing can serve", "switch", False,
        help="Plan without the customers that nothing can serve, and list them.")

    site_cost: float | None = declare(
        "Sites", "Opening cost", "number", blank="from the layer",
        help="The cost of opening a site, for every site, in place of the layer's own.")
    site_capacity: float | None = declare(
        "Sites", "Capacity", "limit", blank="from the layer", advanced=True, needs=(when.CAPACITIES,),
        help="The demand that a site can take, for every site, in place of the layer's own.")
    uncapacitated: bool = declare(
        "Sites", "Ignore site capacities", "switch", False, advanced=True,
        help="Ignore site capacities.")
    size_spread: float = declare(
        "Sites", "Spread of sizes", "number", 0.0, maximum=1, advanced=True, needs=(when.CAPACITIES,),
        help="Offer five sizes at each site, from this share below its capacity to this share above: "
             "0.5 gives 0.5 to 1.5 times. Each 10% of capacity costs or saves 5% of the mean opening cost.")
    fleet_costs: str | None = declare(
        "Sites", "Cost by number of vehicles", "fleet", blank="none", advanced=True, needs=(when.VEHICLES,),
        help="The extra cost of a site with 1, 2, ... vehicles, such as 0,20,80 (the last step repeats). "
             "Or, for k vehicles, linear:C for C k, convex:C for C (k-1)², concave:C for C √(k-1).")

    speeds: str = declare(
        "Roads", "Driving times", "choice", "typical", advanced=True, needs=(when.ROADS, when.WHEELS),
        choices={"typical": "Typical", "signed": "At the signed limit"},
        help="Typical times allow for junctions, signals, turns and kinds of road. At the signed limit, "
             "nothing ever slows down.")
    traffic: float = declare(
        "Roads", "Traffic factor", "number", 1.0, minimum=0.1, maximum=20, advanced=True,
        needs=(when.DRIVING, when.TIMES),
        help="Multiplies every driving time: 1.3 makes each drive 30% longer.")
    ferries: bool = declare(
        "Roads", "Use ferries", "switch", False, advanced=True, needs=(when.ROADS, when.FERRIES),
        help="Use the ferries of the map.")
    route_by: str = declare(
        "Roads", "Vehicles take", "choice", "fastest", advanced=True, needs=(when.ROADS, when.VEHICLES),
        choices={"fastest": "The fastest way", "shortest": "The shortest way"},
        help="Which way vehicles take between two stops.")
    snap_limit: str = declare(
        "Roads", "Snap limit", "length", "500m", advanced=True, needs=(when.ROADS,),
        help="A point farther than this from any road is off the network, and is listed.")
    detour: float = declare(
        "Roads", "Detour factor", "number", 1.0, minimum=1, maximum=20, advanced=True, needs=(when.STRAIGHT,),
        help="Multiplies straight lines, to allow for the bends of real streets: 1.3 is usual in a town.")
    straight_speed: float = declare(
        "Roads", "Speed in a straight line", "number", 30.0, unit="km/h", minimum=0.1, advanced=True,
        needs=(when.NO_ROADS, when.DRIVING),
        help="The speed of vehicles where travel is in straight lines.")

    radius: str = declare(
        "Service", "Radius", "reach", "0",
        help="How far customers come by themselves, as a length or a time, the limit included: 400m, 5min or "
             "inf. At 0 everyone is visited. A site's own radius comes first.")
    access: str = declare(
        "Service", "Customers come", "choice", "walk", needs=(when.MAP,),
        choices={"walk": "On foot", "bike": "By bike", "drive": "By car", "straight": "In a straight line"},
        help="How customers come to a site.")
    walking_speed: float = declare(
        "Service", "Walking speed", "number", 4.8, unit="km/h", minimum=0.1, advanced=True,
        needs=(when.MAP, when.WALKING),
        help="The speed of customers who come on foot or in a straight line.")

    no_vehicles: bool = declare(
        "Vehicles", "No vehicles: everyone comes to a site", "switch", False,
        help="Plan no routes: the classic covering, median and centre models.")
    vehicle_capacity: float | None = declare(
        "Vehicles", "Capacity", "limit", blank="unlimited", needs=(when.VEHICLES,),
        help="The demand that one vehicle can carry.")
    vehicle_cost: float | None = declare(
        "Vehicles", "Cost per vehicle", "number", blank="0", needs=(when.VEHICLES,),
        help="The fixed cost of each vehicle used. A vehicle drives one route.")
    distance_cost: float | None = declare(
        "Vehicles", "Cost of distance", "number", unit="per km", blank="1", needs=(when.VEHICLES,),
        help="The cost of driving: per kilometre on a map, else per unit of the table.")
    time_cost: float | None = declare(
        "Vehicles", "Cost of time", "number", unit="per hour", blank="0", advanced=True,
        needs=(when.VEHICLES,),
        help="The cost of a route's time, stops included: per hour on a map, else per unit of the table.")
    max_route_length: str | None = declare(
        "Vehicles", "Longest route", "length", blank="unlimited", advanced=True, needs=(when.VEHICLES,),
        help="The longest route, such as 40km.")
    max_route_duration: str | None = declare(
        "Vehicles", "Longest shift", "time", blank="unlimited", needs=(when.VEHICLES,),
        help="The longest time on a route, stops included, such as 8h.")
    max_vehicles: int | None = declare(
        "Vehicles", "Vehicles available", "count", blank="unlimited", advanced=True, needs=(when.VEHICLES,),
        help="How many vehicles of a type there are, over all sites.")

    vehicle_profile: str = declare(
        "Vehicles", "Kind of vehicle", "choice", "van", advanced=True, needs=(when.VEHICLES, when.ROADS),
        choices={"van": "Van", "truck": "Truck", "bike": "Cargo bike"},
        help="Whose roads and speeds vehicles take. A vehicle type's own profile comes first.")
    vehicle_height: float | None = declare(
        "Vehicles", "Height", "number", unit="m", blank="its kind's own", minimum=0.1, maximum=10,
        advanced=True, needs=(when.VEHICLES, when.ROADS),
        help="Vehicles keep off roads with a lower limit of height.")
    vehicle_width: float | None = declare(
        "Vehicles", "Width", "number", unit="m", blank="its kind's own", minimum=0.1, maximum=10,
        advanced=True, needs=(when.VEHICLES, when.ROADS),
        help="Vehicles keep off roads with a lower limit of width.")
    vehicle_mass: float | None = declare(
        "Vehicles", "Weight when loaded", "number", unit="t", blank="its kind's own", minimum=0.01,
        maximum=200, advanced=True, needs=(when.VEHICLES, when.ROADS),
        help="In tonnes. Vehicles keep off roads with a lower limit of weight.")
    objective: str = declare(
        "Goal", "Aim for", "choice", "cost", choices=OBJECTIVES,
        help="What to optimise: least cost, fewest sites, shortest worst trip, or most demand served. "
             "Ties go to the cheaper plan.")
    min_sites: int = declare(
        "Goal", "Fewest sites", "count", 0, advanced=True,
        help="Open at least this many sites.")
    max_sites: int | None = declare(
        "Goal", "Most sites", "count", blank="unlimited",
        help="Open at most this many sites.")
    budget: float | None = declare(
        "Goal", "Budget", "limit", blank="unlimited",
        help="The most that the plan may cost in total.")
    site_weight: float = declare(
        "Goal", "Weight of site costs", "number", 1.0, advanced=True,
        help="Multiplies opening, size and fleet costs.")
    routing_weight: float = declare(
        "Goal", "Weight of routing costs", "number", 1.0, advanced=True,
        help="Multiplies vehicle, distance and time costs.")
    access_weight: float = declare(
        "Goal", "Cost of customers' own trips", "number", 0.0, unit="per km", advanced=True,
        help="The cost of customers' own way to a site: per kilometre on a map, else per unit of the table.")
    access_by_demand: bool = declare(
        "Goal", "Count trips per unit of demand", "switch", False, advanced=True,
        help="Count a customer's own trip once per unit of demand.")
    trip_measure: str = declare(
        "Goal", "Compare trips by", "choice", "auto", advanced=True,
        choices={"auto": "Time on a map, else distance", "distance": "Distance", "time": "Time"},
        help="What the worst trip, and a radius without a unit, measure: time on a map, else distance.")

    method: str = declare(
        "Solver", "Method", "choice", "search", choices=METHODS, advanced=True,
        help="How to find the plan.")
    nested_estimate: int = declare(
        "Solver", "Estimate of the nested method", "count", 5, minimum=1, maximum=5, advanced=True,
        needs=(when.NESTED,),
        help="Which of Nagy and Salhi's five route-length estimates the nested method uses.")
    time_limit: float | None = declare(
        "Solver", "Time limit", "number", unit="s", blank="automatic", minimum=0.01,
        help="Seconds of solving. Loading and one-off compiling are outside it.")
    iterations: int | None = declare(
        "Solver", "Iteration limit", "count", blank="none", minimum=1, advanced=True,
        help="Steps of the search. With the same seed and threads, this gives the same plan every time.")
    seed: int = declare(
        "Solver", "Seed", "count", 0, maximum=2**31 - 1, advanced=True,
        help="Starts the random numbers.")
    threads: int | None = declare(
        "Solver", "Threads", "count", blank="all cores", minimum=1, maximum=1024, advanced=True,
        help="How many cores to use.")
    # fmt: on

    def __post_init__(self) -> None:
        for name, setting in SETTINGS.items():
            object.__setattr__(self, name, setting.read(getattr(self, name)))

    def changed(self, **values: Any) -> "Settings":
        """A copy with other values. `weights` stands for the three weights, as in `"1,1,0"`."""
        if (weights := values.pop("weights", None)) is not None:
            values = _split_weights(weights) | values
        return replace(self, **{find_setting(name).name: value for name, value in values.items()})

    def differences(self, other: "Settings") -> tuple[str, ...]:
        """The names of the settings that pose another question. How hard to try is not among them."""
        return tuple(
            name
            for name, setting in SETTINGS.items()
            if setting.group != "Solver" and getattr(self, name) != getattr(other, name)
        )

    def to_json(self) -> dict[str, Any]:
        return {name: "inf" if value == float("inf") else value for name, value in vars(self).items()}


SETTINGS: Mapping[str, Setting] = {
    field.name: replace(field.metadata["setting"], name=field.name) for field in fields(Settings)
}


def find_setting(name: str) -> Setting:
    """The setting of this name, written with dashes or underscores."""
    key = name.strip().lstrip("-").replace("-", "_")
    if key not in SETTINGS:
        from difflib import get_close_matches

        close = get_close_matches(key, SETTINGS, n=1)
        advice = f"Did you mean {close[0]}?" if close else f"The settings are {', '.join(SETTINGS)}."
        raise InputError(f"There is no setting {name!r}. {advice}")
    return SETTINGS[key]


def _split_weights(weights: Any) -> dict[str, Any]:
    listed = isinstance(weights, Iterable) and not isinstance(weights, str)
    parts = list(weights) if listed else str(weights).replace(":", ",").split(",")
    if len(parts) != len(_WEIGHTS):
        raise InputError(
            f"Give three weights, for sites, routing and access, such as 1,1,0 (in a sweep, 1:1:0), "
            f"not {weights!r}."
        )
    return dict(zip(_WEIGHTS, parts, strict=True))
