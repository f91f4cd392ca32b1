"""Random numbers for kernels, from a xorshift generator kept in the `random` field of any record."""

import numpy as np

from engine.jit import inlined
from engine.search.records import Record


@inlined
def uniform(source: Record) -> float:
    """A number from 0 up to, but not including, 1."""
    bits = source.random
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    source.random = bits
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(source: Record, count: int) -> int:
    return int(uniform(source) * count)
