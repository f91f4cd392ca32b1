"""Simulated annealing over ruin and recreate, with the open sites fixed and every limit a priced one."""

import numpy as np
from numpy.typing import NDArray

from engine.jit import inlined, lean_kernel
from engine.search.chance import below, uniform
from engine.search.costs import excess, is_feasible, penalised_cost
from engine.search.edits import keep_step, tally_touched, undo_step
from engine.search.records import NONE, Model, Record, State, whole
from engine.search.recreate import recreate
from engine.search.reshape import fit_vehicles, reshape
from engine.search.ruin import dissolve_route, ruin
from engine.search.visits import write_visits

MEAN_REMOVED = 8.0
# The chances that a step dissolves a route, ruins in two places, and reshapes a route.
DISSOLVE, TWO_CENTRES, RESHAPE = 0.003, 0.25, 0.25
COVERED_SEED = 0.1  # the chance that a customer who comes is accepted as a seed

PERIOD = 50  # steps between changes to the penalties
# The shares of steps that should break each kind of limit.
OVERLOADED, OVERRUNNING, OVERFLOWING = 0.3, 0.3, 0.5
OVERSPENDING_PENALTY = 1e9
SEED_WINDOW = 256  # seeds are drawn from a window that slides over the customers, whose legs stay in cache


@lean_kernel
def anneal(model: Model, state: State, seeds: NDArray[np.int64], steps: int, hot: float, cold: float) -> None:
    """Take so many steps around the seed customers while the temperature falls from hot to cold."""
    control, totals = state.control[0], state.totals[0]
    temperature, cooling = hot, (cold / hot) ** (1 / max(steps, 1))
    for _ in range(steps):
        ceiling = _value(control, totals) - temperature * np.log(1 - uniform(control))
        control.removed = 0
        if uniform(control) < DISSOLVE:
            dissolve_route(model, state, _pick_seed(model, state, seeds))
        centres = 2 if uniform(control) < TWO_CENTRES else 1
        for _ in range(centres):
            ruin(model, state, _pick_seed(model, state, seeds), MEAN_REMOVED / centres)
        if state.routes.touched[0] and uniform(control) < RESHAPE:
            reshape(model, state)
        accepted = recreate(model, state, whole(NONE), ceiling + _slack(model))
        if accepted:
            if len(model.vehicles) > 1:
                fit_vehicles(model, state)
            tally_touched(model, state, 1)
            # Copying a large plan at each of its many small improvements would take most of the time.
            if control.step - control.best_step >= len(model.customers) // 200:
                note_if_best(model, state)
            accepted = _value(control, totals) < ceiling
        if accepted:
            keep_step(state)
        else:
            undo_step(state)
        _adapt_penalties(control, totals)
        temperature *= cooling
    note_if_best(model, state)


@inlined
def _slack(model: Model) -> float:
    """Recreate must not give up on a step that a change of vehicle may yet make good."""
    slack = 0.0
    if len(model.vehicles) > 1:
        for vehicle in model.vehicles:
            slack = max(slack, vehicle.cost)
    return slack


@inlined
def _value(control: Record, totals: Record) -> float:
    overspent = OVERSPENDING_PENALTY * excess(totals.cost, control.budget)
    return penalised_cost(control, totals) + control.prize_rate * totals.lost + overspent


@inlined
def _pick_seed(model: Model, state: State, seeds: NDArray[np.int64]) -> int:
    """Mostly a customer on a route: there is less to gain around those who come by themselves."""
    control = state.control[0]
    window = SEED_WINDOW if len(seeds) > 2 * SEED_WINDOW else len(seeds)
    for _ in range(8):
        seed = seeds[(control.step // 2 + below(control, window)) % len(seeds)]
        site = state.nodes.rows[seed].site
        if site == NONE or state.sites.rows[site].load > state.sites.rows[site].capacity:
            break
        if uniform(control) < COVERED_SEED:
            break
    return seed


@lean_kernel
def note_if_best(model: Model, state: State) -> None:
    control, totals = state.control[0], state.totals[0]
    if not is_feasible(model, totals) or totals.cost > control.budget:
        return
    margin = 1e-9 * abs(totals.lost) + 1e-9
    cheaper = totals.cost < control.best_cost - 1e-9 * abs(totals.cost)
    if totals.lost < control.best_lost - margin or (totals.lost <= control.best_lost + margin and cheaper):
        control.best_lost, control.best_cost, control.best_step = totals.lost, totals.cost, control.step
        write_visits(model, state, state.best)


@inlined
def _adapt_penalties(control: Record, totals: Record) -> None:
    """Raise the price of a limit that is broken too often, and lower that of one that hardly ever is."""
    control.step += 1
    control.overloaded_steps += totals.overloaded > 0
    control.overrunning_steps += totals.overrunning > 0
    control.overflowing_steps += totals.overflowing > 0
    if control.step % PERIOD == 0:
        control.overload_penalty = _adapted(
            control, control.overload_penalty, control.overloaded_steps / PERIOD - OVERLOADED
        )
        control.overrun_penalty = _adapted(
            control, control.overrun_penalty, control.overrunning_steps / PERIOD - OVERRUNNING
        )
        control.overflow_penalty = _adapted(
            control, control.overflow_penalty, control.overflowing_steps / PERIOD - OVERFLOWING
        )
        control.overloaded_steps = control.overrunning_steps = control.overflowing_steps = 0


@inlined
def _adapted(control: Record, penalty: float, too_often: float) -> float:
    penalty *= np.exp(control.adaptation * too_often)
    return min(max(penalty, control.least_penalty), 1e14 * control.least_penalty)
