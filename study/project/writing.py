"""A project as plain values. A layer, network or matrix that many studies share is stored once."""

import json
from collections.abc import Callable
from dataclasses import asdict, astuple
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from geo.layers import Layer, Matrix
from geo.layers.storage import layer_to_json
from geo.roads.profiles import Closures
from study.analyses.compare import Comparison
from study.analyses.simulation import Simulation
from study.analyses.sweep import Sweep
from study.project.contents import Project
from study.project.formats import FORMAT, Json
from study.project.source_paths import relative_paths
from study.scenario import Scenario
from study.study import Benchmark, StraightLine, Study


class Writer:
    def __init__(self, write: Callable[[str, bytes], None], folder: Path) -> None:
        """`folder` is the one that the project is saved in."""
        self._write, self._folder = write, folder
        self._names: dict[int, str] = {}

    def project(self, project: Project) -> Json:
        return _spelt_out(
            {
                "format": FORMAT,
                "study": self._study(project.study),
                "plan": project.plan and self._scenario(project.plan),
                "scenarios": [self._scenario(scenario) for scenario in project.scenarios],
                "sweeps": [self._sweep(sweep) for sweep in project.sweeps],
                "simulations": [self._simulation(simulation) for simulation in project.simulations],
                "comparisons": [self._comparison(comparison) for comparison in project.comparisons],
            }
        )

    def _study(self, study: Study) -> Json:
        return {
            "title": study.title,
            "customers": self._layer(study.customers),
            "sites": self._layer(study.sites),
            "travel": self._travel(study),
            "access": study.access and self._part(study.access, "matrix", ".npz", study.access.to_bytes),
            "sizes": [asdict(row) for row in study.sizes],
            "vehicles": [asdict(row) for row in study.vehicles],
            "settings": study.settings.to_json(),
            "sources": study.sources,
            "relative_sources": relative_paths(study.input_files, self._folder),
            "closures": self._closures(study.closures),
            "table_notes": dict(study.table_notes),
        }

    def _layer(self, layer: Layer | None) -> str | None:
        if layer is None:
            return None
        return self._part(layer, "layer", ".json", lambda: json.dumps(layer_to_json(layer)).encode())

    def _closures(self, closures: Closures | None) -> str | None:
        if closures is None:
            return None
        return self._part(closures, "closures", ".json", lambda: json.dumps(asdict(closures)).encode())

    def _travel(self, study: Study) -> Json | None:
        travel = study.travel
        if travel is None or isinstance(travel, StraightLine):
            return {"kind": "straight"} if travel else None
        if isinstance(travel, Benchmark):
            part = self._part(travel.distances, "matrix", ".npz", travel.distances.to_bytes)
            return vars(travel) | {"kind": "benchmark", "distances": part}
        kind, ending = ("matrix", ".npz") if isinstance(travel, Matrix) else ("roads", ".bin")
        return {"kind": kind, "part": self._part(travel, kind, ending, travel.to_bytes)}

    def _part(self, part: object, stem: str, ending: str, data: Callable[[], bytes]) -> str:
        if id(part) not in self._names:
            self._names[id(part)] = f"{stem}-{len(self._names) + 1}{ending}"
            self._write(self._names[id(part)], data())
        return self._names[id(part)]

    def _scenario(self, scenario: Scenario) -> Json:
        plan = scenario.plan
        routes = [astuple(route) for route in plan.routes] if plan else []
        return {
            "name": scenario.name,
            "study": self._study(scenario.study),
            "status": scenario.status,
            "plan": plan and {"sites": dict(plan.sites), "covered": dict(plan.covered), "routes": routes},
            "figures": scenario.figures and asdict(scenario.figures),
            "bound": scenario.bound,
            "obstacles": [asdict(obstacle) for obstacle in scenario.obstacles],
            "left_out": [asdict(obstacle) for obstacle in scenario.left_out],
            "origin": scenario.origin,
            "notes": scenario.notes,
            "earlier": scenario.earlier and asdict(scenario.earlier),
        }

    def _sweep(self, sweep: Sweep) -> Json:
        points = [vars(point) | {"scenario": self._scenario(point.scenario)} for point in sweep.points]
        study = self._study(sweep.study)
        return {
            "study": study,
            "vary": dict(sweep.vary),
            "points": points,
            "complete": sweep.complete,
            "notes": sweep.notes,
        }

    def _comparison(self, comparison: Comparison) -> Json:
        return {
            "study": self._study(comparison.study),
            "scenarios": {method: self._scenario(each) for method, each in comparison.scenarios.items()},
            "refusals": dict(comparison.refusals),
            "seconds": dict(comparison.seconds),
            "complete": comparison.complete,
        }

    def _simulation(self, simulation: Simulation) -> Json:
        return vars(simulation) | {
            "study": self._study(simulation.study),
            "sets": [asdict(site_set) for site_set in simulation.sets],
            "left_out": [asdict(obstacle) for obstacle in simulation.left_out],
        }


def _spelt_out(value: Any) -> Any:
    """JSON has no word for infinity or NaN, so they are stored as text."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, dict):
        return {key: _spelt_out(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_spelt_out(item) for item in value]
    return str(value) if isinstance(value, float) and not abs(value) < inf else value
