"""The `.depotwise` file: a zip of plain data, described in docs/projects.md. Old formats must always open."""

import json
import struct
import zipfile
import zlib
from pathlib import Path

from geo.errors import InputError
from geo.progress import Progress, quietly
from geo.write import atomic, refuse_overwriting
from study.arguments import expect
from study.project.contents import ENDING, Project
from study.project.format import FORMAT, NewerFile, Reader, Writer

MOST_BYTES = 8 * 2**30  # unpacked
_INDEX = "project.json"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError),
    *(LookupError, TypeError, ValueError, AttributeError, ArithmeticError),
)


def save_project(project: Project, path: Path | str, progress: Progress = quietly) -> None:
    """All or nothing: after a crash, a full disk or a stop, the old file is still whole."""
    expect(project, Project, "a Project, such as Project().with_outcome(outcome)")
    refuse_overwriting([path], project.input_files)
    with atomic(path) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:

        def write(name: str, data: bytes) -> None:
            progress("Saving the project", None)
            archive.writestr(name, data)

        write(_INDEX, json.dumps(Writer(write).project(project), allow_nan=False).encode())


def open_project(path: Path | str, progress: Progress = quietly) -> Project:
    """Read a project whole. None of the files that it was made from is needed."""
    try:
        file = Path(path).open("rb")  # noqa: SIM115 - closed below, apart from the errors of opening
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the path.") from error
    try:
        with file, zipfile.ZipFile(file) as archive:
            return _read(archive, progress)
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


def _read(archive: zipfile.ZipFile, progress: Progress) -> Project:
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise ValueError(f"it would unpack to more than {MOST_BYTES // 2**30} GB")

    def read(name: str) -> bytes:
        progress("Opening the project", None)
        return archive.read(name)

    index = json.loads(read(_INDEX))
    if index["format"] > FORMAT:
        raise NewerFile(f"format {index['format']}, where this version reads up to {FORMAT}")
    return Reader(read).project(index)
