"""A project as plain values. A layer, network or matrix that many studies share is stored once."""

import json
from collections.abc import Callable
from dataclasses import asdict, astuple
from math import inf
from typing import Any

from engine.plan import Plan, Route
from engine.result import Obstacle
from geo.layers import Layer, Matrix, SizeRow, VehicleRow
from geo.layers.quantities import Quantity
from geo.layers.storage import layer_from_json, layer_to_json
from study.analyses.sweep import Point, Sweep
from study.outcome import VERDICTS, Figures
from study.project.contents import Project
from study.scenario import Scenario
from study.settings import SETTINGS, Settings
from study.study import Benchmark, StraightLine, Study

FORMAT = 1
Json = dict[str, Any]


class NewerFile(Exception):
    """The file holds something that this version does not know, and must not drop."""


class Writer:
    def __init__(self, write: Callable[[str, bytes], None]) -> None:
        self._write = write
        self._names: dict[int, str] = {}

    def project(self, project: Project) -> Json:
        return _spelt_out(
            {
                "format": FORMAT,
                "study": self._study(project.study),
                "plan": project.plan and self._scenario(project.plan),
                "scenarios": [self._scenario(scenario) for scenario in project.scenarios],
                "sweeps": [self._sweep(sweep) for sweep in project.sweeps],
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
        }

    def _layer(self, layer: Layer | None) -> str | None:
        if layer is None:
            return None
        return self._part(layer, "layer", ".json", lambda: json.dumps(layer_to_json(layer)).encode())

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


class Reader:
    """Raises one of Python's own errors where the values are damaged."""

    def __init__(self, read: Callable[[str], bytes]) -> None:
        self._read = read
        self._parts: dict[str, Any] = {}

    def project(self, stored: Json) -> Project:
        return Project(
            self._study(stored["study"]),
            self._scenario(stored["plan"]) if stored["plan"] else None,
            tuple(map(self._scenario, stored["scenarios"])),
            tuple(map(self._sweep, stored["sweeps"])),
        )

    def _study(self, stored: Json) -> Study:
        if unknown := sorted(set(stored["settings"]) - set(SETTINGS)):
            raise NewerFile(f"it has the setting {unknown[0]!r}")
        return Study(
            self._layer(stored["customers"]),
            self._layer(stored["sites"]),
            self._travel(stored["travel"]) if stored["travel"] else None,
            tuple(
                SizeRow(row["site"], float(row["capacity"]), float(row["cost"])) for row in stored["sizes"]
            ),
            tuple(map(_vehicle, stored["vehicles"])),
            Settings(**stored["settings"]),
            stored["title"],
            self._part(stored["access"], Matrix.from_bytes) if stored["access"] else None,
            tuple(stored["sources"]),
        )

    def _layer(self, name: str | None) -> Layer | None:
        return self._part(name, lambda data: layer_from_json(json.loads(data))) if name else None

    def _travel(self, stored: Json) -> Any:
        match stored["kind"]:
            case "straight":
                return StraightLine()
            case "matrix":
                return self._part(stored["part"], Matrix.from_bytes)
            case "benchmark":
                figures = [float(stored[key]) for key in ("vehicle_capacity", "vehicle_cost", "scale")]
                return self._part(
                    stored["distances"], lambda data: Benchmark(Matrix.from_bytes(data), *figures)
                )
            case "roads":
                from geo.roads import Roads

                return self._part(stored["part"], Roads.from_bytes)
        raise NewerFile(f"its travel is of the kind {stored['kind']!r}")

    def _part(self, name: str, decode: Callable[[bytes], Any]) -> Any:
        if name not in self._parts:
            self._parts[name] = decode(self._read(name))
        return self._parts[name]

    def _scenario(self, stored: Json) -> Scenario:
        if stored["status"] not in VERDICTS:
            raise ValueError(f"{stored['status']!r} is not a status")
        figures = {name: _number(value) for name, value in (stored["figures"] or {}).items()}
        return Scenario(
            stored["name"],
            self._study(stored["study"]),
            stored["status"],
            _plan(stored["plan"]) if stored["plan"] else None,
            Figures(**figures) if figures else None,
            _number(stored["bound"]),
            tuple(Obstacle(**obstacle) for obstacle in stored["obstacles"]),
            tuple(Obstacle(**obstacle) for obstacle in stored["left_out"]),
        )

    def _sweep(self, stored: Json) -> Sweep:
        points = tuple(
            Point(tuple(point["values"]), self._scenario(point["scenario"]), point["out_of_reach"])
            for point in stored["points"]
        )
        vary = {name: tuple(values) for name, values in stored["vary"].items()}
        return Sweep(self._study(stored["study"]), vary, points, stored["complete"], tuple(stored["notes"]))


def _plan(stored: Json) -> Plan:
    routes = tuple(Route(site, vehicle, tuple(stops)) for site, vehicle, stops in stored["routes"])
    return Plan({site: int(size) for site, size in stored["sites"].items()}, dict(stored["covered"]), routes)


def _vehicle(row: Json) -> VehicleRow:
    amounts: Json = {key: float(row[key]) for key in ("capacity", "cost", "distance_cost", "time_cost")}
    limits: Json = {
        key: Quantity(float(row[key]["value"]), row[key]["measure"]) for key in ("max_length", "max_duration")
    }
    return VehicleRow(**(row | amounts | limits))


def _number(value: Any) -> Any:
    return float(value) if isinstance(value, str) else value


def _spelt_out(value: Any) -> Any:
    """JSON has no word for infinity, so it is stored as text."""
    if isinstance(value, dict):
        return {key: _spelt_out(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_spelt_out(item) for item in value]
    return str(value) if isinstance(value, float) and not abs(value) < inf else value
