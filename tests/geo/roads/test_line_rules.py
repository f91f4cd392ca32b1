"""The rules in a line layer's columns, as GIS and routing programs write them."""

import geopandas as gpd
import numpy as np
import pytest
from pytest import approx

from geo.errors import InputError
from geo.layers import Question, ReadOptions
from geo.roads import read_roads
from geo.roads.profiles import Profile
from geo.roads.rules import WAY_KEYS
from tests.geo.roads.test_lines import BLOCK, CORNERS, frame
from tests.geo.roads.towns import SIGNED, random_town, table

ALONG, AGAINST, BOTH, CLOSED = [200, 600], [600, 200], [200, 200], [600, 600]
ROUTING = {"source": [1, 2], "target": [2, 1]}
STREETS = {"highway": ["residential"] * 2}

pytestmark = pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")


@pytest.fixture
def block(tmp_path):
    """The short side of a block is the first line, and the way round the second."""

    def read(fields, ending="gpkg", lines=BLOCK, **options):
        frame(*lines, **fields).to_file(path := tmp_path / f"roads.{ending}")
        return read_roads(path, options=ReadOptions(**options))

    return read


def trips(roads, profile=SIGNED, by="distance"):
    there_and_back = table(roads.network(profile), *CORNERS, by=by)[[0, 1], [1, 0]]
    return approx(there_and_back.tolist(), abs=0.1)


def said(roads, words):
    return any(words in note for note in roads.notes)


@pytest.mark.parametrize("ending", ["gpkg", "shp"])
@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"fclass": ["primary"] * 2, "oneway": ["T", "B"], "maxspeed": [0, 0], "tunnel": ["F"] * 2}, AGAINST),
        (STREETS | {"access": ["private", None]}, CLOSED),
        (STREETS | {"motor_vehicle": ["no", None]}, CLOSED),
        (STREETS | {"access": ["no", None], "motor_vehicle": ["yes", None]}, BOTH),
        (STREETS | {"vehicle:backward": ["no", None]}, ALONG),
        (STREETS | {"junction": ["roundabout", None], "oneway": [None, "no"]}, ALONG),
        (STREETS | {"other_tags": ['"note"=>"a \\"b\\"","oneway"=>"-1"', None]}, AGAINST),
        (STREETS | {"oneway": [None, "no"], "tags": ['{"oneway": "yes"}', None]}, ALONG),
        (STREETS | {"oneway": ["yes", "recommended"]}, ALONG),
        (STREETS | {"maxheight": ["1.8", None]}, CLOSED),
        (ROUTING | {"oneway": ["REVERSED", "UNKNOWN"]}, AGAINST),
        (ROUTING | {"oneway": ["YES", "NO"], "one_way": [1, 2]}, ALONG),
        (ROUTING | {"one_way": [3, 0]}, CLOSED),
        (ROUTING | {"cost": [0.002, 0.006], "reverse_cost": [-0.002, 0.006]}, ALONG),
        (ROUTING | {"cost": [-1, 600], "reverse_cost": [200, 600]}, AGAINST),
        (ROUTING | {"cost": [-1, 600], "reverse_cost": [-1, 600]}, CLOSED),
        (ROUTING | {"cost": [0.004, 0.012], "reverse_cost": [1e6, 0.012]}, ALONG),
        (ROUTING | {"cost": [200_000, 600_000], "reverse_cost": [200_000, 600_000]}, BOTH),
        (ROUTING | {"tag_id": [119, 110]}, CLOSED),
        (ROUTING | {"tag_id": [114, 112]}, BOTH),
        (ROUTING | {"clazz": [91, 41]}, CLOSED),
        ({"Oneway": ["N", None], "FT_Minutes": [1, 1], "TF_Minutes": [1, 1]}, None),
        ({"FT_Minutes": [0.4, 1.2], "TF_Minutes": [-1, 1.2]}, ALONG),
    ],
)
def test_each_programs_rules_are_kept(block, ending, columns, expected):
    if expected is None:
        with pytest.raises(Question, match="neither way"):
            block(columns, ending)
    else:
        assert expected == trips(block(columns, ending))


def test_every_tag_of_a_way_passes_through_a_column(block):
    keys = WAY_KEYS - {"highway", "oneway", "maxspeed", "route", "duration"}
    roads = block(STREETS | {key.replace(":", "_"): ["yes", None] for key in keys})
    assert roads.streets.tag_sets[0].keys() == {"highway", *keys}


