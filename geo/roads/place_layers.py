"""Customers or sites taken from an extract, by the kind of place."""

from collections import Counter
from difflib import get_close_matches

import pandas as pd

from geo.errors import InputError
from geo.layers import Kind, Layer, layer_from_points
from geo.roads.earth import to_degrees
from geo.roads.kinds import PLACE_KEYS, PLACE_KINDS
from geo.roads.roads import Roads


def places(roads: Roads, what: str, kind: Kind = "customers") -> Layer:
    """`what` is one of PLACE_KINDS or a tag such as `shop=bakery`, or several with commas between them."""
    wanted, found = {tag for part in what.split(",") for tag in _tags_for(part)}, roads.places
    fitting = {tags for tags in set(found.tags) if _fits(tags, wanted)}
    rows = [row for row, tags in enumerate(found.tags) if tags in fitting]
    if not rows:
        offered = ", ".join(f"{name} ({count:,})" for name, count in place_counts(roads).items() if count)
        cure = f"It has {offered}." if offered else "Use a whole OpenStreetMap extract, not just its roads."
        raise InputError(f"{roads.name} has no places of the kind {what!r}. {cure}")
    figures = "Each has a demand of 1." if kind == "customers" else "They have no costs or capacities."
    extras = {"address": [found.addresses[row] for row in rows], "tags": [found.tags[row] for row in rows]}
    return layer_from_points(
        kind,
        *to_degrees(found.xy[rows]).T,
        ids=[found.ids[row] for row in rows],
        names=[found.names[row] or found.addresses[row] for row in rows],
        extras=pd.DataFrame(extras),
        notes=[f"The {kind} are {what} from {roads.name} ({roads.credit}): {len(rows):,}. {figures}"],
    )


def place_counts(roads: Roads) -> dict[str, int]:
    """How many places there are of each of PLACE_KINDS."""
    counts = Counter(roads.places.tags)
    return {
        name: sum(count for tags, count in counts.items() if _fits(tags, set(wanted)))
        for name, wanted in PLACE_KINDS.items()
    }


def _tags_for(text: str) -> tuple[str, ...]:
    key, equals, value = (part.strip() for part in text.lower().partition("="))
    name = key.replace("_", "-").replace(" ", "-")
    if not equals and (known := PLACE_KINDS.get(name) or PLACE_KINDS.get(f"{name}s")):
        return known
    if key in (*PLACE_KEYS, "highway", "railway"):
        return (key if value in ("", "*") else f"{key}={value}",)
    close = "".join(f" Did you mean {match}?" for match in get_close_matches(name, PLACE_KINDS, n=1))
    raise InputError(
        f"{text.strip()!r} is not a kind of place.{close} The kinds are {', '.join(PLACE_KINDS)}. "
        f"Or give a tag such as shop=bakery, under one of the keys {', '.join(PLACE_KEYS)}."
    )


def _fits(tags: str, wanted: set[str]) -> bool:
    pairs = (tag.partition("=") for tag in tags.split("|"))
    return any(
        key in wanted or any(f"{key}={value.strip()}" in wanted for value in values.split(";"))
        for key, _, values in pairs
    )
