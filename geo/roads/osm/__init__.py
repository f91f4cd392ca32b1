"""OpenStreetMap data. Each format is read as the same batches, from which an Extract keeps what it needs."""

from geo.roads.kinds import Bounds
from geo.roads.osm.batches import Nodes
from geo.roads.osm.extract import Extract
from geo.roads.osm.pbf import read_pbf
from geo.roads.osm.text import read_json, read_xml
from geo.roads.roads import Roads
from geo.roads.source_file import SourceFile


def read_osm(file: SourceFile, area: Bounds | None) -> Roads:
    read = {"pbf": read_pbf, "xml": read_xml, "json": read_json}[str(file.format)]
    extract, in_order = Extract(file.name, area), True
    for batch in read(file):
        if isinstance(batch, Nodes):
            in_order &= not extract.has_ways
            extract.add_nodes(batch)
        elif in_order:
            extract.add(batch)
    if not in_order:  # as in Overpass replies, where ways may come before their nodes
        extract.forget_ways()
        for batch in read(file):
            if not isinstance(batch, Nodes):
                extract.add(batch)
    return extract.roads(file.progress)
