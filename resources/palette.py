"""The map's colours, shared by the window, the pictures and the GIS styles.

The series follow Okabe and Ito's and Paul Tol's colour-blind-safe sets, darkened for a pale map and
lightened for a dark one. Colour never stands alone: an open site is a large square and an unused one a small
hollow square; a covered customer is a ring, a visited one a dot and an unserved one a cross.
"""

from colorsys import hsv_to_rgb, rgb_to_hsv
from dataclasses import dataclass

COVERAGE_OPACITY = 0.03  # of the fill inside a coverage radius, whose edge is dashed
REACH_OPACITY = 0.14
ACCESS_OPACITY = 0.35
ROUTE_BRIGHTNESS = (1, 0.72, 1.25, 0.85)  # tells the routes of one site apart


@dataclass(frozen=True)
class Palette:
    series: tuple[str, ...]
    unused_site: str
    unplanned: str  # a customer or candidate before there is a plan
    unserved: str
    halo: str  # around symbols, routes and labels, and inside hollow symbols
    ink: str
    selection: str
    land: str
    beyond: str  # outside the area that the roads cover
    water: str
    park: str
    building: str
    minor_road: str
    major_road: str
    road_edge: str
    line: str  # railways, and streets too narrow to have edges
    place_name: str
    tile_veil: float  # how much of the land's colour is laid over online tiles

    def site_colour(self, rank: int) -> str:
        """The colour of the open site with this number, and of all that it serves; -1 is none."""
        return self.series[rank % len(self.series)] if rank >= 0 else self.unplanned

    def route_colour(self, rank: int, earlier: int) -> str:
        """A shade of the site's colour, for the route that has so many of that site before it."""
        hue, saturation, value = rgb_to_hsv(*bytes.fromhex(self.site_colour(rank)[1:]))
        value = min(value * ROUTE_BRIGHTNESS[earlier % len(ROUTE_BRIGHTNESS)], 255)
        return "#" + bytes(map(round, hsv_to_rgb(hue, saturation, value))).hex()


LIGHT = Palette(
    series=("#0072b2", "#d55e00", "#009e73", "#aa4499", "#c48a00", "#332288", "#3aa0d8", "#882255"),
    unused_site="#6b7480",
    unplanned="#4a5c73",
    unserved="#c4162a",
    halo="#ffffff",
    ink="#1b2430",
    selection="#ffc61a",
    land="#f1f0ec",
    beyond="#e9ebee",
    water="#c9dde9",
    park="#dde9d5",
    building="#e4e2dc",
    minor_road="#ffffff",
    major_road="#ffffff",
    road_edge="#d3d1ca",
    line="#cbc9c2",
    place_name="#7c828a",
    tile_veil=0.35,
)
DARK = Palette(
    series=("#56b4e9", "#f5884a", "#35c99c", "#e08fc6", "#f0cf4a", "#9d93f5", "#a5e3f0", "#ee7788"),
    unused_site="#98a2ae",
    unplanned="#a9b8cc",
    unserved="#ff5c69",
    halo="#14181e",
    ink="#e9edf2",
    selection="#fff3b0",
    land="#1d2229",
    beyond="#171b21",
    water="#121d2a",
    park="#1d2b25",
    building="#252b33",
    minor_road="#343b45",
    major_road="#464f5b",
    road_edge="#191d23",
    line="#39414c",
    place_name="#8791a0",
    tile_veil=0.72,
)
