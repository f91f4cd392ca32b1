"""The search on the roads of Las Palmas: python -m benchmarks.city routing|scale"""

import resource
import time
from dataclasses import replace

import click
import numpy as np

from benchmarks.data import DATA
from engine.evaluate import evaluate
from engine.plan import Plan, Route
from engine.problem import Problem, Site, Size
from engine.run import Effort
from engine.search.chain import Chain
from engine.search.draft import from_plan
from engine.search.space import build_space
from engine.solve import solve, warm_up
from study.loading.sources import load_study
from study.prepared import prepare

DEPOTS = 4


def las_palmas(customers: int, sites: int, **changes: object) -> Problem:
    layers = DATA / "layers" / "las_palmas"
    settings = {"radius": "600m", "vehicle_capacity": 150, "vehicle_cost": 40, "max_route_duration": "4h"}
    study = load_study(
        layers / f"customers_{customers}.csv",
        layers / f"sites_{sites}.csv",
        network=DATA / "osm" / "las_palmas_2023.osm.pbf",
        skip_unreachable=True,
        **settings | changes,
    )
    return prepare(study).problem


def routing_alone(customers: int) -> Problem:
    """The first sites, all open and unlimited, and the first customers, none of whom comes."""
    problem = las_palmas(1000, 40, radius="0")
    sites = tuple(
        Site(site.id, 0, (Size(),), status="required" if rank < DEPOTS else "excluded")
        for rank, site in enumerate(problem.sites)
    )
    return replace(problem, sites=sites).keeping(range(min(customers, len(problem.customers))))


def pyvrp_plan(problem: Problem, seconds: float, seed: int) -> Plan:
    """PyVRP takes whole numbers, so it gets decimetres and tenths of seconds, and costs in decimetres."""
    import pyvrp

    assert problem.travel
    van, count = problem.vehicles[0], len(problem.customers)
    points = [*range(DEPOTS), *range(len(problem.sites), len(problem.sites) + count)]
    travel = problem.travel.cut(points, points)
    fleet = {
        "num_available": int(problem.demands.sum() / van.capacity) + 5,
        "capacity": [int(van.capacity)],
        "fixed_cost": round(10 * van.cost / van.distance_cost),
        "shift_duration": int(10 * van.max_duration),
    }
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in points],
        clients=[
            pyvrp.Client(DEPOTS + index, [int(c.demand)], service_duration=int(10 * c.service_time))
            for index, c in enumerate(problem.customers)
        ],
        depots=[pyvrp.Depot(depot) for depot in range(DEPOTS)],
        vehicle_types=[pyvrp.VehicleType(start_depot=d, end_depot=d, **fleet) for d in range(DEPOTS)],
        distance_matrices=[np.rint(10 * travel.distance).astype(np.int64)],
        duration_matrices=[np.ceil(10 * travel.duration).astype(np.int64)],
    )
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed, collect_stats=False, display=False).best
    routes = tuple(
        Route(
            problem.sites[route.start_depot()].id,
            van.name,
            tuple(problem.customers[stop.idx].id for stop in route if stop.is_client()),
        )
        for route in best.routes()
    )
    return Plan({site.id: 0 for site in problem.sites[:DEPOTS]}, {}, routes)


def microseconds_per_step(problem: Problem, plan: Plan, steps: int = 400_000) -> float:
    """Of annealing around every customer, on one thread, from a good plan."""
    space = build_space(problem)
    chain = Chain(space, from_plan(space, plan), seed=0)
    started = time.perf_counter()
    chain.anneal(steps, 0.1, 0.02, lambda: False)
    return 1e6 * (time.perf_counter() - started) / chain.steps


@click.group()
def main() -> None:
    warm_up()


@main.command()
@click.option("--seeds", default=3)
def routing(seeds: int) -> None:
    """Routing from fixed sites beside PyVRP: 10 s on one thread each, both costed by our evaluator."""
    for customers in (200, 1000):
        problem = routing_alone(customers)
        for seed in range(seeds):
            ours = solve(problem, Effort(10, seed=seed, threads=1)).evaluation
            theirs = evaluate(problem, pyvrp_plan(problem, 10, seed))
            assert ours
            click.echo(
                f"{len(problem.customers)} customers, seed {seed}: Depotwise {ours.objective:.2f}, "
                f"PyVRP {theirs.objective:.2f}{'' if theirs.feasible else ' (infeasible)'}"
            )


@main.command()
@click.option("--seconds", multiple=True, default=(60, 600), type=float)
def scale(seconds: tuple[float, ...]) -> None:
    """10,000 customers and 200 sites on two threads: cost by time, memory, and the pace of a step."""
    for customers, sites, limits in ((1000, 40, (10.0,)), (10_000, 200, seconds)):
        problem = las_palmas(customers, sites)
        for limit in limits:
            result = solve(problem, Effort(limit, threads=2))
            assert result.plan
            assert result.evaluation
            click.echo(
                f"{len(problem.customers)} customers, {result.seconds:.1f} s: cost "
                f"{result.evaluation.objective:.2f}, {len(result.plan.sites)} sites, "
                f"{len(result.plan.routes)} routes, {result.iterations / result.seconds:,.0f} steps a second"
            )
        click.echo(f"  {microseconds_per_step(problem, result.plan):.1f} microseconds a step")
    click.echo(f"Peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB")


if __name__ == "__main__":
    main()
