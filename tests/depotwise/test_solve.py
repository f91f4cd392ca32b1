import json
from pathlib import Path

import pyogrio
import pytest

from depotwise.endings import PLANS
from tests.geo.download.overpass import answer
from tests.loopback import web_server
from tests.study.town import SIDE


def test_the_plan_on_a_map_is_in_metres_and_seconds_and_follows_the_one_way(plan):
    found = plan("TOWN --radius 200m --vehicle-cost 5 --time-cost 36 --service-time 1min --speeds signed")
    ring, seconds = 4 * SIDE, 4 * SIDE / 10 + 180
    assert (found["format"], found["status"], found["bound"], found["unserved"]) == (1, "feasible", None, [])
    costs = {"sites": 10, "vehicles": 5, "routing": ring / 1000 + seconds / 100, "access": 0}
    assert found["costs"] == pytest.approx(costs | {"total": sum(costs.values())}, rel=1e-3)
    assert found["objective"] == found["costs"]["total"]
    (site,), (cover,), (route,) = found["sites"], found["covered"], found["routes"]
    assert (site["id"], site["capacity"], site["load"]) == ("S1", 50, 10)
    assert (cover["customer"], cover["site"], round(cover["distance"])) == ("007", "S1", 111)
    assert (route["site"], route["vehicle"], route["stops"], route["load"]) == (
        "S1",
        "vehicle",
        ["C2", "C3", "C4"],
        9,
    )
    assert (route["distance"], route["duration"]) == pytest.approx((ring, seconds), rel=1e-3)


@pytest.mark.parametrize(
    ("access", "customer", "metres"),
    [("walk", "C4", 1.5 * SIDE), ("drive", "C2", 3.4 * SIDE), ("straight", "C4", 1.005 * SIDE)],
)
def test_customers_come_on_foot_by_car_or_in_a_straight_line(plan, access, customer, metres):
    covered = plan(f"TOWN --no-vehicles --radius inf --access {access}")["covered"]
    assert {item["customer"]: item["distance"] for item in covered}[customer] == pytest.approx(
        metres, rel=2e-3
    )


@pytest.mark.parametrize(
    ("options", "objective", "total"),
    [
        ("", 61, 61),
        ("--radius 10", 21, 21),
        ("--radius 9.99", 61, 61),
        ("--max-sites 1", 202, 202),
        ("--radius inf --min-sites 2", 21, 21),
        ("--exclude W", 205, 205),
        ("--radius inf --require E", 11, 11),
        ("--objective sites", 1, 202),
        ("--objective center --radius 4", 10, 61),
        ("--objective coverage --budget 31", 7, 31),
        ("--vehicle-capacity 4 --vehicle-cost 2", 75, 75),
        ("--distance-cost 2 --time-cost 1", 141, 141),
        ("--max-route-duration 21 --service-time 1", 75, 75),
        ("--max-vehicles 1", 202, 202),
        ("--vehicle-capacity 4 --fleet-costs 1,5", 75, 75),
        ("--weights 2,0.5,0", 62, 62),
        ("--no-vehicles --radius inf --weights 1,1,1", 48, 48),
        ("--no-vehicles --radius inf --weights 1,1,1 --access-by-demand", 90, 90),
        ("--radius inf --site-capacity 6", 21, 21),
        ("--radius inf --site-capacity 6 --uncapacitated", 10, 10),
        ("--radius inf --site-capacity 8 --size-spread 0.5", 11.3125, 11.3125),
        ("--max-route-length 15 --skip-unreachable", 35, 35),
        ("--method sequential --seed 3", 61, 61),
    ],
)
def test_each_model_option_changes_the_plan(plan, options, objective, total):
    found = plan(f"TABLE --iterations 5000 {options}")  # enough to race every set of sites and sizes
    assert (found["objective"], found["costs"]["total"]) == pytest.approx((objective, total))


def test_the_plan_says_which_sizes_to_build_and_which_vehicles_to_use(plan):
    Path("sizes.csv").write_text("site,capacity,cost\nW,3,-4\nW,50,5\nE,3,-4\nE,50,5\n")
    Path("fleet.csv").write_text("type,capacity,cost,distance_cost,count\nbike,3,0,0.5,1\nvan,,9,1,\n")
    found = plan("TABLE --sizes sizes.csv --vehicles fleet.csv")
    assert {site["id"]: site["capacity"] for site in found["sites"]} == {"W": 3, "E": 50}
    assert {route["site"]: route["vehicle"] for route in found["routes"]} == {"W": "bike", "E": "van"}
    assert found["objective"] == 6 + 16 + 10 + 29


