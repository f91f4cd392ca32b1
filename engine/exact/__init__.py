"""Branch-and-price: a plan with a proof that none is better, or failing that, a bound on how much better."""

from engine.exact.entry import solve_exactly

__all__ = ["solve_exactly"]
