"""Folders to work in: beside the user's files, or among the system's temporary ones."""

import errno
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from geo.errors import InputError


def new_folder(parent: Path, prefix: str = "") -> Path:
    """Make a plain folder with a random name. Use this, and never `tempfile`, in a folder of the user's.

    On Windows `tempfile` retries for hours where it may not write, and what is moved out of one of its
    folders stays closed to other users.
    """
    folder = parent / f"{prefix}{secrets.token_hex(6)}"
    folder.mkdir()
    return folder


@contextmanager
def draft_folder(parent: Path) -> Iterator[Path]:
    """A hidden `new_folder` that is removed afterwards, for files that are to be moved into `parent`."""
    folder = new_folder(parent, ".draft-")
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """One of the system's temporary folders, which takes the blame when it is full. Only copy out of it."""
    cure = "Make room there, or name another in the environment variable TMPDIR."
    try:
        scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    except OSError as error:
        raise InputError(f"The temporary folder cannot be used: {error}. {cure}") from error
    with scratch as folder:
        try:
            yield Path(folder)
        except OSError as error:
            if error.errno not in (errno.ENOSPC, errno.EDQUOT):
                raise
            raise InputError(f"The temporary folder {Path(folder).parent} is full. {cure}") from error
