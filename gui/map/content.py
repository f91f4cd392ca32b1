"""Everything that a map shows, apart from where it looks."""

from dataclasses import dataclass, field
from functools import cached_property

from gui.map.backdrop import Backdrop
from gui.map.scene import Focus, Scene
from gui.map.tiles import TileSet
from gui.map.viewport import Viewport
from gui.selection import Selection
from resources.palette import LIGHT, Palette

SWITCHES = {
    "base": "Base map",
    "unused": "Unused sites",
    "customers": "Customers",
    "routes": "Routes",
    "coverage": "Coverage radii",
    "reach": "Areas within reach",
    "access": "Lines from customers to their site",
    "labels": "Names",
    "legend": "Legend",
}
HIDDEN_AT_FIRST = frozenset({"access"})


@dataclass(frozen=True)
class MapContent:
    scene: Scene | None = None
    backdrop: Backdrop | None = None
    tiles: TileSet | None = None
    palette: Palette = LIGHT
    hidden: frozenset[str] = HIDDEN_AT_FIRST  # keys of SWITCHES
    selection: Selection = field(default_factory=Selection)
    miles: bool = False
    under_tools: bool = False  # whether tool bars float over its top corners

    def shows(self, switch: str) -> bool:
        return switch not in self.hidden

    def offline_base(self, view: Viewport) -> Backdrop | None:
        """The backdrop, unless it is switched off or hidden under online tiles."""
        return self.backdrop if self.shows("base") and not (self.tiles and self.tiles.covers(view)) else None

    @cached_property
    def focus(self) -> Focus | None:
        return self.scene.focus(self.selection) if self.scene and self.selection else None

    @property
    def credit(self) -> str:
        credits = (self.scene and self.scene.layers.credit, self.tiles and self.tiles.credit)
        return " · ".join(dict.fromkeys(credit for credit in credits if credit))
