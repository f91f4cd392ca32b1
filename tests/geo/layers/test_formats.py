import json
import re
import zipfile
from datetime import time

import geopandas as gpd
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely
import xlwt

from geo.errors import InputError
from geo.layers import Question, ReadOptions, files, preview, read_customers, read_sites
from tests.geo.layers.files import CLEAN, EXPECTED, assert_clean, clean_points, save

FEET = "+proj=tmerc +lon_0=-15 +lat_0=28 +x_0=500000 +datum=WGS84 +units=us-ft"
ROWS = [list(EXPECTED), *zip(*EXPECTED.values(), strict=True)]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    book.save(path)
    return path


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in members.items():
            archive.write(file, name)
    return path


def shapefile(folder, stem="points", **options):
    clean_points().to_file(folder / f"{stem}.shp", **options)
    return sorted(folder.glob(f"{stem}.*"))


@pytest.mark.parametrize("ending", [".gpkg", ".geojson", ".shp", ".fgb"])
@pytest.mark.parametrize("crs", [4326, 32628, 5635])
def test_gis_files_in_any_system(tmp_path, ending, crs):
    path = tmp_path / f"points{ending}"
    clean_points().to_crs(crs).to_file(path, **({"SPATIAL_INDEX": "NO"} if ending == ".fgb" else {}))
    layer = read_customers(path, ReadOptions(crs="EPSG:3857"))
    assert_clean(layer)
    assert layer.crs == f"EPSG:{crs}"


def test_a_system_in_feet_with_no_code(tmp_path):
    clean_points().to_crs(FEET).to_file(tmp_path / "feet.shp")
    seen = preview(tmp_path / "feet.shp")
    assert_clean(seen.layer)
    assert "PROJCS" not in seen.describe()


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("ending", [".gpkg", ".geojson", ".shp"])
def test_a_projected_gis_file_that_states_no_system_asks(tmp_path, ending):
    path = tmp_path / f"points{ending}"
    clean_points().to_crs(32628).set_crs(None, allow_override=True).to_file(path)
    with pytest.raises(Question, match="not degrees"):
        read_customers(path)
    assert_clean(read_customers(path, ReadOptions(crs="EPSG:32628")))


def test_shapes_become_a_point_inside_and_empty_ones_are_named(tmp_path):
    horseshoe = shapely.box(1, 1, 4, 4) - shapely.box(2, 2, 3, 5)
    shapes = [horseshoe, None, shapely.MultiPoint([(1, 1), (9, 9)]), shapely.Point(), shapely.Point(0, 0)]
    gpd.GeoDataFrame(geometry=shapes, crs=4326).to_file(tmp_path / "areas.gpkg")
    layer = read_customers(tmp_path / "areas.gpkg")
    first, second = shapely.points(layer.table[["lon", "lat"]])
    assert horseshoe.contains(first)
    assert shapes[2].intersects(second)
    assert [row for row, _, _ in layer.skipped] == [2, 4, 5]
    assert "one point inside" in layer.notes[0]


def test_ids_that_gdal_takes_for_its_own(tmp_path):
    point = {"type": "Point", "coordinates": [1, 2]}
    features = [{"type": "Feature", "id": n, "properties": {}, "geometry": point} for n in (17, 4)]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    assert read_customers(save(tmp_path, text, "a.geojson", "utf-16")).ids == ["17", "4"]
    clean_points().assign(id=[5, 6, 9]).to_file(tmp_path / "a.gpkg", FID="id")
    assert read_customers(tmp_path / "a.gpkg").ids == ["5", "6", "9"]


def test_own_columns_keep_their_types(tmp_path):
    own = {"floors": pd.array([1, None, 3]), "lift": pd.array([True, None, False]), "code": ["1", "2", "3"]}
    clean_points().assign(**own).to_file(tmp_path / "a.gpkg")
    pd.testing.assert_frame_equal(read_customers(tmp_path / "a.gpkg").extras, pd.DataFrame(own))


