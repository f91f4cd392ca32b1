"""What a setting is, and how a typed value is checked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf, isfinite
from numbers import Real
from typing import Any, Literal, NamedTuple

from geo.errors import InputError
from geo.layers.numbers import parse_number
from geo.layers.quantities import Measure, parse_dimension, parse_mass, parse_quantity
from study.fleet_costs import read_fleet_costs

# A limit is a number that may be infinite; a reach is a length or a time.
Kind = Literal["switch", "choice", "count", "number", "limit", "length", "time", "reach", "fleet"]

_MEASURES: dict[str, Measure | None] = {"length": "distance", "time": "duration", "reach": None}
_SWITCHES = {"true": True, "yes": True, "on": True, "1": True} | dict.fromkeys(
    ("false", "no", "off", "0"), False
)


class Condition(NamedTuple):
    """What a study needs for a setting to bear on it."""

    holds: Callable[[Any], bool]  # of a Study
    otherwise: str  # fits after "has no effect, because"


@dataclass(frozen=True)
class Setting:
    group: str
    label: str
    kind: Kind
    default: Any = None
    help: str = ""
    unit: str = ""
    blank: str | None = None  # what leaving it empty means, where that is allowed
    minimum: float = 0
    maximum: float = inf
    choices: Mapping[str, str] = field(default_factory=dict)  # each value, and its label
    advanced: bool = False
    needs: tuple[Condition, ...] = ()
    name: str = ""

    @property
    def option(self) -> str:
        """The name on the command line, without its leading dashes."""
        return self.name.replace("_", "-")

    @property
    def title(self) -> str:
        """How messages name it, for users of the window and of the command line alike."""
        return f"{self.label} (--{self.option})" if self.name else self.label

    def idle(self, study: Any) -> str | None:
        """Why the setting has no effect on this Study, if it has none."""
        return next((condition.otherwise for condition in self.needs if not condition.holds(study)), None)

    def applies(self, study: Any) -> bool:
        return self.idle(study) is None

    def read(self, value: Any) -> Any:
        """The value in the form that is kept, or an error that names this setting."""
        if value is None or (isinstance(value, str) and value.strip().lower() in ("", "none")):
            return self.default
        try:
            return self._read(value.strip() if isinstance(value, str) else value)
        except InputError as error:
            raise InputError(f"{self.title}: {error}") from None

    def show(self, value: Any) -> str:
        """The value in words, for summaries and reports."""
        if value is None:
            return self.blank or ""
        if self.kind == "switch":
            return "yes" if value else "no"
        if isinstance(value, str):
            return self.choices.get(value, value)
        return "unlimited" if value == inf else f"{value:,.10g} {self.unit}".strip()

    def _read(self, value: Any) -> Any:
        if self.kind == "fleet":
            return read_fleet_costs(value)
        if self.kind in _MEASURES:
            text = f"{float(value):.15g}" if isinstance(value, Real) else str(value)
            parse_quantity(text, _MEASURES[self.kind])
            return text
        if self.kind in ("switch", "choice"):
            known: Mapping[str, Any] = _SWITCHES if self.kind == "switch" else {c: c for c in self.choices}
            word = str(value).lower().replace("centre", "center")
            if word not in known:
                raise InputError(f"give one of {', '.join(self.choices or ('yes', 'no'))}, not {value!r}.")
            return known[word]
        return self._number(float(value) if isinstance(value, Real) else self._parsed(str(value)))

    def _parsed(self, text: str) -> float:
        if self.unit == "s":
            return parse_quantity(text, "duration").value
        if self.unit in ("m", "t"):
            return (parse_dimension if self.unit == "m" else parse_mass)(text)
        try:
            return parse_number(text)
        except InputError as error:
            example = "20" if self.kind == "count" else "0.5" if self.maximum == 1 else "1500 or 2.5"
            raise InputError(f"{error}. Write it like {example}.") from None

    def _number(self, number: float) -> float | int | None:
        if number == inf and self.blank == "unlimited" and self.kind == "count":
            return None
        if not self.minimum <= number <= self.maximum:
            allowed = "or more" if self.maximum == inf else f"to {self.maximum:.10g}"
            raise InputError(f"give {self.minimum:g} {allowed}, not {number:g}.")
        if self.kind != "limit" and not isfinite(number):
            raise InputError("give a finite number.")
        if self.kind == "count" and not number.is_integer():
            raise InputError(f"give a whole number, not {number:g}.")
        return int(number) if self.kind == "count" else number


def declare(group: str, label: str, kind: Kind, default: Any = None, **details: Any) -> Any:
    """A dataclass field that carries its Setting."""
    return field(default=default, metadata={"setting": Setting(group, label, kind, default, **details)})
