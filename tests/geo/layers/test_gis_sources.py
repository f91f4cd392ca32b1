"""KML folders, GeoParquet, File Geodatabases, and files that say the wrong thing about themselves."""

import shutil

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest
import shapely

from geo.errors import InputError
from geo.layers import Question, ReadOptions, preview, read_customers, read_matrix, read_sites
from geo.roads import read_roads
from tests.geo.layers.files import CLEAN, EXPECTED, assert_clean, clean_points, save

STREETS = gpd.GeoDataFrame(
    {"name": ["High St", "Low St"]},
    geometry=shapely.linestrings([[(10, 50), (10.01, 50)], [(10.01, 50), (10.01, 50.01)]]),
    crs=4326,
)


def placemark(name, demand=1, shape="<Point><coordinates>10,50</coordinates></Point>"):
    data = f'<ExtendedData><Data name="demand"><value>{demand}</value></Data></ExtendedData>'
    return f"<Placemark><name>{name}</name>{data}{shape}</Placemark>"


def folder(name, *content):
    return f"<Folder><name>{name}</name>{''.join(content)}</Folder>"


def kml(tmp_path, *content):
    body = f"<Document><name>Plan</name>{''.join(content)}</Document>"
    return save(tmp_path, f'<kml xmlns="http://www.opengis.net/kml/2.2">{body}</kml>', "map.kml")


def line(coordinates):
    return placemark("Street", shape=f"<LineString><coordinates>{coordinates}</coordinates></LineString>")


def test_a_kml_folder_is_read_with_those_inside_it(tmp_path):
    customers = folder("Customers", placemark("A"), folder("North", placemark("B"), placemark("C")))
    path = kml(tmp_path, customers, folder("Depots", placemark("S")))
    layer = read_customers(path)
    assert (layer.ids, layer.extras["folder"].tolist()) == (["A", "B", "C"], ["Customers", "North", "North"])
    assert "Those in 'Depots' were left out (1)." in " ".join(layer.notes)
    assert read_sites(path).ids == ["S"]
    assert read_customers(path, ReadOptions(sheet="north")).ids == ["B", "C"]
    assert preview(path).sheet == "Customers"


def test_a_kml_with_a_folder_for_each_district(tmp_path):
    districts = folder("North", placemark("A", 4)), folder("South", placemark("B", 6))
    streets = folder("East", line("10,50 10.01,50")), folder("West", line("10.01,50 10.01,50.01"))
    path = kml(tmp_path, *districts, *streets, folder("Sites", placemark("S")))
    layer = read_customers(path)
    assert (layer.table["demand"].tolist(), layer.extras["folder"].tolist()) == ([4, 6], ["North", "South"])
    assert len(read_roads(path).streets.names) == 2


def test_kml_folders_with_schemas_of_their_own_and_an_undeclared_prefix(tmp_path):
    def typed(schema, field, value):
        data = (
            f'<SchemaData schemaUrl="#{schema}"><SimpleData name="{field}">{value}</SimpleData></SchemaData>'
        )
        point = (
            "<gx:balloonVisibility>1</gx:balloonVisibility><Point><coordinates>10,50</coordinates></Point>"
        )
        return (
            f'<Schema id="{schema}" name="{schema}"><SimpleField name="{field}" type="int"/></Schema>',
            folder(schema, f"<Placemark><ExtendedData>{data}</ExtendedData>{point}</Placemark>"),
        )

    layer = read_customers(kml(tmp_path, *typed("a", "floors", 3), *typed("b", "doors", 2)))
    assert layer.extras[["floors", "doors"]].fillna(0).to_numpy().tolist() == [[3, 0], [0, 2]]


@pytest.mark.parametrize("options", [{}, {"geometry_encoding": "geoarrow"}, {"write_covering_bbox": True}])
@pytest.mark.parametrize("crs", [4326, 32628])
def test_geoparquet(tmp_path, options, crs):
    points = clean_points().to_crs(crs).set_axis([9, 4, 7])
    points.assign(area=points.envelope, floors=[1, 2, 3]).to_parquet(tmp_path / "a.parquet", **options)
    layer = read_customers(tmp_path / "a.parquet")
    assert_clean(layer)
    assert (layer.crs, layer.extras.to_dict("list")) == (f"EPSG:{crs}", {"floors": [1, 2, 3]})


def test_parquet_without_shapes_or_cut_short(tmp_path):
    pd.DataFrame(EXPECTED).to_parquet(path := tmp_path / "a.parquet")
    assert_clean(read_customers(path))
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match=r"^a\.parquet cannot be read"):
        read_customers(path)


@pytest.fixture(params=["folder", "table", "other file", "zipped", "zipped without its folder"])
def geodatabase(request, tmp_path):
    path = tmp_path / "Town #2.gdb"
    pairs = pd.DataFrame({"origin": ["A", "B"], "destination": ["B", "A"], "distance": [5.0, 6.0]})
    for name, frame in {"Shops": clean_points().to_crs(32628), "Centres": STREETS, "Pairs": pairs}.items():
        pyogrio.write_dataframe(frame, tmp_path / "a.gdb", name, driver="OpenFileGDB")
    (tmp_path / "a.gdb").rename(path)
    if request.param.startswith("zipped"):
        root, base = (tmp_path, path.name) if request.param == "zipped" else (path, ".")
        return shutil.make_archive(tmp_path / "town", "zip", root, base)
    return path / {"folder": "", "table": "a00000001.gdbtable", "other file": "gdb"}[request.param]


