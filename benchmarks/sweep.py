"""Eleven radii on the demo: the sweep's time, and each point against a long solve of its own.

python -m benchmarks.sweep [--seconds 30] [--keep solves.json]
"""

import json
import time
from pathlib import Path

import click

import depotwise
from engine.solve import warm_up


@click.command(help=__doc__)
@click.option("--seconds", default=30.0, help="The time limit of each separate solve.")
@click.option("--seed", default=0, help="The seed of the sweep.")
@click.option("--keep", type=Path, help="Keep the separate solves in this file, and do not repeat them.")
def main(seconds: float, seed: int, keep: Path | None) -> None:
    warm_up()
    started = time.perf_counter()
    study = depotwise.demo_study()
    table = depotwise.sweep(study, seed=seed).table()
    print(f"The sweep took {time.perf_counter() - started:.1f} s, loading included.\n")
    solves = json.loads(keep.read_text()) if keep and keep.exists() else {}
    print(f"{'radius':8}{'sweep':>10}{'own solve':>11}{'gap':>9}")
    for radius, cost in zip(table["radius"], table["objective"], strict=True):
        if radius not in solves:
            solves[radius] = depotwise.solve(study, radius=radius, time_limit=seconds).to_json()["objective"]
        if keep:
            keep.write_text(json.dumps(solves))
        print(f"{radius:8}{cost:10.2f}{solves[radius]:11.2f}{cost / solves[radius] - 1:9.2%}", flush=True)


if __name__ == "__main__":
    main()
