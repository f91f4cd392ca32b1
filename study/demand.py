"""How much demand a plan serves. One row of a layer may stand for one person or for a thousand."""

from dataclasses import dataclass
from math import nan

import numpy as np

from engine.plan import Plan
from geo.layers import Layer

SERVICES = ("covered", "visited", "unserved")
DEMAND_COLUMNS = (*(f"{service}_demand" for service in SERVICES), "covered_demand_share")


@dataclass(frozen=True)
class Demand:
    """The total includes the customers who were left out of the plan."""

    total: float
    covered: float
    visited: float
    unserved: float

    @classmethod
    def of(cls, plan: Plan, customers: Layer) -> "Demand":
        ids, demand = customers.ids, customers.table["demand"].to_numpy()
        stops = {stop for route in plan.routes for stop in route.stops}
        # pandas' own `isin` takes a tenth of a second on 10,000 ids that Arrow holds.
        covered, visited = (
            np.array([id in group for id in ids], dtype=bool) for group in (plan.covered, stops)
        )
        visited &= ~covered
        parts = demand, demand[covered], demand[visited], demand[~(covered | visited)]
        return cls(*(float(part.sum()) for part in parts))

    def share(self, service: str) -> float:
        return getattr(self, service) / self.total if self.total else nan

    def row(self) -> dict[str, float]:
        values = *(getattr(self, service) for service in SERVICES), self.share("covered")
        return dict(zip(DEMAND_COLUMNS, values, strict=True))


def is_weighted(customers: Layer) -> bool:
    """Whether demand says more than a count of the customers does."""
    demand = customers.table["demand"]
    return bool(demand.ne(1).any() and demand.any())
