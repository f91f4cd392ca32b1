"""A command's output files: checked before the slow work, and written after it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from depotwise.endings import LAYERS, PICTURES, PLANS, PROJECT
from depotwise.files import DEFAULT_SIZE, export
from geo.errors import InputError
from geo.progress import Progress
from geo.write import refuse_overwriting
from study.export import check_ending, check_export

if TYPE_CHECKING:
    from study.project import Project
    from study.project.file import SeenFile


@dataclass(frozen=True)
class Outputs:
    paths: tuple[Path, ...]
    endings: tuple[str, ...]
    style: dict[str, Any] = field(default_factory=dict)  # for `export`
    seen: dict[Path, SeenFile] = field(default_factory=dict)  # the projects, as they were before the work

    def __post_init__(self) -> None:
        for path in self.paths:
            check_ending(path, self.endings)
        for path in self.ending_in(PROJECT):
            from study.project.file import SeenFile

            self.seen.setdefault(path, SeenFile.at(path))

    def ending_in(self, *endings: str) -> list[Path]:
        return [path for path in dict.fromkeys(self.paths) if path.suffix.lower() in endings]

    def check(self, project: Project) -> None:
        """Whatever would make the writing fail later."""
        refuse_overwriting(self.paths, project.input_files)
        if self.endings is PLANS:
            for path in self.ending_in(*LAYERS):
                check_export(project.study, path, self.style["crs"])
            for path in self.ending_in(*PICTURES):
                is_map = path.suffix.lower() != ".pdf" or not self.style["report"]
                if is_map and not all(layer.has_coordinates for layer in project.study.layers()):
                    raise InputError(f"Cannot draw {path}: the layers have no coordinates. Write a table.")

    def write(self, result: Any, project: Project, progress: Progress, only: Iterable[str] = PLANS) -> None:
        """One file that fails does not cost the others, and the ones that hold everything come first."""
        style, errors = dict(self.style), []
        if style.get("report") and project.sweeps:
            style["report"] = project.sweeps[-1]
        for path in sorted(
            self.ending_in(*only), key=lambda path: path.suffix.lower() not in (".json", PROJECT)
        ):
            try:
                if path.suffix.lower() == PROJECT:
                    _save(project, self.seen[path], progress)
                else:
                    export(result, path, progress=progress, **style)
            except InputError as error:
                errors.append(str(error))
        if errors:
            raise InputError("\n".join(errors))


def _save(project: Project, file: SeenFile, progress: Progress) -> None:
    """Nobody is there to be asked, so a project that has changed is left alone and both versions are kept."""
    from study.project.file import FileChanged, save_project, unused_name

    try:
        file.save(project, progress)
    except FileChanged as change:
        save_project(project, copy := unused_name(file.path), progress)
        raise InputError(
            f"{change} It is left as it is, and this result is in {copy.name} beside it. "
            "Keep the one that you want, or run the command again."
        ) from None


def plan_outputs(given: dict[str, Any]) -> Outputs:
    """Take the options of a plan's files out of a command's options."""
    style = {"crs": given.pop("out_crs"), "size": given.pop("map_size"), "title": given.pop("title")}
    outputs = Outputs(given.pop("outputs"), PLANS, style | {"report": not given.pop("map_only")})
    for note in _idle_options(outputs):
        click.echo(note, err=True)
    return outputs


def _idle_options(outputs: Outputs) -> Iterator[str]:
    style = outputs.style
    maps = (".png", ".svg") if style["report"] else PICTURES
    for flag, is_given, endings in (
        ("--out-crs", style["crs"], (".gpkg", ".shp", ".csv", ".xlsx")),
        ("--map-size", tuple(style["size"]) != DEFAULT_SIZE, maps),
        ("--map-only", not style["report"], (".pdf",)),
    ):
        if is_given and not outputs.ending_in(*endings):
            yield f"{flag} has no effect, because no --out ends in {' or '.join(endings)}."
