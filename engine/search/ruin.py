"""Ruin: take strings of stops out of routes that pass near one customer (Christiaens and Vanden Berghe)."""

from engine.jit import inlined
from engine.search.chance import below, uniform
from engine.search.edits import remove_stop, uncover
from engine.search.records import NONE, Model, State, whole

LONGEST_STRING = 10
ALSO_COVERED = 0.3  # the chance that ruin around a stop takes out customers who come, too
MOST_SKIPPED = 0.8  # of those, so that ones farther from the seed get their turn
SPLIT = 0.5  # the chance that a run in the middle of a string is spared
SPLIT_END = 0.1  # the chance that this run ends, at each stop


@inlined
def ruin(model: Model, state: State, seed: int, mean_removed: float) -> None:
    """Add the customers taken out, and unserved ones near the seed, to `state.removed`."""
    control, totals, nodes = state.control[0], state.totals[1], state.nodes.rows
    longest = min(LONGEST_STRING, max(1.0, totals.routed / max(1, totals.routes)))
    strings = 1 + int(uniform(control) * (4 * mean_removed / (1 + longest) - 1))
    strings = min(strings, totals.routes)
    waiting = 1 + below(control, int(mean_removed)) if totals.unserved else 0
    covered = 0
    some_come = totals.routed + totals.unserved < len(model.customers)
    if some_come and (nodes[seed].route == NONE or uniform(control) < ALSO_COVERED):
        covered = 1 + below(control, int(1.5 * mean_removed))
    skipping = uniform(control) * MOST_SKIPPED
    for customer in model.neighbours[seed]:
        node = nodes[customer]
        if node.route != NONE:
            if strings > 0 and not state.routes.rows[node.route].touched:
                strings -= 1
                _remove_string(model, state, customer, longest)
        elif node.site != NONE:
            if covered > 0 and (customer == seed or uniform(control) >= skipping):
                covered -= 1
                uncover(model, state, customer)
                _note(state, customer)
        elif waiting > 0 and not node.touched and not _noted(state, customer):
            waiting -= 1
            _note(state, customer)
        if strings + covered + waiting == 0:
            return


@inlined
def dissolve_route(model: Model, state: State, seed: int) -> None:
    """Take out all of the lighter of two routes near the seed. Strings are too short to save a vehicle."""
    control, nodes, routes = state.control[0], state.nodes.rows, state.routes.rows
    chosen = NONE
    for customer in model.neighbours[seed]:
        index = nodes[customer].route
        if index != NONE and index != chosen:
            if chosen != NONE:
                chosen = index if routes[index].load < routes[chosen].load else chosen
                break
            chosen = index
    if chosen != NONE and uniform(control) * routes[chosen].size < LONGEST_STRING:
        for _ in range(routes[chosen].size):
            stop = whole(nodes[len(model.customers) + chosen].next)
            remove_stop(model, state, stop)
            _note(state, stop)


@inlined
def _note(state: State, customer: int) -> None:
    state.removed[state.control[0].removed] = customer
    state.control[0].removed += 1


@inlined
def _noted(state: State, customer: int) -> bool:
    found = False
    for position in range(state.control[0].removed):
        found |= state.removed[position] == customer
    return found


@inlined
def _remove_string(model: Model, state: State, customer: int, longest: float) -> None:
    """Remove consecutive stops around the customer, at times sparing a run in their middle."""
    control, nodes, customers = state.control[0], state.nodes.rows, len(model.customers)
    size = state.routes.rows[nodes[customer].route].size
    taken = min(size, 1 + int(uniform(control) * min(size, longest)))
    spared = 0
    if 1 < taken < size and uniform(control) < SPLIT:
        spared = 1
        while taken + spared < size and uniform(control) > SPLIT_END:
            spared += 1
    gap = 1 + below(control, taken - 1)
    stop = customer
    for _ in range(below(control, taken + spared)):
        stop = nodes[stop].prev
        if stop >= customers:
            stop = nodes[stop].prev
    for position in range(taken + spared):
        following = nodes[stop].next
        if following >= customers:
            following = nodes[following].next
        if not gap <= position < gap + spared:
            remove_stop(model, state, stop)
            _note(state, stop)
        stop = following
