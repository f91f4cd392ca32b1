"""Tags mean what OSRM and Valhalla agree that they mean."""

import re

import numpy as np
import pytest

from geo.roads.profiles import Profile
from tests.geo.roads import tag_cases
from tests.geo.roads.towns import Town

CASES = tag_cases.read_cases()
# Where both routers pass and we do not, as docs/roads.md lists them.
STRICTER = {
    "drive": r"barrier=gate\|maxwidth=1.5",
    "bike": r"access=military|.*locked=yes|highway=steps.*|barrier=(.*stile|kissing_gate)",
    "walk": r"access=military|.*locked=yes",
}


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    town = Town(tmp_path_factory.mktemp("tags"))
    trips, roads = tag_cases.draw(town, CASES), town.roads()

    def verdicts(profile):
        network = roads.network(profile)
        starts, ends = (network.snapper.onto(network.parts >= 0, trips[:, end], 60) for end in range(2))
        return tag_cases.verdicts(CASES, np.diagonal(network.matrix(starts, ends)[0]))

    return verdicts


def departs(verdict, osrm, valhalla):
    """Whether, in some direction, both agree on passing through or on passing at all, and we do not."""
    return any(
        (first == letter) == (second == letter) != (own == letter)
        for own, first, second in zip(verdict, osrm, valhalla, strict=True)
        for letter in "oc"
    )


@pytest.mark.parametrize("mode", STRICTER)
def test_we_follow_both_routers(ours, mode):
    departures = [
        case["tags"]
        for case, verdict in zip(CASES, ours(Profile(mode, ferries=True)), strict=True)
        if departs(verdict, case[f"{mode} osrm"], case[f"{mode} valhalla"])
    ]
    assert departures
    assert [tags for tags in departures if not re.fullmatch(STRICTER[mode], tags)] == []


def test_a_truck_keeps_out_wherever_valhallas_does_and_its_car_does_not(ours):
    verdicts = ours(Profile("truck", height=4.11, width=2.6, mass=21.77, ferries=True))
    for_trucks = [
        (case, verdict)
        for case, verdict in zip(CASES, verdicts, strict=True)
        if case["drive valhalla"] == "oo" != case["truck valhalla"] and "motorcar" not in case["tags"]
    ]
    assert len(for_trucks) > 30
    assert [case["tags"] for case, verdict in for_trucks if verdict != case["truck valhalla"]] == []
