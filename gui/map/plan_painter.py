"""Paints sites, customers and routes. Like all map painting, it yields after every small step."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from gui.drawing import faded, font, pen, text_width
from gui.map import symbols
from gui.map.base_painter import Steps
from gui.map.content import MapContent
from gui.map.furniture import covered_room
from gui.map.labels import Labels
from gui.map.names import paint_names
from gui.map.scene import Features, Focus, Scene
from gui.map.shapes import Indices, Mask, nearest_to_origin
from gui.map.viewport import XY, Viewport
from resources.palette import ACCESS_OPACITY, COVERAGE_OPACITY, REACH_OPACITY

ARROW_GAP = 130
MOST_NUMBERS = 90  # stops are numbered once no more than these are in view
ROOMY_DOTS = 3.7  # and customers stand far enough apart for dots of this radius
MOST_RINGS = 20
FEW_SITES = 25  # up to so many in view are drawn large, and named
OUT_OF_FOCUS = 0.2  # the opacity of what does not belong with the selection


def paint_plan(painter: QPainter, content: MapContent, view: Viewport) -> Steps:
    if content.scene:
        painter.setOpacity(OUT_OF_FOCUS if content.focus else 1)
        yield from PlanPainter(painter, content, content.scene, view, None).steps()
        painter.setOpacity(1)


def paint_selection(painter: QPainter, content: MapContent, view: Viewport) -> Steps:
    scene, selection = content.scene, content.selection
    if not scene or not selection:
        return
    if focus := content.focus:
        yield from PlanPainter(painter, content, scene, view, focus).steps()
    if selection.subject != "routes" and len(selection.ids) <= MOST_RINGS:
        chosen = scene.features(selection.subject)
        for x, y in view.to_pixels(chosen.xy[chosen.among("id", selection.ids)]).tolist():
            symbols.draw_ring(painter, x, y, 17 if selection.subject == "sites" else 10, content.palette)


class PlanPainter:
    def __init__(
        self, painter: QPainter, content: MapContent, scene: Scene, view: Viewport, focus: Focus | None
    ) -> None:
        self.painter, self.content, self.scene, self.view, self.focus = painter, content, scene, view, focus
        self.palette = content.palette
        self.labels = Labels(painter, view, self.palette.halo, covered_room(content, view))
        self.named = content.shows("labels") and focus is content.focus  # what is faded has no names
        self.spots = view.to_pixels(scene.customers.xy)
        self.in_view = view.shows(self.spots)
        self.radius = _dot_radius(self.spots[self.in_view])
        if focus:
            self.in_view &= focus.customers

    def steps(self) -> Steps:
        painters = {
            "reach": self._reach,
            "coverage": self._coverage,
            "access": self._access,
            "routes": self._routes,
            "customers": self._customers,
        }
        if self.focus is None:
            yield from self._closures()
        for switch, paint in painters.items():
            if self.content.shows(switch):
                yield from paint()
        yield from self._sites()
        backdrop = self.content.offline_base(self.view)
        if backdrop and self.named:
            self.labels.avoid(self.spots[self.in_view])
            yield from paint_names(self.labels, backdrop, self.palette, self.view)

    def _by_site(self, features: Features) -> Iterator[tuple[str, Mask]]:
        wanted = features.among("site", self.focus.areas_of) if self.focus else np.ones(len(features), bool)
        series = features["colour"] % len(self.palette.series)
        for rank in np.unique(series[wanted]).tolist():
            yield self.palette.site_colour(rank), wanted & (series == rank)

    def _closures(self) -> Steps:
        for path in self.scene.closed_areas.paths(self.view):
            self.painter.fillPath(path, symbols.closure_hatching(self.palette))
            self.painter.strokePath(path, pen(self.palette.unserved, 1.2))
            yield
        for path in self.scene.closed_lines.paths(self.view):
            self.painter.strokePath(path, pen(self.palette.unserved, 2.6, dashes=(3, 5)))
            yield

    def _reach(self) -> Steps:
        for colour, rows in self._by_site(self.scene.reach):
            for path in self.scene.reach.shapes.paths(self.view, rows):
                self.painter.fillPath(path, faded(colour, REACH_OPACITY))
                yield

    def _coverage(self) -> Steps:
        for colour, rows in self._by_site(self.scene.coverage):
            for path in self.scene.coverage.shapes.paths(self.view, rows):
                self.painter.fillPath(path, faded(colour, COVERAGE_OPACITY))
                self.painter.strokePath(path, pen(faded(colour, 0.8), 1.2, dashes=(5, 4)))
                yield

    def _access(self) -> Steps:
        for colour, rows in self._by_site(self.scene.access):
            for path in self.scene.access.shapes.paths(self.view, rows):
                self.painter.strokePath(path, pen(faded(colour, ACCESS_OPACITY), 0.8))
                yield

    def _routes(self) -> Steps:
        routes = self.scene.routes
        rows = np.flatnonzero(self.focus.routes) if self.focus else np.arange(len(routes))
        width = 3.0 if len(rows) == 1 and self.focus else max(1.0, min(2.4, self.radius * 0.66))
        if width > 1.6:
            for path in routes.shapes.paths(self.view, self.focus.routes if self.focus else None):
                self.painter.strokePath(path, pen(faded(self.palette.halo, 0.85), width + 2))
                yield
        for row in rows.tolist():
            line = pen(self._route_colour(row), width)
            for path in routes.shapes.paths(self.view, np.arange(len(routes)) == row):
                self.painter.strokePath(path, line)
                yield
        for row in rows.tolist() if width > 1.6 else ():
            for x, y, degrees in self._arrows(row):
                symbols.draw_arrow(self.painter, x, y, degrees, self._route_colour(row), self.palette)
            yield

    def _route_colour(self, row: int) -> str:
        ranks = self.scene.routes["colour"]
        return self.palette.route_colour(int(ranks[row]), int((ranks[:row] == ranks[row]).sum()))

    def _course(self, row: int) -> XY:
        """A route's line in pixels."""
        shapes = self.scene.routes.shapes
        first, end = shapes.starts[np.searchsorted(shapes.owners, (row, row + 1))]
        return self.view.to_pixels(shapes.xy[first:end])

    def _arrows(self, row: int) -> list[list[float]]:
        line = self._course(row)
        steps = np.diff(line, axis=0)
        travelled = np.append(0, np.cumsum(np.hypot(*steps.T)))
        marks = np.arange(min(ARROW_GAP / 2, travelled[-1] / 3), travelled[-1], ARROW_GAP)
        step = np.searchsorted(travelled, marks, side="right") - 1
        share = (marks - travelled[step]) / np.diff(travelled)[step]
        spots = line[step] + share[:, None] * steps[step]
        headings = np.degrees(np.arctan2(steps[step, 1], steps[step, 0]))
        return np.column_stack([spots, headings])[self.view.shows(spots)].tolist()

    def _customers(self) -> Steps:
        customers, numbered = self.scene.customers, self._numbered()
        yield from self._doorsteps(numbered)
        for service in ("unplanned", "passed", "covered", "visited", "unserved"):
            rows = self.in_view & (customers["service"] == service)
            for rank in np.unique(customers["colour"][rows]).tolist():
                spots = self.spots[rows & (customers["colour"] == rank)].tolist()
                colour = self.palette.site_colour(rank)
                for first in range(0, len(spots), 100):
                    batch = spots[first : first + 100]
                    symbols.draw_customers(self.painter, batch, service, colour, self.radius, self.palette)
                    yield
        yield from self._stop_numbers(numbered)

    def _numbered(self) -> Indices:
        """The stops in view, if there is room to number them."""
        rows = np.flatnonzero(self.in_view & (self.scene.customers["stop"] > 0))
        one_route = self.focus is not None and self.focus.routes.sum() == 1
        return rows if one_route or (len(rows) <= MOST_NUMBERS and self.radius >= ROOMY_DOTS) else rows[:0]

    def _doorsteps(self, rows: Indices) -> Steps:
        """Ties each stop to its route, which may have to stay some way off, on a street that it can drive."""
        customers = self.scene.customers
        for row in rows.tolist() if self.content.shows("routes") else ():
            line = self._course(customers["route"][row] - 1) - self.spots[row]
            if len(line):
                (x, y), (right, down) = self.spots[row].tolist(), nearest_to_origin(line).tolist()
                self.painter.setPen(pen(self.palette.site_colour(customers["colour"][row]), 1.3, (0.5, 3)))
                self.painter.drawLine(QLineF(x, y, x + right, y + down))
            yield

    def _stop_numbers(self, rows: Indices) -> Steps:
        customers = self.scene.customers
        room, reach = Labels(self.painter, self.view, self.palette.halo), symbols.NUMBERED_STOP - 0.5
        for row in rows[np.argsort(customers["stop"][rows])].tolist():
            x, y = self.spots[row].tolist()
            if room.claim(QRectF(x - reach, y - reach, 2 * reach, 2 * reach)):
                colour = self.palette.site_colour(int(customers["colour"][row]))
                symbols.draw_stop(self.painter, x, y, int(customers["stop"][row]), colour, self.palette)
            yield

    def _sites(self) -> Steps:
        sites, planned = self.scene.sites, self.scene.planned
        spots = self.view.to_pixels(sites.xy)
        shown = self.view.shows(spots) & (self.focus.sites if self.focus else True)
        opened = np.flatnonzero(shown & sites["open"]).tolist()
        others = np.flatnonzero(shown & ~sites["open"]).tolist() if self.content.shows("unused") else []
        size = symbols.OPEN_SITE if len(opened) <= FEW_SITES else 7.5
        labels, other_size = self.labels, min(symbols.OTHER_SITE, 1.25 * _dot_radius(spots[shown]) - 0.4)
        for row in others:
            x, y = spots[row].tolist()
            if len(others) <= FEW_SITES and not planned:
                labels.keep_clear(x, y, 7)
            status = sites["status"][row]
            symbols.draw_other_site(self.painter, x, y, status, planned, self.palette, max(other_size, 2.5))
            yield
        for row in opened:
            x, y = spots[row].tolist()
            colour = self.palette.site_colour(int(sites["colour"][row]))
            symbols.draw_open_site(self.painter, x, y, colour, self.palette, size)
            labels.keep_clear(x, y, size + 1)
            yield
        if self.named:
            groups = (opened, FEW_SITES), (others, 4 if planned else FEW_SITES)
            yield from self._site_names(
                [row for rows, most in groups if len(rows) <= most for row in rows], size
            )
        for x, y in spots[others[:MOST_NUMBERS]].tolist():
            labels.keep_clear(x, y, 2)

    def _site_names(self, rows: list[int], size: float) -> Steps:
        sites, longest = self.scene.sites, 200 if len(rows) <= FEW_SITES / 2 else 130
        for row, (x, y) in zip(rows, self.view.to_pixels(sites.xy[rows]).tolist(), strict=True):
            face, gap = (font(12, bold=True), size + 5) if sites["open"][row] else (font(11), 10)
            name, gap = sites["label"][row], gap + 6 * bool(self.focus)  # past a ring
            if text_width(name, face) > longest:  # a whole first part reads better than an ellipsis
                name = sites["short_label"][row]
            self.labels.add(x, y, name, face, self.palette.ink, gap, longest=longest)
            yield


def _dot_radius(spots: XY) -> float:
    """Dots shrink as they crowd, so that a city's customers do not merge into a blot."""
    cells = np.floor(spots / 24) @ (1, 4096)
    crowding = len(spots) / max(len(np.unique(cells)), 1)
    return float(np.clip(4.8 / max(crowding, 1) ** 0.42, 1.3, 4.2))
