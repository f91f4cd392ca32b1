"""A plan as tables: a row for each customer, and a workbook with a sheet for each driver."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd
from pyproj import CRS

from geo.write.features import with_columns
from study.demand import is_weighted
from study.export.gis import Layers
from study.outcome import Outcome
from study.settings import SETTINGS

_FIGURES = {
    "total_cost": "Total cost",
    "site_cost": "Cost of sites",
    "vehicle_cost": "Cost of vehicles",
    "routing_cost": "Cost of driving",
    "access_cost": "Cost of customers' own trips",
    "sites": "Open sites",
    "vehicles": "Vehicles",
    "covered": "Customers who come to a site",
    "visited": "Customers visited",
    "unserved": "Customers not served",
}
_DEMAND = {
    "covered": "Demand that comes to a site",
    "visited": "Demand visited",
    "unserved": "Demand not served",
}


@dataclass(frozen=True)
class Sheets:
    outcome: Outcome
    layers: Layers
    system: CRS  # if it is projected, x and y join longitude and latitude
    show_units: bool = False  # for people rather than scripts: whole metres, and times as on a clock

    def customers(self) -> pd.DataFrame:
        """How each customer is served. A visited one has the arrival and the load of its stop."""
        customers, stops = self.layers["customers"].frame, self.layers["stops"].frame
        visits = stops.set_index("customer")[["arrival", "load"]].reindex(customers["id"])
        return self._table("customers", customers, visits)

    def workbook(self) -> dict[str, pd.DataFrame]:
        sites, routes = self.layers["sites"].frame, self.layers["routes"].frame
        return {
            "Summary": pd.DataFrame(self._summary(), columns=["item", "value"], dtype=object),
            "Sites": self._table("sites", sites.sort_values("open", ascending=False, kind="stable")),
            "Routes": self._table("routes", routes),
            "Customers": self.customers(),
            **{f"Route {route.route}": self._itinerary(route) for _, route in routes.iterrows()},
        }

    def _summary(self) -> Iterator[tuple[str, object]]:
        outcome, study = self.outcome, self.outcome.study
        yield from [("Study", study.title)] if study.title else ()
        yield "Result", outcome.verdict
        if outcome.figures:
            yield from ((label, getattr(outcome.figures, name)) for name, label in _FIGURES.items())
        if outcome.demand and is_weighted(study.layers()[0]):
            yield from ((label, getattr(outcome.demand, name)) for name, label in _DEMAND.items())
        yield from (("Broken limit", text) for text in outcome.broken_limits)
        yield from (("Obstacle", f"{o.reason} {o.cure}") for o in outcome.obstacles if o.customer is None)
        yield from (("Note", note) for note in outcome.notes)
        for layer in study.layers():
            yield from ((f"Left out: row {s.row} of the {layer.kind}", s.reason) for s in layer.skipped)
        for name in study.settings.differences(type(study.settings)()):
            setting = SETTINGS[name]
            yield f"{setting.group}: {setting.label}", setting.show(getattr(study.settings, name))
        yield from [("Roads", study.roads.credit)] if study.roads and study.roads.credit else ()

    def _itinerary(self, route: Any) -> pd.DataFrame:
        """The stops in order, between leaving the site and coming back to it."""
        sites, stops = self.layers["sites"].frame, self.layers["stops"].frame
        visits = stops[stops["route"] == route.route].drop(columns="route")
        site = sites.loc[sites["id"] == route.site, ["name", "geometry"]]
        site = site.assign(**route["site":"vehicle"])  # with the site's name between them
        start = site.assign(stop="start", arrival=0 * route.duration, distance=0.0, load=route.load)
        end = site.assign(stop="end", arrival=route.duration, distance=route.distance, load=0.0)
        return self._table("stops", pd.concat([start, visits, end], ignore_index=True)[visits.columns])

    def _table(self, layer: str, frame: Any, more: pd.DataFrame | None = None) -> pd.DataFrame:
        """Our columns, then `more`, then the coordinates, then the user's own columns."""
        own = list(self.layers[layer].own)
        table = pd.DataFrame(frame.drop(columns=["geometry", "colour", *own]))
        table = table if more is None else with_columns(table, more)
        if self.show_units:
            table = _with_units(table)
        if self.layers[layer].shape == "Point" and frame.geometry.notna().any():
            table["lon"], table["lat"] = frame.geometry.x.round(7), frame.geometry.y.round(7)
            if self.system.is_projected:
                points = frame.geometry.to_crs(self.system)
                table["x"], table["y"] = points.x.round(3), points.y.round(3)
        return with_columns(table, frame[own])


def _with_units(table: pd.DataFrame) -> pd.DataFrame:
    clocks = table.columns.intersection(["arrival", "duration", "service_time"])
    table = table.assign(**{name: pd.to_timedelta(table[name].round(), unit="s") for name in clocks})
    return table.round({"distance": 0}).rename(columns={"distance": "distance (m)"})
