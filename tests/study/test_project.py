import errno
import json
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from geo.errors import InputError, Stopped
from study.analyses.sweeping import run_sweep
from study.loading.sources import load_study
from study.project import Project
from study.project.autosave import Autosave, recoveries
from study.project.file import open_project, save_project
from study.project.formats import FORMAT
from study.solving import solve_study
from tests.study.studies import QUICK, line_study, map_study
from tests.study.town import write_town

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def project():
    vehicles = [{"type": "bike", "max_length": 30, "count": 1}, {"type": "van", "cost": 7}]
    study = line_study(radius=5, budget="inf", sizes={"S1": [(3, -1), (np.inf, 4)]}, vehicles=vehicles)
    outcome = solve_study(study)
    kept = Project(sweeps=(run_sweep(study, {"max_route_length": [1, "inf"]}),)).with_outcome(outcome)
    return kept.with_scenario("Near", outcome).with_scenario("None", solve_study(study.changed(budget=1)))


@pytest.fixture
def saved(project, tmp_path):
    save_project(project, path := tmp_path / "a.depotwise")
    return path


def with_index(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    change(index := json.loads(members["project.json"]))
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in (members | {"project.json": json.dumps(index)}).items():
            archive.writestr(name, data)
    return path


def test_everything_comes_back(project, saved):
    opened = open_project(saved)
    assert opened.outcome().to_json() == project.outcome().to_json()
    assert (opened.study.sizes, opened.study.vehicles) == (project.study.sizes, project.study.vehicles)
    assert [s.row() for s in opened.scenarios] == [s.row() for s in project.scenarios]
    assert opened.sweeps[0].table().equals(project.sweeps[0].table())
    assert opened.plan.study.same_question(opened.study)


def test_it_holds_plain_data_and_each_part_once(saved):
    with zipfile.ZipFile(saved) as archive:
        assert archive.namelist() == ["layer-1.json", "layer-2.json", "matrix-3.npz", "project.json"]
        with archive.open("matrix-3.npz") as file, np.load(file, allow_pickle=False) as arrays:
            assert all(array.dtype != object for array in arrays.values())


def test_it_opens_without_its_sources_or_a_cache(tmp_path, request):
    town = write_town(tmp_path)
    outcome = solve_study(load_study(**vars(town), radius="200m", **QUICK))
    save_project(Project().with_outcome(outcome), tmp_path / "a.depotwise")
    for path in vars(town).values():
        path.unlink()
    request.getfixturevalue("empty_cache")
    opened = open_project(tmp_path / "a.depotwise")
    assert opened.outcome().to_json() == outcome.to_json()
    assert opened.study.customers.extras["Postcode"][0] == "03500"
    assert solve_study(opened.study.changed(radius="5km")).figures.total_cost == 10


def test_a_study_that_is_still_being_put_together_is_kept(tmp_path):
    save_project(Project(replace(map_study(), sites=None, travel=None)), tmp_path / "a.depotwise")
    opened = open_project(tmp_path / "a.depotwise")
    assert (len(opened.study.customers), opened.study.sites, opened.plan) == (3, None, None)


def test_a_proof_is_dropped_if_the_plan_no_longer_costs_the_same(tmp_path):
    outcome = solve_study(line_study(no_vehicles=True, radius=20))
    save_project(Project().with_outcome(outcome), path := tmp_path / "a.depotwise")
    assert open_project(path).outcome().status == "optimal"
    with_index(path, lambda index: index["plan"]["figures"].update(objective=19))
    assert open_project(path).outcome().status == "feasible"


@pytest.mark.parametrize(
    "change",
    [
        lambda index: index.update(format=FORMAT + 1),
        lambda index: index["study"]["settings"].update(time_windows=True),
        lambda index: index["study"]["travel"].update(kind="ferry"),
    ],
)
def test_a_newer_file_asks_for_an_update(saved, change):
    with pytest.raises(InputError, match=r"a\.depotwise was saved by a newer Depotwise.*Update"):
        open_project(with_index(saved, change))


@pytest.mark.parametrize(
    "change",
    [
        dict.clear,
        lambda index: index.update(scenarios=3),
        lambda index: index["study"].update(sites="layer-9.json"),
        lambda index: index["study"].update(sites="matrix-3.npz"),
        lambda index: index["plan"].update(status="fine"),
    ],
)
def test_damaged_contents_are_reported(saved, change):
    with pytest.raises(InputError, match=r"a\.depotwise is damaged.*backup"):
        open_project(with_index(saved, change))


def test_a_cut_or_garbled_file_is_reported_or_unharmed(project, saved):
    whole = saved.read_bytes()
    for at in range(0, len(whole), 97):
        saved.write_bytes(whole[:at])
        with pytest.raises(InputError, match="damaged"):
            open_project(saved)
        saved.write_bytes(whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :])
        try:
            assert open_project(saved).plan.plan == project.plan.plan
        except InputError as error:
            assert "damaged" in str(error)


@pytest.mark.parametrize(
    ("fault", "error"), [(OSError(errno.ENOSPC, "No space left on device"), InputError), (Stopped(), Stopped)]
)
def test_a_full_disk_or_a_stop_leaves_the_old_file(project, saved, fault, error):
    old, parts = saved.read_bytes(), []

    def fail_midway(stage, fraction):
        parts.append(stage)
        if len(parts) == 3:
            raise fault

    with pytest.raises(error):
        save_project(replace(project, scenarios=()), saved, fail_midway)
    assert saved.read_bytes() == old and list(saved.parent.iterdir()) == [saved]


def test_a_death_in_mid_save_leaves_the_old_file_and_an_autosave_to_recover(saved, tmp_path):
    old = saved.read_bytes()
    program = """if True:
        import os, pathlib, sys
        from study.project.autosave import Autosave
        from study.project.file import SeenFile, open_project, save_project
        path, steps = pathlib.Path(sys.argv[1]), iter(range(9))
        project = open_project(path).without_scenario("None")
        (autosave := Autosave(path.parent / "autosave")).save(project, SeenFile.at(path))
        save_project(project, path, lambda *_: next(steps) == 2 and os._exit(9))
    """
    assert subprocess.run([sys.executable, "-c", program, saved], cwd=ROOT).returncode == 9
    assert saved.read_bytes() == old
    (recovery,) = recoveries(tmp_path / "autosave")
    assert (recovery.origin, [scenario.name for scenario in recovery.open().scenarios]) == (saved, ["Near"])
    recovery.discard()
    assert not recoveries(tmp_path / "autosave")


def test_the_autosave_of_a_running_program_is_not_offered_and_goes_when_it_ends(project, tmp_path):
    autosave, writes = Autosave(tmp_path), []
    autosave.save(project)
    autosave.save(project, progress=lambda *report: writes.append(report))
    assert not writes and not recoveries(tmp_path) and list(tmp_path.glob("*/*.depotwise"))
    autosave.discard()
    assert not list(tmp_path.iterdir())


def test_scenarios_go_by_name(project):
    renewed = project.with_scenario(" Near ", project.scenario("None"))
    assert [(s.name, s.status) for s in renewed.scenarios] == [("Near", "infeasible"), ("None", "infeasible")]
    with pytest.raises(InputError, match="It has 'Near', 'None'"):
        project.scenario("Far")
