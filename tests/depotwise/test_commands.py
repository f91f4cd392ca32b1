import _thread
import csv
import json
import signal
from pathlib import Path
from threading import Event

import pandas as pd
import pytest

from geo.errors import Stopped
from study.project.file import open_project
from tests.study.town import SIDE


def rows(name):
    return list(csv.DictReader(Path(name).read_text(encoding="utf-8-sig").splitlines()))


def test_a_sweep_writes_a_row_for_each_combination(cli):
    ran = cli(
        "sweep TABLE --vary radius=0,10 --vary max-sites=0,2 --out t.csv t.xlsx t.json --out t.depotwise"
    )
    columns = ["radius", "max-sites", "status", "objective", "sites", "vehicles", "covered_share"]
    assert ran.status == 0 and [[row[column] for column in columns] for row in rows("t.csv")] == [
        ["0", "0", "infeasible", "", "", "", ""],
        ["0", "2", "feasible", "61", "2", "2", "0"],
        ["10", "0", "infeasible", "", "", "", ""],
        ["10", "2", "feasible", "21", "2", "0", "1"],
    ]
    assert json.loads(Path("t.json").read_bytes())["sweep"][3]["objective"] == 21
    assert (
        pd.read_excel("t.xlsx", engine="openpyxl")["objective"][3]
        == open_project("t.depotwise").sweeps[0].table()["objective"][3]
    )


def test_a_sweep_on_a_map_mixes_units_and_draws_its_chart(cli, qapp):
    assert (
        cli("sweep TOWN --service-time 1min --time-cost 9 --vary radius=0,200m,1h --out t.csv t.png").status
        == 0
    )
    assert [row["covered_share"] for row in rows("t.csv")] == ["0", "0.25", "1"]
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")


def test_a_sweep_with_no_plan_anywhere_exits_with_3(cli):
    assert cli("sweep TABLE --vary budget=1,2 --out t.csv").status == 3
    assert all("budget" in row["reason"] for row in rows("t.csv"))


def test_finished_points_are_on_disk_before_an_interruption(cli, monkeypatch):
    from study.analyses import files

    write, on_disk = files.write_analysis, []

    def write_and_interrupt(sweep, path):
        write(sweep, path)
        on_disk.append(len(rows(path)))
        if len(on_disk) == 1:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(files, "write_analysis", write_and_interrupt)
    ran = cli(f"sweep TABLE --vary radius={','.join(map(str, range(200)))} --out t.csv --out t.depotwise")
    assert (ran.status, on_disk[0]) == (130, 1) and "Stopped early" in ran.out
    assert 1 <= len(rows("t.csv")) == len(open_project("t.depotwise").sweeps[0].points) < 200


def test_an_interrupted_solve_keeps_the_best_plan(cli, monkeypatch):
    from engine.run import Run

    offer = Run.offer

    def offer_and_interrupt(run, plan):
        if (
            (kept := offer(run, plan))
            and len(plan.covered) + len(plan.routes)
            and run.effort.time_limit
            and not run.stop.is_set()
        ):
            signal.raise_signal(signal.SIGINT)
        return kept

    monkeypatch.setattr(Run, "offer", offer_and_interrupt)
    ran = cli("solve TABLE --iterations none --time-limit 600 --out plan.json")
    assert ran.status == 0 and "best plan so far" in ran.err
    assert json.loads(Path("plan.json").read_bytes())["routes"]


@pytest.mark.parametrize(
    ("line", "work"),
    [
        ("sweep TABLE --vary radius=1,2 --out old.csv", "study.analyses.sweeping.solve_job"),
        ("compare TABLE --out old.csv", "engine.solve.solve"),
        ("simulate TABLE --probability 0.5 --out old.csv", "study.analyses.simulating._serve_day"),
    ],
)
def test_an_interruption_before_any_result_leaves_the_old_file(cli, monkeypatch, line, work):
    def interrupt(*args, stop=None, **_):
        _thread.interrupt_main()
        for event in filter(lambda arg: isinstance(arg, Event), (stop, *args)):
            event.wait(60)
        raise Stopped

    (old := Path("old.csv")).write_text("yesterday")
    monkeypatch.setattr(work, interrupt)
    assert (cli(line).status, old.read_text()) == (130, "yesterday")


