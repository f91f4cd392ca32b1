"""Extracts in each format, damaged ones, large ones, and stored roads."""

import bz2
import gzip
import json
from pathlib import Path

import numpy as np
import osmium
import pytest

from geo.errors import InputError, Stopped
from geo.roads import Roads, limits, read_roads, reading
from geo.roads.earth import bounds_of
from tests.geo.roads.towns import Town, lon_lat, table

SAMPLE = Path(__file__).parent / "format-1.roads"


@pytest.fixture
def village(town):
    ways = town.grid(3)
    town.restriction("no_left_turn", ways[(100, 0), (100, 100)], (100, 100), ways[(100, 100), (0, 100)])
    town.node((200, 200), barrier="bollard")
    town.node((50, 50), shop="bakery", name="Grüner Bäcker")
    town.way((10, 10), (30, 10), (30, 30), (10, 30), (10, 10), building="yes")
    return town


def converted(source, target, layout=""):
    with osmium.SimpleWriter(osmium.io.File(target, layout)) as writer:
        for element in osmium.FileProcessor(source):
            writer.add(element)
    return target


def content(roads):
    return Roads(**roads.to_values() | {"source": ""}).to_bytes()


@pytest.mark.parametrize("layout", ["pbf", "pbf,pbf_dense_nodes=false", "pbf,pbf_compression=none"])
def test_pbf_equals_xml(village, tmp_path, layout):
    xml = village.save()
    assert content(read_roads(converted(xml, tmp_path / "town.osm.pbf", layout))) == content(read_roads(xml))


@pytest.mark.parametrize("blob", [b"", b"no blob at all"])
def test_a_pbf_block_of_another_program_is_skipped_but_a_garbled_one_is_not(village, tmp_path, blob):
    path = converted(village.save(), tmp_path / "town.osm.pbf")
    whole, header = path.read_bytes(), b"\n\x07MyIndex\x18" + bytes([len(blob)])
    second = whole.index(b"\n\x07OSMData") - 4
    path.write_bytes(whole[:second] + len(header).to_bytes(4) + header + blob + whole[second:])
    assert content(read_roads(path)) == content(village.roads())
    path.write_bytes(b"OSMDxta".join(whole.rsplit(b"OSMData", 1)))
    with pytest.raises(InputError, match="damaged"):
        read_roads(path)


@pytest.mark.parametrize(
    ("name", "pack"), [("a.osm.gz", gzip.compress), ("a.osm.bz2", bz2.compress), ("map", bytes)]
)
def test_xml_is_known_by_its_content(village, tmp_path, name, pack):
    (tmp_path / name).write_bytes(pack(village.xml()))
    assert content(read_roads(tmp_path / name)) == content(village.roads())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_byte_order_mark_overrules_the_declared_encoding(village, tmp_path, monkeypatch, encoding):
    monkeypatch.setattr("geo.roads.source_file._CHUNK_BYTES", 101)
    (path := tmp_path / "saved.osm").write_text("\ufeff" + village.xml().decode(), encoding)
    assert content(read_roads(path)) == content(village.roads())


def test_ways_may_come_before_their_nodes(village, tmp_path, monkeypatch):
    monkeypatch.setattr("geo.roads.osm.text._BATCH", 2)
    monkeypatch.setattr("geo.roads.source_file._CHUNK_BYTES", 100)
    (path := tmp_path / "reply.osm").write_bytes(village.xml(order=("relation", "way", "node")))
    assert content(read_roads(path)) == content(village.roads())


def test_an_overpass_reply_is_read_unless_it_has_a_remark(tmp_path):
    nodes = [
        {"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in enumerate(lon_lat((0, 0), (90, 0)))
    ]
    reply = {"elements": [{"type": "way", "id": 7, "nodes": [0, 1], "tags": {"highway": "road"}}, *nodes]}
    (path := tmp_path / "reply.json").write_text(json.dumps(reply))
    assert table(read_roads(path).network("drive"), (0, 0), (90, 0))[0, 1] == pytest.approx(90, abs=0.1)
    path.write_text(json.dumps(reply | {"remark": "timed out"}))
    with pytest.raises(InputError, match="incomplete"):
        read_roads(path)


def test_buildings_and_rivers_are_no_roads(town):
    town.way((0, 0), (100, 0), waterway="river")
    town.way((10, 10), (30, 10), (30, 30), (10, 10), building="yes")
    with pytest.raises(InputError, match="has no roads"):
        town.roads()


@pytest.mark.parametrize("name", ["town.osm.pbf", "town.osm", "town.osm.gz", "town.osm.bz2"])
@pytest.mark.parametrize("share", [0, 0.1, 0.5, 0.9])
def test_a_file_that_is_cut_short_is_named(village, tmp_path, name, share):
    path = converted(village.save(), tmp_path / name)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=name):
        read_roads(path)


