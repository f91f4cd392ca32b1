"""Who may pass a barrier that stands on a way."""

from geo.roads.clearance import CLEARANCE_KEYS, fits
from geo.roads.facts import Tags
from geo.roads.kinds import Mode
from geo.roads.profiles import Profile
from geo.roads.rules import ACCESS_KEYS, Access, stated_access

BARRIER_KEYS = frozenset({"barrier", "bollard", "locked", *ACCESS_KEYS, *CLEARANCE_KEYS})

_WALLS = {"wall", "fence"}
_STILES = {"stile", "kissing_gate", "turnstile", "full-height_turnstile"}
_POSTS = {"bollard", "block", "chain", "bar", "planter", "log", "debris", "jersey_barrier", "wicket_gate"}
_POSTS |= {"bus_trap", "sump_buster", "cycle_barrier", "motorcycle_barrier", "hedge", "retaining_wall"}
_SOLID: dict[Mode, set[str]] = {"walk": _WALLS, "bike": _WALLS | _STILES}


def barrier_access(tags: Tags, profile: Profile) -> Access:
    """Open, closed or private. A barrier that lets local traffic pass lets everyone."""
    kind, stated = tags["barrier"], stated_access(tags, profile.mode)
    if not fits(tags, profile):
        return Access.CLOSED
    if stated is not None:
        return Access.OPEN if stated == Access.LOCAL else stated
    if tags.get("locked") == "yes" and kind not in _POSTS:
        return Access.PRIVATE
    if profile.motorised and (kind in ("yes", "swing_gate") or tags.get("bollard") == "rising"):
        return Access.PRIVATE
    return Access.CLOSED if kind in _SOLID.get(profile.mode, _WALLS | _STILES | _POSTS) else Access.OPEN
