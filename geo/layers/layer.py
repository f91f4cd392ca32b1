"""Customers or sites, as read from a file or made in code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf, nan
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from geo.errors import InputError
from geo.layers.headers import listed
from geo.layers.options import Kind, Question

WGS84 = "EPSG:4326"
DEFAULTS: dict[Kind, dict[str, float | str]] = {
    "customers": {"demand": 1.0, "service_time": 0.0, "probability": 1.0},
    "sites": {
        "cost": 0.0,
        "capacity": inf,
        "radius": nan,
        "radius_measure": "distance",
        "status": "candidate",
    },
}


class Skipped(NamedTuple):
    """A row that could not be used. Rows count as in a spreadsheet, and a GIS file's features from 1."""

    row: int
    id: str
    reason: str


@dataclass(frozen=True, eq=False)
class Layer:
    """`table` has id, name, lon, lat and the kind's DEFAULTS, indexed from 0. Never change it in place.

    Missing coordinates are NaN. Lengths and times that carried a unit are metres and seconds.
    """

    kind: Kind
    table: pd.DataFrame
    extras: pd.DataFrame  # the user's own columns, on the same index: text, numbers or booleans
    crs: str | None = WGS84  # the input's; None without coordinates
    columns: Mapping[str, str] = field(default_factory=dict)  # role -> the column that filled it
    # role -> "stated", "bare" or "mixed" for a length or a time; for a load, any unit it names
    units: Mapping[str, str] = field(default_factory=dict)
    skipped: tuple[Skipped, ...] = ()
    notes: tuple[str, ...] = ()
    source: str = ""  # the file's absolute path
    made_up_ids: bool = False  # the rows had none, and were numbered C1, C2, ... or S1, S2, ...
    chosen_id: bool = False  # the user said which column is the id, or that none is
    at_customers: bool = False  # sites that were put at the customers, under their ids

    def __len__(self) -> int:
        return len(self.table)

    @property
    def ids(self) -> list[str]:
        return self.table["id"].tolist()

    @property
    def has_coordinates(self) -> bool:
        """Whether the layer can be put on a map, every point of it."""
        return len(self) > 0 and bool(self.table["lon"].notna().all())

    def require_coordinates(self) -> None:
        if len(self) and not self.has_coordinates:
            headers = list(dict.fromkeys([*self.columns.values(), *self.extras.columns]))
            raise Question(
                f"{Path(self.source).name or 'The layer'} has no coordinates for its {self.kind}. "
                f"Choose its x and y among {listed(headers, 12)}, or use a matrix. "
                "Addresses must be geocoded first.",
                "columns",
            )

    @property
    def bounds(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north, in degrees."""
        if not self.has_coordinates:
            return None
        lon, lat = self.table["lon"], self.table["lat"]
        return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())

    def keeping(self, rows: ArrayLike) -> "Layer":
        """The layer with only these rows, given as positions or as a mask."""
        table, extras = (part.iloc[rows].reset_index(drop=True) for part in (self.table, self.extras))
        return replace(self, table=table, extras=extras)


def layer_from_points(
    kind: Kind,
    lon: ArrayLike,
    lat: ArrayLike,
    *,
    ids: Sequence[str] | None = None,
    names: Sequence[str] | None = None,
    extras: pd.DataFrame | None = None,
    notes: Sequence[str] = (),
    **roles: Any,
) -> Layer:
    """A layer made in code. Each role, such as `demand=`, takes one value or one for each point."""
    if unknown := sorted(set(roles) - set(DEFAULTS[kind])):
        raise InputError(
            f"{kind.capitalize()} have no {unknown[0]!r}. They have {', '.join(DEFAULTS[kind])}."
        )
    lon, lat = np.asarray(lon, dtype=float), np.asarray(lat, dtype=float)
    table = pd.DataFrame({"id": numbered(kind, len(lon)) if ids is None else list(map(str, ids))}, dtype=str)
    table["name"] = "" if names is None else list(names)
    table["lon"], table["lat"] = lon, lat
    for role, default in DEFAULTS[kind].items():
        values = np.asarray(roles.get(role, default), dtype=type(default))
        table[role] = np.broadcast_to(values, len(table)).copy()
    extras = pd.DataFrame(index=table.index) if extras is None else extras.reset_index(drop=True)
    crs = WGS84 if np.isfinite(lon).any() else None
    return Layer(kind, table, extras, crs, notes=tuple(notes), made_up_ids=ids is None)


def sites_at_customers(customers: Layer, **roles: Any) -> Layer:
    """A candidate site wherever there is a customer, under the id of the first customer at that spot."""
    table = customers.table
    spots = table[~table.duplicated(["lon", "lat"]) | table["lon"].isna()]
    note = f"{len(spots):,} candidate sites were put at the customers' locations."
    sites = layer_from_points(
        "sites", spots["lon"], spots["lat"], ids=spots["id"], names=spots["name"], notes=[note], **roles
    )
    return replace(sites, crs=customers.crs, made_up_ids=customers.made_up_ids, at_customers=True)


def numbered(kind: Kind, count: int) -> list[str]:
    """Ids for points that have none: C1, C2, ... or S1, S2, ..."""
    return [f"{kind[0].upper()}{number}" for number in range(1, count + 1)]
