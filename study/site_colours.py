"""Which colour of the palette each open site gets."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from resources.palette import LIGHT

_SERIES = len(LIGHT.series)
_MOST_DISTINCT = 6  # the later colours resemble earlier ones, so they are used last


def colour_numbers(rows: Sequence[int], lon_lat: NDArray[np.float64]) -> list[int]:
    """A number of its own for each of these rows of a layer. The palette takes it modulo its length.

    A row keeps its own colour where it can, so that a site looks the same from plan to plan. Once the colours
    run out, it shares with the one that lies farthest away.
    """
    owners = {row % _MOST_DISTINCT: index for index, row in reversed(list(enumerate(rows)))}
    users = [[owners[colour]] if colour in owners else [] for colour in range(_SERIES)]
    places = np.nan_to_num(lon_lat)
    for index in sorted(set(range(len(rows))) - set(owners.values())):
        gaps = [np.hypot(*(places[others] - places[index]).T).min(initial=np.inf) for others in users]
        users[int(np.argmax(gaps))].append(index)
    numbers = {
        index: colour + _SERIES * turn
        for colour, group in enumerate(users)
        for turn, index in enumerate(group)
    }
    return [numbers[index] for index in range(len(rows))]
