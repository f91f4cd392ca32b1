"""The seconds that junctions, turns and signals typically cost, folded into the arcs that meet them.

An arc cannot know where a trip goes next, so a turn is charged where one is certain or likely: on coming to a
greater road or to the top of a T, and on leaving a greater road. The searches then need no table of turns.
"""

from dataclasses import replace

import numpy as np

from geo.roads.arrays import Array, group, owners_of, select
from geo.roads.earth import mercator
from geo.roads.edges import Edges
from geo.roads.facts import Streets, Tags
from geo.roads.profiles import Profile
from geo.roads.rules import is_ferry
from geo.roads.weights import MILLISECONDS

# For a van. They are fitted, with the speeds, to the mean of OSRM's and Valhalla's times.
JUNCTIONS = {"pass": 0.25, "cross": 0.65, "join": 1.5, "leave": 2.0, "turn": 2.4, "roundabout": 1.0}
CONTROLS = {"signals": 2.4, "crossing": 0.3, "stop": 2.5, "bump": 1.0, "gate": 25.0, "toll": 15.0}
SCALES = {"drive": 1.0, "truck": 1.25, "bike": 1.7}
BOARDING = 300  # seconds of waiting, boarding and landing, for each ferry
CONTROL_KEYS = frozenset({"highway", "crossing", "traffic_calming", "barrier"})

_RANKS = {"motorway": 6, "trunk": 5, "primary": 4, "secondary": 3, "tertiary": 2}
_RANKS |= dict.fromkeys(("unclassified", "residential", "road", "living_street", "cycleway"), 1)
_STRAIGHT_ON = np.cos(np.radians(50))


def control_of(tags: Tags) -> str:
    """What slows traffic at a node: a key of CONTROLS, or nothing."""
    if tags.get("highway") == "traffic_signals":
        return "signals"
    if tags.get("highway") == "stop":
        return "stop"
    if tags.get("crossing") == "traffic_signals":
        return "crossing"
    if tags.get("traffic_calming") in ("bump", "hump", "table", "cushion", "chicane", "yes"):
        return "bump"
    return {"gate": "gate", "lift_gate": "gate", "toll_booth": "toll"}.get(tags.get("barrier", ""), "")


def with_delays(streets: Streets, edges: Edges, profile: Profile) -> Edges:
    ferry = np.array(list(map(is_ferry, streets.tag_sets)))[streets.way_tags[edges.ways]]
    on_land = 0.0 if profile.mode == "walk" else _on_wheels(streets, edges, profile)
    quays = np.isin(edges.ends, edges.ends[~ferry]).sum(axis=1)
    added = np.where(ferry[:, None], BOARDING / 2 * quays[:, None], on_land) * MILLISECONDS
    return replace(edges, times=edges.times + np.rint(added).astype(np.int64) * (edges.times > 0))


def _on_wheels(streets: Streets, edges: Edges, profile: Profile) -> Array:
    """Seconds along and against each edge."""
    seconds = _at_controls(streets, edges, profile)
    for kind, arcs in _junction_arcs(streets, edges).items():
        seconds += JUNCTIONS[kind] * arcs
    # A source that gives speeds of its own has allowed for all this, or means not to.
    own_speed = (streets.speeds[edges.ways] > 0) & profile.motorised
    return seconds.reshape(-1, 2) * SCALES[profile.mode] * ~own_speed


def _junction_arcs(streets: Streets, edges: Edges) -> dict[str, Array]:
    """For each kind of JUNCTIONS, the arcs that pay it."""
    sets, count = streets.way_tags[edges.ways], len(edges.junction_nodes)
    ranks = np.array(
        [_RANKS.get(tags.get("highway", "").removesuffix("_link"), 0) for tags in streets.tag_sets]
    )
    circling = np.array([tags.get("junction") in ("roundabout", "circular") for tags in streets.tag_sets])
    rank, circles = np.repeat(ranks[sets], 2), np.repeat(circling[sets], 2)
    arcs = np.arange(2 * len(edges))
    tails, heads, public = edges.tails(arcs), edges.heads(arcs), ~np.repeat(edges.private, 2)

    greatest = np.zeros(count, dtype=int)
    np.maximum.at(greatest, tails, rank)
    branches = np.bincount(tails[public], minlength=count)
    equals = np.bincount(tails[public & (rank == greatest[tails])], minlength=count)
    in_circle = np.bincount(tails[circles], minlength=count) > 0
    # Motorways merge and part at speed.
    level = (branches > 2) & ~in_circle & (greatest < _RANKS["motorway"])
    leading = rank == greatest[heads]
    return {
        "pass": level[heads] & leading & (equals[heads] <= 2),
        "cross": level[heads] & leading & (equals[heads] > 2),
        "join": level[heads] & ~leading,
        "leave": level[tails] & (rank < greatest[tails]),
        "turn": level[heads] & ~_goes_straight_on(streets, edges),
        "roundabout": in_circle[heads] & ~circles,
    }


def _goes_straight_on(streets: Streets, edges: Edges) -> Array:
    """For each arc, whether some arc leads on from it without a turn."""
    firsts, lasts, points = edges.starts[:-1], edges.starts[1:] - 1, mercator(streets.lon_lat)
    at, next_to = np.column_stack([firsts, lasts]).ravel(), np.column_stack([firsts + 1, lasts - 1]).ravel()
    setting_out = points[edges.nodes[next_to]] - points[edges.nodes[at]]
    setting_out /= np.hypot(*setting_out.T).clip(min=1e-9)[:, None]
    arcs = edges.arcs
    starts, order = group(edges.tails(arcs), len(edges.junction_nodes))
    starts, positions = select(starts, edges.heads(arcs))
    before, after = arcs[owners_of(starts)], arcs[order[positions]]
    straight = -(setting_out[before ^ 1] * setting_out[after]).sum(axis=1) > _STRAIGHT_ON
    return np.bincount(before[straight], minlength=2 * len(edges)) > 0


def _at_controls(streets: Streets, edges: Edges, profile: Profile) -> Array:
    """For each arc. One at a junction delays all who come to it."""
    at_nodes = np.zeros(len(streets.node_ids))
    for node, kind in streets.controls:
        at_nodes[node] = CONTROLS.get(kind, 0) if profile.motorised or kind in ("signals", "stop") else 0
    passed = at_nodes[edges.nodes]
    at_ends = passed[np.column_stack([edges.starts[:-1], edges.starts[1:] - 1])]
    within = np.add.reduceat(passed, edges.starts[:-1]) - at_ends.sum(axis=1)
    # Along a two-way street, most stand before a junction and face one direction.
    return ((within / np.count_nonzero(edges.times, axis=1))[:, None] + at_ends[:, ::-1]).ravel()
