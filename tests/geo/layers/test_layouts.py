"""Totals and stacked headers, which a CSV keeps when it is saved from a workbook."""

import pytest

from geo.layers import read_customers, read_sites
from tests.geo.layers.files import save

TOTALS = {
    "on top": "name,demand\nTotal,23\nA,5\nB,7\nC,11",
    "on top, with a code": "id,name,demand\n0,All districts,23\n1,A,5\n2,B,7\n3,C,11",
    "with a place": "name,lon,lat,demand\nInsgesamt,10.5,50.5,23\nA,10,50,5\nB,11,51,7\nC,12,52,11",
    "at both ends": "name,lon,lat,demand\nTOTAL:,,,23\nA,10,50,5\nB,11,51,7\nC,12,52,11\nTotal,,,23",
    "after groups": "name,demand\nA,5\nB,7\nNorth total,12\nC,11\nSouth total,11\nGrand total,23",
    "before groups": "name,demand\nSubtotal North,12\nA,5\nB,7\nSubtotal South,11\nC,11",
    "one subtotal": "name,lon,lat,demand\nA,10,50,5\nB,11,51,7\nZwischensumme,,,12\nC,12,52,11",
    "in the group's column": "area,name,demand\nN,A,5\nN,B,7\nN Total,,12\nS,C,11\nS Total,,11",
    "with decimal commas": "name;demand\n合計;23,0\nA;5,0\nB;7\nC;11",
    "with no label": "name,demand\nA,5\nB,7\nC,11\n,23",
    "with a count": "name,demand\nA,5\nB,7\nC,11\nTotal (3 shops),23",
}


@pytest.mark.parametrize("form", TOTALS)
def test_totals_are_left_out(tmp_path, form):
    layer = read_customers(save(tmp_path, TOTALS[form]))
    assert layer.table[["name", "demand"]].to_numpy().tolist() == [["A", 5], ["B", 7], ["C", 11]]
    assert layer.skipped == ()
    assert any("total" in note and "left out" in note for note in layer.notes)


@pytest.mark.parametrize(
    "rows",
    [
        "Shell,10,50,1\nBP,11,51,1\nTotal Nord,12,52,2\nEsso,13,53,4",
        "Shell,10,50,1\nBP,11,51,1\nTotal Nord,12,52,2",
        "Shell,10,50,3\nTotal,11,51,3",
        "St Mary,10,50,1\nAll Saints,11,51,1\nSt John,12,52,1\nAll Souls,13,53,1",
    ],
)
def test_places_that_sound_like_totals_stay(tmp_path, rows):
    assert len(read_sites(save(tmp_path, f"name,lon,lat,cost\n{rows}"))) == len(rows.splitlines())


def test_a_total_counts_the_places_that_sound_like_one(tmp_path):
    text = "name,demand\nShell,3\nTotal Nord,8\nBP,4\nTotal,15"
    assert read_customers(save(tmp_path, text)).ids == ["Shell", "Total Nord", "BP"]


def test_a_total_that_does_not_add_up_is_kept_and_pointed_out(tmp_path):
    layer = read_customers(save(tmp_path, "name,demand\nTotal,99\nA,5\nB,7"))
    assert (len(layer), "row 2 is not the sum" in layer.notes[0]) == (3, True)


@pytest.mark.parametrize(
    "header",
    [
        "id,Coordinates,,demand,service_time\n,Latitude,Longitude,,min",
        "Customer,Coordinates,,Demand,Service time\nid,lat,lon,kg,min",
        "Orders of May\n\nid,Position,,Demand,Service\n,lat,lon,,time\n,°,°,kg,min",
        "Kunde,Breitengrad,Längengrad,Menge,Servicezeit (min)\nid,lat,lon,demand,service_time",
        ",Place,,demand,service_min\n,lat,lon,,\nid,,,,",
        "Name:,Acme\nid,lat,lon,demand,service_min",
    ],
)
def test_a_stacked_header(tmp_path, header):
    layer = read_customers(save(tmp_path, f"{header}\nA,50,10,5,2\nB,51,11,7,3\n"))
    columns = ["id", "lon", "lat", "demand", "service_time"]
    assert layer.table[columns].to_numpy().tolist() == [["A", 10, 50, 5, 120], ["B", 11, 51, 7, 180]]
    assert layer.skipped == ()


@pytest.mark.parametrize("first", ["A,Shop,n/a,n/a", ",Shop,,", ",Shop,10,50"])
def test_a_bad_first_row_is_not_taken_for_more_header(tmp_path, first):
    layer = read_sites(save(tmp_path, f"id,name,lon,lat\n{first}\nB,Mill,10,50\nC,Yard,11,51\n"))
    assert [row for row, _, _ in layer.skipped] == [2]


def test_a_first_row_that_sounds_like_headers_is_data(tmp_path):
    assert read_sites(save(tmp_path, "id,status\nNorth,existing\nMill,candidate\nYard,\n")).ids[0] == "North"


def test_an_id_is_no_sum(tmp_path):
    text = "id,name,lon,lat\n1,Shell,10,50\n2,BP,11,51\n3,Total,12,52"
    assert read_sites(save(tmp_path, text)).ids == ["1", "2", "3"]


def test_a_total_of_rounded_figures_is_left_out(tmp_path):
    assert read_customers(save(tmp_path, "name,demand\nA,6.4\nB,7.4\nC,10.4\nTotal,24")).ids == [
        "A",
        "B",
        "C",
    ]


@pytest.mark.parametrize("rows", ["England,23\nA,5\nB,7\nC,11", "A,5\nB,7\nC,11\nEngland,23"])
def test_a_total_under_the_regions_name_is_pointed_out(tmp_path, rows):
    (note,) = read_customers(save(tmp_path, f"name,demand\n{rows}")).notes
    assert 'leave it out (--customer-where "name!=England")' in note


def test_an_average_is_pointed_out(tmp_path):
    layer = read_customers(save(tmp_path, "name,demand\nA,5\nB,7\nC,12\nTotal,24\nAverage,8"))
    assert "row 6 is not the sum" in " ".join(layer.notes)
