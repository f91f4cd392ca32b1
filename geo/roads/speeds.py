"""How fast one goes on a way, in km/h."""

import re
from math import inf, nan
from typing import NamedTuple

from geo.roads.facts import Tags
from geo.roads.kinds import CYCLING_SPEED, WALKING_SPEED
from geo.roads.profiles import Profile
from geo.roads.rules import is_ferry, stated_access


class RoadClass(NamedTuple):
    usual: float  # the limit where none is signed
    cruising: float  # the typical speed between junctions where none is signed
    share: float  # and where one is, the typical share of it


# The typical figures are fitted, with the delays, to the mean of OSRM's and Valhalla's times in nine towns.
CLASSES = {
    "motorway": RoadClass(100, 90, 0.92),
    "motorway_link": RoadClass(60, 55, 0.92),
    "trunk": RoadClass(70, 84, 0.92),
    "trunk_link": RoadClass(50, 53, 0.92),
    "primary": RoadClass(50, 63, 0.92),
    "primary_link": RoadClass(40, 40, 0.92),
    "secondary": RoadClass(50, 57, 0.92),
    "secondary_link": RoadClass(40, 28, 0.92),
    "tertiary": RoadClass(40, 42, 0.92),
    "tertiary_link": RoadClass(30, 28, 0.92),
    "unclassified": RoadClass(30, 31, 0.87),
    "residential": RoadClass(30, 26.5, 0.87),
    "road": RoadClass(30, 26, 0.9),
    "service": RoadClass(15, 17, 0.87),
    "track": RoadClass(15, 12, 0.5),
    "living_street": RoadClass(10, 12, 0.87),
}
CRAWL = 10  # on paths and pedestrian streets that let vehicles in
_PATH = RoadClass(CRAWL, CRAWL, 0.5)
_FASTEST_TRUCK = 85
_ROUGH = {"sett", "cobblestone", "unhewn_cobblestone", "unpaved", "gravel", "pebblestone", "ground", "dirt"}
_ROUGH |= {"earth", "grass", "sand", "mud", "bad", "very_bad", "horrible", "very_horrible"}
_FASTEST_ON_ROUGH = {"drive": 35, "truck": 30, "bike": 11}
_FERRY_SPEED = 12  # where the crossing's duration is not tagged
MPH = 1.609344
FASTEST = 300
_UNITS = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "kmph": 1, "mph": MPH, "knots": 1.852}
_NUMBER = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z/]*)")
_CLOCK = re.compile(r"(\d+):(\d\d)(?::(\d\d))?")
_ISO = re.compile(r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?")
_ZONE = re.compile(r"([a-z]{2}):zone:?(\d+)")
_NAMED = {"nsl_single": 60 * MPH, "nsl_dual": 70 * MPH, "nsl_restricted": 30 * MPH}
_NAMED |= {"walk": 6, "living_street": 10, "bicycle_road": 30, "urban": 50, "rural": 90, "motorway": 120}
_NATIONAL = {"gb:motorway": 70 * MPH, "uk:motorway": 70 * MPH, "ru:urban": 60, "by:urban": 60}
_NATIONAL |= {"de:rural": 100, "at:rural": 100, "fr:rural": 80, "ch:rural": 80, "dk:rural": 80}


def way_speed(tags: Tags, profile: Profile, direction: str) -> float:
    """Between junctions, going "forward" or "backward"."""
    if is_ferry(tags):
        return _FERRY_SPEED
    if profile.mode == "walk":
        return profile.walking_speed
    signs = (parse_speed(tags[key]) for key in (f"maxspeed:{direction}", "maxspeed") if key in tags)
    limit, road = next(filter(None, signs), None), CLASSES.get(tags.get("highway", ""), _PATH)
    if profile.mode == "bike":
        speed = min(_cycling_speed(tags, profile), limit or inf)
    elif not profile.typical:
        speed = min(limit or road.usual, top_speed(profile))
    else:
        speed = min(limit * road.share if limit else road.cruising, top_speed(profile))
    rough = profile.typical and (tags.get("surface") in _ROUGH or tags.get("smoothness") in _ROUGH)
    return min(speed, _FASTEST_ON_ROUGH[profile.mode]) if rough else speed


def top_speed(profile: Profile) -> float:
    """A motor vehicle's, however fast the road is."""
    return _FASTEST_TRUCK if profile.mode == "truck" else inf


def crossing_seconds(tags: Tags) -> float:
    """A ferry's `duration`: minutes, `hh:mm`, `hh:mm:ss` or ISO 8601. NaN where there is none."""
    text = tags.get("duration", "").strip().upper() if is_ferry(tags) else ""
    if parts := _CLOCK.fullmatch(text) or _ISO.fullmatch(text) or _ISO.fullmatch(f"PT{text}M"):
        hours, minutes, seconds = map(int, parts.groups("0"))
        return 3600 * hours + 60 * minutes + seconds or nan
    return nan


def parse_speed(text: str) -> float | None:
    """A `maxspeed` value, or the mean of several. None where it names no speed, as `none` and `0` do."""
    speeds = [
        speed for part in re.split(r"[;|]", text.lower()) if 1 <= (speed := _one(part.strip())) <= FASTEST
    ]
    return sum(speeds) / len(speeds) if speeds else None


def _one(text: str) -> float:
    if number := _NUMBER.fullmatch(text):
        return float(number[1].replace(",", ".")) * _UNITS.get(number[2], 0)
    if zone := _ZONE.fullmatch(text):
        return float(zone[2]) * (MPH if zone[1] in ("gb", "uk", "us") else 1)
    return _NATIONAL.get(text) or _NAMED.get(text.rpartition(":")[2], 0)


def _cycling_speed(tags: Tags, profile: Profile) -> float:
    allowed = stated_access(tags, "bike", general=False) is not None
    if tags.get("bicycle") == "dismount" or (tags.get("highway") == "pedestrian" and not allowed):
        return WALKING_SPEED
    among_walkers = profile.typical and tags.get("highway") in ("footway", "pedestrian", "path", "track")
    return CYCLING_SPEED * (0.75 if among_walkers else 1)
