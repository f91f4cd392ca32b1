"""All-or-nothing files: after a crash or a full disk the old file is still there, whole."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from geo.errors import InputError
from geo.write.folders import draft_folder


@contextmanager
def atomic(path: Path | str) -> Iterator[Path]:
    """Yield a draft path to write to. When the block ends well, the draft takes the place of `path`.

    The draft has the same name in a hidden folder of its own, so writers that go by the ending work.
    Files written beside it (a Shapefile's parts) arrive with it.
    """
    target = Path(os.path.realpath(path))  # a link keeps pointing at the file
    check_writable(path)
    try:
        with draft_folder(target.parent) as folder:
            yield folder / target.name
            _publish(sorted(folder.iterdir()), target.parent)
    except OSError as error:
        raise _failure(path, error) from error


def check_writable(path: Path | str) -> None:
    """Refuse a path that cannot be written. Cheap, so call it before slow work too."""
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, it never raises
        raise InputError(f"Cannot write {path}: it is a folder. Give a file name.")
    folder = Path(path).parent
    if not os.path.isdir(folder):  # noqa: PTH112
        raise InputError(f"Cannot write {path}: the folder {folder} does not exist. Create it first.")
    try:
        with draft_folder(folder):  # only trying tells: on Windows, os.access ignores permissions
            pass
    except PermissionError:
        message = f"Cannot write {path}: you may not write to the folder {folder}. Choose another."
        raise InputError(message) from None
    except OSError as error:
        raise _failure(path, error) from error


def refuse_overwriting(outputs: Iterable[Path | str], inputs: Iterable[Path | str]) -> None:
    """Refuse outputs that are among the inputs, under any spelling or through a link."""
    sources = [source for source in inputs if source and os.path.isfile(source)]  # noqa: PTH113
    for output in outputs:
        if os.path.isfile(output) and any(Path(output).samefile(source) for source in sources):  # noqa: PTH113
            raise InputError(f"{output} is one of the study's inputs. Give the output another name.")


def _failure(path: Path | str, error: OSError) -> InputError:
    cure = "Check that the disk has room, that you may write there, and that no program has the file open."
    return InputError(f"Cannot write {path}: {error.strerror or error}. {cure}")


def _publish(drafts: list[Path], folder: Path) -> None:
    for draft in drafts:
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        old = folder / draft.name
        if old.exists():
            # Fails on a file that is read-only or open elsewhere, before any part is replaced.
            old.open("r+b").close()
            shutil.copymode(old, draft)
    for draft in drafts:
        draft.replace(folder / draft.name)
