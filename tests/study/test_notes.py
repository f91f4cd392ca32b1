from dataclasses import replace

import pytest

from depotwise import load_study
from geo.layers import VehicleRow
from study.notes import NO_STOP_TIME
from study.prepared import prepare
from tests.study.studies import line_study


@pytest.fixture
def on_map():
    customers, sites = [{"id": "A", "lon": 10.01, "lat": 50}], [{"id": "S", "lon": 10, "lat": 50}]
    return load_study(customers, sites, straight_line=True)


def idle(study):
    return [note for note in prepare(study).notes if "no effect" in note or "not used" in note]


def test_settings_without_effect_are_named_together_by_their_reason(on_map):
    assert idle(on_map.changed(vehicle_capacity=5, detour=1.3)) == []
    (note,) = idle(on_map.changed(no_vehicles=True, vehicle_capacity=5, max_route_duration="8h"))
    assert "--vehicle-capacity" in note
    assert note.endswith("(--max-route-duration) have no effect, because there are no vehicles.")


@pytest.mark.parametrize(
    "setting", [{"route_by": "shortest"}, {"detour": 1.3}, {"vehicle_profile": "truck"}, {"traffic": 2}]
)
def test_road_settings_beside_a_table(setting):
    (note,) = idle(line_study().changed(**setting))
    assert f"(--{next(iter(setting)).replace('_', '-')}) has no effect" in note


def test_vehicle_types_without_vehicles(on_map):
    (note,) = idle(replace(on_map, vehicles=(VehicleRow("van"),)).changed(no_vehicles=True))
    assert "vehicle types is not used" in note


def test_stops_that_take_no_time_are_said_only_with_vehicles_on_a_map(on_map):
    assert NO_STOP_TIME in prepare(on_map).notes
    for study in (on_map.changed(service_time="3min"), on_map.changed(no_vehicles=True), line_study()):
        assert NO_STOP_TIME not in prepare(study).notes


def test_how_customers_come_needs_a_radius(on_map):
    (note,) = idle(on_map.changed(access="drive"))
    assert "(--access) has no effect" in note
    assert idle(on_map.changed(access="drive", radius="1km")) == []


def test_the_chance_of_ordering_is_for_simulations(on_map):
    assert "only on simulated days" in " ".join(prepare(on_map.changed(probability=0.5)).notes)
