"""Distances and shapes on the globe. Points are rows of longitude and latitude."""

import numpy as np

from geo.progress import Progress, quietly
from geo.roads.arrays import Array
from geo.roads.kinds import Bounds

RADIUS = 6_371_009.0  # metres; the mean, as OSMnx has it
METRES_PER_DEGREE = RADIUS * np.pi / 180
UNITS_PER_DEGREE = 10_000_000  # OpenStreetMap's own grid, about a centimetre


def to_units(lon_lat: Array) -> Array:
    return np.rint(lon_lat * UNITS_PER_DEGREE).astype(np.int32)


def to_degrees(units: Array) -> Array:
    return units / UNITS_PER_DEGREE


def metres_between(here: Array, there: Array) -> Array:
    """Along the great circle. The two broadcast against each other."""
    return arc_over(np.linalg.norm(in_space(here) - in_space(there), axis=-1))


def straight_table(origins: Array, destinations: Array, progress: Progress = quietly) -> Array:
    """The metres from each origin to each destination."""
    table = np.empty((len(origins), len(destinations)), dtype=np.float32)
    there = in_space(destinations).T.copy()
    for row, here in enumerate(in_space(origins)):
        if row % 100 == 0:
            progress("Measuring straight lines", row / len(origins))
        table[row] = arc_over(np.sqrt(np.square(there - here[:, None]).sum(axis=0)))
    return table


def in_space(lon_lat: Array) -> Array:
    """Metres from the Earth's centre along three axes, where nearness is plain distance."""
    lon, lat = np.radians(lon_lat[..., 0]), np.radians(lon_lat[..., 1])
    return RADIUS * np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def arc_over(chord: Array) -> Array:
    return 2 * RADIUS * np.arcsin(np.minimum(chord / (2 * RADIUS), 1))


def mercator(lon_lat: Array) -> Array:
    """A plane that keeps angles, so that what is nearest on it is nearest on the ground."""
    lon, lat = np.radians(lon_lat).T
    return RADIUS * np.column_stack([lon, np.arcsinh(np.tan(lat))])


def degree_size(lat: float) -> Array:
    """The metres in a degree of longitude and of latitude."""
    return METRES_PER_DEGREE * np.array([max(np.cos(np.radians(lat)), 1e-6), 1])


def circle(centre: Array, metres: float, corners: int = 96) -> Array:
    lon, lat = np.radians(centre)
    bearing, angle = np.linspace(0, -2 * np.pi, corners, endpoint=False), metres / RADIUS
    sine = np.sin(lat) * np.cos(angle) + np.cos(lat) * np.sin(angle) * np.cos(bearing)
    east = np.arctan2(np.sin(bearing) * np.sin(angle) * np.cos(lat), np.cos(angle) - np.sin(lat) * sine)
    return np.degrees(np.column_stack([lon + east, np.arcsin(sine)]))


def bounds_of(lon_lat: Array) -> Bounds:
    (west, south), (east, north) = lon_lat.min(axis=0).tolist(), lon_lat.max(axis=0).tolist()
    return west, south, east, north


def inside(lon_lat: Array, bounds: Bounds) -> Array:
    return np.all((lon_lat >= bounds[:2]) & (lon_lat <= bounds[2:]), axis=1)


def without_repeats(points: Array) -> Array:
    return points[np.append(True, np.diff(points, axis=0).any(axis=1))]
