"""How fast a vehicle goes on a way, in km/h."""

import re

from geo.roads.facts import Tags

CLASS_SPEEDS = {
    "motorway": 100,
    "motorway_link": 60,
    "trunk": 70,
    "trunk_link": 50,
    "primary": 50,
    "primary_link": 40,
    "secondary": 50,
    "secondary_link": 40,
    "tertiary": 40,
    "tertiary_link": 30,
    "unclassified": 30,
    "residential": 30,
    "road": 30,
    "service": 15,
    "track": 15,
    "living_street": 10,
}
CRAWL = 10  # on paths and pedestrian streets that let vehicles in
MPH = 1.609344
FASTEST = 300
_UNITS = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "kmph": 1, "mph": MPH, "knots": 1.852}
_NUMBER = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z/]*)")
_ZONE = re.compile(r"([a-z]{2}):zone:?(\d+)")
_NAMED = {"nsl_single": 60 * MPH, "nsl_dual": 70 * MPH, "nsl_restricted": 30 * MPH}
_NAMED |= {"walk": 6, "living_street": 10, "bicycle_road": 30, "urban": 50, "rural": 90, "motorway": 120}
_NATIONAL = {"gb:motorway": 70 * MPH, "uk:motorway": 70 * MPH, "ru:urban": 60, "by:urban": 60}
_NATIONAL |= {"de:rural": 100, "at:rural": 100, "fr:rural": 80, "ch:rural": 80, "dk:rural": 80}


def way_speed(tags: Tags, direction: str) -> float:
    """The limit signed in this direction, "forward" or "backward", or else the class's usual speed."""
    signed = (parse_speed(tags[key]) for key in (f"maxspeed:{direction}", "maxspeed") if key in tags)
    return next(filter(None, signed), CLASS_SPEEDS.get(tags.get("highway", ""), CRAWL))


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
