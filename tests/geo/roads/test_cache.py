import os

import numpy as np
import pytest

from geo import cache
from geo.roads import read_roads
from tests.geo.damage import DAMAGE, damage_files
from tests.geo.roads.towns import random_town, table


def entries(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def measured(path):
    network = read_roads(path).network("drive")
    network.hierarchy("distance")
    return table(network, (0, 0), (300, 420), (550, 80))


def test_a_second_run_builds_nothing(tmp_path, empty_cache, monkeypatch):
    first = measured(path := random_town(tmp_path, 0).save())
    for builder in ("reading._parse", "preparing.prepare", "hierarchy.contract", "matrices.measure"):
        monkeypatch.setattr(f"geo.roads.{builder}", None)
    assert np.array_equal(measured(path), first)


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_cache_is_rebuilt(tmp_path, empty_cache, damage):
    first = measured(path := random_town(tmp_path, 0).save())
    whole = {entry: entry.read_bytes() for entry in entries(empty_cache)}
    damage_files(empty_cache, damage)
    assert np.array_equal(measured(path), first)
    assert len(whole) == 4 and {entry: entry.read_bytes() for entry in whole} == whole


def test_the_cap_evicts_what_was_used_longest_ago(empty_cache, monkeypatch):
    monkeypatch.setenv("DEPOTWISE_CACHE_MB", "1")
    for key in ("used", "unused"):
        cache.store(key, bytes(400_000))
    for entry in entries(empty_cache):
        os.utime(entry, (1, 1))
    cache.load("used")
    cache.store("new", bytes(400_000))
    cache.store("too large", bytes(1_000_001))
    assert [key for key in ("used", "unused", "new", "too large") if cache.load(key)] == ["used", "new"]


def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path, monkeypatch):
    first = measured(path := random_town(tmp_path, 0).save())
    monkeypatch.setenv("DEPOTWISE_MAP_CACHE", str(path))  # a file, so no folder can be made in it
    assert np.array_equal(measured(path), first)
