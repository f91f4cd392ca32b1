"""The values that a sweep runs through."""

from collections.abc import Iterable, Mapping
from math import floor, inf, isfinite, log10, prod
from typing import Any

import numpy as np

from geo.errors import InputError
from geo.layers.quantities import Quantity, parse_quantity
from study.arguments import expect
from study.outcome import Outcome
from study.settings import SETTINGS, find_setting
from study.study import Benchmark, Study

MOST_POINTS = 400  # every plan is tried at every point, so the work grows with the square
_STEPS = 10
_METRES_PER_DEGREE = 111_200

VARIABLE = tuple(
    name
    for name, setting in SETTINGS.items()
    if setting.group != "Solver" and name not in ("skip_unreachable", "probability")
)


def read_variations(vary: Mapping[str, str | Iterable[Any]]) -> dict[str, tuple[Any, ...]]:
    """Check names and values. A text holds values between commas, or `A..B` for eleven even steps."""
    expect(vary, Mapping, "the settings to vary and their values, as in {'radius': ['0', '200m']}")
    if not 1 <= len(vary) <= 2:
        raise InputError(f"Vary one setting or two, not {len(vary)}.")
    vary = {name.strip().lstrip("-"): values for name, values in vary.items()}
    settings = [name if name == "weights" else find_setting(name).name for name in vary]
    if fixed := [name for name in settings if name not in (*VARIABLE, "weights")]:
        raise InputError(f"{fixed[0]} is not part of the model, so a sweep cannot vary it. Try radius.")
    if len(set(settings)) < len(settings):
        raise InputError(f"{settings[0]} is varied twice. Give all its values in one list.")
    variations = {name: _values(name, values) for name, values in vary.items()}
    if (points := prod(map(len, variations.values()))) > MOST_POINTS:
        raise InputError(f"That is {points:,} combinations, and a sweep takes {MOST_POINTS:,}. Give fewer.")
    return variations


def _values(name: str, given: str | Iterable[Any]) -> tuple[Any, ...]:
    expect(given, Iterable, f"a list of values for {name}")
    if isinstance(given, str):
        parts = [part.strip() for part in given.split(",") if part.strip()]
        given = [value for part in parts for value in (_range(name, part) if ".." in part else [part])]
    values = tuple(dict.fromkeys(map(_plain, given)))
    if not values:
        raise InputError(f"Give the values of {name} to try, as in {name}=1,2,3.")
    return values


def _plain(value: Any) -> Any:
    """A value that a table cell and a project file can hold."""
    if isinstance(value, list | tuple):
        return ":".join(map(str, value))
    value = value.item() if isinstance(value, np.generic) else value
    return "inf" if value == inf else value


def _range(name: str, text: str) -> list[str]:
    low, high = (parse_quantity(end) for end in text.split("..", 1))
    if not isfinite(low.value + high.value) or (low.value and low.measure != high.measure):
        raise InputError(f"Give both ends of {text!r} as finite values of one kind, as in 200m..1km.")
    steps = np.linspace(low.value, high.value, _STEPS + 1)
    whole = name != "weights" and find_setting(name).kind == "count"
    return [_text(step, high) for step in (steps.round() if whole else steps)]


def _text(value: float, like: Quantity) -> str:
    return str(Quantity(round(float(value), 9), like.measure if value else None))


def suggest_values(study: Study, name: str, outcome: Outcome | None = None) -> list[str]:
    """Values worth trying, around the study's own or the plan's. Empty where nothing gives a scale."""
    setting = find_setting(name)
    own, figures = getattr(study.settings, setting.name), outcome.figures if outcome else None
    if setting.name in ("max_sites", "min_sites"):
        most = min(len(study.layers()[1]), (figures.sites if figures else own or 5) + 5)
        return [str(count) for count in range(max(1, most - _STEPS), most + 1)]
    if setting.name == "size_spread":
        return ["0", "0.1", "0.2", "0.3", "0.4", "0.5"]
    if setting.kind in ("switch", "choice", "fleet"):
        return list(setting.choices)
    middle = parse_quantity(str(own or 0))
    if middle.value in (0, inf):
        middle = _typical(study, setting.name, outcome)
    if not middle.value:
        return []
    step = _round_number(middle.value / 5 / (60 if middle.measure == "duration" else 1))
    step = (
        max(1, round(step)) if setting.kind == "count" else step * (60 if middle.measure == "duration" else 1)
    )
    first = 0 if setting.kind in ("reach", "number") and not setting.minimum else 2
    return [_text(step * index, middle) for index in range(first, _STEPS + 1)]


def _typical(study: Study, name: str, outcome: Outcome | None) -> Quantity:
    routes = outcome.evaluation.routes if outcome and outcome.evaluation else ()
    if name == "radius":
        return Quantity(_spread(study) / 2, "distance" if study.on_map else None)
    if name == "max_route_length":
        return Quantity(max((r.distance for r in routes), default=0), "distance" if study.on_map else None)
    if name == "max_route_duration":
        return Quantity(max((r.duration for r in routes), default=0), "duration" if study.on_map else None)
    if name == "budget" and outcome and outcome.figures:
        return Quantity(outcome.figures.total_cost * 0.6)
    return Quantity(1 if name in ("access_weight", "distance_cost") else 0)


def _spread(study: Study) -> float:
    """A typical distance from the middle of the customers to one of them."""
    if study.on_map:
        table = study.layers()[0].table
        x, y = table["lon"] * np.cos(np.radians(table["lat"].mean())), table["lat"]
        return float(np.nan_to_num(np.hypot(x - x.median(), y - y.median()).median())) * _METRES_PER_DEGREE
    matrix = study.travel.distances if isinstance(study.travel, Benchmark) else study.travel
    distances = matrix.distance[np.isfinite(matrix.distance)]  # type: ignore[union-attr]
    return float(np.median(distances)) if distances.size else 0.0


def _round_number(value: float) -> float:
    power = 10.0 ** floor(log10(value))
    return min((power * lead for lead in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)), key=lambda x: abs(x - value))
