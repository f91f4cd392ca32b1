"""OpenStreetMap data. Each format is read as the same batches, from which an Extract keeps what it needs."""

from collections.abc import Iterable

from geo.roads.kinds import Bounds
from geo.roads.osm.batches import Batch, Nodes, Relations, Ways
from geo.roads.osm.extract import Extract
from geo.roads.osm.pbf import read_pbf
from geo.roads.osm.text import read_json, read_xml
from geo.roads.roads import Roads
from geo.roads.source_file import SourceFile

_ORDER = (Nodes, Ways, Relations)


def read_osm(file: SourceFile, area: Bounds | None) -> Roads:
    read = {"pbf": read_pbf, "xml": read_xml, "json": read_json}[str(file.format)]
    extract = Extract(file.name, area)
    if not _add_in_order(extract, read(file)):  # as in Overpass replies, where ways may precede their nodes
        extract = Extract(file.name, area)
        _add_in_order(extract, (batch for kind in _ORDER for batch in read(file) if isinstance(batch, kind)))
    return extract.roads(file.progress)


def _add_in_order(extract: Extract, batches: Iterable[Batch]) -> bool:
    """Gives up, with False, at a batch that should have come earlier."""
    stage = 0
    for batch in batches:
        if _ORDER.index(type(batch)) < stage:
            return False
        stage = _ORDER.index(type(batch))
        extract.add(batch)
    return True
