"""The graph that is searched: states, joined by links.

A state is a junction, or a copy of one for a traveller whose way there limits the way on. So turn
restrictions and streets closed to through traffic need nothing from the searches themselves.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from geo.roads.arrays import Array
from geo.roads.edges import Edges

if TYPE_CHECKING:
    from geo.roads.turns import Arcs, Turns

FREE = -1  # the arc of a link between two states of one junction


@dataclass(frozen=True, eq=False)
class Links:
    tails: Array
    heads: Array
    arcs: Array
    junctions: Array  # each state's
    from_arc: Array  # for each arc, the state at its head of a trip that began on it
    from_junction: Array  # for each junction, the state of a trip that begins there

    @property
    def states(self) -> int:
        return len(self.junctions)


def plain_links(edges: Edges) -> Links:
    arcs, junctions = edges.arcs, np.arange(len(edges.junction_nodes))
    heads = edges.heads(np.arange(2 * len(edges)))
    return Links(edges.tails(arcs), heads[arcs], arcs, junctions, heads, junctions)


def without_turns(plain: Links, turns: Turns, forbidden: set[Arcs]) -> Links:
    """A state for each beginning of a forbidden sequence, lacking the link that would complete it."""
    beginnings = sorted({arcs[:count] for arcs in forbidden for count in range(1, len(arcs))})
    states = {arcs: state for state, arcs in enumerate(beginnings, plain.states)}
    from_arc, added = plain.from_arc.copy(), []
    for arcs, state in states.items():
        if len(arcs) == 1:
            from_arc[arcs[0]] = state
        for arc in turns.exits(arcs[-1]):
            endings = [(*arcs[first:], arc) for first in range(len(arcs) + 1)]
            if forbidden.isdisjoint(endings):
                added.append((state, next((states[e] for e in endings if e in states), turns.head(arc)), arc))
    tails, heads, new_arcs = np.array(added, dtype=np.int64).reshape(-1, 3).T
    return Links(
        np.append(plain.tails, tails),
        np.append(from_arc[plain.arcs], heads),
        np.append(plain.arcs, new_arcs),
        np.append(plain.junctions, np.array([turns.head(arcs[-1]) for arcs in beginnings], dtype=np.int64)),
        from_arc,
        plain.from_junction,
    )


def without_through_traffic(links: Links, local: Array, core: Array, edges: Edges) -> Links:
    """Keep the `local` links for the beginning and the end of a trip. `core` marks the states between.

    They are laid twice: one copy leads into the core and cannot be entered from it, and the other
    can be entered and never left.
    """
    tails, heads, arcs = links.tails[local], links.heads[local], links.arcs[local]
    touched = np.union1d(tails, heads)
    gates = touched[core[touched]]
    leaving, arriving = np.arange(links.states), np.arange(links.states)
    leaving[gates] = links.states + np.arange(len(gates))
    arriving[touched] = links.states + len(gates) + np.arange(len(touched))
    # A private road is no short cut even between its own two ends: there its links loop back.
    private = edges.private[arcs // 2]
    out, back = (np.where(private & core[end], tails, heads) for end in (tails, heads))
    return Links(
        np.concatenate([links.tails[~local], leaving[tails], arriving[tails], leaving[gates], gates]),
        np.concatenate([links.heads[~local], leaving[out], arriving[back], gates, arriving[gates]]),
        np.concatenate([links.arcs[~local], arcs, arcs, np.full(2 * len(gates), FREE)]),
        np.concatenate([links.junctions, links.junctions[gates], links.junctions[touched]]),
        np.where(np.repeat(edges.local, 2), leaving[links.from_arc], links.from_arc),
        leaving[links.from_junction],
    )
