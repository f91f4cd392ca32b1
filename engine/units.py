"""How figures are worded in messages. The model itself has no units."""

from dataclasses import dataclass

METRES_PER_MILE = 1609.344


@dataclass(frozen=True)
class Units:
    """On maps, distances are metres and durations seconds; elsewhere they are a table's own numbers."""

    on_map: bool = False
    miles: bool = False
    length_unit: str = ""  # of a table's distances, such as "km", where it is known
    time_unit: str = ""

    def length(self, value: float) -> str:
        if not self.on_map:
            return f"{_plain(value)} {self.length_unit}".strip()
        if self.miles:
            return f"{value / METRES_PER_MILE:,.2f} mi"
        return f"{value:.0f} m" if value < 1000 else f"{value / 1000:,.2f} km"

    def time(self, value: float) -> str:
        if not self.on_map:
            return f"{_plain(value)} {self.time_unit}".strip()
        if value < 60:
            return f"{value:.0f} s"
        return f"{value / 60:.1f} min" if value < 7200 else f"{value / 3600:,.2f} h"


def _plain(value: float) -> str:
    return f"{value:,.0f}" if 1e5 <= value < 1e15 else f"{value:,.6g}"
