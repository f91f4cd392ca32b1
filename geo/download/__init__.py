"""Downloading an area's roads from an Overpass server, as an extract like any other."""

from geo.download.area import area_around
from geo.download.roads import DEADLINE, STANDARD_SERVER, download_roads

__all__ = ["DEADLINE", "STANDARD_SERVER", "area_around", "download_roads"]
