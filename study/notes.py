"""What is allowed in a study, but may not be what the planner meant."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from engine.problem import Problem
from study.layer_units import states_units
from study.model import counts_time, drops_stop_times
from study.settings import SETTINGS
from study.study import Study
from study.tables import Tables
from study.travel import travel_notes
from study.units import access_factor, main_table, units_agree
from study.wording import counted, some

NO_STOP_TIME = (
    "Stops take no time, so the routes' times are driving alone, and real shifts will be longer. "
    f"Set {SETTINGS['service_time'].title}, or give the customers a service_time column."
)


def study_notes(study: Study, problem: Problem, tables: Tables) -> tuple[str, ...]:
    """Those of reading and measuring, and then those on the question itself."""
    notes = chain(
        *(layer.notes for layer in study.layers()),
        *study.table_notes.values(),
        tables.notes,
        travel_notes(study),
        _unused(study, problem),
        _units(study, problem, tables),
        _doubts(study, problem),
    )
    return tuple(dict.fromkeys(notes))


def _unused(study: Study, problem: Problem) -> Iterator[str]:
    """Nothing that was given is ignored without a word."""
    settings, idle = study.settings, defaultdict(list)
    nobody_comes = not any(site.radius for site in problem.sites)
    for name, setting in SETTINGS.items():
        # Every format 1 project has signed speeds, and they ask for nothing that could be left undone.
        if getattr(settings, name) in (setting.default, "signed"):
            continue
        if reason := setting.idle(study):
            idle[reason].append(setting.title)
        elif nobody_comes and name in ("access", "walking_speed"):
            yield f"{setting.title} has no effect at a radius of 0, since nobody then comes to a site."
    for reason, titles in idle.items():
        yield f"{some(titles, len(titles))} {'have' if titles[1:] else 'has'} no effect, because {reason}."
    if settings.probability not in (None, 1):
        yield f"{SETTINGS['probability'].title} counts only on simulated days, and not in the plan itself."
    own_radii = int(study.layers()[1].table["radius"].notna().sum())
    if own_radii and settings.radius != "0":
        yield f"The radius of {settings.radius} is not used at {counted(own_radii, 'site')} with their own."
    if settings.size_spread and all(len(site.sizes) == 1 for site in problem.sites):
        yield "The spread of sizes has no effect, because no site has a capacity."
    if study.sizes and settings.uncapacitated:
        yield "The table of sizes is not used, because capacities are ignored."
    rates = (settings.vehicle_cost, settings.distance_cost, settings.time_cost)
    if study.vehicles and settings.no_vehicles:
        yield "The table of vehicle types is not used, because there are no vehicles."
    elif study.vehicles and any(rate is not None for rate in rates):
        yield "The vehicle costs in the settings replace those in the table of vehicle types."
    if study.closures and not study.roads:
        yield "The closed areas (--avoid) have no effect, because the study has no roads."


def _units(study: Study, problem: Problem, tables: Tables) -> Iterator[str]:
    """What the figures beside a table of distances were taken to be in."""
    if (table := main_table(study)) is None:
        return
    if units := list(filter(None, (table.length_unit, table.time_unit))):
        yield (
            f"{table.name} is in {' and '.join(units)}. So are the results and all figures without a unit, "
            f"and costs of travel are per {' and per '.join(units)}."
        )
    if study.access and study.access is not table:
        if access_factor(study, "distance") != 1 or access_factor(study, "duration") != 1:
            yield (
                f"The trips in {study.access.name} were converted to the units of {table.name}. "
                "A radius without a unit is still in their own."
            )
        if not units_agree(study, "distance"):
            yield (
                f"{study.access.name} may be in another unit than {table.name}. A radius without a unit, "
                "and the cost of customers' own trips, go by its own."
            )
    if drops_stop_times(study) and problem.vehicles:
        yield (
            "The times at the stops are not used, because the table has no durations. "
            "If its figures are times, say so (--matrix-column duration=:s)."
        )
    elif not tables.timed and (counts_time(study) or problem.trip_measure == "duration"):
        stops = any(customer.service_time for customer in problem.customers)
        more = ", and times at the stops are in the same unit" if stops else ""
        yield f"The table has no durations, so each trip takes as long as its distance{more}."
    customers, sites = study.layers()
    if not table.checked and (states_units(customers, "service_time") or states_units(sites, "radius")):
        yield (
            "Lengths and times with a unit in the layers count as metres and seconds against the table, as "
            "when this project was made. To have them converted, add the table again and give its units."
        )


def _doubts(study: Study, problem: Problem) -> Iterator[str]:
    settings = study.settings
    if settings.objective == "coverage" and settings.budget is None and settings.max_sites is None:
        yield "With no budget and no greatest number of sites, everyone in reach is served."
    if settings.no_vehicles and not any(site.radius for site in problem.sites):
        yield "With no vehicles, customers need a radius to come from. Set one, or inf for any distance."
    if settings.access_by_demand and not settings.access_weight:
        yield "Customers' own trips cost nothing, however they are counted. Give them a weight."
    if not any(site.cost + site.sizes[0].cost for site in problem.sites) and _cost_picks_sites(problem):
        yield "Sites cost nothing, so any that helps is opened. Give them a cost, or limit their number."
    if study.on_map and problem.vehicles and not any(customer.service_time for customer in problem.customers):
        yield NO_STOP_TIME


def _cost_picks_sites(problem: Problem) -> bool:
    free_choice = sum(site.status == "candidate" for site in problem.sites) > 1
    return problem.objective == "cost" and problem.max_sites is None and free_choice
