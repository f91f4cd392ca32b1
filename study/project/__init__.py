"""Work that is kept: the project, its file, autosave and undo."""

from study.project.contents import ENDING, Project

__all__ = ["ENDING", "Project"]
