"""Writing files: all or nothing, with users' text kept as text."""

from geo.write.files import atomic, check_writable, refuse_overwriting

__all__ = ["atomic", "check_writable", "refuse_overwriting"]
