import re
import subprocess
import sys

import pytest

from geo.errors import InputError
from geo.layers import Question, ReadOptions, files, read_customers, read_sites
from tests.geo.layers.files import CLEAN, assert_clean, save

CONTINENTAL = CLEAN.replace(",", ";").replace(".", ",")
BODY = CLEAN.partition("\n")[2]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    assert_clean(read_customers(save(tmp_path, CLEAN, encoding=encoding)))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Магазин на Тверской улице"),
        ("cp932", "とうきょうの山田商店とコンビニ"),
        ("cp1250", "Piekarnia Żółć przy ulicy Świętokrzyskiej w Łodzi"),
    ],
)
def test_a_guessed_code_page_is_named(tmp_path, encoding, name):
    layer = read_customers(save(tmp_path, CLEAN.replace("Panadería Sol", name), encoding=encoding))
    assert layer.table["name"][0] == name
    assert encoding in layer.notes[0]


def test_the_encoding_can_be_chosen_and_a_wrong_one_is_explained(tmp_path):
    path = save(tmp_path, CLEAN, encoding="cp850")
    assert_clean(read_customers(path, ReadOptions(encoding="cp850")))
    with pytest.raises(Question, match="line 2 is not utf-8"):
        read_customers(path, ReadOptions(encoding="utf-8"))
    with pytest.raises(Question, match="not a known encoding"):
        read_customers(path, ReadOptions(encoding="klingon"))


def test_one_stray_byte_does_not_spoil_a_utf8_file(tmp_path):
    path = tmp_path / "mixed.csv"
    path.write_bytes(CLEAN.encode().replace(b"=1+1", b"Caf\xe9"))
    assert read_customers(path).table["name"].tolist() == ["Panadería Sol", "A&B <b>x</b>", "Café"]


FORMS = {
    "semicolons and decimal commas": CONTINENTAL,
    "thousands marks": CONTINENTAL.replace("1250,5", "1.250,5"),
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "padding": CLEAN.replace(",", " , "),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "titles": "Customers, north, 2024\nName:,Spring list\n\n" + CLEAN,
    "titles with commas above semicolons": "One, two, three\nFour, five, six\n" + CONTINENTAL,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "a separator line": "sep=;\n" + CONTINENTAL,
    "a closing total": CLEAN + "Total,,,,1262.5\n",
    "a rule": CLEAN + "-----\n",
    "Excel's text formula": CLEAN.replace("007", '="007"'),
    "case and spaces": " ID , Name ,LONGITUDE, Latitude , Demand (kg)\n" + BODY,
    "German": "Kunden-Nr;Name;Längengrad;Breitengrad;Menge\n" + CONTINENTAL.partition("\n")[2],
    "Spanish": "id_cliente,Nombre,Longitud,Latitud,Demanda\n" + BODY,
    "French": "Identifiant,Nom,Longitude,Latitude,Quantité\n" + BODY,
    "camel case": "CustomerID,CustomerName,gpsLng,gpsLat,dailyDemand\n" + BODY,
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_equals_the_clean_one(tmp_path, form):
    assert_clean(read_customers(save(tmp_path, FORMS[form])))


def test_columns_parted_by_spaces(tmp_path):
    layer = read_customers(save(tmp_path, "id  lon   lat\nA   1.5   2.5\nB  11.5  12.5\n", "points.txt"))
    assert layer.table["lat"].tolist() == [2.5, 12.5]


def test_a_site_called_total_is_no_total(tmp_path):
    path = save(tmp_path, "name,lon,lat,cost\nShell,1,2,10\nBP,3,4,20\nTotal,5,7,15\n")
    assert read_sites(path).ids == ["Shell", "BP", "Total"]


def test_a_doubtful_figure_is_settled_by_its_column_then_its_file_then_the_user(tmp_path):
    def demands(text, **options):
        return read_customers(save(tmp_path, text), ReadOptions(**options)).table["demand"].tolist()

    assert demands("id;demand\nA;1.200\nB;2,5\n") == [1200, 2.5]
    assert demands("id;demand\nA;1.200\nB;2.5\n") == [1.2, 2.5]
    assert demands("id;lon;lat;demand\nA;8,51;47,37;1.200\n") == [1200]
    assert demands('id,lon,lat,demand\nA,8.51,47.37,"1,200"\n') == [1200]
    assert demands("id;demand\nA;1.200\n", decimal=",") == [1200]
    with pytest.raises(Question, match=r"'1.200' in 'demand' could be 1.2 or 1200") as asked:
        demands("id;demand\nA;1.200\n")
    assert asked.value.option == "decimal"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("id,lon,lat\n", "no customers in it"),
        (BODY, "no header row"),
        (CLEAN.replace("Panadería", '"Panadería'), "row 2: a quote"),
        (CLEAN.replace("Panadería", '"Panadería').replace("=1+1", '"Bar"'), "row 2: a quote"),
        ("<html><body>Not found</body></html>", "web page"),
        ("\x89PNG\0\0\0\rIHDR", "not a text table"),
        ("id,lon,lat,demand,Demand\nA,1,2,3,4\n", "'demand' and 'Demand' could each be the demand"),
        ("id,lon,lat,demand\nA,1,2,-1\n", "no row can be used. Row 2: demand '-1' is negative"),
    ],
)
def test_a_file_that_cannot_be_used_is_explained(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"^table\.csv.*{message}"):
        read_customers(save(tmp_path, text))


def test_missing_files_folders_and_oversized_files_are_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="There is no file"):
        read_customers(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_customers(tmp_path)
    monkeypatch.setattr(files, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="above the limit"):
        read_customers(save(tmp_path, CLEAN))


def test_a_plain_csv_needs_no_gis_library(tmp_path):
    script = (
        "import sys, geo.layers.quantities; assert 'pandas' not in sys.modules;"
        "from geo.layers import preview; assert len(preview(sys.argv[1]).layer) == 3;"
        "print(*{'geopandas', 'pyogrio', 'pyproj', 'shapely'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, save(tmp_path, CLEAN)]
    assert subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip() == ""