def test_a_changed_byte_gives_roads_or_a_message(village, tmp_path):
    path = converted(village.save(), tmp_path / "town.osm.pbf", "pbf,pbf_compression=none")
    whole, random, refused = path.read_bytes(), np.random.default_rng(0), 0
    for position in random.integers(len(whole), size=150):
        path.write_bytes(whole[:position] + random.bytes(1) + whole[position + 1 :])
        try:
            read_roads(path)
        except InputError:
            refused += 1
    assert refused > 10


def test_what_is_no_file_of_roads_is_explained(tmp_path):
    (tmp_path / "shops.csv").write_text("id,lon,lat\n1,2,3\n")
    (tmp_path / "empty.osm").touch()
    for name, message in (
        ("shops.csv", "holds no roads"),
        ("empty.osm", "is empty"),
        ("absent.pbf", "There is no file"),
        ("", "a folder"),
    ):
        with pytest.raises(InputError, match=message):
            read_roads(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "limit", "size", "message"),
    [
        ("a.osm.pbf", "MAX_PBF_BYTES", 100, "holds more than the limit"),
        ("a.osm.pbf", "MAX_UNCUT_PBF_BYTES", 100, "too large to read whole"),
        ("a.osm.gz", "MAX_XML_BYTES", 1200, "unpacks to more than the limit"),
        ("a.osm.bz2", "MAX_XML_BYTES", 1200, "unpacks to more than the limit"),
        ("a.osm", "MAX_NODES", 5, "over 5 points"),
    ],
)
def test_limits(village, tmp_path, empty_cache, monkeypatch, name, limit, size, message):
    monkeypatch.setattr(limits, limit, size)
    with pytest.raises(InputError, match=message):
        read_roads(converted(village.save(), tmp_path / name))


def test_a_large_extract_is_cut_to_the_study_area(village, tmp_path, monkeypatch):
    whole = table(village.roads().network("drive"), (100, 90), (90, 100))
    village.street((200, 0), (2000, 0), (40_000, 0))
    village.grid(4, corner=(40_000, 0))
    path = converted(village.save(), tmp_path / "country.osm.pbf")
    monkeypatch.setattr(reading, "LARGE_BYTES", 0)
    roads = read_roads(path, around=bounds_of(lon_lat((0, 0), (200, 200))))
    assert roads.bounds[2] == pytest.approx(lon_lat((2000, 0))[0, 0])
    assert roads.covers(lon_lat((2000, 0))) and not roads.covers(lon_lat((40_000, 0)))
    assert np.array_equal(table(roads.network("drive"), (100, 90), (90, 100)), whole)
    with pytest.raises(InputError, match="no roads around the layers"):
        read_roads(path, around=(45, 10, 45.1, 10.1))


def test_reading_can_be_stopped(village):
    def stop(stage, share):
        raise Stopped

    with pytest.raises(Stopped):
        read_roads(village.save(), progress=stop)


def test_roads_stored_in_format_1_still_open(village):
    stored, points = Roads.from_bytes(SAMPLE.read_bytes()), ((100, 90), (90, 100), (190, 200), (200, 190))
    assert np.array_equal(table(stored.network("drive"), *points), village.table(*points))
    assert stored.places.names == ["Grüner Bäcker"] and len(stored.base_map().buildings) == 1


def test_damaged_or_later_stored_roads_are_refused(village, monkeypatch):
    with pytest.raises(ValueError, match="damaged"):
        Roads.from_bytes(SAMPLE.read_bytes()[:-40])
    with monkeypatch.context() as patch:
        patch.setattr("geo.roads.roads.FORMAT", 99)
        later = village.roads().to_bytes()
    with pytest.raises(ValueError, match="later Depotwise"):
        Roads.from_bytes(later)


def test_an_edited_file_is_read_afresh(tmp_path):
    for metres in (100, 300):
        town = Town(tmp_path)
        town.street((0, 0), (metres, 0))
        (path := tmp_path / "same.osm").write_bytes(town.xml())
        assert table(read_roads(path).network("drive"), (0, 0), (300, 0))[0, 1] == pytest.approx(
            metres, abs=0.1
        )
