import errno
import os
import subprocess
import sys
from dataclasses import replace

import geopandas as gpd
import pytest

from engine.result import Obstacle, Result
from geo.errors import InputError, Stopped
from study.export import FORMATS, check_export, export


def snapshot(folder):
    return {file.name: file.is_file() and file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize("ending", FORMATS)
def test_a_full_disk_leaves_the_old_file_and_no_other(outcome, tmp_path, monkeypatch, ending):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / f"plan{ending}").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        export(outcome, path)
    assert snapshot(tmp_path) == {path.name: b"old"}


@pytest.mark.parametrize("ending", [".gpkg", ".shp", ".geojson"])
def test_stopping_half_way_leaves_nothing(outcome, tmp_path, ending):
    def stop_half_way(stage, fraction):
        if fraction and fraction > 0.5:
            raise Stopped

    with pytest.raises(Stopped):
        export(outcome, tmp_path / f"plan{ending}", progress=stop_half_way)
    assert snapshot(tmp_path) == {}


@pytest.mark.parametrize(
    ("source", "output"),
    [("a.csv", "a.csv"), ("a.csv", "sub/../a.csv"), ("a_customers.shp", "a.shp"), ("a_route_2.gpx", "a.gpx")],
)
def test_no_file_of_an_export_replaces_an_input(outcome, tmp_path, source, output):
    (tmp_path / "sub").mkdir()
    (tmp_path / source).write_text("the only copy")
    study = replace(outcome.study, sources=(str(tmp_path / source),))
    with pytest.raises(InputError, match="one of the study's inputs"):
        check_export(study, tmp_path / output)


def test_exporting_refuses_an_input_too(outcome):
    with pytest.raises(InputError, match="one of the study's inputs"):
        export(outcome, outcome.study.customers.source)


def test_a_geopackage_with_unsaved_edits_is_left_alone(outcome, tmp_path):
    (tmp_path / "plan.gpkg-wal").write_bytes(b"edits")
    with pytest.raises(InputError, match="a program is editing it"):
        export(outcome, tmp_path / "plan.gpkg")


@pytest.mark.parametrize(
    ("name", "crs", "message"),
    [
        ("plan.dxf", None, r"Use one of \.gpkg"),
        ("nowhere/plan.gpkg", None, "does not exist"),
        ("plan.gpkg", "EPSG:1", "not a known coordinate system"),
        ("plan.gpkg", "+proj=ortho +lon_0=170", "outside the part of the world"),
    ],
)
def test_a_hopeless_export_is_refused_before_solving(outcome, tmp_path, name, crs, message):
    with pytest.raises(InputError, match=message):
        check_export(outcome.study, tmp_path / name, crs)


@pytest.mark.parametrize("ending", FORMATS)
def test_a_result_with_no_plan_still_shows_who_is_in_the_way(outcome, tmp_path, ending):
    result = Result("infeasible", obstacles=(Obstacle("It is too heavy.", "Use a lorry.", "C5"),))
    export(replace(outcome, result=result), path := tmp_path / f"plan{ending}")
    assert path.stat().st_size
    if ending in (".gpkg", ".kml"):
        assert gpd.read_file(path, layer="customers")["reason"][4] == "It is too heavy."


def test_the_list_of_formats_loads_no_gis_library():
    check = "import sys, study.export, geo.tiles, geo.download\n"
    check += "assert not {'pandas', 'requests'} & {*sys.modules}"
    subprocess.run([sys.executable, "-c", check], check=True)
