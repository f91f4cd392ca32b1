"""Where OpenStreetMap's tags let each mode of travel go. Where OSRM and Valhalla agree, so do we."""

from collections.abc import Iterable
from enum import IntEnum

from geo.roads.clearance import CLEARANCE_KEYS, fits, fits_to_deliver
from geo.roads.facts import Tags
from geo.roads.kinds import Mode
from geo.roads.profiles import Profile

DIRECTIONS = ("forward", "backward")
ROADS = {
    f"{name}{link}"
    for name in ("motorway", "trunk", "primary", "secondary", "tertiary")
    for link in ("", "_link")
}
ROADS |= {"unclassified", "residential", "road", "service", "track", "living_street"}
PATHS = {"footway", "path", "pedestrian", "steps", "cycleway", "bridleway"}
PATHS |= {"corridor", "platform", "elevator"}
UNKNOWN_CLASS = "road"
MOTORWAYS = {"motorway", "motorway_link"}
_BUSWAYS = {"busway", "bus_guideway"}

# What each mode counts as, from the narrowest. The first of these keys that a way has decides.
USERS: dict[Mode, tuple[str, ...]] = {
    "drive": ("motorcar", "motor_vehicle", "vehicle"),
    "truck": ("hgv", "motor_vehicle", "vehicle"),
    "bike": ("bicycle", "vehicle"),
    "walk": ("foot",),
}
DRIVERS = USERS | {"bike": ("bicycle",)}  # for one-way streets and turns, where `vehicle` means motors
ACCESS_KEYS = frozenset({"access", *(user for users in USERS.values() for user in users)})
_CYCLE_LANES = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
WAY_KEYS = frozenset(
    {"highway", "junction", "service", "area", "tunnel", "bridge", "motorroad", "impassable"}
    | {"maxspeed", "surface", "smoothness", "tracktype", "route", "duration"}
    | {"oneway", *(f"oneway:{user}" for user in ACCESS_KEYS - {"access"})}
    | {*_CYCLE_LANES, "cycleway:left:oneway", "cycleway:right:oneway", *ACCESS_KEYS, *CLEARANCE_KEYS}
    | {f"{key}:{direction}" for key in (*ACCESS_KEYS, "maxspeed") for direction in DIRECTIONS}
)


class Access(IntEnum):
    CLOSED = 0
    PRIVATE = 1  # only to reach a door that is far from every other road
    LOCAL = 2  # to start or end a trip, but not to pass through
    OPEN = 3


_FOR_ALL = dict.fromkeys(("no", "agricultural", "forestry", "emergency", "military", "psv"), Access.CLOSED)
_FOR_ALL |= {"private": Access.PRIVATE, "delivery": Access.LOCAL}
_FOR_MOTORS = _FOR_ALL | dict.fromkeys(("destination", "customers", "residents"), Access.LOCAL)
_FOR_MOTORS |= {"permit": Access.PRIVATE, "bus": Access.CLOSED, "taxi": Access.CLOSED}
_VALUES: dict[Mode, dict[str, Access]] = {
    "drive": _FOR_MOTORS,
    "truck": _FOR_MOTORS,
    "bike": _FOR_ALL | {"use_sidepath": Access.CLOSED},
    "walk": _FOR_ALL,
}


def is_street(tags: Tags) -> bool:
    highway = tags.get("highway")
    return highway in ROADS or highway in PATHS or highway in _BUSWAYS


def is_ferry(tags: Tags) -> bool:
    return tags.get("route") == "ferry" and not is_street(tags)


def class_among(names: Iterable[str]) -> str:
    """The class of a road merged from ways of these, or nothing. A stretch of path closes it to vehicles."""
    classes = [name for name in names if is_street({"highway": name})]
    return next((name for name in classes if name in PATHS), classes[0] if classes else "")


def way_access(tags: Tags, profile: Profile, direction: str) -> Access:
    if _is_barred(tags, profile) or not _runs(tags, profile.mode, direction):
        return Access.CLOSED
    usual = _usual_access(tags, profile.mode)
    # `access=yes` on a footway does not let cars in.
    stated = stated_access(tags, profile.mode, direction, general=usual != Access.CLOSED)
    access = usual if stated is None else stated
    if fits(tags, profile, direction):
        return access
    return min(access, Access.LOCAL if fits_to_deliver(tags, profile, direction) else Access.CLOSED)


