"""How figures are worded in messages. The model itself has no units."""

from dataclasses import dataclass

METRES_PER_MILE = 1609.344


@dataclass(frozen=True)
class Units:
    """On maps, distances are metres and durations seconds; elsewhere they are bare numbers."""

    on_map: bool = False
    miles: bool = False

    def length(self, value: float) -> str:
        if not self.on_map:
            return f"{value:,.6g}"
        if self.miles:
            return f"{value / METRES_PER_MILE:,.2f} mi"
        return f"{value:.0f} m" if value < 1000 else f"{value / 1000:,.2f} km"

    def time(self, value: float) -> str:
        if not self.on_map:
            return f"{value:,.6g}"
        if value < 60:
            return f"{value:.0f} s"
        return f"{value / 60:.1f} min" if value < 7200 else f"{value / 3600:,.2f} h"