def test_unlimited_and_unknown_values_are_null(plan):
    found = plan("TABLE --uncapacitated")
    assert found["sites"][0]["capacity"] is found["routes"][0]["duration"] is None


@pytest.mark.parametrize("header", ["from,to,distance", "to,from,distance"])
def test_site_customer_pairs_in_either_direction_do_without_vehicles(plan, header):
    Path("table.csv").write_text(f"{header}\nW,a,3\nW,b,10\nW,c,90\nE,c,10\nE,d,4\n")
    found = plan("TABLE --no-vehicles --radius inf --objective center")
    assert (found["status"], found["objective"], found["bound"]) == ("optimal", 10, 10)


def test_the_column_that_the_table_goes_by_is_named(cli, plan):
    Path("people.csv").write_text("id,tract\n1,a\n2,b\n")
    ran = cli("solve TABLE")
    assert ran.status == 2 and "column 'tract'" in ran.err and "--customer-column" in ran.err
    assert plan("TABLE --customer-column id=tract")["objective"] == 30


def test_a_project_among_the_outputs_is_read_if_none_was_named_and_else_written(cli, plan):
    plan("TABLE --time-limit 2min --out a.depotwise")
    assert cli("solve --radius 10 --out a.json a.depotwise").status == 0
    assert cli("export a.depotwise --out b.json b.depotwise b.csv").status == 0
    found = plan("b.depotwise")
    assert (found["objective"], found["settings"]["time_limit"]) == (61, 120)


def test_columns_and_a_crs_can_be_named(plan):
    Path("shops.csv").write_text("code,across,up,boxes\n007,611500,0,9\n")
    columns = "--customer-column id=code --customer-column x=across --customer-column y=up"
    found = plan(
        f"LAYERS --straight-line --crs EPSG:32632 --site-crs 4326 --radius 2km {columns} "
        "--customer-column demand=boxes"
    )
    assert (found["covered"][0]["customer"], found["sites"][0]["load"]) == ("007", 9)


def test_with_no_plan_the_json_has_the_reasons(cli):
    ran = cli("solve TOWN --vehicle-capacity 3 --out plan.json --out plan.gpkg")
    found = json.loads(Path("plan.json").read_bytes())
    assert (ran.status, found["status"], found["objective"], found["routes"]) == (3, "infeasible", None, [])
    assert [item["customer"] for item in found["unserved"]] == ["C4"]
    assert "Raise the vehicle capacity to 4" in ran.out and "4" in found["reasons"][0]["cure"]
    assert "Not written" in ran.err and not Path("plan.gpkg").exists()


def test_far_customers_and_bad_rows_are_listed_when_skipped(cli, plan):
    with Path("shops.csv").open("a") as file:
        file.write("C5,,10.03,0,1,1,\nC6,,10.005,0,-2,1,\n")
    ran = cli("solve TOWN")
    assert ran.status == 2 and "row 7 (C6)" in ran.err and "--skip-bad-rows" in ran.err
    assert plan("TOWN --skip-bad-rows", status=3)["unserved"][0]["customer"] == "C5"
    found = plan("TOWN --skip-unreachable")
    assert "2.2 km from the nearest road" in found["unserved"][0]["reason"]
    assert [(row["row"], row["id"]) for row in found["skipped"]] == [(7, "C6")]


def test_sites_can_be_put_at_the_customers(plan):
    found = plan(
        "--customers shops.csv --sites-at-customers --site-cost 1 --straight-line --radius 1km --no-vehicles"
    )
    assert (found["status"], found["objective"]) == ("optimal", 2)


def test_roads_are_downloaded_from_the_given_server(plan):
    Path("shops.csv").write_text("id,lon,lat\na,10.0128,50.005\n")
    Path("hubs.csv").write_text("id,lon,lat\ns,10.005,50.005\n")
    with web_server(answer()) as server:
        found = plan(f"LAYERS --download --overpass {server.url} --no-vehicles --radius 1km")
    assert found["covered"][0]["distance"] == pytest.approx(557, abs=2) and "OpenStreetMap" in found["credit"]


