"""Units, kept rows, ids and the notes on them, through the commands and Python."""

import json
from pathlib import Path

import pandas as pd
import pytest

import depotwise

SHEET = "id,kind,lon,lat,demand,ServiceTime\nD,depot,10,50,,\n" + "".join(
    f"C{n},order,10.00{n},50,1,20\n" for n in range(1, 5)
)
ONE_SHEET = (
    "--customers all.csv --customer-where kind=order --sites all.csv --site-where kind=depot "
    "--straight-line --iterations 300 --threads 1"
)
SHOPS = [{"id": name, "lon": 10.001, "lat": 50, "demand (kg)": 550} for name in "ABC"]
HUBS = [{"id": float(name), "lon": 10, "lat": 50 + name / 1000} for name in (1, 2)]


def test_stop_times_in_minutes_fill_the_shifts(plan):
    Path("all.csv").write_text(SHEET)
    bare = plan(f"{ONE_SHEET} --max-route-duration 30min")
    advice = "--customer-column service_time=ServiceTime:min"
    assert len(bare["routes"]) == 1 and advice in bare["notes"][0]
    cured = plan(f"{ONE_SHEET} --max-route-duration 30min {advice}")
    assert len(cured["routes"]) == 4 and [site["id"] for site in cured["sites"]] == ["D"]


def test_a_fleets_columns_are_chosen_and_its_notes_reach_the_plan(cli, plan):
    Path("all.csv").write_text(SHEET)
    Path("fleet.csv").write_text("id,capacity_kg,capacity_m3,speed\nV1,2,9,15\nV2,2,9,15\nV3,1,9,15\n")
    assert "--vehicle-column" in cli(f"solve {ONE_SHEET} --vehicles fleet.csv").err
    found = plan(f"{ONE_SHEET} --vehicles fleet.csv --vehicle-column capacity=capacity_kg --out p.depotwise")
    assert sorted(route["vehicle"] for route in found["routes"]) == ["V1", "V2"]
    assert "'speed' (speeds)" in " ".join(plan("p.depotwise")["notes"])
    assert "fleet.csv" not in " ".join(plan("p.depotwise --reset vehicles")["notes"])


def test_inspect_takes_units_and_rows(cli):
    Path("all.csv").write_text(SHEET)
    seen = json.loads(
        cli("inspect all.csv --where kind!=depot --column service_time=ServiceTime:min --json").out
    )
    assert (seen["points"], seen["skipped"], len(seen["notes"])) == (4, [], 1)
    assert "Sites      1 of 1" in cli("inspect all.csv --site-where kind=depot").out
    assert "Use --where COLUMN=VALUE" in cli("inspect all.csv --where kind=hub").err


def test_capacities_are_brought_to_the_unit_of_demand():
    study = depotwise.load_study(
        SHOPS,
        [hub | {"capacity_t": 2} for hub in HUBS],
        vehicles=[{"type": "van", "payload (t)": 1.1}],
        straight_line=True,
    )
    assert (study.vehicles[0].capacity, study.sites.table["capacity"][0]) == (1100, 2000)
    outcome = depotwise.solve(study, iterations=200, threads=1)
    assert len(outcome.plan.routes) == 2 and "converted from t to kg" in outcome.summary()
    in_tonnes = depotwise.load_study(SHOPS, base=study, customer_columns={"demand": "demand (kg):t"})
    assert in_tonnes.vehicles[0].capacity == 1.1


def test_a_mass_is_not_held_against_a_volume():
    with pytest.raises(depotwise.InputError, match="in kg and the vehicles' capacities in m3"):
        depotwise.load_study(SHOPS, HUBS, vehicles=[{"type": "van", "capacity_m3": 4}], straight_line=True)


@pytest.mark.parametrize("one", [1, 1.0, "1"])
def test_a_number_names_the_same_site_however_it_is_written(one):
    sizes = pd.DataFrame({"site": [one], "capacity": [5000], "cost": [0]})
    study = depotwise.load_study(SHOPS, HUBS, sizes=sizes, require=one, exclude=["02"], straight_line=True)
    assert study.sites.table["status"].tolist() == ["required", "excluded"]
    assert study.sizes[0].site == study.sites.ids[0]
    with pytest.raises(depotwise.InputError, match="both required and excluded"):
        depotwise.load_study(base=study, require=[one], exclude=["1.0"])


