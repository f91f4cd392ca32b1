"""Every question about a table of distances can be answered in the window."""

import json
from dataclasses import replace
from math import inf

import pytest

from depotwise import Project, load_study
from gui.widgets import Choice
from study.prepared import prepare

SITES = [{"id": "S1", "cost": 5}, {"id": "S2", "cost": 5}]
CUSTOMERS = [{"id": "C1"}, {"id": "C2"}]
PAIRS = "C1,S1,1\nC1,S2,9\nC2,S1,8\nC2,S2,2\n"


@pytest.fixture
def add_table(user, tmp_path):
    """Opens a study of these layers with a stand-in table, and chooses the file with this text."""

    def add(text, customers=CUSTOMERS, name="trips.csv"):
        stand_in = [{"from": "C1", "to": "S1", "distance": 0}]
        user.session.open(
            Project(load_study(customers, SITES, matrix=stand_in, no_vehicles=True, radius="inf"))
        )
        (tmp_path / name).write_text(text)
        user.other_way("Roads", "Your own table")
        user.choose_file(tmp_path / name)
        return user.dialog

    return add


def access(user):
    return prepare(user.session.study).problem.access.distance.tolist()


def test_a_plain_table_is_taken_without_a_question(user, add_table):
    assert add_table("from,to,distance\n" + PAIRS) is None
    assert (access(user), user.message) == ([[1, 9], [8, 2]], "")


def test_columns_are_chosen(user, add_table):
    dialog = add_table("from,to,car,bike\n" + PAIRS.replace("\n", ",7\n"))
    assert not dialog.ok.isEnabled()
    user.fill(dialog.roles["distance"], "car")
    user.fill(dialog.units["distance"], "km")
    user.click("Use this table")
    assert (access(user), user.session.study.travel.length_unit) == ([[1, 9], [8, 2]], "km")


def test_the_code_for_no_way_is_asked_for_and_nothing_that_a_grid_lacks(user, add_table):
    dialog = add_table(",S1,S2\nC1,1,-1\nC2,8,2\n")
    assert [choice for choice in dialog.findChildren(Choice) if choice.isVisible()] == [
        dialog.units["distance"]
    ]
    user.fill(dialog.no_way, "-1")
    user.click("Use this table")
    assert access(user) == [[1, inf], [8, 2]]


def test_another_id_column_is_chosen_and_undone_with_the_table(user, add_table):
    dialog = add_table("from,to,distance\n" + PAIRS, [{"zone": "C2"}, {"zone": "C1"}])
    assert "'zone'" in dialog.verdict.text()
    user.fill(dialog.ids["customers"], "zone")
    user.click("Use this table")
    assert (user.session.study.customers.ids, access(user)) == (["C2", "C1"], [[8, 2], [1, 9]])
    user.session.undo()
    assert user.session.study.customers.ids == ["C1", "C2"]


def test_the_order_of_a_reply_is_said_and_can_be_changed(user, add_table):
    add_table(json.dumps({"code": "Ok", "durations": [[1, 8], [9, 2]]}), name="reply.json")
    assert "matched by order" in user.message
    user.click("Check the table")
    user.fill(user.dialog.rows, "sites")
    user.click("Use this table")
    assert access(user) == [[1, 9], [8, 2]]


def test_a_layer_that_is_added_later_is_checked_against_the_table(user, add_table, tmp_path):
    add_table("from,to,distance\n" + PAIRS)
    user.session.edit("Remove the customers", lambda study: replace(study, customers=None))
    (tmp_path / "people.csv").write_text("id,zone\na,C2\nb,C1\n")
    user.add("Customers", tmp_path / "people.csv")
    user.click("Check the table")
    user.fill(user.dialog.ids["customers"], "zone")
    user.click("Use this table")
    assert access(user) == [[8, 2], [1, 9]]


def test_a_table_in_the_study_is_amended_without_its_file(user, add_table, tmp_path):
    add_table(",S1,S2\nC1,1,99999\nC2,8,2\n")
    (tmp_path / "trips.csv").unlink()
    user.click("Units and ids", user.step("Roads"))
    user.fill(user.dialog.units["distance"], "min")
    user.fill(user.dialog.no_way, "99999")
    user.click("Use this table")
    user.set(radius="300s")
    assert access(user) == [[1, inf], [8, 2]]
    assert prepare(user.session.study).problem.sites[0].radius == 5
