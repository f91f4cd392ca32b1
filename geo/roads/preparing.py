"""From the source's ways to the edges and links of one mode of travel."""

from typing import Any

import numpy as np

from geo.errors import InputError
from geo.progress import Progress
from geo.roads.earth import in_space
from geo.roads.edges import build_edges
from geo.roads.kinds import Mode
from geo.roads.links import plain_links, without_through_traffic, without_turns
from geo.roads.parts import cores, lands_of, usable_parts
from geo.roads.roads import Roads
from geo.roads.turns import Turns
from geo.roads.weights import CENTIMETRES


def prepare(roads: Roads, mode: Mode, turn_restrictions: bool, progress: Progress) -> dict[str, Any]:
    """The `edges`, `links` and `parts` of a Network."""
    streets, stage = roads.streets, f"Preparing the roads for {'driving' if mode == 'drive' else 'walking'}"
    progress(stage, 0)
    edges = build_edges(streets, mode)
    if edges is None:
        raise InputError(f"{roads.name} has no road where one may {mode}. Use roads that include some.")
    links = plain_links(edges)
    progress(stage, 0.4)
    if mode == "drive" and turn_restrictions and streets.restrictions:
        turns = Turns(streets, edges)
        links = without_turns(links, turns, turns.forbidden(streets.restrictions))
    progress(stage, 0.6)
    metres = edges.lengths[links.arcs // 2] / CENTIMETRES
    nodes = edges.junction_nodes[links.junctions]
    parts = usable_parts(links, metres, in_space(streets.lon_lat[nodes]), lands_of(streets)[nodes])
    within = (parts[links.tails] == parts[links.heads]) & (parts[links.tails] >= 0)
    edge_parts = np.full(len(edges), -1)
    edge_parts[links.arcs[within] // 2] = parts[links.tails[within]]
    if not within.any():  # one-way streets alone, with no way round: they are all that there is to use
        edge_parts[:] = 0
    progress(stage, 0.8)
    public = ~edges.local[links.arcs // 2]
    if (within & ~public).any():
        core = cores(links, parts, public, metres)
        local = within & ~(public & core[links.tails] & core[links.heads])
        links = without_through_traffic(links, local, core, np.repeat(edges.local, 2))
    return {"edges": edges, "links": links, "parts": edge_parts}
