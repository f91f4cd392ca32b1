"""The arrays that the search's kernels work on.

Customers are points 0 to n - 1 and sites follow them. A route is a ring of nodes: its customers, and one head
node, numbered n + the route's number, that stands at the route's site.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]
Record = Any
whole = cast(Callable[[Any], int], np.int64)  # numba makes a float of a signed and an unsigned number
NONE = -1
CLOSED = -1  # in place of a size
Sizes = NDArray[np.int16]  # for each site, the index of the size that it is built in


def _record(**fields: str) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


CUSTOMER = _record(demand="f8", service_time="f8", prize="f8")
VEHICLE = _record(
    capacity="f8", cost="f8", length_cost="f8", time_cost="f8", max_length="f8", max_time="f8", count="i8"
)
RULES = _record(
    no_way="f8",  # the length that stands for a missing leg: more than any real route
    speed="f8",  # turns overtime into length, so that one penalty serves both
    max_ride="f8",
    ride_surcharge="f8",  # on any ride past the limit, which may lie only a hair below the best plan's
    carelessness="f8",  # the share of steps that put customers back almost anywhere
    ride_in_time="?",
    timed="?",  # whether durations matter at all
    optional="?",  # whether customers may be left unserved, losing their prize
)


class Model(NamedTuple):
    """A problem with its weights multiplied in. Read-only, and shared by all threads."""

    rules: Records  # one record
    customers: Records
    vehicles: Records
    length: NDArray[np.float32]  # point x point
    time: NDArray[np.float32]
    neighbours: NDArray[np.uint16]  # each customer, then the others from near to far
    near_sites: NDArray[np.uint16]  # customer x rank, by round trip
    cover_sites: NDArray[np.uint16]  # customer x rank, by the cost of coming
    cover_cost: NDArray[np.float64]  # customer x site
    allowed: NDArray[np.bool_]  # customer x site
    fleet_cost: NDArray[np.float64]  # site x number of vehicles; the last step repeats


# How one customer is served; an array of these is a whole plan. Covered customers have no vehicle.
VISIT = _record(site="i2", vehicle="i2", next="i2", first="?")

# `length` and `time` are those of the leg to the next node. `site` is set only while a customer is covered.
NODE = _record(
    next="u4", prev="u4", point="u4", index="u4", route="i4", length="f4", time="f4", site="i2", touched="?"
)
ROUTE = _record(
    load="f8", length="f8", time="f8", seen="i8", index="u4", size="i4", site="u2", vehicle="u2", touched="?"
)
SITE = _record(capacity="f8", load="f8", index="u4", routes="i4", open="?", touched="?")
TOTALS = _record(
    cost="f8",
    lost="f8",  # the prizes of unserved customers
    overload="f8",
    overrun="f8",
    overflow="f8",  # of sites, where overload is of vehicles
    overloaded="i4",
    overrunning="i4",
    overflowing="i4",
    unserved="i4",
    routed="i4",
    routes="i4",
    route_slots="i4",  # no route has this number or a higher one
    full_slots="i4",  # every lower number is in use
)
CONTROL = _record(
    random="u8",
    step="i8",
    insertion="i8",
    removed="i8",
    overload_penalty="f8",
    overrun_penalty="f8",
    overflow_penalty="f8",
    least_penalty="f8",
    adaptation="f8",  # how fast the penalties follow the share of steps that break their limit
    prize_rate="f8",  # what a unit of lost prize is worth in cost
    budget="f8",  # what the sites leave of it, where customers are optional
    best_lost="f8",
    best_cost="f8",
    best_step="i8",
    overloaded_steps="i8",
    overrunning_steps="i8",
    overflowing_steps="i8",
)


class Table(NamedTuple):
    """Records, with a copy of each one that the current step has touched, so that the step can be undone."""

    rows: Records
    copies: Records
    touched: NDArray[np.int64]  # one number: how many copies there are


class State(NamedTuple):
    """One thread's plan in the making."""

    nodes: Table
    routes: Table
    sites: Table
    totals: Records  # now, and before the current step
    control: Records  # one record
    vehicles_used: NDArray[np.int64]
    removed: NDArray[np.uint32]
    sort_keys: NDArray[np.float64]
    best: Records  # visits


def empty_state(model: Model) -> State:
    customers, sites = model.cover_cost.shape
    slots = customers + 1
    return State(
        nodes=_table(NODE, customers + slots),
        routes=_table(ROUTE, slots),
        sites=_table(SITE, sites),
        totals=np.zeros(2, TOTALS),
        control=np.zeros(1, CONTROL),
        vehicles_used=np.zeros(len(model.vehicles), np.int64),
        removed=np.zeros(customers, np.uint32),
        sort_keys=np.zeros(customers),
        best=np.zeros(customers, VISIT),
    )


def nobody_served(customers: int) -> Records:
    visits = np.zeros(customers, VISIT)
    visits["site"] = visits["vehicle"] = visits["next"] = NONE
    return visits


def _table(kind: np.dtype, size: int) -> Table:
    rows = np.zeros(size, kind)
    rows["index"] = np.arange(size)
    return Table(rows, np.empty(size, kind), np.zeros(1, np.int64))
