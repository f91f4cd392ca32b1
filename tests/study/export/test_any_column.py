"""No column of a user's, whatever its name or type, breaks a frame or an export."""

import datetime as dt
import random
from decimal import Decimal

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from study.export import FORMATS, export
from study.loading.sources import load_study
from tests.study.export.plans import CUSTOMERS, SITES, planned

NAMES = [
    *("geometry", "geometry_", "Geometry", "geometry_input", "_geometry", "geom", "GEOM", "geom_", "(shape)"),
    *("fid", "FID", "fid_", "ogc_fid", "rowid", "index", "layer", "LAYER", "layer_input", "self", "crs"),
    *("site", "site_name", "Site Name", "route", "stop", "colour", "arrival", "distance (m)", "customer"),
    *("note", "NOTE", "note", "note (2)", "", " ", "(column 7)", "very long " * 500, "%", "a;b;c", "a\tb"),
    *(
        'say "x"',
        "it's",
        "[a]",
        "a.b",
        "select",
        "=1+1",
        "<r>",
        "a\nb",
        "a\0b",
        "\ud83d",
        "ß",
        "SS",
        "İ",
        "東京",
    ),
    *(2024, 1.5, None, True, ("a", "b"), pd.Timestamp("2024-05-01")),
]
VALUES = [
    pd.to_timedelta(["5min", None]),
    pd.to_datetime(["2024-05-01 08:30", None]),
    pd.to_datetime(["2024-05-01", "2024-05-02"], utc=True),
    pd.period_range("2024-01", periods=2, freq="M"),
    pd.Categorical([1, 2]),
    pd.Categorical(["a", None]),
    pd.cut([1, 2], 2),
    pd.array([True, None]),
    pd.array([-(2**63) + 1, None]),
    pd.arrays.SparseArray([0, 1]),
    gpd.points_from_xy([1, 2], [3, 4], crs=3857),
    np.array([2**64 - 1, 0], dtype=np.uint64),
    np.array([np.inf, -1e300]),
    np.array([0.1, np.nan], dtype=np.float16),
    np.array([0.1, 2], dtype=np.longdouble),
    np.array([1j, 2]),
    *(
        pd.Series(pair, dtype=object)
        for pair in (
            [[1, 2], []],
            [{"a": 1}, {2}],
            [np.arange(3), (1, "a")],
            [10**400, 1],
            [2**64, -1],
            [None, None],
            [b"\0\xff", Decimal("1.5")],
            [dt.date(1, 1, 1), dt.time(8, 30)],
            [dt.timedelta(days=400_000), 1.5],
            [shapely.box(0, 0, 1, 1), None],
            ["a\0b\r", "\udc80"],
            ["x" * 40_000, 'a,"b";c\rd'],
        )
    ),
]


def with_any_columns(table, generator):
    plain = table[["id", "name", "lon", "lat"]]
    located = generator.random() < 0.6
    frame = plain[["id", "name"]].copy() if located else plain.copy()
    for _ in range(12):
        values = pd.Series(generator.choice(VALUES)).iloc[np.arange(len(frame)) % 2].set_axis(frame.index)
        frame.insert(frame.shape[1], f"column {frame.shape[1]}", values)
    names = [*frame.columns[:-12], *generator.sample(NAMES, 12)]
    if located:
        frame = frame.assign(where=gpd.points_from_xy(plain["lon"], plain["lat"], crs=4326))
        frame, names = gpd.GeoDataFrame(frame, geometry="where"), [*names, "where"]
    frame.columns = pd.Index(names, dtype=object, tupleize_cols=False)
    return frame


@pytest.mark.parametrize("seed", range(8))
def test_any_columns_go_in_and_come_out(tmp_path, seed):
    generator = random.Random(seed)
    customers, sites = (with_any_columns(table, generator) for table in (CUSTOMERS, SITES))
    study = load_study(customers, sites, straight_line=True)
    assert study.customers.ids == CUSTOMERS["id"].tolist()
    assert study.sites.table["lon"].tolist() == SITES["lon"].tolist()
    assert len(study.customers.extras.columns) >= 10  # an empty column with no name is dropped
    outcome = planned(study)
    for ending in FORMATS:
        export(outcome, tmp_path / f"plan{ending}")
    for name, options in (("plan.gpkg", {"layer": "customers"}), ("plan_customers.shp", {})):
        written = gpd.read_file(tmp_path / name, **options)
        assert written["service"].tolist() == ["covered", *["visited"] * 4]
        assert written.geometry.x.tolist() == CUSTOMERS["lon"].tolist()
        assert len(written.columns) == 15 + len(study.customers.extras.columns)


@pytest.mark.parametrize("located", [False, True])
def test_types_keep_their_meaning(located):
    frame = CUSTOMERS[["id", "lon", "lat"]][:2].assign(
        service_time=pd.to_timedelta(["5min", "1.234s"]), demand=pd.Categorical([2, 3]), big=[10**30, 1]
    )
    if located:
        frame = gpd.GeoDataFrame(frame, geometry=gpd.points_from_xy(frame.pop("lon"), frame.pop("lat")))
    layer = load_study(frame, SITES, straight_line=True).customers
    assert layer.table[["service_time", "demand"]].to_numpy().tolist() == [[300, 2], [1.234, 3]]
    assert layer.extras["big"].tolist() == [str(10**30), "1"]


@pytest.mark.parametrize("located", [False, True])
def test_headers_and_an_index_of_two_levels(located):
    frame = CUSTOMERS.set_index(["layer", "id"])[["lon", "lat", "demand", "Route"]]
    frame.columns = pd.MultiIndex.from_tuples([("lon", ""), ("lat", ""), ("demand", ""), ("sales", 2024)])
    if located:
        frame = gpd.GeoDataFrame(frame, geometry=gpd.points_from_xy(frame.pop("lon"), frame.pop("lat")))
    layer = load_study(frame, SITES, straight_line=True).customers
    assert (layer.ids, list(layer.extras)) == (CUSTOMERS["id"].tolist(), ["layer", "sales 2024"])
    assert layer.table["lon"].tolist() == CUSTOMERS["lon"].tolist()


def test_the_other_tables_take_any_column_too():
    odd = {"fid": 1, "geom": "x", "tags": [["a", "b"]], "age": pd.Timedelta(days=3)}
    street = shapely.LineString(CUSTOMERS[["lon", "lat"]])
    study = load_study(
        CUSTOMERS,
        SITES[:1],
        network=gpd.GeoDataFrame({2024: 1, **odd}, geometry=[street], crs=4326),
        vehicles=pd.DataFrame({"type": "van", "max_duration": pd.Timedelta(hours=8), **odd}),
    )
    assert study.vehicles[0].max_duration.value == 8 * 3600


@pytest.mark.filterwarnings("error::pandas.errors.PerformanceWarning")
def test_a_census_table_of_many_columns(tmp_path):
    figures = pd.DataFrame(np.ones((len(CUSTOMERS), 120), dtype=int)).add_prefix("age ")
    outcome = planned(load_study(CUSTOMERS.join(figures), SITES, straight_line=True))
    for ending in (".gpkg", ".csv"):
        export(outcome, tmp_path / f"plan{ending}")
    assert pd.read_csv(tmp_path / "plan.csv")["age 119"].tolist() == [1] * 5
