"""What a chart shows: a few plots over the same labelled slots."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, floor, isfinite, log10
from typing import Literal


@dataclass(frozen=True)
class Series:
    """One value for each slot, NaN where there is none. A plot's bars are stacked."""

    name: str
    values: Sequence[float]
    colour: int = 0  # in the palette's series; -1 is the colour of text
    mark: Literal["bar", "line", "dashes", "dot", "range", "interval"] = "line"
    lows: Sequence[float] = ()  # where a range or an interval starts
    customers: Sequence[float] = ()  # how many stand behind each share


@dataclass(frozen=True)
class Plot:
    title: str
    series: Sequence[Series]
    form: Literal["number", "count", "share"] = "number"
    from_zero: bool = True

    def axis(self, most: int) -> tuple[list[float], float]:
        """Round values to mark, the first being the foot of the axis, and the value at its top."""
        bars = [series.values for series in self.series if series.mark == "bar"]
        values = [sum(stack) for stack in zip(*bars, strict=True)]
        values += [value for series in self.series for value in (*series.values, *series.lows)]
        values = [value for value in values if isfinite(value)] + ([0] if self.from_zero else [])
        low, high = min(values, default=0), max(values, default=1)
        rough = (high - low if high - low > 1e-9 * abs(high) else 1) / most
        power = 10 ** floor(log10(rough))
        step = next(lead * power for lead in (1, 2, 5, 10) if lead * power >= rough * 0.999)
        step = max(step, 1) if self.form == "count" else step
        first = floor(low / step)
        ticks: list[float] = [
            index * step for index in range(first, max(ceil(high / step - 1e-9), first + 1) + 1)
        ]
        mostly_empty = len(ticks) > 2 and high < ticks[-1] - step / 2
        return (ticks[:-1], high) if mostly_empty else (ticks, ticks[-1])

    def tick_text(self, value: float) -> str:
        if self.form == "share":
            return f"{value * 100:.3g}%"
        size, letter = (1e6, "M") if abs(value) >= 1e6 else (1e3, "k") if abs(value) >= 1e4 else (1, "")
        return f"{value / size:,.6g}{letter}"


@dataclass(frozen=True)
class Chart:
    title: str
    axis: str
    slots: Sequence[str]
    plots: Sequence[Plot]
    failures: Mapping[int, str] = field(default_factory=dict)  # slots with no plan, and why