def test_layers_are_chosen_by_name_or_asked_for_and_styles_are_no_layer(tmp_path):
    path = tmp_path / "town.gpkg"
    clean_points().to_file(path, layer="Customers")
    clean_points()[:1].to_file(path, layer="shops")
    pyogrio.write_dataframe(pd.DataFrame({"styleQML": ["<qgis/>"]}), path, layer="layer_styles")
    assert_clean(read_customers(path))
    assert preview(path, "sites").sheets == ("Customers", "shops")
    with pytest.raises(Question, match="Choose the sheet or layer"):
        read_sites(path)
    assert read_sites(path, ReadOptions(sheet="shops")).ids == ["007"]
    with pytest.raises(Question, match="no sheet or layer 'depots'"):
        read_sites(path, ReadOptions(sheet="depots"))


@pytest.mark.parametrize("encoding", ["utf-8", "latin1"])
def test_a_shapefile_that_names_no_encoding(tmp_path, encoding):
    shapefile(tmp_path, encoding=encoding)
    (tmp_path / "points.cpg").unlink()
    assert_clean(read_customers(tmp_path / "points.shp"))


def test_a_shapefile_with_a_part_missing(tmp_path):
    shapefile(tmp_path)
    with pytest.raises(InputError, match=r"Choose points\.shp"):
        read_customers(tmp_path / "points.dbf")
    (tmp_path / "points.dbf").unlink()
    with pytest.raises(InputError, match=r"lacks its \.dbf"):
        read_customers(tmp_path / "points.shp")


@pytest.mark.parametrize("name", ["new! list #2;b.gpkg", "LISTE Ä.GPKG"])
def test_awkward_file_names(tmp_path, name):
    clean_points().to_file(tmp_path / "a.gpkg")
    assert_clean(read_customers((tmp_path / "a.gpkg").rename(tmp_path / name)))


def test_a_zipped_shapefile_in_a_folder_among_other_files(tmp_path):
    notes = save(tmp_path, "Open data", "README.txt")
    members = {f"export/{part.name.upper()}": part for part in shapefile(tmp_path)}
    path = zipped(tmp_path / "a.zip", {**members, "README.txt": notes, "__MACOSX/export/._POINTS.SHP": notes})
    assert_clean(read_customers(path))


def test_an_archive_of_several_layers_asks(tmp_path):
    path = zipped(tmp_path / "a.zip", {p.name: p for stem in "ab" for p in shapefile(tmp_path, stem)})
    assert preview(path).sheets == ("a", "b")
    assert_clean(read_customers(path, ReadOptions(sheet="b")))


def test_an_archive_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch):
    path = zipped(tmp_path / "a.zip", {"a.csv": save(tmp_path, CLEAN + "\n" * 100_000)})
    monkeypatch.setattr(files, "MAX_BYTES", 50_000)
    with pytest.raises(InputError, match="above the limit"):
        read_customers(path)


@pytest.mark.parametrize("encoding", ["UTF-8", "UTF-16", "windows-1252"])
@pytest.mark.parametrize("driver", ["KML", "GPX"])
def test_kml_and_gpx(tmp_path, driver, encoding):
    path = tmp_path / f"points.{driver.lower()}"
    clean_points()[["name", "geometry"]].to_file(path, driver=driver)
    body = path.read_text("utf-8").partition("?>")[2]
    save(tmp_path, f'<?xml version="1.0" encoding="{encoding}"?>{body}', path.name, encoding)
    layer = read_customers(path)
    assert_clean(layer, ["name", "lon", "lat"])
    assert layer.ids == EXPECTED["name"]


def test_kmz(tmp_path):
    clean_points()[["name", "geometry"]].to_file(tmp_path / "doc.kml", driver="KML")
    assert_clean(
        read_customers(zipped(tmp_path / "a.kmz", {"doc.kml": tmp_path / "doc.kml"})), ["name", "lon"]
    )


def test_a_workbook_with_notes_titles_and_a_margin(tmp_path):
    rows = [["Spring list"], [], *([None, *row] for row in ROWS)]
    path = workbook(tmp_path / "a.xlsx", Notes=[["Ask before changing this"]], Data=rows)
    assert_clean(read_customers(path))
    assert_clean(read_customers(path.rename(tmp_path / "misnamed.csv")))


