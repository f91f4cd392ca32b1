"""Our times and tags beside OSRM's and Valhalla's.

python -m benchmarks.travel times
python -m benchmarks.travel towns | shifts | tags --peers PYTHON

`times` uses stored answers. The others ask the routers, in a Python with `osrm-bindings` and `pyvalhalla`.
"""

import argparse
import csv
import json
import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import osmium
import pandas as pd

import depotwise
from benchmarks.data import DATA
from geo.roads import Mode, Roads, read_roads
from geo.roads.arrays import Array
from geo.roads.earth import metres_between
from geo.roads.profiles import Profile
from tests.geo.roads import tag_cases
from tests.geo.roads.towns import Town

BOTH = ("osrm", "valhalla")
PEERS: dict[Mode, tuple[str, ...]] = {"drive": BOTH, "truck": ("valhalla",), "bike": BOTH, "walk": BOTH}
SAME_AS_THEIRS = {"truck": {"height": 4.11, "width": 2.6, "mass": 21.77}}
STORED = {"las_palmas": "las_palmas_2023.osm.pbf", "newport": "newport_wales_2023.osm.pbf"}
TOWNS = (
    *("malta_2016.osm.pbf", "milan.osm.pbf", "monaco.osm.gz", "moscow.osm.gz", "porto_alegre.osm.pbf"),
    *("queens_village_2016.osm.pbf", "krautsand.osm.gz", "west_oakland.osm.bz2"),
)
SHORT = 1500  # metres
SHIFT = 7200  # seconds


def ask(python: str, peer: str, extract: Path, mode: Mode, trips: Array) -> Array:
    """Each trip's metres and seconds, or NaN."""
    with tempfile.TemporaryDirectory() as folder:
        job, in_order = Path(folder, "job.json"), Path(folder, "sorted.osm.pbf")
        reader = osmium.MergeInputReader()
        reader.add_file(str(extract))
        with osmium.SimpleWriter(in_order) as writer:
            reader.apply(writer)
        scattered = extract.suffix == ".osm"  # the tag cases, which no larger network surrounds
        order = {"peer": peer, "extract": str(in_order), "mode": mode, "scattered": scattered}
        job.write_text(json.dumps(order | {"trips": trips.tolist()}))
        subprocess.run([python, Path(__file__).with_name("peers.py"), job], check=True, capture_output=True)
        return np.array([found or (np.nan, np.nan) for found in json.loads(job.read_text())])


def ratios(roads: Roads, profile: Profile, trips: Array, answers: list[Array]) -> tuple[float, float]:
    """The median of our time over the routers' mean: of all trips, and of the short ones."""
    network = roads.network(profile)
    ours = np.diagonal(network.matrix(network.snap(trips[:, 0]), network.snap(trips[:, 1]), "duration")[1])
    metres, seconds = np.mean(answers, axis=0).T
    routed = np.isfinite(ours) & (seconds > 0)
    shares = ours[routed] / seconds[routed]
    return float(np.median(shares)), float(np.median(shares[metres[routed] < SHORT]))


def stored_answers(town: str, mode: Mode) -> tuple[Array, list[Array]]:
    tables = [pd.read_csv(DATA / "travel" / f"{town}_{peer}.csv") for peer in PEERS[mode]]
    tables = [table[table["mode"] == mode.replace("bike", "bicycle")] for table in tables]
    trips = tables[0][["lon1", "lat1", "lon2", "lat2"]].to_numpy().reshape(-1, 2, 2)
    cut_off = ((trips[..., 0] < -3.063) & (trips[..., 1] > 51.592)).any(axis=1)  # by Newport's extract
    return trips[~cut_off], [table[["metres", "seconds"]].to_numpy()[~cut_off] for table in tables]


def times(python: str) -> None:
    """On the stored pairs of addresses."""
    for town, extract in STORED.items():
        roads = read_roads(DATA / "osm" / extract)
        for mode in PEERS:
            _report(town, roads, mode, *stored_answers(town, mode))


