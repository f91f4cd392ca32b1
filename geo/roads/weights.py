"""A trip's length and time in one integer: the measure to minimise above, and the other below it.

One addition then sums both along the same path, exactly, and ties are broken alike by every search.
"""

import numpy as np

from geo.roads.arrays import Array

CENTIMETRES, MILLISECONDS = 100, 1000  # in a metre and a second
SHIFT = 31
LOW = (1 << SHIFT) - 1
NO_WAY = 1 << 61  # over 10,000 km or 12 days; the sum of two still fits
UNITS = {"distance": CENTIMETRES, "duration": MILLISECONDS}


def weigh(centimetres: Array, milliseconds: Array, by: str) -> Array:
    high, low = (centimetres, milliseconds) if by == "distance" else (milliseconds, centimetres)
    return (np.rint(high).astype(np.int64) << SHIFT) + np.rint(low).astype(np.int64)
