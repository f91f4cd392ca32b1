"""Small files for tests: the same three customers, saved in many ways."""

import geopandas as gpd
import pandas as pd
import pytest

CLEAN = """\
id,name,lon,lat,demand
007,Panadería Sol,-15.451011,28.092819,5
C2,A&B <b>x</b>,-15.433703,28.139246,1250.5
C3,=1+1,-15.426871,28.112184,7
"""
EXPECTED = {
    "id": ["007", "C2", "C3"],
    "name": ["Panadería Sol", "A&B <b>x</b>", "=1+1"],
    "lon": [-15.451011, -15.433703, -15.426871],
    "lat": [28.092819, 28.139246, 28.112184],
    "demand": [5, 1250.5, 7],
}


def save(folder, text, name="table.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path


def clean_points():
    frame = pd.DataFrame(EXPECTED)
    points = gpd.points_from_xy(frame.pop("lon"), frame.pop("lat"))
    return gpd.GeoDataFrame(frame, geometry=points, crs=4326)


def assert_clean(layer, columns=tuple(EXPECTED)):
    assert layer.skipped == ()
    for column in columns:
        assert layer.table[column].tolist() == pytest.approx(EXPECTED[column], abs=1e-7)
