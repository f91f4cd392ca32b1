"""What an Overpass server asks of a computer, however many windows and commands run on it."""

import hashlib
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from math import ceil
from typing import BinaryIO

from geo import cache

_LEAST_REST = 30  # seconds after HTTP 429; the public server blocks those who come back sooner
_LONGEST_REST = 3600  # that is remembered, so that a wrong header or clock cannot end downloads for good
_TICK = 0.2


@contextmanager
def turn(server: str, waiting: Callable[[], object]) -> Iterator[None]:
    """One request at a time. The system frees the lock even if this process is killed."""
    path = cache.folder() / "locks" / hashlib.sha256(server.encode()).hexdigest()[:16]
    with ExitStack() as stack:
        with suppress(OSError):  # a disk that has no locks must not prevent the download
            cache.make_way(path)
            file = stack.enter_context(path.open("ab"))
            while not _lock(file):
                waiting()
                time.sleep(_TICK)
        yield


def begin_rest(server: str, asked: int) -> int:
    """Note that the server has had too many requests. Returns the seconds to leave it alone."""
    seconds = max(asked, _LEAST_REST)
    cache.store(f"rest {server}", str(time.time() + min(seconds, _LONGEST_REST)).encode())
    return seconds


def rest_left(server: str) -> int:
    seconds = ceil(float(cache.load(f"rest {server}") or 0) - time.time())
    return seconds if 0 < seconds <= _LONGEST_REST else 0


def _lock(file: BinaryIO) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
