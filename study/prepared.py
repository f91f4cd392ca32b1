"""A study made ready to solve: its Problem, and what was noticed on the way."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from engine.problem import Problem, check_size
from engine.result import Obstacle
from geo.errors import InputError
from geo.layers import Layer
from geo.progress import Progress, quietly
from study.model import build_problem, model_sites, model_vehicles, quantity
from study.study import Study
from study.tables import Tables, build_tables
from study.wording import counted


@dataclass(frozen=True, eq=False)
class Prepared:
    """The layers and tables hold every customer; the problem lacks those who are left out."""

    study: Study
    problem: Problem
    tables: Tables
    notes: tuple[str, ...] = ()
    left_out: tuple[Obstacle, ...] = ()

    @property
    def customers(self) -> Layer:
        return self.study.layers()[0]

    @property
    def sites(self) -> Layer:
        return self.study.layers()[1]

    def unreachable(self) -> tuple[Obstacle, ...]:
        """The customers that provably nothing can serve, each once."""
        from engine.diagnosis import unreachable

        return tuple({item.customer: self.explained(item) for item in unreachable(self.problem)}.values())

    def explained(self, obstacle: Obstacle) -> Obstacle:
        """The engine only sees that there is no way. Where that is for lack of a road, say so."""
        return self.tables.off_road.get(obstacle.customer or "", obstacle)

    def without(self, obstacles: Iterable[Obstacle], like: "Prepared | None" = None) -> "Prepared":
        """Leave these customers out. The cut matrices are shared with `like` where they would be the same."""
        left_out = tuple(obstacles)
        if not left_out:
            return self
        gone = {obstacle.customer for obstacle in left_out}
        kept = [index for index, customer in enumerate(self.problem.customers) if customer.id not in gone]
        if like and self._same_matrices(like) and gone == {item.customer for item in like.left_out}:
            customers = tuple(self.problem.customers[index] for index in kept)
            cut = like.problem
            problem = replace(self.problem, customers=customers, access=cut.access, travel=cut.travel)
        else:
            problem = self.problem.keeping(kept)
        return replace(self, problem=problem, left_out=left_out)

    def _same_matrices(self, other: "Prepared") -> bool:
        return self.tables.access is other.tables.access and self.tables.travel is other.tables.travel


def prepare(study: Study, progress: Progress = quietly, reuse: Prepared | None = None) -> Prepared:
    """Measure travel and build the Problem. Whatever `reuse` has measured already is not measured again."""
    prepared = prepare_everyone(study, progress, reuse)
    if not study.settings.skip_unreachable:
        return prepared
    progress("Looking for customers that nothing can serve", None)
    unreachable = prepared.unreachable()
    # With nobody left, an empty plan would pass for a success; the solver gives the reasons instead.
    return prepared if len(unreachable) == len(prepared.customers) else prepared.without(unreachable, reuse)


def prepare_everyone(study: Study, progress: Progress = quietly, *reuse: Prepared | None) -> Prepared:
    """As `prepare`, but leaving nobody out."""
    check(study)
    tables = build_tables(study, progress, [earlier.tables for earlier in reuse if earlier])
    problem = build_problem(study, *tables.distances(study))
    customers, sites = study.layers()
    notes = (*customers.notes, *sites.notes, *tables.notes, *_notes(study, problem, tables))
    return Prepared(study, problem, tables, tuple(dict.fromkeys(notes)))


def check(study: Study) -> None:
    """Refuse what can be refused without measuring anything."""
    customers, sites = study.layers()
    check_size(len(customers), len(sites))
    if study.travel is None:
        raise InputError("The study has no roads. Add roads or a table of distances, or use straight lines.")
    if study.on_map:
        customers.require_coordinates()
        sites.require_coordinates()
    quantity(study, "service_time")
    model_sites(study)
    model_vehicles(study)


def _notes(study: Study, problem: Problem, tables: Tables) -> Iterator[str]:
    """What is allowed, but may not be what the planner meant."""
    settings, (customers, sites) = study.settings, study.layers()
    own_radii = int(sites.table["radius"].notna().sum())
    if own_radii and settings.radius != "0":
        yield f"The radius of {settings.radius} is not used at {counted(own_radii, 'site')} with their own."
    if settings.size_spread and all(len(site.sizes) == 1 for site in problem.sites):
        yield "The spread of sizes has no effect, because no site has a capacity."
    if settings.objective == "coverage" and settings.budget is None and settings.max_sites is None:
        yield "With no budget and no greatest number of sites, everyone in reach is served."
    if settings.no_vehicles and not any(site.radius for site in problem.sites):
        yield "With no vehicles, customers need a radius to come from. Set one, or inf for any distance."
    if settings.access_by_demand and not settings.access_weight:
        yield "Customers' own trips cost nothing, however they are counted. Give them a weight."
    rates = (settings.vehicle_cost, settings.distance_cost, settings.time_cost)
    if study.vehicles and any(rate is not None for rate in rates):
        yield "The vehicle costs in the settings replace those in the table of vehicle types."
    if study.sizes and settings.uncapacitated:
        yield "The table of sizes is not used, because capacities are ignored."
    if not study.on_map and settings.access != "walk":
        yield "Customers' own trips come from the table, however they travel."
    if not any(site.cost + site.sizes[0].cost for site in problem.sites) and _cost_picks_sites(problem):
        yield "Sites cost nothing, so any that helps is opened. Give them a cost, or limit their number."
    timed_limits = any(v.time_cost or v.max_duration != float("inf") for v in problem.vehicles)
    if not tables.timed and (timed_limits or problem.trip_measure == "duration"):
        yield "The table has no durations, so each trip takes as long as its distance."
    if not study.on_map and "stated" in (*customers.units.values(), *sites.units.values()):
        yield "Lengths and times with a unit in the layers count as metres and seconds against the table."


def _cost_picks_sites(problem: Problem) -> bool:
    free_choice = sum(site.status == "candidate" for site in problem.sites) > 1
    return problem.objective == "cost" and problem.max_sites is None and free_choice