def stated_access(tags: Tags, mode: Mode, direction: str = "", general: bool = True) -> Access | None:
    """What the tags say of this mode, if anything. Without `general`, the key `access` is passed over."""
    users = (*USERS[mode], "access") if general else USERS[mode]
    if mode == "truck" and tags.get("motorcar") in _FOR_MOTORS:  # what keeps cars out keeps trucks out
        users = ("hgv", "motorcar")
    keys = (key for user in users for key in (f"{user}:{direction}", user))
    text = next((tags[key] for key in keys if tags.get(key, "unknown") != "unknown"), None)
    if text is None:
        return None
    return max(_VALUES[mode].get(value.strip(), Access.OPEN) for value in text.split(";"))


def may_stop(tags: Tags) -> bool:
    """Whether a door may be served from the way."""
    underground = tags.get("tunnel", "no") not in ("no", "building_passage")
    return not (underground or is_motorway(tags) or is_ferry(tags))


def is_open_square(tags: Tags, mode: Mode) -> bool:
    """A pedestrian square whose tags do not ban vehicles outright."""
    square = (tags.get("highway"), tags.get("area")) == ("pedestrian", "yes")
    return square and stated_access(tags, mode) not in (Access.CLOSED, Access.PRIVATE)


def _is_barred(tags: Tags, profile: Profile) -> bool:
    """Whatever the access tags say."""
    if tags.get("impassable") == "yes" or (is_ferry(tags) and not profile.ferries):
        return True
    if profile.mode == "walk":
        return False
    if tags.get("highway") in ("steps", "elevator") or tags.get("smoothness") == "impassable":
        return True
    # A reversible road runs one way at a time, and no plan can count on which.
    return profile.motorised and (tags.get("area") == "yes" or tags.get("oneway") == "reversible")


def _usual_access(tags: Tags, mode: Mode) -> Access:
    highway = tags.get("highway")
    if is_ferry(tags):
        return Access.OPEN
    if mode in ("walk", "bike"):
        if is_motorway(tags) or highway in _BUSWAYS or highway == "bridleway":
            return Access.CLOSED
        if mode == "walk":
            return Access.CLOSED if highway == "cycleway" else Access.OPEN
        if highway in ROADS or highway in ("cycleway", "path"):
            return Access.OPEN
        # A bike may be pushed to a door on a pedestrian street.
        walkable = highway == "pedestrian" and stated_access(tags, "walk") in (None, Access.OPEN)
        return Access.LOCAL if walkable else Access.CLOSED
    if highway not in ROADS or tags.get("service") == "emergency_access":
        return Access.CLOSED
    if highway == "track":
        return Access.CLOSED if tags.get("tracktype") in ("grade4", "grade5") else Access.LOCAL
    return Access.OPEN


def _runs(tags: Tags, mode: Mode, direction: str) -> bool:
    """Whether this direction is not the wrong way along a one-way street."""
    value = next((tags[key] for user in DRIVERS[mode] if (key := f"oneway:{user}") in tags), None)
    if value is None:
        if mode == "walk" or (mode == "bike" and _has_contraflow(tags)):
            return True
        implied = tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular")
        value = tags.get("oneway", "yes" if implied else "no")
    return value not in (("-1",) if direction == "forward" else ("yes", "true", "1"))


def _has_contraflow(tags: Tags) -> bool:
    opposite = any(tags.get(key, "").startswith("opposite") for key in _CYCLE_LANES)
    own_way = any(tags.get(f"cycleway:{side}:oneway") in ("-1", "no") for side in ("left", "right"))
    both_sides = tags.get("cycleway:both") in ("lane", "track")
    return opposite or own_way or both_sides or tags.get("bicycle:backward") in ("yes", "designated")


def is_motorway(tags: Tags) -> bool:
    return tags.get("highway") in MOTORWAYS or tags.get("motorroad") == "yes"
