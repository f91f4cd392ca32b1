"""Biased randomisation: taking a ranked list in nearly, but not quite, its own order."""

import numpy as np

from engine.jit import lean_kernel
from engine.methods.allocation import Reorder
from engine.methods.model import Indices


def biased(random: np.random.Generator, greed: float) -> Reorder:
    """Each turn takes the best entry left with probability `greed`, else the next likewise, and so on."""

    def reorder(order: Indices) -> Indices:
        skips = random.standard_exponential(len(order)) / -np.log1p(-greed)
        take_in_turn(order := order.copy(), skips.astype(np.int64))
        return order

    return reorder


@lean_kernel
def take_in_turn(order: Indices, skips: Indices) -> None:
    for turn in range(len(order)):
        for place in range(turn + skips[turn] % (len(order) - turn), turn, -1):
            order[place - 1], order[place] = order[place], order[place - 1]
