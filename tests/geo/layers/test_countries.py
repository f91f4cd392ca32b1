"""Files as planners' own programs save them, around the world."""

import pytest
import shapely

from geo.layers import ReadOptions, read_customers, read_sites
from tests.geo.layers.files import EXPECTED, assert_clean, clean_points, save

PLACES = {
    "cp1250": ("Nazwa;Szerokość geograficzna;Długość geograficzna;Ilość", "Łódź Fabryczna", "Żabka"),
    "cp1251": ("Название;Широта;Долгота;Количество", "Склад Северный", "Аптека"),
    "cp1252": ("Navn;Breddegrad;Længdegrad;Antal", "Århus Sø", "Ærø"),
    "cp1253": ("Όνομα;Γεωγραφικό πλάτος;Γεωγραφικό μήκος;Ζήτηση", "Αθήνα Κέντρο", "Φαρμακείο"),
    "cp1254": ("İsim;Enlem;Boylam;Miktar", "Kadıköy Çarşı", "Beşiktaş İskele"),  # noqa: RUF001
    "cp1256": ("الاسم;خط العرض;خط الطول;الطلب", "مستودع الشمال", "صيدلية النور"),
    "cp932": ("名称;緯度;経度;需要量", "東京駅前店", "さくら薬局"),
    "cp949": ("이름;위도;경도;수량", "서울 창고", "행복 약국"),
    "gbk": ("名称;纬度;经度;需求量", "北京仓库", "华联超市"),
    "big5": ("名稱;緯度;經度;需求量", "台北倉庫", "高雄車站"),
    "cp850": ("Nombre;Latitud;Longitud;Demanda", "Panadería Sol", "Almacén Jiménez"),
    "mac_roman": ("Nom;Latitude;Longitude;Quantité", "École Saint-Étienne", "Hôtel de la Gare"),
}


@pytest.mark.parametrize("encoding", PLACES)
def test_excels_csv_in_the_local_language(tmp_path, encoding):
    header, first, second = PLACES[encoding]
    text = f"{header}\r\n{first};50,125;19,5;3\r\n{second};50,25;19,75;1 200,5\r\n"
    layer = read_customers(save(tmp_path, text, encoding=encoding))
    assert layer.table[["name", "lon", "lat", "demand"]].to_numpy().tolist() == [
        [first, 19.5, 50.125, 3],
        [second, 19.75, 50.25, 1200.5],
    ]


@pytest.mark.parametrize("encoding", ["cp1251", "cp932", "gbk"])
def test_a_shapefile_in_a_local_code_page_that_it_does_not_name(tmp_path, encoding):
    _, first, second = PLACES[encoding]
    points = clean_points().assign(name=[first, second, first], **{second[:4]: "x"})
    points.to_file(path := tmp_path / "points.shp", encoding=encoding)
    path.with_suffix(".cpg").unlink()
    layer = read_customers(path)
    assert layer.table["name"].tolist() == [first, second, first]
    assert list(layer.extras) == [second[:4]]
    assert "If" in layer.notes[0]


@pytest.mark.parametrize("header", ["Este,Norte", "UTM Est,UTM Nord", "X座標,Y座標", "xkoord,ykoord"])
def test_plane_coordinates_under_local_headers(tmp_path, header):
    layer = read_customers(save(tmp_path, f"{header}\n500000,0.001\n"), ReadOptions(crs="EPSG:32631"))
    assert layer.bounds[:2] == pytest.approx((3, 0), abs=1e-6)


@pytest.mark.parametrize("cells", ["٤٦٫٥,٢٤٫٧٥,١٢", "46度30分,24度45分0秒,１２"])  # noqa: RUF001
def test_other_scripts_figures(tmp_path, cells):
    layer = read_customers(save(tmp_path, f"lon,lat,demand\n{cells}\n"))
    assert layer.table[["lon", "lat", "demand"]].to_numpy().tolist() == [[46.5, 24.75, 12]]


def test_an_o_could_be_oeste_or_ost(tmp_path):
    layer = read_customers(save(tmp_path, "lon;lat\n15°26'O;28°6'N\n15°26'W;28°6'N\n"))
    assert [(row, "write W or E" in reason) for row, _, reason in layer.skipped] == [(2, True)]


def test_costs_with_their_currency(tmp_path):
    costs = ["1 200 Kč", "Rp 1.200.000", "1200円", "₹1,20,000"]
    text = "id;lon;lat;cost\n" + "".join(f"S{n};10;50;{cost}\n" for n, cost in enumerate(costs))
    assert read_sites(save(tmp_path, text)).table["cost"].tolist() == [1200, 1_200_000, 1200, 120_000]


def test_a_table_saved_from_postgis(tmp_path):
    shapes = shapely.set_srid(clean_points().to_crs(32628).geometry.to_numpy(), 32628)
    rows = zip(EXPECTED["id"], shapely.to_wkb(shapes, hex=True, include_srid=True), strict=True)
    layer = read_customers(save(tmp_path, "id,the_geom\n" + "".join(f"{a},{b}\n" for a, b in rows)))
    assert_clean(layer, ("id", "lon", "lat"))
    assert layer.crs == "EPSG:32628"
