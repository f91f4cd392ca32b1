"""A study's result layers, projected and ready to draw. Built off the interface thread."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.units import Units
from gui.map.shapes import Mask, Shapes, nearest_to_origin
from gui.map.viewport import XY, Box, Viewport, box_around, project
from gui.selection import Selection, Subject
from study.units import study_units
from study.wording import percent

if TYPE_CHECKING:
    from study.result_layers import ResultLayers
    from study.study import Study

PICK_PIXELS: dict[Subject, float] = {"sites": 11, "customers": 7, "routes": 5}
HEART_SHARE, FEWEST_FOR_HEART = 0.94, 50


@dataclass(frozen=True, eq=False)
class Features:
    """One layer: its columns as arrays, and its points or its shapes."""

    columns: dict[str, Any]
    xy: XY
    shapes: Shapes

    @classmethod
    def of(cls, frame: Any, names: str, form: str) -> Features:
        import shapely

        columns = {name: frame[name].to_numpy() for name in names.split()}
        geometry = np.array(frame.geometry.to_numpy(), dtype=object)
        if form == "points":
            xy = project(np.column_stack([shapely.get_x(geometry), shapely.get_y(geometry)]))
            return cls(columns, xy, Shapes.lines([]))
        return cls(
            columns, np.empty((0, 2)), (Shapes.lines if form == "lines" else Shapes.polygons)(geometry)
        )

    def __getitem__(self, column: str) -> Any:
        return self.columns[column]

    def __len__(self) -> int:
        return len(self["colour"])

    def among(self, column: str, values: Any) -> Mask:
        wanted = set(values)
        return np.fromiter((value in wanted for value in self[column].tolist()), bool, len(self))


@dataclass(frozen=True)
class Focus:
    """The rows that stay bright while the rest of the plan fades."""

    sites: Mask
    customers: Mask
    routes: Mask
    areas_of: frozenset[str]


@dataclass(frozen=True, eq=False)
class Scene:
    layers: ResultLayers
    sites: Features
    customers: Features
    routes: Features
    access: Features
    coverage: Features
    reach: Features
    closed_areas: Shapes
    closed_lines: Shapes
    units: Units

    @classmethod
    def of(cls, layers: ResultLayers, study: Study) -> Scene:
        """Of layers that have been through `for_tables`."""
        routes, customers = layers.routes, layers.customers
        routes = routes.assign(id=routes["route"].astype(str))
        numbers = {name: customers[name].fillna(0).astype(int) for name in ("route", "stop")}
        return cls(
            layers,
            Features.of(layers.sites, "id label short_label status open colour", "points"),
            Features.of(
                customers.assign(**numbers, site=customers["site"].fillna("")),
                "id demand service site route stop colour",
                "points",
            ),
            Features.of(routes, "id site site_name colour", "lines"),
            Features.of(layers.access, "customer site colour", "lines"),
            Features.of(layers.coverage, "site colour", "polygons"),
            Features.of(layers.reach, "site colour", "polygons"),
            *_closures(study),
            study_units(study),
        )

    @cached_property
    def services(self) -> dict[str, tuple[int, str]]:
        """For each way in which customers are served, how many they are, and their share in words."""
        services, demand = self.customers["service"], self.customers["demand"]
        weighted = (demand != 1).any() and demand.any()
        weights, whole = (demand, "demand") if weighted else (np.ones(len(demand)), "customers")
        masks = {service: services == service for service in set(services.tolist())}
        return {
            service: (int(rows.sum()), f"{percent(weights[rows].sum() / weights.sum())} of {whole}")
            for service, rows in masks.items()
        }

    @property
    def planned(self) -> bool:
        return bool(self.sites["open"].any())

    @cached_property
    def points(self) -> XY:
        """Of the sites and customers that have a place."""
        xy = np.vstack([self.sites.xy, self.customers.xy])
        return xy[np.isfinite(xy).all(axis=1)]

    @cached_property
    def _whole(self) -> Box | None:
        return box_around(np.vstack([self.points, self.routes.shapes.boxes.T.reshape(-1, 2)]))

    def features(self, subject: Subject) -> Features:
        return {"sites": self.sites, "routes": self.routes, "customers": self.customers}[subject]

    def box(self, selection: Selection | None = None) -> Box | None:
        """Around the selection, or around everything."""
        if not selection:
            return self._whole
        chosen = self.features(selection.subject)
        rows = chosen.among("id", selection.ids)
        if selection.subject != "routes":
            return box_around(chosen.xy[rows])
        return box_around(chosen.shapes.boxes.T[rows[chosen.shapes.owners]].reshape(-1, 2))

    def plan_box(self) -> Box | None:
        """Around the customers, the open sites and the routes: far sites that stay shut would shrink them."""
        sites = self.sites.xy[self.sites["open"]] if self.planned else self.sites.xy
        xy = np.vstack([sites, self.customers.xy, self.routes.shapes.boxes.T.reshape(-1, 2)])
        return box_around(xy[np.isfinite(xy).all(axis=1)]) or self._whole

    def heart(self) -> Box | None:
        """Around all the points, or around most where a few far ones would shrink those to a blot."""
        xy = self.points
        if len(xy) < FEWEST_FOR_HEART:
            return box_around(xy)
        gaps = np.hypot(*(xy - np.median(xy, axis=0)).T)
        most = xy[gaps <= 1.5 * np.quantile(gaps, HEART_SHARE)]
        return box_around(most if 0 < 1.3 * np.ptp(most, axis=0).max() < np.ptp(xy, axis=0).max() else xy)

    def focus(self, selection: Selection) -> Focus | None:
        """What belongs with the selection. None where a ring around it says enough."""
        sites, customers, routes, ids = self.sites, self.customers, self.routes, selection.ids
        if selection.subject == "routes" and (chosen := routes.among("id", ids)).any():
            homes = sites.among("id", routes["site"][chosen])
            return Focus(homes, customers.among("route", map(int, ids)), chosen, frozenset())
        if selection.subject == "sites" and ((chosen := sites.among("id", ids)) & sites["open"]).any():
            return Focus(chosen, customers.among("site", ids), routes.among("site", ids), frozenset(ids))
        if selection.subject == "customers" and len(ids) > 20:
            return Focus(sites["open"], customers.among("id", ids), routes.among("id", ()), frozenset())
        return None

    def pick(
        self, view: Viewport, x: float, y: float, subjects: tuple[Subject, ...]
    ) -> tuple[Subject, int] | None:
        """The row under this pixel, from the first of the subjects that has one."""
        place = np.array(view.from_pixels(x, y))
        for subject in subjects:
            features, limit = self.features(subject), PICK_PIXELS[subject] / view.scale
            if subject == "routes":
                row = _nearest_line(features.shapes, place, limit)
            else:
                row = _nearest(np.hypot(*(features.xy - place).T), limit)
            if row is not None:
                return subject, row
        return None


def _closures(study: Study) -> tuple[Shapes, Shapes]:
    import shapely

    parts = shapely.get_parts(
        shapely.from_wkb(study.closures.shapes) if study.closures and study.roads else []
    )
    dimensions = shapely.get_dimensions(parts)
    return Shapes.polygons(parts[dimensions == 2]), Shapes.lines(parts[dimensions == 1])


def _nearest(distances: XY, limit: float) -> int | None:
    near = np.flatnonzero(distances <= limit)
    return int(near[distances[near].argmin()]) if len(near) else None


def _nearest_line(shapes: Shapes, place: XY, limit: float) -> int | None:
    low, high = shapes.boxes[:2].T - limit, shapes.boxes[2:].T + limit
    parts = np.flatnonzero(((low <= place) & (place <= high)).all(axis=1))
    lines = (shapes.xy[shapes.starts[part] : shapes.starts[part + 1]] - place for part in parts)
    gaps = [np.hypot(*nearest_to_origin(line)) for line in lines]
    nearest = _nearest(np.array(gaps), limit)
    return None if nearest is None else int(shapes.owners[parts[nearest]])
