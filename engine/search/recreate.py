"""Recreate: put the removed customers back one by one, each where it is cheapest, now and then blinking."""

import numpy as np

from engine.jit import inlined, lean_kernel
from engine.search.chance import below, uniform
from engine.search.costs import penalised_cost
from engine.search.edits import add_stop, cover, start_route, tally_touched
from engine.search.insertion import Option, Request, best_cover, best_new_route, best_stop, no_option
from engine.search.records import NONE, Model, State, whole

BLINK, CARELESS_BLINK = 0.01, 0.3  # the chance of overlooking each option
PIONEER = 0.1  # the chance that the first customer starts a route, whatever it costs


@lean_kernel
def recreate(model: Model, state: State, home: int, ceiling: float) -> bool:
    """Serve the removed customers. Give up, returning False, once the value is sure to pass the ceiling."""
    control, totals, rules = state.control[0], state.totals[0], model.rules[0]
    tally_touched(model, state, 1)
    value, cost, lost = penalised_cost(control, totals), totals.cost, totals.lost
    tally_touched(model, state, -1)
    for position in range(control.removed):
        lost -= model.customers[state.removed[position]].prize
    value += control.prize_rate * lost
    _sort_removed(model, state)
    # Greed alone never starts a route that pays off only with several stops, nor takes a detour that a later
    # stop turns into a short cut. A few careless steps do both.
    careless = ceiling < np.inf and uniform(control) < rules.carelessness
    pioneer = ceiling < np.inf and uniform(control) < PIONEER
    blink = CARELESS_BLINK if careless else BLINK
    for position in range(control.removed):
        customer = whole(state.removed[position])
        option = _choose(model, state, Request(customer, home, blink), pioneer and position == 0)
        prize = control.prize_rate * model.customers[customer].prize
        refused = rules.optional and (
            uniform(control) < blink
            or (not careless and (cost + option.cost > control.budget or option.value - option.cost > prize))
        )
        if option.site == NONE or refused:
            value += prize
        else:
            _apply(model, state, customer, option)
            value += option.value
            cost += option.cost
        if value > ceiling and not careless:
            return False
    return True


@inlined
def _choose(model: Model, state: State, request: Request, alone: bool) -> Option:
    best, kinds = no_option(), len(model.vehicles)
    if not (alone and kinds):
        best = best_cover(model, state, request, best)
        if best.value <= 0 and uniform(state.control[0]) >= request.blink:
            return best
        best = best_stop(model, state, request, best)
    chosen = below(state.control[0], kinds)
    for kind in range(kinds):
        if not alone or kind == chosen:
            best = best_new_route(model, state, request, kind, best)
    return best


@inlined
def _apply(model: Model, state: State, customer: int, option: Option) -> None:
    after = option.after
    if option.vehicle != NONE:
        after = start_route(model, state, option.site, option.vehicle)
    if after == NONE:
        cover(model, state, customer, option.site)
    else:
        add_stop(model, state, customer, after)


@inlined
def _sort_removed(model: Model, state: State) -> None:
    """At random, largest first, farthest first or nearest first, in the ratio 4 : 4 : 2 : 1."""
    control, removed, keys = state.control[0], state.removed, state.sort_keys
    order = below(control, 11)
    for position in range(control.removed):
        customer = removed[position]
        key = uniform(control)
        if order >= 8:
            site = 0
            for site in model.near_sites[customer]:
                if state.sites.rows[site].open:
                    break
            if len(model.vehicles):
                key = model.length[customer, len(model.customers) + site] * (1 if order == 10 else -1)
        elif order >= 4:
            key = (1e-6 * key - 1) * model.customers[customer].demand
        while position > 0 and keys[position - 1] > key:
            removed[position], keys[position] = removed[position - 1], keys[position - 1]
            position -= 1
        removed[position], keys[position] = customer, key
