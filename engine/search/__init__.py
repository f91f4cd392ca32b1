"""The default solver: an estimate proposes sets of sites, they race on real routes, and the best plans breed.

docs/architecture.md says how the modules fit together.
"""

from engine.search.entry import find_plans, search, warm_up

__all__ = ["find_plans", "search", "warm_up"]
