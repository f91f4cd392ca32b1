"""Commands leave alone the files that a study was read from, and what others have saved meanwhile."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import study.solving
from study.project.file import open_project, save_project
from tests.study.test_project import with_index


@pytest.mark.parametrize("change", [shutil.move, shutil.copytree])
def test_a_source_is_known_in_a_moved_or_copied_folder(cli, folder, tmp_path_factory, monkeypatch, change):
    Path("plans").mkdir()
    assert cli("solve TABLE --out plans/town.depotwise").status == 0
    monkeypatch.chdir(elsewhere := tmp_path_factory.mktemp("elsewhere"))
    monkeypatch.chdir(change(folder, elsewhere / "new"))
    for source in ("people.csv", "table.csv"):
        assert "one of the study's inputs" in cli(f"export plans/town.depotwise --out {source}").err
    for _ in range(2):  # the same name in another folder is free
        assert cli("export plans/town.depotwise --out plans/people.csv").status == 0


def test_a_source_of_format_1_is_sought_beside_the_project(cli, folder, tmp_path_factory, monkeypatch):
    cli("solve TABLE --out town.depotwise")
    with_index(Path("town.depotwise"), lambda index: index.update(format=1))
    monkeypatch.chdir(elsewhere := tmp_path_factory.mktemp("elsewhere"))
    monkeypatch.chdir(shutil.move(folder, elsewhere / "new"))
    assert "one of the study's inputs" in cli("export town.depotwise --out people.csv").err


def test_a_project_that_changes_during_a_solve_is_left_and_the_result_kept(cli, monkeypatch):
    cli("solve TABLE --out town.depotwise")
    solve = study.solving.solve_study

    def solve_while_another_saves(*arguments, **options):
        theirs = open_project("town.depotwise")
        save_project(replace(theirs, study=replace(theirs.study, title="Theirs")), "town.depotwise")
        return solve(*arguments, **options)

    monkeypatch.setattr(study.solving, "solve_study", solve_while_another_saves)
    ran = cli("solve town.depotwise --radius 5 --out town.depotwise --out plan.json")
    assert ran.status == 2 and "town-2.depotwise" in ran.err and Path("plan.json").exists()
    assert open_project("town.depotwise").study.title == "Theirs"
    assert open_project("town-2.depotwise").plan.study.settings.radius == "5"


def test_a_plan_for_other_sites_of_the_same_ids_is_no_start(cli):
    town = "--customers shops.csv --straight-line --iterations 200 --threads 1"
    for name, lon in (("a", 0), ("b", 0.001)):
        Path(f"{name}.csv").write_text(f"lon,lat\n{9 + lon},45\n{9.01 + lon},45\n")
    cli(f"solve {town} --sites a.csv --out a.depotwise")
    assert "afresh" not in cli(f"solve {town} --sites a.csv --start a.depotwise").err
    ran = cli(f"solve {town} --sites b.csv --start a.depotwise")
    assert ran.status == 0 and "afresh" in ran.err
