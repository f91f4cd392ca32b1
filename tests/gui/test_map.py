"""The map's geometry, and what it paints."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QApplication
from shapely import LineString, Polygon, box

from geo.layers import layer_from_points
from gui.display import for_tables
from gui.map import labels
from gui.map.furniture import covered_room, legend_entries, scale_length
from gui.map.scene import Scene
from gui.map.shapes import Shapes
from gui.map.viewport import Viewport, project, unproject
from resources.palette import LIGHT
from study.project import Project
from study.result_layers import result_layers
from study.site_colours import colour_numbers
from study.solving import solve_study
from study.study import Study
from tests.gui.town import place


def view_of(*corners):
    return Viewport(width=400, height=400).fitted(tuple(project(corners).ravel()))


def colour_at(canvas, lon_lat):
    x, y = canvas.view.to_pixels(project(lon_lat))
    return canvas.grab().toImage().pixelColor(round(x), round(y))


def test_projection_round_trips_and_the_scale_is_true_on_the_ground():
    assert unproject(*project((-51.2, -30.03))) == pytest.approx((-51.2, -30.03))
    view = view_of((25, 60), (25.01, 60.01))
    (_, south), (_, north) = view.to_pixels(project([(25, 60), (25, 60.01)]))
    assert (south - north) * view.metres_per_pixel == pytest.approx(1113, rel=0.01)


@pytest.mark.parametrize(
    ("metres", "miles", "text"),
    [(730, False, "500 m"), (2400, False, "2 km"), (100, True, "200 ft"), (9000, True, "5 mi")],
)
def test_the_scale_bar_is_round(metres, miles, text):
    assert scale_length(metres, miles)[1] == text


def test_a_long_line_is_drawn_whole_from_its_pieces():
    line = LineString([(x, 0.01 * (round(x * 100) % 2)) for x in np.arange(0, 2, 0.01)])
    view = view_of((0, 0), (2, 0.01))
    length = np.hypot(*np.diff(view.to_pixels(project(line.coords)), axis=0).T).sum()
    assert sum(path.length() for path in Shapes.lines([line, None]).paths(view)) == pytest.approx(length)


def test_holes_stay_open_and_overlaps_stay_filled():
    ring = Polygon(box(0, 0, 3, 3).exterior, [box(1, 1, 2, 2).exterior])
    view = view_of((0, 0), (4, 4))
    (path,) = Shapes.polygons([ring, box(2.5, 2.5, 4, 4, ccw=False)]).paths(view)
    inside = [path.contains(QPointF(*view.to_pixels(project((at, at))))) for at in (0.5, 1.5, 2.7)]
    assert inside == [True, False, True]


def test_the_base_map_is_painted_and_can_be_switched_off(loaded):
    canvas, lake = loaded.window.map, place(5.5, 6.5)
    assert colour_at(canvas, lake) == QColor(LIGHT.water)
    loaded.menu("View", "Map layers", "Base map")
    assert colour_at(canvas, lake) == QColor(LIGHT.land)


def test_the_legend_lists_what_is_shown(planned):
    def legend():
        canvas = planned.window.map
        return [text.split(":")[0] for text, _ in legend_entries(canvas.content, canvas.view)]

    assert {"Open site", "Come to a site", "Visited", "Route", "Coverage radius", "Within reach"} <= set(
        legend()
    )
    planned.menu("View", "Map layers", "Routes")
    assert "Route" not in legend()


def test_streets_are_named_close_up_and_no_name_lies_under_the_legend_or_the_tools(planned, monkeypatch):
    canvas, written = planned.window.map, {}

    def note(painter, baseline, text, *_):
        written[text] = painter.worldTransform().map(baseline)

    monkeypatch.setattr(labels, "write_with_halo", note)
    canvas.zoom(3)
    planned.settle()
    assert any(text.startswith("Avenue") for text in written)
    covered = covered_room(canvas.content, canvas.view)
    assert not [text for text, spot in written.items() if any(room.contains(spot) for room in covered)]


def test_the_whole_plan_takes_in_routes_that_go_beyond_the_points(outcome):
    layers = for_tables(result_layers(outcome, reach=False), outcome.study, outcome)
    detour = layers.routes.set_geometry([LineString([place(0, 0), place(20, 30)])] * len(layers.routes))
    assert Scene.of(replace(layers, routes=detour), outcome.study).box()[2:] == pytest.approx(
        project(place(20, 30))
    )


def test_the_wheel_zooms_about_the_pointer_and_dragging_pans(loaded):
    canvas, spot = loaded.window.map, loaded.spot("sites", "S2")
    scale, keys = canvas.view.scale, (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    turn = QWheelEvent(spot, spot, QPoint(), QPoint(0, 240), *keys, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(canvas, turn)
    assert canvas.view.scale > 1.5 * scale and (loaded.spot("sites", "S2") - spot).manhattanLength() <= 2
    loaded.drag(canvas, spot, spot - QPoint(60, 20))
    assert (loaded.spot("sites", "S2") - spot + QPoint(60, 20)).manhattanLength() <= 2
    assert not loaded.session.unsaved


def test_a_site_keeps_its_colour_from_plan_to_plan_and_neighbours_differ():
    places = np.column_stack([np.arange(20.0), np.zeros(20)])
    assert colour_numbers([2, 5], places[[2, 5]])[1] == colour_numbers([5, 6, 11], places[[5, 6, 11]])[0]
    colours = [LIGHT.site_colour(number) for number in colour_numbers(range(0, 160, 8), places)]
    assert len(set(colours[:8])) == 8 and all(left != right for left, right in pairwise(colours))


def test_the_routes_of_a_lone_site_each_get_a_colour(study):
    layers = result_layers(solve_study(study.changed(radius="0", max_sites=1, uncapacitated=True)))
    assert layers.routes["colour"].is_unique and len(layers.routes) > 1
    assert set(layers.stops["colour"]) == set(layers.routes["colour"])


def test_a_stray_point_does_not_shrink_the_first_view(user):
    lon, lat = np.random.default_rng(0).uniform(0, 0.01, (2, 60))
    user.session.open(Project(Study(layer_from_points("customers", [*lon, 3], [*lat, 3]))))
    user.settle()
    canvas = user.window.map

    def in_view():
        return canvas.view.shows(canvas.view.to_pixels(canvas.content.scene.customers.xy)).sum()

    assert 57 <= in_view() <= 60 and "outside this view" in user.window.status.text.text()
    user.click("Zoom to everything")
    assert in_view() == 61
