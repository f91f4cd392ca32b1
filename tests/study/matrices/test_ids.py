"""Each point gets its own distances, or the user is asked."""

from math import inf

import geopandas as gpd
import pytest

from depotwise import InputError, solve
from study.id_columns import with_id_column
from tests.study.matrices.looks import ANYWHERE, access, notes, travel

TWO, THREE = "id\n1\n2\n", "id\n1\n2\n3\n"
PAIRS = "from,to,distance\n"
HERE = "id,lon,lat\n1,10.1,50\n2,10.2,50\n"
THERE = "id,lon,lat\n1,10.0,50\n2,10.3,50\n"
ZONES, TWO_SITES = "zone,demand\nC2,100\nC1,1\n", "id,cost\nS1,5\nS2,5\n"
BY_ZONE = PAIRS + "C1,S1,1\nC1,S2,9\nC2,S1,9\nC2,S2,1\n"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (PAIRS + "1,1,NULL\n1,2,900\n2,1,800\n2,2,700\n", [[inf, 900], [800, 700]]),
        (PAIRS + "1,2,900\n2,1,800\n2,2,700\n", [[inf, 900], [800, 700]]),
        (PAIRS + "1,1,NULL\n1,2,900\n2,1,800\n2,2,0\n", [[inf, 900], [800, 0]]),
        (PAIRS + "1,1,NULL\n1,2,900\n2,1,800\n2,2,NULL\n", [[inf, 900], [800, inf]]),
        (",1,2\n1,,900\n2,800,700\n", [[inf, 900], [800, 700]]),
    ],
)
def test_no_way_between_a_customer_and_a_site_of_one_id_stays_so(load, table, expected):
    assert access(load(TWO, TWO, table)) == expected


def test_a_list_of_the_nearest_sites_has_no_diagonal_filled_in(load):
    study = load(THREE, THREE, PAIRS + "1,2,5\n2,3,6\n3,1,7\n")
    assert access(study) == [[inf, 5, inf], [inf, inf, 6], [7, inf, inf]]


@pytest.mark.parametrize(("customers", "sites"), [(HERE, THERE), (TWO, TWO)])
def test_pairs_numbered_from_one_cannot_route(load, customers, sites):
    study = load(customers, sites, "InputID,TargetID,Distance\n1,1,7150\n1,2,14300\n2,1,14300\n2,2,7150\n")
    with pytest.raises(InputError, match=r"site-customer pairs only.*customer 1 and site 1 are two places"):
        solve(study)


def test_a_zero_between_namesakes_that_lie_apart_is_refused(load):
    with pytest.raises(InputError, match=r"for one place, but they lie 7\.1 km apart"):
        access(load(HERE, THERE, PAIRS + "1,1,0\n1,2,14300\n2,1,14300\n2,2,0\n"))


@pytest.mark.parametrize("diagonal", ["0", "", "-"])
def test_a_square_table_shows_that_namesakes_are_one_place(load, diagonal):
    study = load(THREE, "id\n2\n", ",1,2,3\n1,#,4,5\n2,6,#,7\n3,8,9,#\n".replace("#", diagonal))
    assert access(study) == [[4], [0], [9]]
    assert travel(study)[0] == [0, 6, 0, 7]
    assert "are one place" in notes(study)


def test_coordinates_or_sites_at_customers_show_it_too(load):
    within_zones = ",1,2\n1,3,40\n2,50,2\n"
    for study in (load(HERE, HERE, within_zones), load(TWO, None, within_zones, sites_at_customers=True)):
        assert access(study) == [[3, 40], [50, 2]]
        assert travel(study)[0] == [0, 40, 0, 40]


def test_a_corner_that_says_site_does_not_keep_one_set_of_places_from_routing(load):
    assert travel(load(TWO, None, "site,1,2\n1,3,40\n2,50,2\n", sites_at_customers=True))[0] == [0, 40, 0, 40]


def test_with_the_same_ids_on_both_sides_the_direction_is_said_and_can_be_chosen(load):
    table = PAIRS + "1,1,11\n1,2,12\n2,1,21\n2,2,22\n"
    assert "read from customers to sites" in notes(load(TWO, TWO, table, **ANYWHERE))
    assert access(load(TWO, TWO, table, matrix_rows="sites")) == [[11, 21], [12, 22]]
    assert access(load(TWO, TWO, "site,1,2\n1,11,12\n2,21,22\n")) == [[11, 21], [12, 22]]


def test_made_up_ids_are_not_matched_while_a_column_could_be_meant(load):
    with pytest.raises(InputError, match="by their column 'zone'"):
        solve(load(ZONES, TWO_SITES, BY_ZONE, **ANYWHERE))
    options = ANYWHERE | {"access_by_demand": True, "max_sites": 1}
    chosen = solve(load(ZONES, TWO_SITES, BY_ZONE, customer_columns={"id": "zone"}, **options))
    assert (list(chosen.plan.sites), chosen.figures.total_cost) == (["S2"], 114)
    assert access(load(ZONES, TWO_SITES, BY_ZONE, customer_columns={"id": ""})) == [[1, 9], [9, 1]]


