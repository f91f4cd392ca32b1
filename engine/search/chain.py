"""One run of annealing on one set of open sites."""

from collections.abc import Callable
from math import inf

import numpy as np

from engine.search.anneal import anneal, note_if_best
from engine.search.draft import Draft
from engine.search.layout import Indices
from engine.search.records import CLOSED, NONE, empty_state
from engine.search.space import Mask, Space
from engine.search.visits import read_visits, serve_the_rest, typical_cost, write_visits

STEPS_AT_ONCE = 2_000  # about 10 ms, so that a stop is noticed at once
FAIR_PRICE = 3  # in legs: of a breach by the usual demand, or by the usual leg
MUST_SERVE = 1e15  # in legs: above any penalty, so that dropping a customer never mends a breach
PENALTIES = ("overload_penalty", "overrun_penalty", "overflow_penalty")


class Chain:
    """Starts from the `kept` customers' visits in a draft, and serves the others, at best from their `homes`.

    Temperatures are given as multiples of the cost of a typical leg.
    """

    def __init__(
        self, space: Space, start: Draft, seed: int, kept: Mask | None = None, homes: Indices | None = None
    ) -> None:
        self.space, self.sizes = space, start.sizes
        self._state = state = empty_state(space.model)
        self._control = control = state.control[0]
        self._site_cost = float(space.site_costs(start.sizes).sum())
        state.sites.rows["open"] = start.sizes != CLOSED
        state.sites.rows["capacity"] = space.capacities(start.sizes)
        random = np.random.default_rng(seed)
        control["random"] = random.integers(1, 2**63)
        control["step"] = self._first_step = random.integers(space.customers, 3 * space.customers)
        control["best_lost"] = control["best_cost"] = inf
        control["budget"] = space.budget_left(start.sizes) if space.optional else inf
        self._set_prices(1e9)
        read_visits(
            space.model, state, start.visits, np.ones(space.customers, bool) if kept is None else kept
        )
        if state.totals[0]["unserved"]:
            homes = np.full(space.customers, NONE) if homes is None else homes
            # Neighbours one after another fill a route before the next one is begun.
            order = np.roll(np.arange(space.customers), random.integers(space.customers))
            serve_the_rest(space.model, state, order[:: random.choice([-1, 1])].copy(), homes)
        note_if_best(space.model, state)
        self._scale = typical_cost(space.model, state) or self._cost_per_customer() or 1.0
        self._set_prices(self._scale)
        self._fair_prices = self._penalties()
        for name, penalty in zip(PENALTIES, start.penalties, strict=False):
            control[name] = min(penalty, 30 * control[name])

    @property
    def steps(self) -> int:
        return int(self._control["step"] - self._first_step)

    def anneal(
        self,
        steps: int,
        hot: float,
        cold: float,
        over: Callable[[], bool],
        seeds: Indices | None = None,
        part: tuple[float, float] = (0.0, 1.0),
    ) -> None:
        """Cool from hot to cold around the seed customers, or go only this part of the way."""
        seeds = np.arange(self.space.customers) if seeds is None else seeds
        whole_run = (steps + 1) / (part[1] - part[0])
        self._control["adaptation"] = np.clip(3_000 / whole_run, 0.01, 0.2)  # short runs must adapt sooner
        begin, end = (hot * (cold / hot) ** share for share in part)
        self._cool(steps, begin, end, over, seeds)
        if part[1] == 1:
            self._mend(50 + min(int(whole_run) // 40, 20 * len(seeds)), cold, over, seeds)

    def soften(self, factor: float) -> None:
        """Cheaper breaches let routes merge and sites fill in ways that the limits would bar."""
        for name in PENALTIES:
            self._control[name] *= factor

    def _mend(self, steps: int, cold: float, over: Callable[[], bool], seeds: Indices) -> None:
        """A run that ends just outside the limits gets a few more steps at rising penalties."""
        penalties = self._penalties()
        for _ in range(4):
            if not self._breach() or self._state.totals[0]["cost"] >= self._control["best_cost"]:
                break
            self.soften(4)
            self._cool(steps, 2 * cold, cold, over, seeds)
        for name, penalty in zip(PENALTIES, penalties, strict=True):
            self._control[name] = penalty

    def _cool(self, steps: int, hot: float, cold: float, over: Callable[[], bool], seeds: Indices) -> None:
        for done in range(0, steps, STEPS_AT_ONCE):
            if over():
                return
            count = min(STEPS_AT_ONCE, steps - done)
            begin, end = (hot * (cold / hot) ** (step / steps) for step in (done, done + count))
            if self.space.optional:
                self._control["prize_rate"] = self._prize_rate() * (1 + 3 / end)
            anneal(self.space.model, self._state, seeds, count, begin * self._scale, end * self._scale)

    def best(self) -> Draft:
        """The best feasible draft so far, or else the current one."""
        control = self._control
        if control["best_cost"] == inf:
            return self.current()
        cost, lost = self._site_cost + control["best_cost"], control["best_lost"]
        return Draft(self.sizes, self._state.best.copy(), float(cost), float(lost), 0, self._penalties())

    def current(self) -> Draft:
        visits, totals = np.empty_like(self._state.best), self._state.totals[0]
        write_visits(self.space.model, self._state, visits)
        lost = float(totals["lost"]) if self.space.optional else 0.0
        cost = self._site_cost + float(totals["cost"])
        return Draft(self.sizes, visits, cost, lost, self._breach(), self._penalties())

    def _breach(self) -> float:
        totals = self._state.totals[0]
        missing = 0 if self.space.optional else totals["unserved"]
        overspent = max(0.0, totals["cost"] - self._control["budget"])
        broken = (
            totals["overloaded"] + totals["overrunning"] + totals["overflowing"] + missing + (overspent > 0)
        )
        if not broken:
            return 0.0
        amounts = np.maximum([totals["overload"], totals["overrun"], totals["overflow"]], 0)
        flat = self._scale * broken + missing * 1e6 * (self._scale + self._site_cost)
        return float(flat + overspent + amounts @ self._fair_prices)

    def _penalties(self) -> tuple[float, ...]:
        return tuple(float(self._control[name]) for name in PENALTIES)

    def _cost_per_customer(self) -> float:
        totals = self._state.totals[0]
        return (
            0.0
            if totals["overrunning"]
            else totals["cost"] / max(1, self.space.customers - totals["unserved"])
        )

    def _prize_rate(self) -> float:
        return max(self._scale, self._cost_per_customer()) / self.space.mean_demand

    def _set_prices(self, scale: float) -> None:
        control, space = self._control, self.space
        control["overload_penalty"] = control["overflow_penalty"] = FAIR_PRICE * scale / space.mean_demand
        control["overrun_penalty"] = FAIR_PRICE * scale / space.mean_leg
        control["least_penalty"] = 0.02 * min(self._penalties())
        control["prize_rate"] = scale / space.mean_demand / 100 if space.optional else MUST_SERVE * scale
