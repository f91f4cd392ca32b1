from dataclasses import replace

import pandas as pd
import pytest

from engine.plan import Plan, Route
from geo.errors import InputError
from geo.layers import SizeRow, layer_from_points
from study.edits import move_point
from study.merging import with_points_added, with_points_replaced
from study.project import Project
from study.project.file import open_project, save_project
from study.same_points import carried_over
from tests.study.studies import line_study, map_study


def sites(*lons, **given):
    return layer_from_points("sites", lons, [0] * len(lons), **given)


def test_numbered_sites_are_numbered_on_and_the_old_ones_stay_as_they_were():
    before = replace(map_study(), sizes=(SizeRow("S1", 5, 1),))
    after = with_points_added(before, sites(0.005, 0.006, 0.007, cost=9)).study
    assert after.sites.ids == ["S1", "S2", "S3", "S4", "S5"] and after.sizes == before.sizes
    assert after.sites.table["cost"].tolist() == [1, 2, 9, 9, 9]


def test_a_taken_id_gets_an_ending_and_a_repeated_point_is_left_out():
    new = sites(0, 0.005, 0.006, ids=["S1", "S2", "S2-2"])
    after, remarks = with_points_added(map_study(), new)
    assert after.sites.ids == ["S1", "S2", "S2-3", "S2-2"]
    assert "study: 1 site" in remarks[0] and "S2-3" in remarks[1]
    with pytest.raises(InputError, match="all of these sites already"):
        with_points_added(after, after.sites)


def test_numbered_customers_at_a_known_door_are_added():
    study = map_study()
    assert len(with_points_added(study, study.customers).study.customers) == 6


def test_a_cost_for_all_sites_does_not_hide_the_new_ones_own():
    study = map_study(site_cost=50)
    own = with_points_added(study, sites(0.005, cost=9)).study
    assert (own.sites.table["cost"].tolist(), own.settings.site_cost) == ([50, 50, 9], None)
    without, remarks = with_points_added(study, sites(0.005))
    assert without.settings.site_cost == 50 and "holds for the new ones too" in remarks[0]


def test_loads_are_converted_or_refused():
    def customers(unit):
        return replace(layer_from_points("customers", [0.002], [0], demand=1.1), units={"demand": unit})

    study = replace(map_study(), customers=customers("kg"))
    merged = with_points_added(study, customers("t")).study.customers
    assert (merged.table["demand"].tolist(), merged.units["demand"]) == ([1.1, 1100], "kg")
    with pytest.raises(InputError, match="in m3 here, and in kg"):
        with_points_added(study, customers("m3"))


def test_beside_a_table_no_id_is_changed():
    study = replace(line_study(), sites=sites(0, 1, ids=["S1", "S2"]))
    with pytest.raises(InputError, match=r"same ids \(S1\)"):
        with_points_added(study, sites(2, ids=["S1"]))


def test_own_columns_and_both_sources_are_kept_in_a_project(tmp_path):
    first = replace(sites(0, extras=pd.DataFrame({"zip": [350], "floors": [2]})), source="a.csv")
    second = replace(sites(1, extras=pd.DataFrame({"zip": ["E1"], "owned": [True]})), source="b.csv")
    study = with_points_added(replace(map_study(), sites=first), second).study
    save_project(Project(study), tmp_path / "a.depotwise")
    opened = open_project(tmp_path / "a.depotwise").study
    rows = [row.dropna().to_dict() for _, row in opened.sites.extras.iterrows()]
    assert rows == [{"zip": "350", "floors": 2}, {"zip": "E1", "owned": True}]
    assert opened.input_files == ("a.csv", "b.csv")


def test_replacing_says_so_and_sizes_do_not_pass_to_other_sites_of_the_same_id():
    study = replace(map_study(), sizes=(SizeRow("S1", 5, 1),))
    after, remarks = with_points_replaced(study, sites(0.005, 0.006, 0.007))
    assert not after.sizes and remarks[0].startswith("3 sites replaced the 2")


def test_a_plan_follows_a_moved_site_but_not_its_id():
    study, plan = map_study(), Plan({"S1": 0, "S2": 0}, {"C1": "S1"}, (Route("S2", "van", ("C2", "C3")),))
    assert carried_over(plan, study, move_point(study, "sites", "S2", 0.03, 0)) == plan
    assert carried_over(plan, study, replace(study, sites=sites(0.005, 0.006))) is None
    others = replace(layer_from_points("customers", [0.002, 0.004, 0.01], [0] * 3), source="other.csv")
    kept = carried_over(plan, study, replace(study, customers=others))
    assert (kept.covered, kept.routes[0].stops) == ({}, ("C2",))


def test_the_first_sites_keep_their_own_cost_beside_one_set_for_all():
    empty = replace(map_study(), sites=None).changed(site_cost=100)
    after, remarks = with_points_added(empty, sites(0.005, cost=500))
    assert (after.settings.site_cost, after.sites.table["cost"].tolist()) == (None, [500])
    assert "keep their own figures" in remarks[0]
    assert with_points_added(empty, sites(0.005)).study.settings.site_cost == 100
