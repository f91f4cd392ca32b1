"""A line layer's speed limits, which become tags, and its real speeds or times, which stay as they are."""

import re
from math import nan

import numpy as np

from geo.layers.headers import key, listed
from geo.layers.options import Question
from geo.roads.arrays import Array
from geo.roads.facts import Tags
from geo.roads.line_columns import Columns
from geo.roads.speeds import FASTEST, parse_speed

_BARE = re.compile(r"[\d.,]+")
_SIDES = ("", "reverse_")
_TIME_UNITS = {"seconds": 1, "minutes": 60, "hours": 3600}
_PLAUSIBLE = 4, 150  # km/h; narrower than the step from one unit of time to the next


def add_limits(columns: Columns, rows: list[Tags]) -> None:
    both = "reverse_speed_limit" in columns.roles
    tags = "maxspeed:forward" if both else "maxspeed", "maxspeed:backward"
    for role, tag in zip((f"{side}speed_limit" for side in _SIDES), tags, strict=True):
        if role in columns.roles:
            limits = _speeds(columns, role)
            for own, limit in zip(rows, limits.tolist(), strict=True):
                if limit > 0:
                    own[tag] = f"{limit:.6g}"
            if (limits > 0).any():
                columns.notes.append(f"{columns.name}: speed limits come from {_source(columns, role)}.")


def real_speeds(columns: Columns, rows: list[Tags], metres: Array) -> Array:
    """Each row's km/h along and against its line, or NaN where its limit or class decides."""
    speeds = np.full((columns.count, 2), nan)
    for kind in ("speed", "time") if columns.chosen & {"speed", "reverse_speed"} else ("time", "speed"):
        roles = [role for side in _SIDES if (role := f"{side}{kind}") in columns.roles]
        if not roles:
            continue
        if np.isfinite(speeds).any(axis=1)[metres > 0].all():  # the other kind has said it all
            columns.drop(*roles)
            continue
        found = [
            _speeds(columns, role) if kind == "speed" else _from_times(columns, role, metres)
            for role in roles
        ]
        own = np.column_stack([found[0] if roles[0] == kind else np.full(columns.count, nan), found[-1]])
        if np.isnan(own).all():
            columns.drop(*roles)
        elif not columns.chosen & {*roles} and _restates_limits(own, rows):
            headers = listed([columns.roles[role] for role in roles])
            columns.notes.append(
                f"{columns.name}: the {kind}s in {headers} merely follow from the speed limits."
            )
        else:
            speeds = np.where(np.isnan(speeds), own, speeds)
            sources = " and ".join(_source(columns, role) for role in roles)
            columns.notes.append(f"{columns.name}: real {kind}s of travel come from {sources}.")
    if (unknown := np.isnan(speeds).all(axis=1) & (metres > 0)).any() and np.isfinite(speeds).any():
        columns.notes.append(
            f"{columns.name}: lines with no usable speed or time go by their limit or class: "
            f"{unknown.sum():,}, the first in row {unknown.argmax() + 1}."
        )
    return speeds


def _source(columns: Columns, role: str) -> str:
    header = columns.roles[role]
    in_kmh = "speed" in role and any(map(_BARE.fullmatch, columns.of(role)))
    unit = columns.vocabulary.unit_name(role, header) or "km/h" * in_kmh
    return f"{header!r}{unit and f' ({unit})'}"


def _speeds(columns: Columns, role: str) -> Array:
    header, cells = columns.roles[role], columns.of(role)
    unit = columns.vocabulary.unit(role, header)
    bare = set(filter(_BARE.fullmatch, cells))
    speeds = {cell: parse_speed(";".join(re.findall(r"[^'\"\[\]]*\w", cell))) or nan for cell in set(cells)}
    if (
        not unit
        and key(header) != "maxspeed"
        and _looks_like_mph({speeds[cell] for cell in bare if speeds[cell] > 0})
    ):
        columns.notes.append(
            f"{columns.name}: the figures in {header!r} look like miles an hour, but were read as km/h. "
            f"If they are miles, give the column that unit ({role}={header}:mph)."
        )
    return np.array([speeds[cell] * (unit if unit and cell in bare else 1) for cell in cells])


def _looks_like_mph(speeds: set[float]) -> bool:
    """American limits end in 5 as often as not, and metric ones above 25 hardly ever do."""
    return bool(speeds & {35, 45, 55, 65}) and all(speed % 5 == 0 and speed <= 85 for speed in speeds)


def _from_times(columns: Columns, role: str, metres: Array) -> Array:
    header, times = columns.roles[role], columns.figures(role)
    with np.errstate(all="ignore"):
        speeds = np.where((times > 0) & (metres > 0), 3.6 * metres / times, nan)
    if np.isnan(speeds).all():
        return speeds
    if unit := columns.vocabulary.unit(role, header):
        speeds /= unit.value
    else:
        usual = np.nanmedian(speeds)
        fitting = [
            name for name, size in _TIME_UNITS.items() if _PLAUSIBLE[0] <= usual / size <= _PLAUSIBLE[1]
        ]
        if not fitting and role in columns.chosen:
            message = (
                f"{columns.name}: the times in {header!r} need a unit. Give it, as in {role}={header}:min."
            )
            raise Question(message, "columns")
        if not fitting:
            return np.full(columns.count, nan)
        speeds /= _TIME_UNITS[fitting[0]]
        columns.notes.append(
            f"{columns.name}: {header!r} is read as {fitting[0]}, which alone give likely speeds."
        )
    return np.where(speeds <= FASTEST, speeds, nan)


def _restates_limits(speeds: Array, rows: list[Tags]) -> bool:
    """Programs such as osm2pgrouting work out their times as the length over the limit."""
    limits = np.array(
        [
            [
                parse_speed(tags.get(f"maxspeed:{side}") or tags.get("maxspeed", "")) or nan
                for side in ("forward", "backward")
            ]
            for tags in rows
        ]
    )
    return bool(np.isclose(speeds, limits, rtol=0.02)[np.isfinite(speeds)].mean() > 0.95)
