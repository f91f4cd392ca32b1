"""The `.depotwise` file: a zip of plain data, described in docs/projects.md. Old formats must always open."""

import hashlib
import json
import struct
import zipfile
import zlib
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from geo.errors import InputError
from geo.progress import Progress, quietly
from geo.write import atomic, refuse_overwriting
from study.arguments import expect
from study.project.contents import ENDING, Project
from study.project.formats import NewerFile, migrated
from study.project.reading import Reader
from study.project.writing import Writer

MOST_BYTES = 8 * 2**30  # unpacked
_INDEX = "project.json"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError),
    *(LookupError, TypeError, ValueError, AttributeError, ArithmeticError),
)


class FileChanged(InputError):
    """Saving would replace what another program has written since the file was read."""


@dataclass(frozen=True)
class SeenFile:
    """A project's file as it was last read or written. It goes by content, since syncing alters dates."""

    path: Path
    digest: str  # empty where there was no file

    @classmethod
    def at(cls, path: Path) -> "SeenFile":
        """Look before reading the file, so that a change in between is noticed too."""
        return cls(path.absolute(), _digest(path))

    def save(self, project: Project, progress: Progress = quietly) -> "SeenFile":
        """Raises FileChanged, and leaves the file alone, if it is no longer the one that was seen."""
        refuse_overwriting([self.path], project.input_files)
        with atomic(self.path) as draft:
            _write(project, draft, self.path, progress)
            written = _digest(draft)
            if _digest(self.path) not in (self.digest, ""):
                raise FileChanged(f"{self.path} was changed by another window or program meanwhile.")
        return SeenFile(self.path, written)


def save_project(project: Project, path: Path | str, progress: Progress = quietly) -> None:
    """All or nothing: after a crash, a full disk or a stop, the old file is still whole."""
    expect(project, Project, "a Project, such as Project().with_outcome(outcome)")
    refuse_overwriting([path], project.input_files)
    with atomic(path) as draft:
        _write(project, draft, Path(path), progress)


def open_project(path: Path | str, progress: Progress = quietly) -> Project:
    """Read a project whole. None of the files that it was made from is needed."""
    try:
        file = Path(path).open("rb")  # noqa: SIM115 - closed below, apart from the errors of opening
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the path.") from error
    try:
        with file, zipfile.ZipFile(file) as archive:
            return _read(archive, Path(path), progress)
    except NewerFile as error:
        raise InputError(
            f"{path} was saved by a newer Depotwise ({error}). Update Depotwise to open it."
        ) from error
    except _DAMAGE as error:
        if Path(path).suffix.lower() != ENDING:
            raise InputError(
                f"{path} is not a Depotwise project. Give a {ENDING} file, as a solve or the window saves."
            ) from error
        raise InputError(
            f"{path} is damaged, or is not a Depotwise project ({error}). "
            "Copy it again from where it came from, or open a backup."
        ) from error


def unused_name(path: Path) -> Path:
    """For a copy beside the file, such as `town-2.depotwise`."""
    return next(other for n in count(2) if not (other := path.with_stem(f"{path.stem}-{n}")).exists())


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:  # opening or replacing it will say what is wrong
        return ""


def _write(project: Project, draft: Path, path: Path, progress: Progress) -> None:
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:

        def write(name: str, data: bytes) -> None:
            progress("Saving the project", None)
            archive.writestr(name, data)

        index = Writer(write, path.resolve().parent).project(project)
        write(_INDEX, json.dumps(index, allow_nan=False).encode())


def _read(archive: zipfile.ZipFile, path: Path, progress: Progress) -> Project:
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise ValueError(f"it would unpack to more than {MOST_BYTES // 2**30} GB")

    def read(name: str) -> bytes:
        progress("Opening the project", None)
        return archive.read(name)

    return Reader(read, path.resolve().parent).project(migrated(json.loads(read(_INDEX))))
