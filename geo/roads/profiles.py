"""Who travels. A profile holds all that decides which roads are open and how long they take."""

from dataclasses import dataclass
from typing import NamedTuple

from geo.errors import InputError
from geo.roads.kinds import MODES, WALKING_SPEED, Mode


class Dimensions(NamedTuple):
    """Metres and tonnes."""

    height: float = 0
    width: float = 0
    length: float = 0
    mass: float = 0

    @property
    def axle_load(self) -> float:
        return min(self.mass / 2, 10)  # a heavier vehicle has more axles


# The van is a small one, so that by default it goes wherever routers send a car.
DIMENSIONS: dict[Mode, Dimensions] = {
    "drive": Dimensions(2.0, 1.9, 4.8, 2.0),
    "truck": Dimensions(4.0, 2.55, 10.0, 18.0),
    "bike": Dimensions(1.2, 0.9, 2.6, 0.25),  # without its rider
    "walk": Dimensions(),
}


@dataclass(frozen=True)
class Closures:
    """The areas and lines that close roads to vehicles."""

    shapes: str  # WKB in hexadecimal, in longitude and latitude
    source: str = ""  # the file's absolute path
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Profile:
    mode: Mode = "drive"
    typical: bool = True  # else every road is taken at its signed limit, without a stop
    traffic: float = 1.0  # multiplies every time on the roads
    height: float | None = None  # these three replace the mode's own
    width: float | None = None
    mass: float | None = None
    walking_speed: float = WALKING_SPEED
    ferries: bool = False
    closures: Closures | None = None

    def __post_init__(self) -> None:
        if self.mode not in MODES:
            raise InputError(f"The mode of travel is one of {', '.join(MODES)}, not {self.mode!r}.")

    @property
    def dimensions(self) -> Dimensions:
        own = {"height": self.height, "width": self.width, "mass": self.mass}
        return DIMENSIONS[self.mode]._replace(
            **{name: size for name, size in own.items() if size is not None}
        )

    @property
    def motorised(self) -> bool:
        return self.mode in ("drive", "truck")

    @property
    def is_sized(self) -> bool:
        """Whether limits of height, width and weight were asked for: by a truck, or by a size of its own."""
        return self.mode == "truck" or self.dimensions != DIMENSIONS[self.mode]