def test_a_workbooks_sheets(tmp_path):
    path = workbook(tmp_path / "a.xlsx", May=ROWS[:2], June=ROWS, Sites=ROWS[:3])
    assert len(read_sites(path)) == 2
    assert preview(path).sheets == ("May", "June", "Sites")
    assert_clean(read_customers(path, ReadOptions(sheet="june")))


def test_a_workbooks_cells_have_types(tmp_path):
    rows = [["id", "demand", "service_time"], [1001, 1.234, time(0, 5)], [1002, "2,5", "90s"]]
    table = read_customers(workbook(tmp_path / "a.xlsx", Data=rows)).table
    assert table[["id", "demand", "service_time"]].to_numpy().tolist() == [
        ["1001", 1.234, 300],
        ["1002", 2.5, 90],
    ]


def test_opendocument(tmp_path):
    pyogrio.write_dataframe(pd.DataFrame(EXPECTED), tmp_path / "a.ods", driver="ODS")
    assert_clean(read_customers(tmp_path / "a.ods"))


def test_excel_97(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, values in enumerate(ROWS):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    book.save(tmp_path / "a.xls")
    assert_clean(read_customers(tmp_path / "a.xls"))


def test_text_that_calls_itself_xls(tmp_path):
    assert_clean(read_customers(save(tmp_path, CLEAN.replace(",", "\t"), "a.xls", "utf-16")))


@pytest.mark.parametrize("ending", [".gpkg", ".geojson", ".shp", ".kml", ".xlsx", ".zip"])
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_file_cut_short_is_explained(tmp_path, ending, share):
    path = tmp_path / f"cut{ending}"
    if ending in (".xlsx", ".zip"):
        workbook(path, Data=ROWS)
    else:
        clean_points().to_file(path, driver="KML" if ending == ".kml" else None)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=rf"^cut\{ending}"):
        read_customers(path)


def test_a_layer_cannot_lead_gdal_to_other_files(tmp_path):
    source = f"<SrcDataSource>{save(tmp_path, CLEAN)}</SrcDataSource>"
    text = f'<OGRVRTDataSource><OGRVRTLayer name="table">{source}</OGRVRTLayer></OGRVRTDataSource>'
    with pytest.raises(InputError, match=r"not a \.kml map layer"):
        read_customers(save(tmp_path, text, "a.kml"))


def test_a_kml_keeps_the_users_ids(tmp_path):
    clean_points().to_file(tmp_path / "points.kml", driver="KML")
    assert_clean(read_customers(tmp_path / "points.kml"))


def test_a_failed_formula_is_not_an_empty_cell(tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "lon", "lat", "cost"], ["S1", 10, 50, "#REF!"], ["S2", 10, 50, 7]):
        book.active.append(row)
    book.save(tmp_path / "sites.xlsx")
    assert read_sites(tmp_path / "sites.xlsx").skipped == ((2, "S1", "cost '#REF!' is not a number"),)


@pytest.mark.parametrize("shares", [(0.5, 1), (50, 100)])
def test_a_workbooks_percentages_and_its_hidden_sheets(tmp_path, shares):
    book = openpyxl.Workbook()
    for row in (["lon", "lat", "Probability (%)"], *([10, 50, share] for share in shares)):
        book.active.append(row)
    book.copy_worksheet(book.active).sheet_state = "hidden"
    book.save(tmp_path / "customers.xlsx")
    assert read_customers(tmp_path / "customers.xlsx").table["probability"].tolist() == [0.5, 1]


@pytest.mark.parametrize("kind", ['"type": "feature ",', '"type": "Place",'])
def test_a_geojson_feature_of_the_wrong_type_is_not_dropped_in_silence(tmp_path, kind):
    first, _, rest = clean_points().to_json().rpartition('"type": "Feature",')
    with pytest.raises(InputError, match='feature 3: it lacks "type": "Feature"'):
        read_customers(save(tmp_path, first + kind + rest, "points.geojson"))


def test_geojson_coordinates_in_quotes(tmp_path):
    text = re.sub(r"\[(-15[\d.]+), ([\d.]+)\]", r'["\1", "\2"]', clean_points().to_json(drop_id=True))
    assert '["-15.451011"' in text
    assert_clean(read_customers(save(tmp_path, text, "points.geojson")))
