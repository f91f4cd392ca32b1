"""A study made ready to solve: its Problem, and what was noticed on the way."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from engine.problem import Problem, check_size
from engine.result import Obstacle
from geo.errors import InputError
from geo.layers import Layer
from geo.progress import Progress, quietly
from study.layer_units import trip_measure
from study.model import build_problem, model_sites, model_vehicles, site_radii, stop_times
from study.notes import study_notes
from study.road_causes import explained
from study.study import Study
from study.tables import Tables, build_tables
from study.travel import check_profiles
from study.units import require_one_unit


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
        return self._unreachable

    @cached_property
    def _unreachable(self) -> tuple[Obstacle, ...]:
        from engine.diagnosis import unreachable

        return tuple({item.customer: self.explained(item) for item in unreachable(self.problem)}.values())

    def explained(self, obstacle: Obstacle) -> Obstacle:
        """The engine only sees that there is no way. Where that is for lack of a road, say so."""
        return explained(obstacle, self.tables, self.problem)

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
    return Prepared(study, problem, tables, study_notes(study, problem, tables))


def check(study: Study) -> None:
    """Refuse what can be refused without measuring anything."""
    customers, sites = study.layers()
    check_size(len(customers), len(sites))
    if study.travel is None:
        raise InputError("The study has no roads. Add roads or a table of distances, or use straight lines.")
    if study.on_map:
        customers.require_coordinates()
        sites.require_coordinates()
    stop_times(study)
    model_sites(study)
    model_vehicles(study)
    check_profiles(study)
    if study.settings.objective == "center" and any(radius for radius, _ in site_radii(study)):
        require_one_unit(study, trip_measure(study))
