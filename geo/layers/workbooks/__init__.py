"""Excel and OpenDocument workbooks, read as they look.

Calamine gives the values of every kind. What else a sheet shows, its `Looks`, has a reader for each kind.
"""

from geo.layers.workbooks.reading import read_workbook

__all__ = ["read_workbook"]
