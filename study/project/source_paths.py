"""Finding a study's source files again after its folder has moved, so that no export replaces one."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from study.study import Study


def relative_paths(files: Iterable[str], folder: Path) -> list[str]:
    paths = []
    for file in files:
        with suppress(ValueError):  # on another drive
            paths.append(Path(os.path.relpath(os.path.realpath(file), folder)).as_posix())
    return list(dict.fromkeys(paths))


def moved_files(files: Sequence[str], relative: Sequence[str], folder: Path) -> list[str]:
    """Where the files lie now, seen from the project's folder, if that is not where they were read.

    Format 1 has no relative paths, so there a file that is gone is sought under the ends of its path.
    """
    guesses = [tail for file in files if not os.path.exists(file) for tail in _tails(file)]  # noqa: PTH110
    known = set(map(os.path.realpath, files))
    places = dict.fromkeys(os.path.realpath(folder / path) for path in relative or guesses)
    return [place for place in places if place not in known and os.path.exists(place)]  # noqa: PTH110


def find_source(study: Study, source: str) -> Path | None:
    """The file that a part of the study was read from, wherever it lies now."""
    name = PureWindowsPath(source).name
    places = (source, *(other for other in study.sources if Path(other).name == name))
    return next((Path(place) for place in places if os.path.exists(place)), None)  # noqa: PTH110


def _tails(file: str) -> list[str]:
    parts = PureWindowsPath(file).parts[1:]  # it knows both kinds of slash
    return ["/".join(parts[start:]) for start in range(len(parts))]
