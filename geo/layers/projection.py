"""From a file's own coordinates to longitude and latitude."""

from typing import TYPE_CHECKING

import numpy as np

from geo.errors import InputError
from geo.layers.layer import WGS84
from geo.layers.options import Question, ReadOptions
from geo.layers.positions import Positions
from geo.layers.table import Table

if TYPE_CHECKING:
    from pyproj import CRS


def parse_crs(text: str) -> "CRS":
    """A coordinate system from a code such as `EPSG:32628` or `32628`, or from WKT."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        crs = CRS.from_user_input(text.strip())
        if crs.is_geographic or crs.is_projected:
            return crs
    except CRSError:
        pass
    raise Question(
        f"{text[:80]!r} is not a known coordinate system for maps. Give a code such as EPSG:32628.", "crs"
    )


def is_plane(crs: str | None) -> bool:
    return crs not in (None, "", WGS84) and parse_crs(str(crs)).is_projected


def crs_name(crs: str) -> str:
    """A short name for people to read, also for a system that has no code."""
    return crs if len(crs) < 30 else parse_crs(crs).name


def to_lon_lat(name: str, positions: Positions, options: ReadOptions) -> tuple[np.ndarray, str]:
    """Each row's longitude and latitude, and the system they came in. Adds to the positions' problems."""
    crs = _system(name, positions, options)
    xy = positions.xy[:, ::-1] if options.swap_xy else positions.xy
    if not is_plane(crs):
        _check_order(name, xy, options.swap_xy)
    lon_lat = xy.copy()
    if crs != WGS84:
        from pyproj import Transformer

        lon_lat = np.column_stack(Transformer.from_crs(crs, WGS84, always_xy=True).transform(*xy.T.tolist()))
    on_earth = (np.abs(lon_lat) <= (180, 90)).all(axis=1)
    for index in np.flatnonzero(~on_earth).tolist():
        reason = f"x {xy[index, 0]:.10g}, y {xy[index, 1]:.10g} is no place on Earth in {crs_name(crs)}"
        positions.problems.setdefault(index, reason)
    for index in np.flatnonzero(~xy.any(axis=1)).tolist():
        positions.problems[index] = "its coordinates are 0, 0, which stands for an unknown place"
    lon_lat[list(positions.problems)] = np.nan
    if is_plane(crs):
        _check_area(positions, lon_lat, crs)
    return lon_lat, crs


def vertices_to_lon_lat(
    table: Table, xy: np.ndarray, rows: np.ndarray, options: ReadOptions, noun: str
) -> tuple[np.ndarray, list[str]]:
    """The points of a table's shapes, and notes on them. `rows` gives each point's row, as users count it."""
    positions = Positions(xy, crs=table.crs)
    lon_lat = to_lon_lat(table.name, positions, options)[0]
    if positions.problems:
        point, reason = min(positions.problems.items())
        raise InputError(f"{table.name}, row {rows[point]}: {reason}. Correct or delete that {noun}.")
    return lon_lat, positions.notes


def strays(lon_lat: np.ndarray) -> np.ndarray:
    """The positions of the few points that are over a degree away, and ten times farther than the bulk."""
    if np.isfinite(lon_lat[:, 0]).sum() < 3:
        return np.array([], dtype=int)
    away = np.hypot(*(lon_lat - np.nanmedian(lon_lat, axis=0)).T)
    return np.flatnonzero(away > max(1, 10 * np.nanquantile(away, 0.9, method="lower")))


def _system(name: str, positions: Positions, options: ReadOptions) -> str:
    """The system to read the coordinates in, with a note where that is not the one stated or given."""
    stated, asked = _usable(positions.crs), options.override_crs or options.crs
    if stated and not is_plane(stated) and not positions.like_degrees:
        stated = None  # GeoJSON says degrees when it says nothing
    given = parse_crs(asked).to_string() if asked else None
    if stated is None:
        return _unstated_system(name, positions, given)
    if given is None or parse_crs(given).equals(stated, ignore_axis_order=True):
        return stated
    if not options.override_crs:
        positions.notes.append(
            f"{name} states its own CRS, {crs_name(stated)}, so --crs {crs_name(given)} was not used for it. "
            "Where customers or sites state a wrong one, --customer-crs or --site-crs corrects it."
        )
    elif is_plane(given) == positions.like_degrees:
        positions.notes.append(
            f"{crs_name(given)} was not used for {name}, whose coordinates are "
            f"{'' if positions.like_degrees else 'not '}degrees. It was read in its own {crs_name(stated)}."
        )
    else:
        positions.notes.append(
            f"{name} states {crs_name(stated)}, but was read in {crs_name(given)} as asked."
        )
        return given
    return stated


def _unstated_system(name: str, positions: Positions, given: str | None) -> str:
    if not positions.like_degrees:
        if given and is_plane(given):
            return given
        x, y = positions.found[np.abs(positions.found).max(axis=1).argsort()[len(positions.found) // 2]]
        raise Question(
            f"{name}: coordinates such as x {x:.10g}, y {y:.10g} are not degrees, and the file does not "
            "say what they are. Give their coordinate system (CRS), such as EPSG:32628 for UTM zone 28N.",
            "crs",
        )
    if given and not (positions.named_as_degrees and is_plane(given)):
        if is_plane(given):
            positions.notes.append(
                f"The coordinates look like degrees, but were read in {crs_name(given)} as asked."
            )
        return given
    if given:
        positions.notes.append(f"{crs_name(given)} was not used for {name}, whose columns hold degrees.")
    elif not positions.named_as_degrees:
        positions.notes.append(
            "The file names no coordinate system, so x and y were read as longitude and latitude."
        )
    return WGS84


def _usable(stated: str | None) -> str | None:
    """A file's own system, unless it is one of the placeholders for none."""
    if stated in (None, WGS84):
        return stated
    try:
        crs = parse_crs(str(stated)).to_2d()
    except Question:
        return None
    if crs.name.lower().startswith("undefined"):
        return None
    return WGS84 if crs.equals(WGS84, ignore_axis_order=True) else crs.to_string()


def _check_order(name: str, xy: np.ndarray, swapped: bool) -> None:
    x, y = np.abs(xy[np.isfinite(xy).all(axis=1) & xy.any(axis=1)]).T
    if 2 * ((y > 90) & (y <= 180) & (x <= 90)).sum() > len(x):
        cure = "Read it without swapping x and y." if swapped else "Swap x and y to read it."
        message = (
            f"{name}: latitude and longitude seem swapped, as latitudes reach {np.median(y):.4g}°. {cure}"
        )
        raise Question(message, "swap_xy")


def _check_area(positions: Positions, lon_lat: np.ndarray, crs: str) -> None:
    area = parse_crs(crs).area_of_use
    if area is None or area.west > area.east or np.isnan(lon_lat).all():
        return
    lon, lat = np.nanmedian(lon_lat, axis=0)
    if not (area.west - 6 <= lon <= area.east + 6 and area.south - 3 <= lat <= area.north + 3):
        positions.notes.append(
            f"The points lie near {lon:.1f}° E, {lat:.1f}° N, outside the area of {crs_name(crs)}. "
            "Check the coordinate system, and that x and y are not swapped."
        )
