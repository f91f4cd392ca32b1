"""Routes by OSRM and Valhalla. Their wheels need Python 3.12, so this file runs in a Python of their own.

It reads a job from a JSON file, and writes over it each trip's metres and seconds, or null for no way.
"""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

Trip = list[list[float]]  # from a point to another
Router = Callable[[Trip], tuple[float, float] | None]


def osrm_router(extract: Path, mode: str) -> Router:
    import osrm

    name = {"drive": "car", "bike": "bicycle", "walk": "foot"}[mode]
    profile = Path(osrm.__file__).parent / f"share/profiles/{name}.lua"
    prepared = extract.with_suffix("").with_suffix(".osrm")
    for step in (["extract", "-p", profile, extract], ["partition", prepared], ["customize", prepared]):
        subprocess.run([sys.executable, "-m", "osrm", *step], capture_output=True, check=True)
    engine = osrm.OSRM(storage_config=str(prepared), algorithm="MLD", use_shared_memory=False)

    def route(trip: Trip) -> tuple[float, float] | None:
        try:
            found = engine.Route(osrm.RouteParameters(coordinates=list(map(tuple, trip))))["routes"][0]
        except RuntimeError:
            return None
        return float(found["distance"]), float(found["duration"])

    return route


def valhalla_router(extract: Path, mode: str, scattered: bool) -> Router:
    import valhalla

    config = valhalla.get_config(tile_dir=str(extract.parent), tile_extract="", verbose=False)
    if scattered:
        config["loki"]["service_defaults"]["minimum_reachability"] = 0
    (config_file := extract.parent / "config.json").write_text(json.dumps(config))
    builder = Path(valhalla.__file__).parent / "bin/valhalla_build_tiles"
    subprocess.run([builder, "-c", config_file, extract], capture_output=True, check=True)
    actor = valhalla.Actor(str(config_file))
    costing = {"drive": "auto", "truck": "truck", "bike": "bicycle", "walk": "pedestrian"}[mode]

    def route(trip: Trip) -> tuple[float, float] | None:
        locations = [{"lon": lon, "lat": lat} for lon, lat in trip]
        try:
            found = actor.route({"locations": locations, "costing": costing, "directions_type": "none"})
        except RuntimeError:
            return None
        return 1000 * found["trip"]["summary"]["length"], found["trip"]["summary"]["time"]

    return route


if __name__ == "__main__":
    job_file = Path(sys.argv[1])
    job = json.loads(job_file.read_text())
    roads = Path(job["extract"]), job["mode"]
    router = osrm_router(*roads) if job["peer"] == "osrm" else valhalla_router(*roads, job["scattered"])
    job_file.write_text(json.dumps([router(trip) for trip in job["trips"]]))
