"""Routes for drivers' devices: one GPX file of the whole plan, and one for each route."""

import re
from collections import defaultdict
from pathlib import Path

from geo.write import atomic
from geo.write.features import Values, as_text
from geo.write.gpx import Trip, Waypoint, gpx_bytes, is_ours
from study.export.gis import Layers


def write_navigation(path: Path, title: str, layers: Layers, credit: str) -> None:
    sites = {
        site["id"]: Waypoint(site["name"] or site["id"], f"Site {site['id']}", point)
        for site, point in layers["sites"].rows()
        if site["open"]
    }
    stops: dict[int, list[Waypoint]] = defaultdict(list)
    for stop, point in layers["stops"].rows():
        name = f"{stop['route']}.{stop['stop']} {stop['name'] or stop['customer']}"
        stops[stop["route"]].append(Waypoint(name, _details(stop, layers["stops"].own), point))
    trips = {}
    for route, line in layers["routes"].rows():
        number, site = route["route"], sites[route["site"]]
        trips[f"{path.stem}_route_{number}.gpx"] = Trip(f"Route {number}", [site, *stops[number], site], line)
    everywhere = [*sites.values(), *(stop for route in stops.values() for stop in route)]
    with atomic(path) as draft:
        draft.write_bytes(gpx_bytes(title, everywhere, list(trips.values()), credit))
        for name, trip in trips.items():
            draft.with_name(name).write_bytes(gpx_bytes(trip.name, trip.stops[:-1], [trip], credit))
    for file in route_files(path):
        if file.name not in trips and is_ours(file):
            file.unlink()  # a route of an earlier plan, which no driver should be given


def route_files(path: Path) -> list[Path]:
    """The files of single routes that lie beside `path` now."""
    pattern = re.compile(rf"{re.escape(path.stem)}_route_\d+\.gpx")
    return [file for file in path.parent.iterdir() if pattern.fullmatch(file.name) and file.is_file()]


def _details(stop: Values, own: tuple[str, ...]) -> str:
    return "; ".join(
        f"{name}: {text}" for name in ("customer", "demand", *own) if (text := as_text(stop[name]))
    )
