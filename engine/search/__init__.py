"""The default solver: a race between sets of sites, with ruin and recreate for everything else."""

from engine.search.entry import find_plans, search, warm_up

__all__ = ["find_plans", "search", "warm_up"]
