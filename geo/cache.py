"""What can be rebuilt, kept on disk by key. A damaged entry counts as missing, and the size is capped."""

import hashlib
import os
import shutil
from contextlib import suppress
from pathlib import Path

from geo.write import draft_folder

DEFAULT_MEGABYTES = 2000
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def folder() -> Path:
    """Everything in here and below counts against the cap. DEPOTWISE_MAP_CACHE moves it alone."""
    if chosen := os.environ.get("DEPOTWISE_MAP_CACHE"):
        return Path(chosen) / "depotwise-maps"  # never the user's own folder, as files are deleted from it
    from engine.jit import cache_folder

    return cache_folder() / "maps"


def capacity() -> int:
    """The cap in bytes, from DEPOTWISE_CACHE_MB."""
    megabytes = os.environ.get("DEPOTWISE_CACHE_MB", "")
    return 1_000_000 * (int(megabytes) if megabytes.isdecimal() else DEFAULT_MEGABYTES)


def load(key: str) -> bytes | None:
    path = _path(key)
    try:
        with path.open("rb") as file:
            checksum, data = file.read(_CHECKSUM_BYTES), file.read()
    except OSError:
        return None
    with suppress(OSError):
        os.utime(path)  # what is in use is the last to go
    return data if checksum == _checksum(key, data) else None


def store(key: str, data: bytes) -> None:
    """Keep the data if there is room. A full or read-only disk only costs time."""
    if len(data) > capacity():
        return
    path = _path(key)
    with suppress(OSError):
        make_way(path)
        with draft_folder(path.parent) as drafts:
            draft = drafts / path.name
            with draft.open("wb") as file:
                file.writelines([_checksum(key, data), data])
            draft.replace(path)
    trim()


def make_way(path: Path) -> None:
    """Make the folders for a file of the cache, and clear away whatever stands in their place or its own."""
    for parent in path.parents:
        if parent.is_relative_to(folder()) and parent.is_file():
            parent.unlink()
    if path.is_dir():
        shutil.rmtree(path)
    path.parent.mkdir(parents=True, exist_ok=True)


def trim() -> None:
    """Delete the files that were used longest ago, until the rest fit."""
    files = []
    for path in (Path(parent, name) for parent, _, names in os.walk(folder()) for name in names):
        with suppress(OSError):  # another process may be trimming too
            status = path.stat()
            files.append((status.st_mtime_ns, status.st_size, path))
    excess = sum(size for _, size, _ in files) - capacity()
    for _, size, path in sorted(files):
        if excess <= 0:
            break
        with suppress(OSError):
            path.unlink()
            excess -= size


def _path(key: str) -> Path:
    return folder() / "entries" / hashlib.sha256(key.encode(errors="replace")).hexdigest()[:32]


def _checksum(key: str, data: bytes) -> bytes:
    checksum = hashlib.sha256(key.encode(errors="replace"))
    checksum.update(data)
    return checksum.digest()
