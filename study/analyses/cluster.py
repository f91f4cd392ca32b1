"""Jobs on a Dask cluster, whose workers have Depotwise installed too."""

import warnings
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import partial
from threading import Event, Thread
from typing import Any
from uuid import uuid4

from engine.plan import Plan
from engine.result import Result
from geo.errors import InputError, Stopped
from geo.progress import Progress
from study.analyses.jobs import Job, Solve, Workers, solve_job
from study.prepared import Prepared
from study.solving import effort_of, method_of

CONNECT_SECONDS = 10


def solve_on_cluster(
    prepared: Prepared, start: Plan | None, address: str, progress: Progress, stop: Event
) -> Result:
    settings = prepared.study.settings
    task = Solve(0, effort_of(settings), method_of(settings), start)
    with cluster_workers({0: prepared.problem}, address, stop) as workers:
        for _, result in workers.run(solve_job, [task], lambda _: progress("Solving on the cluster", None)):
            return result
    raise Stopped


@contextmanager
def cluster_workers(shared: Any, address: str, stop: Event) -> Iterator[Workers]:
    with _connect(address) as client, warnings.catch_warnings():
        from distributed import Event as ClusterEvent

        # The data goes as a task and is not scattered, so the scheduler can replace it when a worker dies.
        warnings.filterwarnings("ignore", "Sending large graph")
        data = client.submit(partial(_itself, shared), key=f"depotwise-data-{uuid4()}")
        leaving = ClusterEvent(f"depotwise-leaving-{uuid4()}", client)
        running = []  # Dask drops a task whose future nobody holds

        def submit(job: Job, task: Any) -> Future:
            answer: Future = Future()
            running.append(client.submit(partial(_work, job, task, leaving.name), data, pure=False))
            running[-1].add_done_callback(partial(_hand_over, answer, address))
            return answer

        try:
            yield Workers(submit, stop)
        finally:
            if client.status == "running" and not all(future.done() for future in running):
                with suppress(OSError):
                    client.cancel(running)
                    leaving.set()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask. Install it with: pip install "dask[distributed]"') from None
    try:
        if not address.strip():
            raise ValueError("the address is empty")
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). "
            "Start one with `dask scheduler`, or leave out --scheduler to use this machine."
        ) from error
    try:
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
    except OSError as error:
        client.close()
        raise InputError(
            f"The scheduler at {address} has no workers. Start some with `dask worker {address}`."
        ) from error
    return client


def _itself(value: Any) -> Any:
    return value


def _work(job: Job, task: Any, leaving_name: str, shared: Any) -> Any:
    """Runs on a worker. Dask cannot interrupt a task, so a thread listens for the client giving up."""
    from distributed import Event as ClusterEvent
    from distributed import get_client

    leaving, over = ClusterEvent(leaving_name, get_client()), Event()

    def listen() -> None:
        while not over.wait(1):
            if leaving.is_set():
                over.set()

    Thread(target=listen, daemon=True).start()
    try:
        return job(shared, task, over)
    finally:
        over.set()


def _hand_over(answer: Future, address: str, remote: Any) -> None:
    try:
        answer.set_result(remote.result())
    except ValueError as error:
        answer.set_exception(error)
    except BaseException as error:  # Dask's own errors, of which cancelling is not an Exception
        answer.set_exception(
            InputError(
                f"The cluster at {address} could not finish a job ({error!r}). "
                "Check that it is still up, and that every worker has this version of Depotwise."
            )
        )
