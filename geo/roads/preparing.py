"""From the source's ways to the edges and links of one profile."""

from dataclasses import replace
from typing import Any

import numpy as np

from geo.errors import InputError
from geo.progress import Progress
from geo.roads.arrays import Array
from geo.roads.delays import with_delays
from geo.roads.earth import in_space
from geo.roads.edges import Edges, build_edges
from geo.roads.facts import Streets
from geo.roads.links import Links, plain_links, without_through_traffic, without_turns
from geo.roads.parts import cores, lands_of, usable_parts
from geo.roads.profiles import Profile
from geo.roads.turns import Turns
from geo.roads.weights import CENTIMETRES

_VERBS = {"drive": "drive", "truck": "drive a truck", "bike": "cycle", "walk": "walk"}


def prepare(name: str, streets: Streets, profile: Profile, progress: Progress) -> dict[str, Any]:
    """The `edges`, `links` and `parts` of a Network."""
    stage = f"Preparing the roads for {'walkers' if profile.mode == 'walk' else 'vehicles'}"
    progress(stage, 0)
    edges = build_edges(streets, profile)
    if edges is None:
        raise InputError(
            f"{name} has no road where one may {_VERBS[profile.mode]}. Use roads that include some."
        )
    if profile.typical:
        edges = with_delays(streets, edges, profile)
    links = plain_links(edges)
    progress(stage, 0.4)
    if profile.mode != "walk" and streets.restrictions:
        turns = Turns(streets, edges)
        links = without_turns(links, turns, turns.forbidden(streets.restrictions, profile.mode))

    progress(stage, 0.6)
    # Private roads do not make a part any larger.
    metres = (edges.lengths * ~edges.private)[links.arcs // 2] / CENTIMETRES
    nodes = edges.junction_nodes[links.junctions]
    parts = usable_parts(links, metres, in_space(streets.lon_lat[nodes]), lands_of(streets)[nodes])
    within = (parts[links.tails] == parts[links.heads]) & (parts[links.tails] >= 0)
    edge_parts = np.full(len(edges), -1)
    edge_parts[links.arcs[within] // 2] = parts[links.tails[within]]
    if not within.any():  # one-way or private streets alone, with no way round: they are all that there is
        edge_parts[:] = 0

    progress(stage, 0.8)
    edges = _with_gated_estates(edges, links, parts, within, metres)
    public = ~edges.local[links.arcs // 2]
    if (within & ~public).any():
        core = cores(links, parts, public, metres)
        links = without_through_traffic(
            links, within & ~(public & core[links.tails] & core[links.heads]), core, edges
        )
    return {"edges": edges, "links": links, "parts": edge_parts}


def _with_gated_estates(edges: Edges, links: Links, parts: Array, within: Array, metres: Array) -> Edges:
    """Whatever can be reached only by a private road or gate is private too."""
    open_to_all = ~edges.private[links.arcs // 2]
    if not (within & ~open_to_all).any():
        return edges
    core = cores(links, parts, open_to_all, metres)
    private = np.zeros(len(edges), dtype=bool)
    private[links.arcs[within] // 2] = True
    private[links.arcs[open_to_all & core[links.tails] & core[links.heads]] // 2] = False
    return replace(edges, private=edges.private | private, local=edges.local | private)