def test_compare_sets_joint_against_sequential(cli):
    ran = cli("compare TABLE --out methods.csv --out methods.depotwise")
    assert ran.status == 0 and "costs the same here" in ran.out
    assert [(row["method"], row["objective"]) for row in rows("methods.csv")] == [
        ("search", "61"),
        ("sequential", "61"),
    ]
    assert len(open_project("methods.depotwise").scenarios) == 2


def test_simulate_reports_each_set_of_sites(cli):
    ran = cli("simulate TABLE --probability 0.5 --days 30 --day-iterations 50 --out sets.csv --out all.json")
    assert ran.status == 0 and ran.out.startswith("Expected cost")
    assert [row["open_sites"] for row in rows("sets.csv")] == ["W E", "W", "E"]
    assert len(json.loads(Path("all.json").read_bytes())["days"]) == 90


def test_simulate_uses_a_projects_own_plan_or_says_why_there_is_none(cli):
    assert cli("solve TABLE --min-sites 2 --radius inf --out a.depotwise").status == 0
    assert "Expected cost 21 ± 0" in cli("simulate a.depotwise --probability 0.5 --days 5").out
    assert cli("simulate TABLE --vehicle-capacity 1 --out why.json").status == 3
    assert json.loads(Path("why.json").read_bytes())["reasons"]


def test_scenarios_add_up_and_are_compared_and_exported(cli):
    assert cli("solve TABLE --scenario Vans --out a.depotwise").status == 0
    assert cli("solve TABLE --radius 10 --scenario Walk --out a.depotwise").status == 0
    assert cli("solve a.depotwise --radius inf --scenario Far --out a.depotwise").status == 0
    assert [line.split()[0] for line in cli("scenarios a.depotwise").out.splitlines()] == [
        "name",
        "Vans",
        "Walk",
        "Far",
    ]
    ran = cli("scenarios a.depotwise Vans Far --out change.csv")
    assert "closed: E" in ran.out and "4 customers" in ran.out and rows("change.csv")[0]["change"] == "-51"
    assert "total cost 21" in cli("export a.depotwise --scenario Walk --out walk.json").out


@pytest.mark.parametrize(
    ("options", "there", "back"),
    [
        ("", 0.7 * SIDE, 3.3 * SIDE),
        ("--metric time --speeds signed", 0.07 * SIDE, 0.33 * SIDE),
        ("--mode walk", 0.7 * SIDE, 0.7 * SIDE),
    ],
)
def test_matrix_runs_from_row_to_column(cli, options, there, back):
    with Path("shops.csv").open("a") as file:
        file.write("C5,,10.03,0,1,1,\n")
    ran = cli(f"matrix --points shops.csv --network town.osm --out m.csv {options}")
    table = {row["id"]: row for row in rows("m.csv")}
    assert [float(table["007"]["C2"]), float(table["C2"]["007"])] == pytest.approx([there, back], rel=2e-3)
    assert ran.status == 0 and table["007"]["C5"] == "" and "C5" in ran.out


def test_solve_reads_the_matrix_that_was_written(cli, plan):
    cli("matrix --points shops.csv --network town.osm --out m.csv")
    Path("one.csv").write_text("id\nC3\n")
    found = plan("--customers shops.csv --sites one.csv --matrix m.csv --iterations 200")
    assert found["objective"] == pytest.approx(4 * SIDE, rel=2e-3)


def test_the_network_opens_in_osmnx(cli):
    import osmnx

    assert cli("network --network town.osm --out g.graphml").status == 0
    assert osmnx.load_graphml("g.graphml").size("length") == pytest.approx(4 * SIDE, rel=2e-3)


def test_inspect_shows_how_a_layer_is_read(cli):
    with Path("shops.csv").open("a") as file:
        file.write("C5,,,,1,1,\n")
    seen = json.loads(cli("inspect shops.csv --json").out)
    assert (seen["points"], seen["demand"], seen["bounds"]) == (4, 10, [10.001, 0, 10.01, 0.01])
    assert (seen["skipped"][0]["row"], seen["skipped"][0]["reason"]) == (6, "it has no coordinates")
    assert "cost = cost" in cli("inspect hubs.csv --as sites").out
