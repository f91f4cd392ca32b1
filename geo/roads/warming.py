"""Compiling the kernels before they are needed."""

import numpy as np

from geo.progress import quietly
from geo.roads.earth import to_units
from geo.roads.facts import Streets
from geo.roads.hierarchy import contract
from geo.roads.matrices import measure
from geo.roads.osm.protobuf import Messages
from geo.roads.roads import Roads


def warm_up() -> None:
    """Run every kernel once, on one street."""
    Messages(b"\x08\x01").numbers(1)
    both, ends, unknown = np.arange(2), np.array([(0, 0), (0.001, 0)]), np.full((1, 2), np.nan)
    tags = [{"highway": "road"}]
    street = Streets(
        both, to_units(ends), 2 * both, both, both[:1], [""], tags, both[:1], unknown[0, :1], unknown
    )
    network = Roads(street).network("drive")
    points = network.snap(ends)
    measure(network, points, points, "distance", contract(network.graph("distance")[0], quietly), 1)
    network.paths(points, points)
