"""From a command's options to the study that they describe."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from geo.progress import Progress
from study.settings import SETTINGS, Settings, find_setting

if TYPE_CHECKING:
    from study.project import Project

_TABLES = {"sizes", "vehicles"}


def load_project(given: dict[str, Any], progress: Progress) -> Project:
    """The named project, the demo or a new one, with the given files and settings in place of its own."""
    given = {name.replace("_column", "_columns"): value for name, value in given.items() if value is not None}
    path, demo = given.pop("project", None), given.pop("demo", False)
    if path and demo:
        raise click.UsageError("Give a project or --demo, not both.")
    if not (path or demo or given.keys() & {"customers", "customers_from", "instance"}):
        raise click.UsageError("Give --customers, --sites and --network; or a project, --instance or --demo.")
    if given.get("download"):
        given.setdefault("overpass", os.environ.get("DEPOTWISE_OVERPASS") or None)
    reset = set(given.pop("reset", ()))
    given = {find_setting(name).name: None for name in reset - {*_TABLES, "avoid"}} | given
    # A typing error is reported before the slow imports and the reading.
    Settings().changed(**{name: value for name, value in given.items() if name in (*SETTINGS, "weights")})

    from study.loading.catalogues import with_catalogue
    from study.loading.sources import load_study
    from study.project import Project
    from study.project.file import open_project

    if demo:
        from study.demo import demo_study

        project = Project(demo_study(progress))
    else:
        project = open_project(path, progress) if path else Project()
    base = replace(project.study, closures=None) if "avoid" in reset else project.study
    for part in reset & _TABLES:
        base = with_catalogue(base, part, ())
    return replace(project, study=load_study(base=base, progress=progress, **given))
