"""A plan is its decisions alone, by id, so it can be checked against any version of the problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Route:
    site: str
    vehicle: str
    stops: tuple[str, ...]


@dataclass(frozen=True)
class Plan:
    sites: Mapping[str, int] = field(default_factory=dict)  # each open site, and the index of its size
    covered: Mapping[str, str] = field(default_factory=dict)  # each customer who comes, and to which site
    routes: tuple[Route, ...] = ()
