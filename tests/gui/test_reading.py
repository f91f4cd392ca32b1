import pytest

from gui.dialogs.listings import ListingDialog
from study.model import model_vehicles

ORDERS = "id,kind,lon,lat,demand,ServiceTime\nD,depot,25,60,,\nA,shop,25.001,60,2,5\nB,shop,25.002,60,3,20\n"


@pytest.fixture
def file(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text)
        return tmp_path / "table.csv"

    return save


def open_customers(user, path):
    user.click("Start from your files")
    user.click("From a file", user.step("Customers"))
    user.choose_file(path)
    return user.dialog


def open_vehicles(user, path):
    user.click("Several vehicle types", user.step("Vehicles"))
    table = user.dialog.table
    user.click("From a file")
    user.choose_file(path)
    return table


def test_bare_stop_times_are_given_a_unit_and_the_depot_is_left_out(user, file):
    dialog = open_customers(user, file(ORDERS))
    units = dialog.choices.units
    assert [role for role, choice in units.items() if choice.isVisible()] == ["service_time"]
    assert "none is over 20 seconds" in dialog.verdict.text()
    user.fill(units["service_time"], "min")
    user.fill(dialog.kept.column, "kind")
    user.fill(dialog.kept.value, ("!", "depot"))
    assert dialog.verdict.property("tone") == "good" and units["service_time"].value == "min"
    user.click("Add 2 customers")
    customers = user.session.study.customers
    assert (customers.table["service_time"].tolist(), customers.skipped) == ([300, 1200], ())


def test_all_rows_come_back(user, file):
    dialog = open_customers(user, file(ORDERS.replace(",,", ",1,1")))
    user.fill(dialog.kept.column, "kind")
    user.fill(dialog.kept.value, ("", "depot"))
    assert dialog.layer.ids == ["D"]
    user.fill(dialog.kept.column, "")
    assert dialog.layer.ids == ["D", "A", "B"] and not dialog.kept.value.isVisible()


def test_a_fleets_columns_and_units_are_asked_for(loaded, file):
    text = "plate,type,capacity_kg,capacity_m3,shift,skills\nAB1,van,900,4,8,a\nAB2,van,1200,6,6,b\n"
    table = open_vehicles(loaded, file(text))
    assert isinstance(loaded.dialog, ListingDialog) and not loaded.dialog.ok.isEnabled()
    loaded.fill(loaded.dialog.choices.roles["capacity"], "capacity_kg")
    loaded.fill(loaded.dialog.choices.units["max_duration"], "h")
    loaded.click("Use these columns")
    assert "'skills'" in loaded.dialog.remarks.text()
    assert table.horizontalHeader().hiddenSectionCount() == 4
    loaded.click("Use these")
    study = loaded.session.study
    fleet = [(v.name, v.capacity, v.max_duration, v.count) for v in model_vehicles(study)]
    assert fleet == [("AB1", 900, 8 * 3600, 1), ("AB2", 1200, 6 * 3600, 1)]
    assert any("'capacity_m3'" in note for note in study.table_notes["vehicles"])


def test_a_profile_and_a_height_show_where_they_are_used_and_survive_an_edit(loaded, file):
    table = open_vehicles(loaded, file("type,cost_per_mile,profile,height\nbig,2,hgv,12ft\nsmall,1,,\n"))
    shown = [table.horizontalHeaderItem(i).text() for i in range(8, 12) if not table.isColumnHidden(i)]
    assert shown == ["Profile", "Height (m)"]
    table.item(0, 0).setText("lorry")
    loaded.click("Use these")
    lorry, small = loaded.session.study.vehicles
    assert (lorry.type, lorry.profile, lorry.height) == ("lorry", "truck", 3.6576)
    assert (lorry.stated_rates, small.profile, small.height) == (("distance_cost",), None, None)