def test_gdals_layer_gives_the_trips_of_its_openstreetmap_file(tmp_path):
    town = random_town(tmp_path, 3)
    for number, (_, tags) in enumerate(town.ways):
        tags |= [{}, {}, {}, {"access": "destination"}, {"maxweight": "7.5"}, {"foot": "no"}][number % 6]
    town.way((0, 0), (600, 600), waterway="river")
    town.way((0, 300), (600, 310), railway="rail")
    gpd.read_file(osm := town.save(), layer="lines").to_file(path := tmp_path / "town.gpkg")
    points = np.random.default_rng(0).uniform(0, 600, (12, 2))
    for mode in ("drive", "truck", "bike", "walk"):
        ours, theirs = (table(read_roads(file).network(mode), *points, by="duration") for file in (path, osm))
        assert ours == approx(theirs, abs=0.05)


def test_a_ferry_line_is_kept_for_those_who_use_ferries(block):
    roads = block({"highway": [None, "primary"], "other_tags": ['"route"=>"ferry"', None]})
    assert (trips(roads), trips(roads, Profile(ferries=True))) == (CLOSED, BOTH)


def test_a_layer_of_rivers_is_refused(block):
    with pytest.raises(InputError, match="has no roads"):
        block({"osm_id": [1, 2], "fclass": ["river", "stream"]})


@pytest.mark.parametrize(
    ("values", "asked", "codes", "expected"),
    [
        ([0, 2], ("0", "2"), "0=against, 2=both", AGAINST),
        ([1, 2], ("1", "2"), {1: "along", 2.0: "both"}, ALONG),
        (["T", "F"], ("F", "T"), "t=along,f=both", ALONG),
        (["N", "FT"], ("N",), "N=closed", [np.inf, 600]),
        (["east", ""], ("east",), "east=along", ALONG),
    ],
)
def test_a_code_with_several_meanings_is_asked_about(block, values, asked, codes, expected):
    with pytest.raises(Question) as question:
        block({"direction": values})
    assert (question.value.option, question.value.choices) == ("codes", asked)
    assert expected == trips(block({"direction": values}, codes=codes))


def test_esris_n_closes_a_line_where_the_two_way_streets_are_blank(block):
    roads = block({"Oneway": ["N", "", "FT"]}, lines=[*BLOCK, [(0, 200), (0, 300)]])
    assert trips(roads) == CLOSED and said(roads, "N closed")


def test_wrong_or_needless_codes_are_refused(block):
    with pytest.raises(InputError, match="'along', 'against', 'both' or 'closed', not 'up'"):
        block({"direction": [0, 2]}, codes="0=up")
    with pytest.raises(Question, match="no column of directions"):
        block({"lanes": [0, 2]}, codes="0=both")


@pytest.mark.parametrize("ending", ["gpkg", "shp"])
@pytest.mark.parametrize(
    "columns",
    [
        {"maxspeed": ["36", "36"]},
        {"SPEED_LIMIT": [36, 36]},
        {"maxspeed_forward": [36, 36], "maxspeed_backward": [36, 36], "cost_s": [20, 60]},
        {"clazz": [42, 42], "kmh": [36, 36]},
    ],
)
def test_a_limit_is_driven_as_signed_or_at_typical_speeds(block, ending, columns):
    roads = block(columns, ending)
    assert trips(roads, by="duration") == [20, 20]
    assert table(roads.network("drive"), *CORNERS, by="duration")[0, 1] > 21


@pytest.mark.parametrize("ending", ["gpkg", "shp"])
@pytest.mark.parametrize(
    ("columns", "chosen", "seconds"),
    [
        ({"speed": [36, 36], "maxspeed": [80, 80]}, {}, [20, 20]),
        ({"FT_KPH": [36, 36], "TF_KPH": [18, 18]}, {}, [20, 40]),
        ({"FT_MPH": [10, 10], "TF_MPH": [20, 20]}, {}, [44.7, 22.4]),
        ({"FT_Minutes": [0.5, 9], "TF_Minutes": [1, 9]}, {}, [30, 60]),
        ({"Minutes": [0.5, 9]}, {}, [30, 30]),
        ({"TravelTime": [0.5, 1.5]}, {}, [30, 30]),
        (
            {"cost": [1, 3], "reverse_cost": [1, 3], "cost_s": [25, 99], "reverse_cost_s": [35, 99]}
            | {"maxspeed_forward": [50, 50]},
            {},
            [25, 35],
        ),
        ({"Speed (mph)": [10, 10]}, {"speed": ":mph"}, [44.7, 44.7]),
        ({"v": [10, 10]}, {"speed": "v:m/s"}, [20, 20]),
        ({"cost": [0.01, 1]}, {"time": "cost:h"}, [36, 36]),
    ],
)
def test_real_speeds_and_times_are_taken_as_they_are(block, ending, columns, chosen, seconds):
    assert seconds == trips(block(columns, ending, columns=chosen), "drive", "duration")


