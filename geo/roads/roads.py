"""A study's roads: all that was read from their source."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geo.layers.options import Question
from geo.progress import Progress, quietly
from geo.roads.arrays import Array
from geo.roads.earth import bounds_of, inside
from geo.roads.facts import Label, Outlines, Places, Restriction, Streets
from geo.roads.kinds import Bounds, Mode
from geo.roads.packing import digest, pack, unpack
from geo.roads.profiles import Profile
from geo.roads.rules import is_ferry

if TYPE_CHECKING:
    from geo.roads.base_map import BaseMap
    from geo.roads.network import Network

FORMAT = 2


class OutdatedRoads(Question):
    """The cure is to read the roads' source again."""


@dataclass(frozen=True, eq=False, repr=False)
class Roads:
    streets: Streets
    scenery: dict[str, Outlines] = field(default_factory=dict)  # by kind, such as "water"
    labels: tuple[Label, ...] = ()
    places: Places = field(default_factory=Places)
    credit: str = ""
    source: str = ""  # the file's absolute path
    notes: tuple[str, ...] = ()
    cut_to: Bounds | None = None  # the part of a large extract that was read
    outdated: bool = False  # from format 1, which kept only the tags of a van at signed speeds and of walkers

    def __repr__(self) -> str:
        return f"<Roads: {self.name}, {self.summary}>"

    @property
    def name(self) -> str:
        return Path(self.source).name or "The road network"

    @cached_property
    def bounds(self) -> Bounds:
        return bounds_of(self.streets.lon_lat)

    @property
    def summary(self) -> str:
        return f"{len(self.streets.way_ids):,} roads and paths"

    def covers(self, lon_lat: Array) -> bool:
        """False if roads at some of these points may have been cut off when the extract was read."""
        return self.cut_to is None or bool(inside(lon_lat, self.cut_to).all())

    @cached_property
    def has_ferries(self) -> bool:
        return any(map(is_ferry, self.streets.tag_sets))

    def check(self, profile: Profile) -> None:
        """Refuse a profile that needs tags which these roads were stored without."""
        if not self.outdated:
            return
        needs = {
            "limits of height, width and weight": profile.is_sized,
            "rules for bikes": profile.mode == "bike",
            "ferries": profile.ferries,
        }
        if lacking := [tags for tags, needed in needs.items() if needed]:
            raise OutdatedRoads(
                f"An earlier Depotwise stored {self.name} without its {' and '.join(lacking)}. "
                "Load the roads again.",
                "network",
            )

    def network(self, profile: Profile | Mode, progress: Progress = quietly) -> Network:
        """The roads as this profile, or a mode's usual one, may use them, ready for routing."""
        from geo.roads.network import prepare_network

        profile = profile if isinstance(profile, Profile) else Profile(profile)
        self.check(profile)
        plain = replace(profile, traffic=1.0)  # traffic changes no trip's course
        if plain not in self._networks:
            self._networks[plain] = prepare_network(self, plain, f"{self._digest} {digest(plain)}", progress)
        if profile not in self._networks:
            self._networks[profile] = replace(self._networks[plain], profile=profile)
        return self._networks[profile]

    def base_map(self) -> BaseMap:
        from geo.roads.base_map import draw_base_map

        return draw_base_map(self)

    def to_values(self) -> dict[str, Any]:
        return {part.name: getattr(self, part.name) for part in fields(self)}

    @classmethod
    def from_values(cls, stored: dict[str, Any]) -> Roads:
        """From `to_values`, packed and unpacked."""
        restrictions = [Restriction(*parts) for parts in stored["streets"]["restrictions"]]
        streets = Streets(**stored["streets"] | {"restrictions": restrictions})
        streets.check()
        return cls(
            streets,
            {kind: Outlines(*parts) for kind, parts in stored["scenery"].items()},
            tuple(Label(*parts) for parts in stored["labels"]),
            Places(**stored["places"]),
            stored["credit"],
            stored["source"],
            tuple(stored["notes"]),
            stored["cut_to"] and tuple(stored["cut_to"]),
            stored["outdated"],
        )

    def to_bytes(self) -> bytes:
        """For project files. Every later release reads what this writes."""
        return pack({"format": FORMAT, **self.to_values()}, compress=True)

    @classmethod
    def from_bytes(cls, data: bytes) -> Roads:
        """Raises ValueError where the bytes are damaged, or from a later release."""
        stored = unpack(data)
        try:
            if stored["format"] > FORMAT:
                raise ValueError(f"the roads are in format {stored['format']}, which needs a later Depotwise")
            return cls.from_values(_from_format_1(stored) if stored["format"] == 1 else stored)
        except (LookupError, TypeError, AttributeError) as error:
            raise ValueError(f"the roads are damaged: {error!r}") from error

    @cached_property
    def _digest(self) -> str:
        return digest(self.streets)

    @cached_property
    def _networks(self) -> dict[Profile, Network]:
        return {}


def _from_format_1(stored: dict[str, Any]) -> dict[str, Any]:
    """Its walkers used every cycleway and bridleway. They go on doing so, so that its plans hold."""
    for tags in stored["streets"]["tag_sets"]:
        if tags.get("highway") in ("cycleway", "bridleway"):
            tags.setdefault("foot", tags.get("access", "yes"))
    return stored | {"outdated": True}
