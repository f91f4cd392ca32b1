"""What the tags of a turn restriction ask of each mode of travel."""

from geo.roads.facts import Tags
from geo.roads.kinds import Mode
from geo.roads.rules import DRIVERS

_KEYS = {mode: (*(f"restriction:{user}" for user in users), "restriction") for mode, users in DRIVERS.items()}
RESTRICTION_KEYS = frozenset({"type", "except", *(key for keys in _KEYS.values() for key in keys)})


def turn_rule(tags: Tags, mode: Mode) -> str:
    """Such as `no_left_turn` or `only_straight_on`, or nothing if it does not bind this mode."""
    exempt = {part.strip() for part in tags.get("except", "").split(";")}
    if exempt.intersection(DRIVERS[mode]) or tags.get("type") not in _KEYS[mode]:
        return ""
    rule = next((tags[key] for key in _KEYS[mode] if key in tags), "")
    return "" if rule.endswith("_on_red") else rule  # that only means waiting for green
