"""The optimum of a tiny problem, by dynamic programming over sets of customers. Nothing is compiled.

Among so few, the best plan can differ from the next best in everything, and then annealing may miss it.
"""

from engine.tiny.optimum import is_tiny, offer_optimum

__all__ = ["is_tiny", "offer_optimum"]
