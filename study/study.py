"""Everything that the planner has given. It never changes, so undo is a stack of studies."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from geo.errors import InputError
from study.settings import Settings

if TYPE_CHECKING:
    from geo.layers import Layer, Matrix, SizeRow, VehicleRow
    from geo.roads import Roads
    from geo.roads.profiles import Closures

# Besides the settings, what poses the question, in a planner's words.
PARTS = {
    "customers": "customers",
    "sites": "sites",
    "travel": "roads or distances",
    "access": "customers’ own trips",
    "sizes": "sizes of sites",
    "vehicles": "vehicle types",
    "closures": "closed roads",
}


@dataclass(frozen=True)
class StraightLine:
    """Travel as the crow flies."""


@dataclass(frozen=True, eq=False)
class Benchmark:
    """A published instance's distances and vehicle. Its plane is laid on the map as metres from 0°, 0°."""

    distances: Matrix
    vehicle_capacity: float
    vehicle_cost: float
    scale: float  # the plane's units in one unit of distance


@dataclass(frozen=True)
class Study:
    """Customers, sites, a way to travel between them, and the settings.

    Parts may be missing while a study is put together. Layers and roads compare by identity.
    """

    customers: Layer | None = None
    sites: Layer | None = None
    travel: Roads | Matrix | StraightLine | Benchmark | None = None
    sizes: tuple[SizeRow, ...] = ()
    vehicles: tuple[VehicleRow, ...] = ()  # with none, the settings describe one type
    settings: Settings = field(default_factory=Settings)
    title: str = ""
    access: Matrix | None = None  # customers' own trips, where a table of distances does not give them too
    sources: tuple[str, ...] = ()  # files that were read, besides the layers' own
    closures: Closures | None = None  # where vehicles may not go
    table_notes: Mapping[str, tuple[str, ...]] = field(
        default_factory=dict, hash=False
    )  # of vehicles and sizes

    def __repr__(self) -> str:
        customers, sites = (0 if layer is None else len(layer) for layer in (self.customers, self.sites))
        return f"<Study{self.title and f' {self.title!r}'}: {customers:,} customers, {sites:,} sites>"

    def changed(self, **settings: Any) -> Study:
        """The same data under other settings, as in `study.changed(radius="400m")`."""
        return replace(self, settings=self.settings.changed(**settings))

    def same_question(self, other: Study) -> bool:
        """Whether a result for one is a result for the other."""
        same_data = all(getattr(self, part) == getattr(other, part) for part in PARTS)
        return same_data and not self.settings.differences(other.settings)

    def layers(self) -> tuple[Layer, Layer]:
        """The customers and the sites, or an error that says which is missing."""
        if self.customers is None or not len(self.customers):
            raise InputError("The study has no customers. Add a layer of customers.")
        if self.sites is None or not len(self.sites):
            raise InputError("The study has no sites. Add a layer of candidate sites, or have some proposed.")
        return self.customers, self.sites

    @property
    def roads(self) -> Roads | None:
        return self.travel if hasattr(self.travel, "network") else None  # type: ignore[return-value]

    @property
    def on_map(self) -> bool:
        """Whether lengths are metres and times seconds, rather than a table's own numbers."""
        return self.travel is None or self.roads is not None or isinstance(self.travel, StraightLine)

    @property
    def timed(self) -> bool:
        """Whether trips have durations. A table of distances alone gives none."""
        table = self.travel.distances if isinstance(self.travel, Benchmark) else self.travel
        return getattr(table, "duration", True) is not None

    @property
    def input_files(self) -> tuple[str, ...]:
        """The files that no output may replace."""
        parts = (self.customers, self.sites, self.travel, self.access, self.closures)
        return tuple(filter(None, (*(str(getattr(part, "source", "")) for part in parts), *self.sources)))
