"""What is selected. The map and the tables share it, and it goes by id, so it outlives a change of plan."""

from dataclasses import dataclass
from typing import Literal

Subject = Literal["sites", "routes", "customers"]


@dataclass(frozen=True)
class Selection:
    subject: Subject = "sites"
    ids: tuple[str, ...] = ()  # a route's id is its number

    def __bool__(self) -> bool:
        return bool(self.ids)

    def toggled(self, other: "Selection") -> "Selection":
        """With the other's members added or taken away, as by a click with Ctrl held."""
        if other.subject != self.subject:
            return other or self
        both = set(self.ids) & set(other.ids)
        return Selection(self.subject, tuple(id for id in (*self.ids, *other.ids) if id not in both))
