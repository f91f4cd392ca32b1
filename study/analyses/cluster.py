"""Jobs on a Dask cluster, whose workers have Depotwise installed too."""

import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Future, wait
from contextlib import closing, contextmanager, suppress
from functools import partial
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any
from uuid import uuid4

from engine.plan import Plan
from engine.result import Result
from geo.errors import InputError, Stopped
from geo.progress import Progress
from study.analyses.jobs import POLL_SECONDS, Job, Solve, Workers, solve_job
from study.prepared import Prepared
from study.solving import effort_of, method_of

CONNECT_SECONDS = 10
_CATCH_UP_SECONDS = 3
_LAST_ANSWER_SECONDS = 10  # after a stop; a job that is still waiting for a worker never answers


def solve_on_cluster(
    prepared: Prepared, start: Plan | None, address: str, progress: Progress, stop: Event
) -> Result:
    """A stop is passed on to the worker, which answers with its best plan so far."""
    settings = prepared.study.settings
    task = Solve(0, effort_of(settings), method_of(settings), start)
    with _open_cluster({0: prepared.problem}, address) as cluster:
        answer = cluster.submit(solve_job, task)
        while not stop.is_set() and wait([answer], POLL_SECONDS).not_done:
            progress("Solving on the cluster", None)
        cluster.stop_jobs()
        if wait([answer], _LAST_ANSWER_SECONDS).not_done:
            raise Stopped
        return answer.result()


@contextmanager
def cluster_workers(shared: Any, address: str, stop: Event) -> Iterator[Workers]:
    with _open_cluster(shared, address) as cluster:
        yield Workers(cluster.submit, stop)


@contextmanager
def _open_cluster(shared: Any, address: str) -> Iterator["_Cluster"]:
    with _connect(address) as client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        with closing(_Cluster(client, address, shared)) as cluster:
            yield cluster


class _Cluster:
    """Answers are fetched on a thread of its own.

    Fetching can block for good once the client is closed, and Dask runs all clients' callbacks on one thread.
    """

    def __init__(self, client: Any, address: str, shared: Any) -> None:
        from distributed import Event as ClusterEvent

        self._client, self._address = client, address
        # The data goes as a task and is not scattered, so the scheduler can replace it when a worker dies.
        self._data = client.submit(partial(_itself, shared), key=f"depotwise-data-{uuid4()}")
        self._leaving = ClusterEvent(f"depotwise-leaving-{uuid4()}", client)
        self._jobs: list[Any] = []  # Dask drops a task whose future nobody holds
        self._finished: SimpleQueue[tuple[Future, Any] | None] = SimpleQueue()
        Thread(target=self._fetch_answers, name="cluster-answers", daemon=True).start()

    def submit(self, job: Job, task: Any) -> Future:
        answer: Future = Future()
        remote = self._client.submit(partial(_work, job, task, self._leaving.name), self._data, pure=False)
        remote.add_done_callback(lambda _: self._finished.put((answer, remote)))
        self._jobs.append(remote)
        return answer

    def stop_jobs(self) -> None:
        if self._busy:
            with suppress(OSError):
                self._leaving.set()

    def close(self) -> None:
        self._finished.put(None)
        if self._busy:
            with suppress(OSError):
                self._client.cancel([*self._jobs, self._data])
                self._leaving.set()
                self._let_the_scheduler_catch_up()

    def _let_the_scheduler_catch_up(self) -> None:
        """It logs a traceback for each job that it reads after the client has gone."""
        deadline = time.monotonic() + _CATCH_UP_SECONDS
        while self._client.who_has().get(self._data.key) and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)

    @property
    def _busy(self) -> bool:
        return self._client.status == "running" and not all(remote.done() for remote in self._jobs)

    def _fetch_answers(self) -> None:
        for answer, remote in iter(self._finished.get, None):
            _hand_over(answer, self._address, remote)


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
            "Start one with `dask scheduler`. To use this machine, leave out --scheduler, "
            "or empty the field under File > Servers."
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
