"""A site's cost by its number of vehicles: a table, or one of Selcuk's three shapes."""

from collections.abc import Callable, Iterable
from math import isfinite, sqrt

from geo.errors import InputError

SHAPES: dict[str, Callable[[int], float]] = {
    "linear": lambda vehicles: vehicles,
    "convex": lambda vehicles: (vehicles - 1) ** 2,
    "concave": lambda vehicles: sqrt(vehicles - 1),
}
_LONGEST_TABLE = 500  # vehicles at one site; past it a shape goes on in a straight line


def read_fleet_costs(value: object) -> str:
    """The checked text for a text or a sequence of costs."""
    parts = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    text = ",".join(map(str, parts)).lower().replace(" ", "")
    table = fleet_table(text, 2)
    if not all(isfinite(cost) and cost >= 0 for cost in table):
        raise InputError(f"give costs of 0 or more, not {text!r}.")
    if list(table) != sorted(table):
        raise InputError(f"these are totals for 1, 2, ... vehicles, so none may fall as in {text!r}.")
    return text


def fleet_table(text: str | None, most_vehicles: int) -> tuple[float, ...]:
    """The cost with 1, 2, ... vehicles."""
    if text is None:
        return ()
    shape, _, factor = text.partition(":")
    try:
        if shape not in SHAPES:
            return tuple(float(cost) for cost in text.replace(":", ",").split(","))
        longest = 1 if shape == "linear" else min(max(most_vehicles, 2), _LONGEST_TABLE)
        return tuple(float(factor) * SHAPES[shape](vehicles) for vehicles in range(1, longest + 1))
    except ValueError:
        raise InputError(
            f"{text!r} is not understood. Write it like 0,20,80 or linear:20, convex:20 or concave:50."
        ) from None