def test_limits_in_miles_are_converted_or_suspected(block):
    assert said(block({"SpeedLimit": [25, 45]}), "speed_limit=SpeedLimit:mph")
    for roads in (
        block({"SpeedLimit": [25, 25]}, columns={"speed_limit": "SpeedLimit:mph"}),
        block({"speed_limit_mph": [25, 25]}),
        block({"maxspeed": ["25 mph", "25 mph"]}),
    ):
        assert trips(roads, by="duration") == [17.9, 17.9]


def test_with_the_speed_unused_the_class_decides(block):
    roads = block({"maxspeed": [90, 90], "Minutes": [0.2, 0.6]}, columns={"speed": ""})
    assert trips(roads, by="duration") == [24, 24]


def test_columns_that_look_like_rules_and_are_not_used_are_named(block):
    columns = {
        "TrafDir": ["W", "T"],
        "TRUCK_RESTRICT": [1, 0],
        "access": [1, 2],
        "cost": [1, 3],
        "lanes": [1, 2],
    }
    roads = block(columns | {"Shape_Length": [200, 600], "max_axle": [None, None]})
    assert roads.notes[-1].endswith("are not used: 'TrafDir', 'TRUCK_RESTRICT', 'access' and 'cost'.")


def test_an_access_word_of_another_scheme_is_noted(block):
    roads = block({"ACCESS": ["Private", "Restricted"]})
    assert trips(roads) == CLOSED and said(roads, "no meaning to 'Restricted' in 'ACCESS'")


def test_tags_that_a_shapefile_cut_short_are_noted(block):
    with pytest.warns(RuntimeWarning, match="truncated"):
        roads = block(STREETS | {"other_tags": [f'"note"=>"{"x" * 250}","oneway"=>"yes"', None]}, "shp")
    assert said(roads, "cut 'other_tags' short")


@pytest.mark.parametrize(("level", "metres"), [(0, 100), (1, 300)])
def test_ends_at_different_levels_do_not_join(block, level, metres):
    arms = [(-100, 0), (0, 0)], [(0, 0), (100, 0)], [(0, -100), (0, 0)], [(0, 0), (0, 100)]
    ramp = [(-100, 0), (-100, 100), (0, 100)]
    levels = {"F_ELEV": [0, 0, 0, level, 0], "T_ELEV": [0, 0, level, 0, 0]}
    roads = block(levels, lines=[*arms, ramp])
    assert table(roads.network("drive"), (-50, 0), (0, 50))[0, 1] == approx(metres, abs=0.1)


@pytest.mark.parametrize(
    "columns",
    [{"bridge": ["T", "F", "F"]}, {"layer": [-1, 0, 0]}, {"source": [1, 3, 1], "target": [2, 4, 4]}],
)
def test_a_crossing_on_another_level_is_never_a_junction(block, columns):
    lines = [(-100, 0), (100, 0)], [(0, -100), (0, 100)], [(-100, 0), (-100, 100), (0, 100)]
    assert table(block(columns, lines=lines).network("drive"), (-50, 0), (0, 50))[0, 1] == approx(
        300, abs=0.1
    )


def test_dir_is_the_direction_only_where_its_codes_say_so(block):
    assert trips(block({"dir": ["FT", "B"]})) == ALONG
    assert trips(block({"dir": ["N", "W"]})) == BOTH


def test_rules_in_other_languages_are_named(block):
    roads = block({"SENS": ["Sens inverse", "Double sens"], "VIT_MOY_VL": [30, 50]})
    assert said(roads, "not used: 'SENS' and 'VIT_MOY_VL'")


def test_limits_that_are_all_missing_are_not_said_to_be_used(block):
    assert not said(block({"fclass": ["primary"] * 2, "maxspeed": [0, 0]}), "speed limits come from")
