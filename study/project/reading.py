"""A project from the plain values of today's format."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.plan import Plan, Route
from engine.result import Obstacle
from geo.layers import Layer, Matrix, SizeRow, VehicleRow
from geo.layers.quantities import Quantity
from geo.layers.storage import layer_from_json
from geo.roads.profiles import Closures
from study.analyses.compare import Comparison
from study.analyses.simulation import Day, Simulation, SiteSet
from study.analyses.sweep import Point, Sweep
from study.outcome import VERDICTS, Figures
from study.project.contents import Project
from study.project.formats import Json, NewerFile
from study.project.source_paths import moved_files
from study.scenario import Scenario
from study.settings import SETTINGS, Settings
from study.study import Benchmark, StraightLine, Study


class Reader:
    """Raises one of Python's own errors where the values are damaged."""

    def __init__(self, read: Callable[[str], bytes], folder: Path) -> None:
        """`folder` is the one that the project lies in now."""
        self._read, self._folder = read, folder
        self._parts: dict[str, Any] = {}

    def project(self, stored: Json) -> Project:
        return Project(
            self._study(stored["study"]),
            self._scenario(stored["plan"]) if stored["plan"] else None,
            tuple(map(self._scenario, stored["scenarios"])),
            tuple(map(self._sweep, stored["sweeps"])),
            tuple(map(self._simulation, stored["simulations"])),
            tuple(map(self._comparison, stored["comparisons"])),
        )

    def _study(self, stored: Json) -> Study:
        if unknown := sorted(set(stored["settings"]) - set(SETTINGS)):
            raise NewerFile(f"it has the setting {unknown[0]!r}")
        study = Study(
            self._layer(stored["customers"]),
            self._layer(stored["sites"]),
            self._travel(stored["travel"]) if stored["travel"] else None,
            tuple(map(_size, stored["sizes"])),
            tuple(map(_vehicle, stored["vehicles"])),
            Settings(**stored["settings"]),
            stored["title"],
            self._part(stored["access"], Matrix.from_bytes) if stored["access"] else None,
            tuple(stored["sources"]),
            self._part(stored["closures"], _closures) if stored["closures"] else None,
            {table: tuple(notes) for table, notes in stored["table_notes"].items()},
        )
        moved = moved_files(study.input_files, stored["relative_sources"], self._folder)
        return replace(study, sources=(*study.sources, *moved))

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
        return Scenario(
            stored["name"],
            self._study(stored["study"]),
            stored["status"],
            _plan(stored["plan"]) if stored["plan"] else None,
            _figures(stored["figures"]),
            _number(stored["bound"]),
            _obstacles(stored["obstacles"]),
            _obstacles(stored["left_out"]),
            stored["origin"],
            None if stored["notes"] is None else tuple(stored["notes"]),
            _figures(stored["earlier"]),
        )

    def _sweep(self, stored: Json) -> Sweep:
        points = tuple(
            Point(tuple(point["values"]), self._scenario(point["scenario"]), point["out_of_reach"])
            for point in stored["points"]
        )
        vary = {name: tuple(values) for name, values in stored["vary"].items()}
        return Sweep(self._study(stored["study"]), vary, points, stored["complete"], tuple(stored["notes"]))

    def _comparison(self, stored: Json) -> Comparison:
        return Comparison(
            self._study(stored["study"]),
            {method: self._scenario(each) for method, each in stored["scenarios"].items()},
            dict(stored["refusals"]),
            {method: float(seconds) for method, seconds in stored["seconds"].items()},
            stored["complete"],
        )

    def _simulation(self, stored: Json) -> Simulation:
        return Simulation(
            self._study(stored["study"]),
            tuple(map(_site_set, stored["sets"])),
            tuple(stored["orders"]),
            tuple(stored["notes"]),
            _obstacles(stored["left_out"]),
            stored["complete"],
        )


def _plan(stored: Json) -> Plan:
    routes = tuple(Route(site, vehicle, tuple(stops)) for site, vehicle, stops in stored["routes"])
    return Plan({site: int(size) for site, size in stored["sites"].items()}, dict(stored["covered"]), routes)


def _figures(stored: Json | None) -> Figures | None:
    return Figures(**{name: _number(value) for name, value in stored.items()}) if stored else None


def _obstacles(stored: list[Json]) -> tuple[Obstacle, ...]:
    return tuple(Obstacle(**obstacle) for obstacle in stored)


def _site_set(stored: Json) -> SiteSet:
    days = tuple(Day(float(cost), vehicles, exceeded) for cost, vehicles, exceeded in stored["days"])
    return SiteSet(tuple(stored["sites"]), float(stored["radial_cost"]), float(stored["everyone_cost"]), days)


def _closures(data: bytes) -> Closures:
    stored = json.loads(data)
    return Closures(stored["shapes"], stored["source"], tuple(stored["notes"]))


def _size(row: Json) -> SizeRow:
    amounts: Json = {key: float(row[key]) for key in ("capacity", "cost")}
    return SizeRow(**(row | amounts))


def _vehicle(row: Json) -> VehicleRow:
    amounts: Json = {key: float(row[key]) for key in ("capacity", "cost", "distance_cost", "time_cost")}
    limits: Json = {
        key: Quantity(float(row[key]["value"]), row[key]["measure"]) for key in ("max_length", "max_duration")
    }
    rates: Json = {"stated_rates": tuple(row["stated_rates"])}
    return VehicleRow(**(row | amounts | limits | rates))


def _number(value: Any) -> Any:
    return float(value) if isinstance(value, str) else value
