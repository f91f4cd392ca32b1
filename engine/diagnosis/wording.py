"""Figures and lists as they read in a sentence."""

from collections.abc import Sequence
from math import ceil, floor, log10

from engine.problem import Measure
from engine.units import METRES_PER_MILE, Units


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def money(value: float) -> str:
    """Rounded down to the cent, unless that leaves nothing."""
    return number(floor(value * 100 + 1e-6) / 100 or value)


def at_least(value: float) -> str:
    """An amount rounded up, so that typing it in as a limit lets the amount through."""
    step = min(10.0 ** (floor(log10(max(value, 1e-300))) - 5), 1)
    return number(step * ceil(value / step * (1 - 1e-12)))


def trip(units: Units, measure: Measure, value: float) -> str:
    return units.length(value) if measure == "distance" else units.time(value)


def enough(units: Units, measure: Measure, value: float) -> str:
    """A trip rounded up, so that typing it in as a limit lets the trip through."""
    if not units.on_map:
        step = 10.0 ** (floor(log10(value or 1)) - 5)
    elif measure == "duration":
        step = 1 if value < 60 else 6 if value < 7200 else 36
    else:
        step = METRES_PER_MILE / 100 if units.miles else 1 if value < 1000 else 10
    return trip(
        units, measure, step * max(1, ceil(value / step * (1 - 5e-8))) if value or units.on_map else 1
    )


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], joint: str = "and") -> str:
    return f"{', '.join(items[:-1])} {joint} {items[-1]}" if len(items) > 1 else "".join(items)


def some(names: Sequence[str]) -> str:
    return listed(names if len(names) <= 6 else [*names[:5], f"{len(names) - 5:,} more"])


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def either(cures: Sequence[str]) -> str:
    return sentence(", or ".join(dict.fromkeys(cures)))