def test_made_up_ids_are_matched_with_a_note_where_nothing_else_could_be_meant(load):
    study = load("demand,nearest\n100,S1\n1,S2\n", TWO_SITES, BY_ZONE, **ANYWHERE)
    assert "customers have no ids of their own" in notes(study)
    assert "sites have no ids" not in notes(study)


def test_a_layers_row_numbers_are_in_doubt_as_made_up_ids_are(load):
    table = PAIRS + "1,S1,1\n2,S1,9\n1,S2,1\n2,S2,1\n"
    with pytest.raises(InputError, match="by their column 'zone'"):
        access(load("OBJECTID,zone\n1,2\n2,1\n", TWO_SITES, table))
    assert "numbers in 'OBJECTID'" in notes(load("OBJECTID,demand\n1,2\n2,1\n", TWO_SITES, table, **ANYWHERE))


def test_a_geopackages_fid_is_used_where_the_layer_has_no_other_id(load, tmp_path):
    points = gpd.GeoDataFrame({"fid": [3, 1], "demand": 1}, geometry=gpd.points_from_xy([10, 11], [50, 50]))
    points.set_crs(4326).to_file(tmp_path / "people.gpkg")
    study = load(tmp_path / "people.gpkg", "id\nS\n", PAIRS + "3,S,30\n1,S,10\n", **ANYWHERE)
    assert access(study) == [[10], [30]]
    assert "by their column 'fid'" in notes(study)


def test_a_loaded_layer_takes_another_id_column_with_its_sizes(load):
    sizes = "site,capacity,cost\nb,7,1\n"
    study = load(ZONES, "id,label no\na,S1\nb,S2\n", BY_ZONE, sizes=sizes)
    study = with_id_column(with_id_column(study, "customers", "zone"), "sites", "label no")
    assert access(study) == [[9, 1], [1, 9]]
    assert (study.sizes[0].site, study.sites.extras["id"].tolist()) == ("S2", ["a", "b"])


@pytest.mark.parametrize(
    "table",
    [
        PAIRS + "1.0,2,5\n2.0,1,6\n1.0,3,7\n3.0,1,8\n2.0,3,9\n3.0,2,4\n",
        PAIRS + "1.0,2,5\n2,1.0,6\n1,3,7\n3.00,1,8\n2.0,3.0,9\n3,2,4\n",
        ',"1","2","3"\n1.0,0,5,7\n2.0,6,0,9\n3.0,8,4,0\n',
        "id,'1,'2,'3\n001,0,5,7\n002,6,0,9\n003,8,4,0\n",
    ],
)
@pytest.mark.parametrize("customers", ["id\n2\n3\n", "id\n2.0\n3.0\n"])
def test_whole_numbers_match_however_they_were_saved(load, table, customers):
    assert travel(load(customers, "id\n1\n", table)) == [[0, 5, 7], [6, 0, 9], [8, 4, 0]]


def test_decimal_ids_that_differ_stay_apart(load):
    study = load("id\n1\n1.0\n1.1\n1.10\n", "id\nS\n", PAIRS + "1,S,1\n1.0,S,2\n1.1,S,3\n1.10,S,4\n")
    assert access(study) == [[1], [2], [3], [4]]


def test_customers_saved_as_decimals_beside_sites_that_were_not(load):
    study = load("id\n1.0\n2.0\n1e+05\n", TWO, PAIRS + "1,1,3\n2,1,4\n100000,2,5\n")
    assert access(study) == [[3, inf], [4, inf], [inf, 5]]


@pytest.mark.parametrize("diagonal", [(9999, 9999, 9999), (0.5, 0.7, 0.2)], ids=["filler", "within zones"])
def test_a_full_table_with_figures_on_its_diagonal_still_gives_routes(load, diagonal):
    matrix = "id,0,1,2\n0,{},1,2\n1,1,{},3\n2,2,4,{}\n".format(*diagonal)
    study = load("id\n0\n1\n2\n", "id\n0\n", matrix)
    assert travel(study)[0] == [0, 0, 1, 2] and "one place" in notes(study)
    with pytest.raises(InputError, match="two places"):
        travel(load("id\n0\n1\n2\n", "id\n0\n1\n2\n", matrix))


def test_ids_may_stand_beside_a_title_down_the_side(load):
    assert access(load("id\na\nb\n", "id\nN\nS\n", ",,N,S,T\nFrom,a,9,1,5\n,b,2,8,5\n", **ANYWHERE)) == [
        [9, 1],
        [2, 8],
    ]


def test_sites_far_from_their_namesakes_are_not_advised_to_be_put_there(load):
    study = load("id,lon,lat\n1,10,50\n", "id,lon,lat\n1,10.1,50\n", "from,to,distance\n1,1,7000\n")
    with pytest.raises(InputError, match=r"an id for each\. Plan with no vehicles"):
        travel(study)


def test_the_column_of_ids_may_come_last(load):
    assert access(load("id\na\nb\n", "id\nN\nS\n", "N,S,id\n9,1,a\n2,8,b\n")) == [[9, 1], [2, 8]]
