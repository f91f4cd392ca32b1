import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Timer

import pytest
from distributed import Client, LocalCluster

from engine.solve import warm_up
from geo.errors import InputError
from study.analyses import cluster as cluster_module
from study.analyses.compare import compare_methods
from study.analyses.simulating import simulate
from study.analyses.sweeping import run_sweep
from study.solving import solve_study
from tests.loopback import dead_server
from tests.study.studies import line_study, random_study

pytestmark = pytest.mark.filterwarnings("ignore:Couldn't detect a suitable IP")


@contextmanager
def scheduler():
    with LocalCluster(
        n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0"
    ) as local:
        yield local


@pytest.fixture(scope="module")
def cluster():
    """A scheduler with `processes` for its two workers. Nothing restarts one that dies."""
    warm_up()  # or each worker would compile for itself
    with scheduler() as local, Client(local, set_as_default=False) as client:
        command = [sys.executable, "-m", "tests.study.worker", local.scheduler_address]
        local.processes = [subprocess.Popen(command, cwd=Path(__file__).parents[2]) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=240)
            yield local
        finally:
            for process in local.processes:
                process.kill()
                process.wait()


def test_the_tables_are_sent_once_and_the_sweep_equals_a_local_one(cluster):
    study, vary = random_study(customers=30, iterations=300), {"radius": "0,10,20", "max_sites": "1,3"}
    cluster.scheduler.transition_log.clear()
    remote = run_sweep(study, vary, scheduler=cluster.scheduler_address)
    assert remote.complete and remote.table().equals(run_sweep(study, vary).table())
    keys = {str(step[0]) for step in cluster.scheduler.transition_log}
    assert sum(key.startswith("depotwise-data") for key in keys) == 1 < len(keys) - 6


def test_a_simulation_and_a_comparison_equal_local_ones(cluster):
    study, address = random_study(probability=0.5), cluster.scheduler_address
    local, remote = (
        simulate(study, 6, runners_up=1, day_iterations=50, scheduler=s) for s in (None, address)
    )
    assert remote.days_table().equals(local.days_table())
    local, remote = (compare_methods(study, scheduler=s).table() for s in (None, address))
    assert remote.drop(columns="seconds").equals(local.drop(columns="seconds"))


def test_a_stop_keeps_the_finished_points_and_frees_the_workers(cluster):
    stop, address = Event(), cluster.scheduler_address
    study, vary = random_study(iterations=20_000), {"radius": range(100)}
    sweep = run_sweep(study, vary, scheduler=address, on_update=lambda _: stop.set(), stop=stop)
    assert not sweep.complete and 0 < len(sweep.points) < 100
    assert run_sweep(line_study(), {"radius": [0]}, scheduler=address).table()["objective"].tolist() == [60]


def test_one_stopped_sweep_after_another_gets_its_answers(cluster):
    for _ in range(4):
        stop = Event()
        patience = Timer(120, stop.set)
        patience.start()
        sweep = run_sweep(
            line_study(),
            {"radius": range(100)},
            scheduler=cluster.scheduler_address,
            on_update=lambda _, stop=stop: stop.set(),
            stop=stop,
        )
        patience.cancel()
        assert sweep.points


def test_a_stopped_solve_keeps_the_workers_plan(cluster):
    stop = Event()

    def stop_once_begun(stage, fraction):
        if any(key.startswith("_work") for keys in cluster_client.processing().values() for key in keys):
            stop.set()

    study = random_study(customers=30, iterations=None, time_limit=600)
    with Client(cluster, set_as_default=False) as cluster_client:
        outcome = solve_study(study, scheduler=cluster.scheduler_address, progress=stop_once_begun, stop=stop)
    assert stop.is_set() and outcome.result.status == "feasible"


def test_a_worker_killed_midway_changes_nothing(cluster):
    study, vary = random_study(customers=30, iterations=3_000), {"radius": range(0, 36, 3)}
    finished = []

    def kill(sweep):
        finished.append(len(sweep.points))
        cluster.processes[0].kill()

    remote = run_sweep(study, vary, scheduler=cluster.scheduler_address, on_update=kill)
    assert finished[0] < 12 and len(cluster.scheduler.workers) == 1
    assert remote.complete and remote.table().equals(run_sweep(study, vary).table())


def test_losing_the_scheduler_is_an_error_that_comes_after_the_finished_points(cluster):
    seen, address = [], cluster.scheduler_address

    def close(sweep):
        seen.append(sweep)
        cluster.close()

    with pytest.raises(InputError, match="Check that it is still up"):
        run_sweep(random_study(iterations=20_000), {"radius": range(100)}, scheduler=address, on_update=close)
    assert seen[-1].points


def test_a_missing_scheduler_or_worker_is_explained(monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.2)
    with dead_server() as url, pytest.raises(InputError, match="leave out --scheduler"):
        run_sweep(line_study(), scheduler=url.replace("http", "tcp"))
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 2)
    with scheduler() as idle, pytest.raises(InputError, match="dask worker"):
        run_sweep(line_study(), scheduler=idle.scheduler_address)


def test_without_dask_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with dead_server() as url, pytest.raises(InputError, match=r"dask\[distributed\]"):
        run_sweep(line_study(), scheduler=url)
