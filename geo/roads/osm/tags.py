"""Which OpenStreetMap tags are kept, and what they make of an element."""

from geo.roads.barriers import BARRIER_KEYS
from geo.roads.delays import CONTROL_KEYS
from geo.roads.facts import Tags
from geo.roads.kinds import PLACE_KEYS
from geo.roads.restrictions import RESTRICTION_KEYS
from geo.roads.rules import WAY_KEYS, is_ferry, is_street

LABEL_RANKS = {"city": 0, "town": 1, "borough": 2, "suburb": 2, "village": 2}
LABEL_RANKS |= {"quarter": 3, "neighbourhood": 3, "hamlet": 3}
_STOPS = {"highway": ("bus_stop",), "railway": ("station", "halt", "tram_stop")}

AREAS = {
    "water": {"natural": "water", "waterway": "riverbank dock", "landuse": "reservoir basin"},
    "parks": {
        "leisure": "park garden golf_course pitch recreation_ground",
        "landuse": "grass forest meadow cemetery recreation_ground village_green allotments",
        "natural": "wood grassland",
    },
}
LINES = {
    "coast": {"natural": "coastline"},
    "rivers": {"waterway": "river canal"},
    "railways": {"railway": "rail light_rail narrow_gauge"},
}
_SCENERY = {
    (key, value): kind
    for kind, keys in (AREAS | LINES).items()
    for key, values in keys.items()
    for value in values.split()
}
USEFUL_KEYS = frozenset(
    {*WAY_KEYS, *BARRIER_KEYS, *CONTROL_KEYS, *RESTRICTION_KEYS, *PLACE_KEYS, *(key for key, _ in _SCENERY)}
    | {"name", "place", "building", "addr:housenumber", "addr:street"}
)


def only(tags: Tags, keys: frozenset[str]) -> Tags:
    return {key: value for key, value in tags.items() if key in keys}


def street_tags(tags: Tags) -> Tags | None:
    return only(tags, WAY_KEYS) if is_street(tags) or is_ferry(tags) else None


def scenery_kind(tags: Tags) -> str | None:
    """What to draw a way or relation as: a key of AREAS or LINES, or "buildings"."""
    if tags.get("building", "no") != "no":
        return "buildings"
    if tags.get("tunnel", "no") != "no":
        return None
    return min((_SCENERY[tag] for tag in tags.items() if tag in _SCENERY), default=None)


def place_tags(tags: Tags) -> str:
    """What makes the element a place, as `Places.tags` has it, or nothing."""
    found = [f"{key}={tags[key]}" for key in PLACE_KEYS if tags.get(key, "no") not in ("no", "vacant")]
    found += [f"{key}={tags[key]}" for key, values in _STOPS.items() if tags.get(key) in values]
    if "addr:housenumber" in tags:
        found.append("addr:housenumber")
    return "|".join(found)