def towns(python: str) -> None:
    """On 400 random trips in each other town, half of them to a place within a kilometre."""
    for name in TOWNS:
        roads, random = read_roads(extract := DATA / "osm" / name), np.random.default_rng(0)
        network = roads.network("drive")
        kerbs = (network.parts == network.islands.mainland) & network.edges.stopping & ~network.edges.local
        points = network.locate(random.choice(np.flatnonzero(kerbs), 2000), random.uniform(0.1, 0.9, 2000))
        reaches = zip(points, [1000, 12_000] * 200, strict=False)
        trips = np.array(
            [(at, random.choice(points[metres_between(points, at) < far])) for at, far in reaches]
        )
        for mode in ("drive", "truck", "bike"):
            _report(
                name.split(".")[0],
                roads,
                mode,
                trips,
                [ask(python, peer, extract, mode, trips) for peer in PEERS[mode]],
            )


def shifts(python: str) -> None:
    """Plan Las Palmas with shifts of two hours, and let the routers time each leg from kerb to kerb."""
    layers, extract = DATA / "layers" / "las_palmas", DATA / "osm" / STORED["las_palmas"]
    study = depotwise.load_study(layers / "customers_1000.csv", layers / "sites_40.csv", network=extract)
    study = study.changed(radius="400m", service_time="3min", max_route_duration=f"{SHIFT}s", vehicle_cost=40)
    customers, sites = study.layers()
    for options in ({"speeds": "signed"}, {}, {"traffic": 1.25}):
        outcome = depotwise.solve(study, skip_unreachable=True, time_limit=20, **options)
        routes, kerbs = outcome.evaluation.routes, outcome.prepared.tables.travel.way.points.lon_lat
        points = dict(zip([*sites.ids, *customers.ids], kerbs, strict=True))
        tours = [[points[stop] for stop in (route.site, *route.stops, route.site)] for route in routes]
        legs = np.array([leg for tour in tours for leg in pairwise(tour)])
        owners = np.repeat(np.arange(len(tours)), [len(tour) - 1 for tour in tours])
        standing = 180 * np.array([len(route.stops) for route in routes])
        driving = {"Depotwise": np.array([route.duration for route in routes]) - standing}
        driving |= {
            peer: np.bincount(owners, ask(python, peer, extract, "drive", legs)[:, 1]) for peer in BOTH
        }
        print(f"{options or 'default'}: {len(routes)} routes")
        for router, seconds in driving.items():
            days = seconds + standing
            verdict = f"longest shift {days.max() / 60:5.1f} min, {(days > SHIFT + 1).sum()} too long"
            print(f"  {router:10} driving {seconds.sum() / 3600:5.2f} h, {verdict}")


def tags(python: str) -> None:
    """Write the routers' verdicts into the table that the tests hold us to."""
    cases = tag_cases.read_cases()
    with tempfile.TemporaryDirectory() as folder:
        town = Town(Path(folder))
        trips, extract = tag_cases.draw(town, cases), town.save()
        for mode, peers in PEERS.items():
            for peer in peers:
                found = tag_cases.verdicts(cases, ask(python, peer, extract, mode, trips)[:, 0])
                for case, verdict in zip(cases, found, strict=True):
                    case[f"{mode} {peer}"] = verdict
    with tag_cases.TABLE.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, cases[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(cases)


def _report(town: str, roads: Roads, mode: Mode, trips: Array, answers: list[Array]) -> None:
    for typical in (True, False) if mode == "drive" else (True,):
        every, short = ratios(roads, Profile(mode, typical, **SAME_AS_THEIRS.get(mode, {})), trips, answers)
        print(
            f"{town:20} {mode if typical else 'signed':6} {every:.2f}, under 1.5 km {short:.2f}", flush=True
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (times, towns, shifts, tags)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--peers", metavar="PYTHON", default="python3.12")
    arguments = parser.parse_args()
    parts[arguments.part](arguments.peers)
