"""Road networks: reading them, and measuring and drawing trips along them.

    a file -> Roads (the source's facts) -> Network (one mode of travel) -> Snapped points -> matrices, paths

Names load on first use, so that the window can open before numba and pandas do.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from geo.roads.kinds import PLACE_KINDS, ROAD_ENDINGS, STREET_CLASSES, WALKING_SPEED, Measure, Mode

if TYPE_CHECKING:
    from geo.roads.base_map import BaseMap
    from geo.roads.graphs import to_networkx, write_graphml
    from geo.roads.network import Network
    from geo.roads.place_layers import place_counts, places
    from geo.roads.proposals import propose_sites
    from geo.roads.reading import read_roads
    from geo.roads.roads import Roads
    from geo.roads.snapping import Snapped
    from geo.roads.warming import warm_up

_HOMES = {
    "base_map": ("BaseMap",),
    "graphs": ("to_networkx", "write_graphml"),
    "network": ("Network",),
    "place_layers": ("place_counts", "places"),
    "proposals": ("propose_sites",),
    "reading": ("read_roads",),
    "roads": ("Roads",),
    "snapping": ("Snapped",),
    "warming": ("warm_up",),
}

__all__ = [
    "PLACE_KINDS",
    "ROAD_ENDINGS",
    "STREET_CLASSES",
    "WALKING_SPEED",
    "BaseMap",
    "Measure",
    "Mode",
    "Network",
    "Roads",
    "Snapped",
    "place_counts",
    "places",
    "propose_sites",
    "read_roads",
    "to_networkx",
    "warm_up",
    "write_graphml",
]


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
