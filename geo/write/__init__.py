"""Writing files: all or nothing, with users' text kept as text."""

from geo.write.files import atomic, check_writable, refuse_overwriting
from geo.write.folders import draft_folder, new_folder, scratch_folder

__all__ = ["atomic", "check_writable", "draft_folder", "new_folder", "refuse_overwriting", "scratch_folder"]
