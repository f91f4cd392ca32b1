"""Lengths, times and masses as people write them: `400m`, `1mi`, `5min`, `1h30`, `0:45`, `7.5t`, `inf`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Literal

from geo.errors import InputError
from geo.layers.numbers import parse_number

Measure = Literal["distance", "duration"]


@dataclass(frozen=True)
class Quantity:
    """Metres or seconds, or a bare number where `measure` is None."""

    value: float
    measure: Measure | None = None

    def __str__(self) -> str:
        """A short form that `parse_quantity` reads back."""
        if self.measure is None or self.value == inf:
            return f"{self.value:.12g}"
        for unit in ("km", "m", "mi", "ft") if self.measure == "distance" else ("h", "min"):
            amount = self.value / UNITS[unit].value
            if (amount >= 1 or unit == "mi") and amount and abs(amount - round(amount, 2)) < 1e-9:
                return f"{amount:.12g}{unit}"
        return f"{self.value:.12g}{'m' if self.measure == 'distance' else 's'}"


UNITS = {
    word: unit
    for words, unit in {
        "m metre metres meter meters metros metri": Quantity(1, "distance"),
        "km kms kilometre kilometres kilometer kilometers": Quantity(1000, "distance"),
        "mi mile miles": Quantity(1609.344, "distance"),
        "ft foot feet": Quantity(0.3048, "distance"),
        "yd yard yards": Quantity(0.9144, "distance"),
        "s sec secs second seconds sek sekunden segundos secondes": Quantity(1, "duration"),
        "min mins minute minutes minuten minutos minuti": Quantity(60, "duration"),
        "h hr hrs hour hours std stunden horas heures": Quantity(3600, "duration"),
    }.items()
    for word in words.split()
}
LENGTHS = {word: unit for word, unit in UNITS.items() if unit.measure == "distance"}
TIMES = {word: unit for word, unit in UNITS.items() if unit.measure == "duration"}


def _spelt(sizes: Mapping[str, float]) -> dict[str, float]:
    return {word: size for words, size in sizes.items() for word in words.split()}


SPEEDS = _spelt({"km/h kmh kph kmph": 1, "mph mi/h": 1.609344, "m/s mps": 3.6, "knots kn": 1.852})  # in km/h
MASSES = _spelt(  # in tonnes
    {
        "kg kgs kilo kilos kilogram kilograms": 1e-3,
        "t tonne tonnes tonnen toneladas": 1,
        "lb lbs pound pounds": 0.45359237e-3,
        "g gram grams": 1e-6,
    }
)
VOLUMES = _spelt({"m3 cbm": 1, "l litre litres liter liters": 1e-3, "ft3": 0.3048**3})  # in cubic metres
LOADS = MASSES | VOLUMES
PIECES = ("pallets", "parcels", "packages", "boxes", "cartons", "crates", "pieces", "seats", "passengers")
DIMENSIONS = {word: unit.value for word, unit in LENGTHS.items()} | _spelt(  # in metres
    {"cm": 0.01, "mm": 0.001, "in inch inches": 0.0254}
)
_FEET_AND_INCHES = re.compile(r"""(\d+)\s*(?:'|’|′|ft)\s*(?:(\d+(?:\.\d+)?)\s*(?:"|''|”|″|in)?)?""")
_EXAMPLES = {"distance": "400m, 2km or 1mi", "duration": "90s, 5min or 8h", None: "400m, 2km, 1mi or 5min"}
_WITH_UNIT = re.compile(r"(.*?[\d.,])\s*([a-z]+)\.?")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_PART = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z]+)\.?,?\s*(?=\d|$)")
_DAY = dict.fromkeys(("d", "day", "days"), Quantity(86_400, "duration"))
_HOURS_AND_MINUTES = re.compile(r"(\d+)\s*h\s*([0-5]?\d)\s*(?:m|min)?")


def parse_quantity(text: str, measure: Measure | None = None, *, decimal: str | None = None) -> Quantity:
    """Read a length or a time, or only the given `measure`. A number with no unit stays bare."""
    try:
        quantity = _parse(text.strip().lower(), decimal)
    except InputError:
        raise InputError(f"{text!r} is not understood. Write it like {_EXAMPLES[measure]}.") from None
    if quantity.value < 0:
        raise InputError(f"{text!r} is negative. Give 0 or more.")
    if measure and quantity.measure not in (None, measure):
        raise InputError(f"{text!r} is not a {measure}. Write it like {_EXAMPLES[measure]}.")
    return quantity


def converted_load(amount: float, unit: str, target: str) -> float:
    return float(f"{amount * LOADS[unit] / LOADS[target]:.12g}")  # rounded, or 1.1 t would not carry 1,100 kg


def parse_dimension(text: str, *, bare: float = 1, decimal: str | None = None) -> float:
    """A height or width in metres, from `3.2m`, `320cm` or `12ft 6in`. `bare` is a number's unit."""
    if match := _FEET_AND_INCHES.fullmatch(text.strip().lower()):
        text = f"{int(match[1]) * 12 + float(match[2] or 0)}in"
        decimal = "."
    return _vehicle_figure(text, DIMENSIONS, bare, decimal, 10, "3.2m, 320cm or 12ft")


def parse_mass(text: str, *, bare: float = 1, decimal: str | None = None) -> float:
    """A vehicle's mass in tonnes, from `7.5t`, `3500kg` or `26000lb`. `bare` is a number's unit."""
    return _vehicle_figure(text, MASSES, bare, decimal, 200, "7.5t or 3500kg")


def _vehicle_figure(
    text: str, units: Mapping[str, float], bare: float, decimal: str | None, most: float, examples: str
) -> float:
    """A figure above `most` is in another unit than was assumed, as 3500 is for a mass."""
    match = _WITH_UNIT.fullmatch(text.strip().lower())
    number, unit = (match[1], units[match[2]]) if match and match[2] in units else (text, bare)
    try:
        value = round(parse_number(number, decimal) * unit, 9)
    except InputError:
        raise InputError(f"{text!r} is not understood. Write it like {examples}.") from None
    if not 0 < value <= most:
        raise InputError(f"{text!r} fits no road vehicle. Write it with its unit, like {examples}.")
    return value


def _parse(text: str, decimal: str | None) -> Quantity:
    if match := _CLOCK.fullmatch(text) or _HOURS_AND_MINUTES.fullmatch(text):
        parts = zip(match.groups("0"), (3600, 60, 1), strict=False)
        return Quantity(sum(float(part) * seconds for part, seconds in parts), "duration")
    if (match := _WITH_UNIT.fullmatch(text)) and (unit := UNITS.get(match[2])) and not _PART.match(match[1]):
        return Quantity(parse_number(match[1], decimal) * unit.value, unit.measure)
    if (match := _PART.match(text)) and (unit := (UNITS | _DAY).get(match[2])):
        # A sum such as `1 hour 5 mins`, each part smaller than the unit before it.
        rest = _parse(text[match.end() :], decimal) if text[match.end() :] else Quantity(0, unit.measure)
        if rest.measure == unit.measure and rest.value < unit.value:
            return Quantity(parse_number(match[1], decimal) * unit.value + rest.value, unit.measure)
    return Quantity(parse_number(text, decimal))
