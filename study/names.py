"""What to call a customer or a site in front of a planner."""

import re
from collections import Counter

from geo.layers import Layer


def names_in(layer: Layer | None, short: bool = False) -> dict[str, str]:
    """By id: each point's name, with its id where another point goes by the same, or else its id."""
    if layer is None:
        return {}
    given = (first_part(name) if short else name for name in layer.table["name"].tolist())
    names = {id: " ".join(name.split()) or id for id, name in zip(layer.ids, given, strict=True)}
    uses = Counter(name.casefold() for name in names.values())
    return {
        id: name if name == id or uses[name.casefold()] == 1 else f"{name} ({id})"
        for id, name in names.items()
    }


def first_part(name: str) -> str:
    """A long name up to its first comma, slash or bracket."""
    return re.split(r" / |, | \(", name)[0]
