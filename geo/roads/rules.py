"""What OpenStreetMap's tags allow a delivery vehicle, and a walker."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from geo.roads.facts import Tags
from geo.roads.kinds import WALKING_SPEED, Mode
from geo.roads.speeds import CLASS_SPEEDS, way_speed

DIRECTIONS = ("forward", "backward")
PATHS = {"footway", "path", "pedestrian", "steps", "cycleway", "bridleway"}
PATHS |= {"corridor", "platform", "elevator"}
UNKNOWN_CLASS = "road"
MOTORWAYS = {"motorway", "motorway_link"}
_BUSWAYS = {"busway", "bus_guideway"}

# Of each mode's keys, the first that a way has decides.
_ACCESS_KEYS = {"drive": ("motorcar", "motor_vehicle", "vehicle", "access"), "walk": ("foot", "access")}
_ONE_WAY_KEYS = {"drive": ("oneway:motorcar", "oneway:motor_vehicle", "oneway"), "walk": ("oneway:foot",)}
_TURN_KEYS = ("restriction:motorcar", "restriction:motor_vehicle", "restriction:vehicle", "restriction")
_ALL_ACCESS_KEYS = {*_ACCESS_KEYS["drive"], *_ACCESS_KEYS["walk"]}
WAY_KEYS = frozenset(
    {"highway", "junction", "service", "area", "tunnel", "bridge", "motorroad", "tracktype", "maxspeed"}
    | {*_ALL_ACCESS_KEYS, *_ONE_WAY_KEYS["drive"], *_ONE_WAY_KEYS["walk"]}
    | {f"{key}:{direction}" for key in (*_ALL_ACCESS_KEYS, "maxspeed") for direction in DIRECTIONS}
)
BARRIER_KEYS = frozenset({"barrier", "locked", *_ALL_ACCESS_KEYS})
RESTRICTION_KEYS = frozenset({"type", "except", *_TURN_KEYS})

_CLOSED = {"no", "private", "permit"}
_CLOSED |= {"agricultural", "forestry", "emergency", "military", "psv", "bus", "taxi"}  # for others alone
_LOCAL = {"destination", "delivery", "customers", "residents"}
_WALLS = {"wall", "fence", "hedge", "retaining_wall"}
_POSTS = {"bollard", "block", "chain", "planter", "log", "debris", "jersey_barrier"}
_POSTS |= {"bus_trap", "sump_buster", "cycle_barrier", "motorcycle_barrier"}
_FOOT_GATES = {"stile", "kissing_gate", "turnstile", "full-height_turnstile", "wicket_gate"}


class Access(IntEnum):
    CLOSED = 0
    LOCAL = 1  # to start or end a trip, but not to pass through
    OPEN = 2


class Rule(NamedTuple):
    """How one mode may use a way."""

    forward: float  # km/h, or 0 where it may not go
    backward: float
    local: bool
    stopping: bool  # whether a door may be served from it


def is_street(tags: Tags) -> bool:
    highway = tags.get("highway")
    return highway in CLASS_SPEEDS or highway in PATHS or highway in _BUSWAYS


def class_among(names: Iterable[str]) -> str:
    """The class of a road merged from ways of these, or nothing. A stretch of path closes it to vehicles."""
    classes = [name for name in names if is_street({"highway": name})]
    return next((name for name in classes if name in PATHS), classes[0] if classes else "")


def way_rule(tags: Tags, mode: Mode) -> Rule:
    access = [_way_access(tags, mode, direction) for direction in DIRECTIONS]
    allowed = [level and one_way for level, one_way in zip(access, _directions(tags, mode), strict=True)]
    speeds = [way_speed(tags, direction) if mode == "drive" else WALKING_SPEED for direction in DIRECTIONS]
    forward, backward = (speed if goes else 0 for speed, goes in zip(speeds, allowed, strict=True))
    underground = tags.get("tunnel", "no") not in ("no", "building_passage")
    return Rule(forward, backward, max(access) == Access.LOCAL, not (underground or _is_motorway(tags)))


def is_open_square(tags: Tags) -> bool:
    """A pedestrian square whose tags do not ban vehicles outright."""
    square = (tags.get("highway"), tags.get("area")) == ("pedestrian", "yes")
    return square and _stated(tags, _ACCESS_KEYS["drive"]) != Access.CLOSED


def blocks(barrier: Tags, mode: Mode) -> bool:
    kind = barrier["barrier"]
    if mode == "walk" and kind in _POSTS:  # their `access=no` is meant for vehicles
        return _stated(barrier, ("foot",)) == Access.CLOSED
    if (stated := _stated(barrier, _ACCESS_KEYS[mode])) is not None:
        return stated == Access.CLOSED
    solid = _WALLS if mode == "walk" else _WALLS | _POSTS | _FOOT_GATES
    return kind in solid or barrier.get("locked") == "yes"


def turn_rule(tags: Tags) -> str:
    """Such as `no_left_turn` or `only_straight_on`, or nothing if a delivery vehicle is exempt."""
    exempt = {part.strip() for part in tags.get("except", "").split(";")}
    if exempt & {*_ACCESS_KEYS["drive"], "delivery"} or tags.get("type") not in _TURN_KEYS:
        return ""
    return next((tags[key] for key in _TURN_KEYS if key in tags), "")


def _way_access(tags: Tags, mode: Mode, direction: str) -> Access:
    highway = tags.get("highway")
    keys = tuple(name for key in _ACCESS_KEYS[mode] for name in (f"{key}:{direction}", key))
    if mode == "walk":
        usual = Access.CLOSED if _is_motorway(tags) or highway in _BUSWAYS else Access.OPEN
    elif tags.get("area") == "yes" or highway in ("steps", "elevator"):
        return Access.CLOSED
    elif highway not in CLASS_SPEEDS or tags.get("service") == "emergency_access":
        usual = Access.CLOSED
    elif highway == "track":
        usual = Access.CLOSED if tags.get("tracktype") in ("grade4", "grade5") else Access.LOCAL
    else:
        usual = Access.OPEN
    if usual == Access.CLOSED:  # `access=yes` on a footway does not let cars in
        keys = tuple(key for key in keys if not key.startswith("access"))
    stated = _stated(tags, keys)
    return usual if stated is None else stated


def _stated(tags: Tags, keys: tuple[str, ...]) -> Access | None:
    text = next((tags[key] for key in keys if tags.get(key, "unknown") != "unknown"), None)
    if text is None:
        return None
    values = {value.strip() for value in text.split(";")}
    return Access.OPEN if values - _CLOSED - _LOCAL else Access.LOCAL if values & _LOCAL else Access.CLOSED


def _directions(tags: Tags, mode: Mode) -> tuple[bool, bool]:
    implied = tags.get("highway") in MOTORWAYS or tags.get("junction") in ("roundabout", "circular")
    usual = "yes" if implied and mode == "drive" else "no"
    value = next((tags[key] for key in _ONE_WAY_KEYS[mode] if key in tags), usual)
    # A reversible road runs one way at a time, and no plan can count on which.
    return value not in ("-1", "reverse", "reversible"), value not in ("yes", "true", "1", "reversible")


def _is_motorway(tags: Tags) -> bool:
    return tags.get("highway") in MOTORWAYS or tags.get("motorroad") == "yes"
