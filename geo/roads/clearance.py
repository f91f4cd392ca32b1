"""Whether a vehicle is within a road's limits of height, width, length and weight."""

import re
from math import inf

from geo.roads.facts import Tags
from geo.roads.profiles import Profile

_LIMITS = {
    "height": ("maxheight", "maxheight:physical"),
    "width": ("maxwidth", "maxwidth:physical"),
    "length": ("maxlength",),
    "mass": ("maxweight", "maxweightrating"),
    "axle_load": ("maxaxleload",),
}
_FOR_TRUCKS = ("maxweight:hgv", "maxweightrating:hgv")
_EXEMPTIONS = ("maxweight:conditional", "maxweightrating:conditional", "maxweightrating:hgv:conditional")
_ONE_WAY = {f"{keys[0]}:{direction}" for keys in _LIMITS.values() for direction in ("forward", "backward")}
CLEARANCE_KEYS = frozenset(
    {*(key for keys in _LIMITS.values() for key in keys), *_FOR_TRUCKS, *_EXEMPTIONS, *_ONE_WAY}
)

_UNITS = {"": 1, "m": 1, "cm": 0.01, "ft": 0.3048, "t": 1, "kg": 0.001, "st": 0.90718, "lt": 1.01605}
_UNITS |= dict.fromkeys(("lb", "lbs"), 0.00045359)
_FEET = re.compile(r"(\d+)\s*(?:'|ft)\s*(?:(\d+(?:\.\d+)?)\s*(?:\"|''|in)?)?")
_NUMBER = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z]*)")
_DELIVERIES = re.compile(r"\b(?:none|no)\s*@[^;]*\b(?:destination|delivery)\b")


def fits(tags: Tags, profile: Profile, direction: str = "") -> bool:
    return fits_to_deliver(tags, profile, direction) and not _too_heavy(tags, profile, direction)


def fits_to_deliver(tags: Tags, profile: Profile, direction: str = "") -> bool:
    """A limit of weight may be signed "except for access"."""
    if CLEARANCE_KEYS.isdisjoint(tags):
        return True
    exempt = any(_DELIVERIES.search(tags.get(key, "")) for key in _EXEMPTIONS)
    others = (name for name in _LIMITS if name != "mass")
    within = all(
        getattr(profile.dimensions, name) <= _limit(tags, _LIMITS[name], direction) for name in others
    )
    return within and (exempt or not _too_heavy(tags, profile, direction))


def _too_heavy(tags: Tags, profile: Profile, direction: str) -> bool:
    keys = _LIMITS["mass"] + (_FOR_TRUCKS if profile.mode == "truck" else ())
    return profile.dimensions.mass > _limit(tags, keys, direction)


def _limit(tags: Tags, keys: tuple[str, ...], direction: str) -> float:
    texts = (tags[key] for key in (*keys, f"{keys[0]}:{direction}") if key in tags)
    return min((_parse(part) for text in texts for part in text.lower().split(";")), default=inf)


def _parse(text: str) -> float:
    """Metres or tonnes. Words such as `default` and `none` set no limit."""
    if feet := _FEET.fullmatch(text.strip()):
        return (int(feet[1]) + float(feet[2] or 0) / 12) * _UNITS["ft"] or inf
    number = _NUMBER.fullmatch(text.strip())
    return (number and float(number[1].replace(",", ".")) * _UNITS.get(number[2], 0)) or inf