@pytest.mark.parametrize(
    "option",
    ["--crs EPSG:25830", "--swap-xy", "--site-swap-xy", "--download-deadline 5", "--customer-crs 3067"],
)
def test_an_option_with_nothing_to_act_on_gets_a_note(plan, option):
    assert any(
        note.startswith(f"{option.split()[0]} has no effect") for note in plan(f"TABLE {option}")["notes"]
    )


def test_an_encoding_is_idle_only_where_no_file_is_text(cli, plan):
    pd.read_csv("shops.csv").to_excel("shops.xlsx", index=False)
    assert "--encoding has no effect" in cli("inspect shops.xlsx --encoding cp1252").out
    assert "--encoding" not in " ".join(plan("TABLE --encoding cp1252")["notes"])


def test_matrix_and_network_print_their_notes(cli):
    Path("points.csv").write_text("id,x,y,tw_start\nA,10,50,8:00\nB,10.01,50,9:00\n")
    line = {"type": "LineString", "coordinates": [[10, 50], [10.01, 50]]}
    road = {"type": "Feature", "properties": {}, "geometry": line}
    Path("roads.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [road]}))
    out = cli("matrix --points points.csv --network roads.geojson --out m.csv --traffic 2").out
    assert "two-way" in out and "longitude and latitude" in out and "add --metric time" in out
    assert "tw_start" not in out
    out = cli("network --network roads.geojson --out n.graphml --mode walk --vehicle-height 3").out
    assert "two-way" in out and "(--vehicle-height) has no effect" in out


def test_a_matrix_is_measured_under_the_travel_settings(cli):
    def seconds(options):
        assert (
            cli(f"matrix --points hubs.csv --network town.osm --metric time --out m.csv {options}").status
            == 0
        )
        return pd.read_csv("m.csv", index_col=0).iloc[0, 1]

    assert seconds("--traffic 2") == pytest.approx(2 * seconds(""), abs=0.02)
    assert seconds("--speeds signed") < seconds("") < seconds("--mode bike") < seconds("--mode walk")


def test_a_frames_columns_may_be_chosen_by_number():
    frame = pd.DataFrame([[10.001, 50, 7]])
    study = depotwise.load_study(
        frame, HUBS, customer_columns={"x": 0, "y": 1, "demand": 2}, straight_line=True
    )
    assert study.customers.table["demand"].tolist() == [7]
    with pytest.raises(depotwise.InputError, match="customer_columns as a dict"):
        depotwise.load_study(frame, HUBS, customer_columns="x=0", straight_line=True)


def test_a_files_decimal_mark_and_encoding_leave_a_frame_as_it_is():
    shops = [{"id": "Café", "lon": 10.001, "lat": 50, "demand": 1.234}]
    study = depotwise.load_study(shops, HUBS, straight_line=True, decimal=",", encoding="cp1252")
    assert study.customers.table[["id", "demand"]].to_numpy().tolist() == [["Café", 1.234]]


def test_pallets_are_not_set_against_kilograms_in_silence():
    shops = [{"id": "A", "lon": 10.001, "lat": 50, "demand (pallets)": 6}]
    study = depotwise.load_study(
        shops, HUBS, straight_line=True, vehicles=[{"type": "van", "capacity_kg": 900}]
    )
    assert "count pallets" in " ".join(depotwise.solve(study, iterations=10).notes)
    vans = [{"type": "van", "capacity (pallets)": 8}]
    study = depotwise.load_study(base=study, vehicles=vans)
    assert "count pallets" not in " ".join(depotwise.solve(study, iterations=10).notes)


def test_one_kml_for_both_layers_asks_for_their_folders(cli, plan):
    folders = (
        f"<Folder><name>Layer {n}</name><Placemark><name>P{n}</name>"
        f"<Point><coordinates>10.0{n},50</coordinates></Point></Placemark></Folder>"
        for n in (1, 2)
    )
    Path("map.kml").write_text(f"<kml><Document>{''.join(folders)}</Document></kml>")
    both = "--customers map.kml --sites map.kml --straight-line --iterations 10"
    assert "--customer-sheet and --site-sheet" in cli(f"solve {both}").err
    (route,) = plan(f"{both} --customer-sheet layer1 --site-sheet layer2")["routes"]
    assert (route["site"], route["stops"]) == ("P2", ["P1"])
