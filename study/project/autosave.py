"""Copies of unsaved work, and finding them again after a crash."""

import os
import shutil
import sys
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from threading import Lock
from typing import IO

import platformdirs

from geo.errors import InputError
from geo.progress import Progress, quietly
from geo.write import new_folder
from study.project.contents import ENDING, Project
from study.project.file import SeenFile, open_project, save_project

_COPY, _ORIGIN, _DIGEST, _LOCK = f"copy{ENDING}", "origin.txt", "digest.txt", "lock"


def autosave_folder() -> Path:
    """Not the cache, which may be emptied at any time. DEPOTWISE_STATE moves it."""
    return Path(os.environ.get("DEPOTWISE_STATE") or platformdirs.user_state_path("depotwise")) / "autosave"


class Autosave:
    """One window's copy. It is locked while the program lives, so no other window takes it for lost work."""

    def __init__(self, folder: Path | None = None) -> None:
        self._parent = folder or autosave_folder()
        self._folder: Path | None = None
        self._lock_file: IO[bytes] | None = None
        self._saved: tuple[Project, SeenFile | None] | None = None
        self._turn = Lock()

    def save(self, project: Project, origin: SeenFile | None = None, progress: Progress = quietly) -> None:
        """Write the copy, unless nothing has changed. `origin` is the project's own file, if it has one."""
        with self._turn:
            if self._folder and not (self._folder / _LOCK).exists():  # a cleaner has taken it away
                self._release()
            if self._saved == (project, origin):
                return
            try:
                folder = self._folder or self._claim()
                (folder / _ORIGIN).write_bytes(os.fsencode(origin.path if origin else ""))
                (folder / _DIGEST).write_text(origin.digest if origin else "")
            except OSError as error:
                raise InputError(
                    f"Cannot autosave to {self._parent}: {error.strerror}. Save your work by hand."
                ) from error
            save_project(project, folder / _COPY, progress)
            self._saved = project, origin

    def discard(self) -> None:
        """Call when the work is saved or given up, and on a clean exit."""
        with self._turn:
            self._release()

    def _release(self) -> None:
        if self._folder and self._lock_file:
            with suppress(OSError):
                (self._folder / _COPY).unlink()  # first, or another window might offer it
            self._lock_file.close()
            shutil.rmtree(self._folder, ignore_errors=True)
        self._folder = self._lock_file = self._saved = None

    def _claim(self) -> Path:
        self._parent.mkdir(parents=True, exist_ok=True)
        folder = new_folder(self._parent)
        self._lock_file = (folder / _LOCK).open("ab")
        with suppress(OSError):  # a drive without locks still keeps the copy
            _lock(self._lock_file)
        self._folder = folder
        return folder


@dataclass(frozen=True)
class Recovery:
    """Work that a program left behind when it died."""

    folder: Path
    origin: Path | None
    saved_at: datetime

    @property
    def file(self) -> SeenFile | None:
        """The project's own file, as that program last saw it. Where that is not known, as changed since."""
        digest = ""
        with suppress(OSError, ValueError):
            digest = (self.folder / _DIGEST).read_text()
        return SeenFile(self.origin, digest) if self.origin else None

    def open(self, progress: Progress = quietly) -> Project:
        return open_project(self.folder / _COPY, progress)

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)


def recoveries(folder: Path | None = None) -> list[Recovery]:
    """The copies that no running program holds, newest first."""
    found = []
    for copy in (folder or autosave_folder()).glob(f"*/{_COPY}"):
        with suppress(OSError), (copy.parent / _LOCK).open("ab") as lock_file:
            _lock(lock_file)
            origin = os.fsdecode((copy.parent / _ORIGIN).read_bytes())
            saved_at = datetime.fromtimestamp(copy.stat().st_mtime)
            found.append(Recovery(copy.parent, Path(origin) if origin else None, saved_at))
    return sorted(found, key=lambda recovery: recovery.saved_at, reverse=True)


def _lock(file: IO[bytes]) -> None:
    """Raises OSError if another holds the lock. It is freed when the file closes or its owner dies."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