def test_a_file_geodatabase_gives_each_reader_its_layer(geodatabase):
    assert_clean(read_customers(geodatabase))
    assert list(read_roads(geodatabase).streets.names) == ["High St", "Low St"]
    assert {5, 6} <= {*read_matrix(geodatabase).distance.flat}


def test_roads_from_geoparquet(tmp_path):
    STREETS.to_crs(25832).to_parquet(tmp_path / "streets.parquet")
    assert list(read_roads(tmp_path / "streets.parquet").streets.names) == ["High St", "Low St"]


def test_a_damaged_geodatabase_is_explained(tmp_path):
    (path := tmp_path / "city.gdb").mkdir()
    for _ in ("empty", "with a broken table"):
        with pytest.raises(InputError, match=r"^city\.gdb .* Export it again"):
            read_customers(path)
        (path / "a00000001.gdbtable").write_bytes(b"\3" * 100)


@pytest.mark.parametrize(
    ("cpg", "encoding", "name"),
    [
        (b"65001", "utf-8", "Müller"),
        (b"\xef\xbb\xbfutf8\r\n", "utf-8", "Müller"),
        (b"1252", "utf-8", "Müller"),
        (b"UTF-8", "cp1252", "Müller"),
        (b"ANSI 1251", "cp1251", "Мир"),
        (b"88592", "iso8859-2", "Łódź"),
        (b"936", "gbk", "学校"),
        (b"", "gbk", "北京市第一中学"),
        (b"System", "utf-8", "Müller"),
    ],
)
def test_a_shapefiles_code_page_however_it_is_written(tmp_path, cpg, encoding, name):
    clean_points().assign(name=name).to_file(tmp_path / "a.shp", encoding=encoding)
    (tmp_path / "a.cpg").write_bytes(cpg)
    assert read_customers(tmp_path / "a.shp").table["name"][0] == name


def test_a_dbase_table_without_a_shapefile(tmp_path):
    pyogrio.write_dataframe(pd.DataFrame(EXPECTED), tmp_path / "a.dbf", driver="ESRI Shapefile")
    assert_clean(read_customers(tmp_path / "a.dbf"))


@pytest.mark.parametrize("ending", [".geojson", ".gpkg", ".kml"])
def test_a_layer_that_calls_itself_csv(tmp_path, ending):
    clean_points().to_file(path := tmp_path / f"a{ending}", driver="KML" if ending == ".kml" else None)
    assert_clean(read_customers(path.rename(tmp_path / "a.csv")))


def test_other_json_that_calls_itself_csv(tmp_path):
    with pytest.raises(InputError, match="is JSON, not a table"):
        read_customers(save(tmp_path, pd.DataFrame(EXPECTED).to_json(orient="records", indent=1)))


def test_a_very_long_cell(tmp_path):
    area = shapely.Point(5, 52).buffer(0.1, quad_segs=2000)
    layer = read_customers(save(tmp_path, f'id,WKT\nA,"{area.wkt}"\n'))
    assert len(area.wkt) > 2**17
    assert area.contains(shapely.Point(layer.table[["lon", "lat"]].iloc[0]))


@pytest.mark.parametrize(("ending", "ids"), [(".gpkg", ["1", "3", "8"]), (".shp", ["0", "1", "2"])])
def test_the_files_own_row_numbers_are_the_ids_only_when_chosen(tmp_path, ending, ids):
    points = clean_points()[["geometry"]].assign(**({"fid": [1, 3, 8]} if ending == ".gpkg" else {"a": 1}))
    points.to_file(path := tmp_path / f"a{ending}")
    assert read_customers(path).ids == ["C1", "C2", "C3"]
    assert read_customers(path, ReadOptions({"id": "fid"})).ids == ids


def test_only_a_layers_own_crs_corrects_the_one_that_it_states(tmp_path):
    clean_points().to_crs(32628).set_crs(32629, allow_override=True).to_file(path := tmp_path / "a.gpkg")
    corrected = read_customers(path, ReadOptions(crs="EPSG:3857", override_crs="32628"))
    assert_clean(corrected)
    assert corrected.notes == ("a.gpkg states EPSG:32629, but was read in EPSG:32628 as asked.",)
    general = read_customers(path, ReadOptions(crs="EPSG:32628"))
    assert (general.crs, "--crs EPSG:32628 was not used" in general.notes[0]) == ("EPSG:32629", True)
    assert read_customers(path, ReadOptions(crs="EPSG:32629")).notes == ()
    with pytest.raises(Question, match="not a known coordinate system"):
        read_customers(path, ReadOptions(override_crs="EPSG:1"))


def test_a_plane_system_is_not_forced_on_degrees(tmp_path):
    clean_points().to_file(tmp_path / "a.geojson")
    for path in (tmp_path / "a.geojson", save(tmp_path, CLEAN)):
        layer = read_customers(path, ReadOptions(override_crs="EPSG:32628"))
        assert_clean(layer)
        assert "EPSG:32628 was not used" in layer.notes[0]


def test_a_sheet_that_cannot_be_chosen_is_pointed_out(tmp_path):
    assert "'May' was not used" in read_customers(save(tmp_path, CLEAN), ReadOptions(sheet="May")).notes[0]
