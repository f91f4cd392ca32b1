"""Planners' files: customers, sites, matrices, sizes and vehicles.

Names load on first use, so that `options` and `quantities` can be imported without pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from geo.layers.options import LAYER_ENDINGS, ROLES, TABLE_ENDINGS, Kind, Question, ReadOptions

if TYPE_CHECKING:
    from geo.layers.catalogues import SizeRow, VehicleRow, read_sizes, read_vehicles
    from geo.layers.layer import Layer, Skipped, layer_from_points, sites_at_customers
    from geo.layers.matrices.files import read_matrix
    from geo.layers.matrix import Matrix
    from geo.layers.points import read_customers, read_sites
    from geo.layers.previews import Preview, preview
    from geo.layers.swaps import looks_swapped, swapped

_HOMES = {
    "catalogues": ("SizeRow", "VehicleRow", "read_sizes", "read_vehicles"),
    "layer": ("Layer", "Skipped", "layer_from_points", "sites_at_customers"),
    "matrix": ("Matrix",),
    "matrices.files": ("read_matrix",),
    "points": ("read_customers", "read_sites"),
    "previews": ("Preview", "preview"),
    "swaps": ("looks_swapped", "swapped"),
}

__all__ = [
    "LAYER_ENDINGS",
    "ROLES",
    "TABLE_ENDINGS",
    "Kind",
    "Layer",
    "Matrix",
    "Preview",
    "Question",
    "ReadOptions",
    "SizeRow",
    "Skipped",
    "VehicleRow",
    "layer_from_points",
    "looks_swapped",
    "preview",
    "read_customers",
    "read_matrix",
    "read_sites",
    "read_sizes",
    "read_vehicles",
    "sites_at_customers",
    "swapped",
]


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