def test_a_benchmark_file_is_scaled(plan):
    Path("tiny").write_text("2 1 10 0 0\n0 0 0\n1 3 4 1\n2 6 8 1\n3 0 0 7 100 1\n")
    assert plan("--instance tiny --iterations 100")["objective"] == pytest.approx(27)
    assert (
        plan("--instance tiny --iterations 100 --scale-to 100 --radius 100")["covered"][1]["distance"] == 100
    )


def test_results_go_to_standard_output_and_progress_to_standard_error(cli):
    ran = cli("solve TABLE")
    assert ran.out.startswith("Best found: total cost 61.") and "Reading the customers" in ran.err
    assert cli("solve TABLE --quiet") == (0, ran.out, "")


def test_a_project_is_exported_in_every_format_without_solving(cli, plan, folder, monkeypatch, qapp):
    found = plan("TOWN --radius 200m --out town.depotwise")
    for name in ("shops.csv", "hubs.csv", "town.osm"):
        Path(name).unlink()
    monkeypatch.setattr("engine.solve.solve", None)
    assert (
        cli(f"export town.depotwise --out {' --out '.join(f'copy{ending}' for ending in PLANS)}").status == 0
    )
    assert all(Path(f"copy{ending}").stat().st_size for ending in PLANS)
    assert json.loads(Path("copy.json").read_bytes()) == found
    assert {"sites", "customers", "routes", "coverage"} <= set(pyogrio.list_layers("copy.gpkg")[:, 0])


def test_options_replace_a_projects_own(plan):
    plan("TABLE --no-vehicles --radius 10 --vehicle-cost 100 --out a.depotwise")
    assert plan("a.depotwise --radius inf")["objective"] == 10
    assert plan("a.depotwise --reset no-vehicles,radius")["objective"] == 261
    Path("fleet.csv").write_text("type,cost\nvan,1\n")
    assert (
        plan("a.depotwise --reset no-vehicles,radius --vehicles fleet.csv --out b.depotwise")["objective"]
        == 63
    )
    assert plan("b.depotwise --reset vehicles")["objective"] == 61


def test_a_failed_solve_does_not_replace_a_projects_plan(cli, plan):
    plan("TABLE --out a.depotwise")
    assert cli("solve a.depotwise --budget 1 --out a.depotwise").status == 3
    assert "total cost 61" in cli("export a.depotwise --out a.json").out


def test_a_solve_starts_from_an_earlier_plan(cli, plan, monkeypatch):
    import engine.solve

    plan("TABLE --exclude W --out a.depotwise")
    starts, solve = [], engine.solve.solve
    monkeypatch.setattr(
        engine.solve, "solve", lambda *a, **named: starts.append(named["start"]) or solve(*a, **named)
    )
    assert cli("solve TABLE --start plan.json").status == cli("solve TABLE --start a.depotwise").status == 0
    assert starts[0] == starts[1] and list(starts[0].sites) == ["E"]


def test_the_demo_runs_without_a_window(cli):
    assert cli("demo --iterations 3000 --out a.json b.csv").status == 0
    found = json.loads(Path("a.json").read_bytes())
    assert min(len(found[part]) for part in ("sites", "covered", "routes")) > 1 and Path("b.csv").exists()


@pytest.mark.parametrize(
    ("options", "objective"),
    [
        ("--objective sites --radius 5000", 8),
        ("--objective sites --radius 8000 --require Store_3,Store_7", 4),
        ("--objective coverage --radius 5000 --max-sites 4", 875_247),
        ("--radius inf --max-sites 4 --weights 0,0,1 --access-by-demand", 2_848_268_129.71),
        ("--objective center --radius inf --max-sites 4", 7_403.06),
    ],
)
def test_san_francisco(plan, reference_data, options, objective):
    starts = {"customers": "SF_demand", "sites": "SF_store", "matrix": "SF_network"}
    files = [
        f"--{part} '{next(reference_data.glob(f'layers/san_francisco/{start}*'))}'"
        for part, start in starts.items()
    ]
    columns = "--customer-column id=NAME --customer-column demand=POP2000"
    found = plan(f"{' '.join(files)} {columns} --no-vehicles {options}")
    assert (found["status"], found["objective"]) == ("optimal", pytest.approx(objective, abs=0.01))
