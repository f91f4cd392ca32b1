"""Workbooks of every kind are read as they look."""

import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from geo.errors import InputError
from geo.layers import Question, ReadOptions, read_customers, read_matrix, read_sites

ORDERS = [["id", "demand", "day"], ["A", 5, "Mon"], ["B", 7, "Tue"], ["C", 11, "Mon"]]


def sheet_of(rows, *merges):
    sheet = openpyxl.Workbook().active
    for row in rows:
        sheet.append(row)
    for merge in merges:
        sheet.merge_cells(merge)
    return sheet


@pytest.fixture
def saved(tmp_path):
    def save(sheet):
        sheet.parent.save(path := tmp_path / "book.xlsx")
        return path

    return save


def values(layer, *columns):
    return layer.table[list(columns)].to_numpy().tolist()


def noted(layer, text):
    return any(text in note for note in layer.notes)


def test_merged_cells_count_for_each_of_their_rows(saved):
    rows = [["id", "cost", "capacity"], ["Mill", 500, 10], ["Yard"], ["Quay", 300]]
    layer = read_sites(saved(sheet_of(rows, "B2:B3", "C2:C3", "B4:C4")))
    assert values(layer, "cost", "capacity") == [[500, 10], [500, 10], [300, 300]]
    assert noted(layer, "B2:B3 and 1 more")
    assert not noted(layer, "is empty")


def test_merges_that_are_only_layout_add_no_row_or_column(saved):
    rows = [["id", "name", None, "cost"], ["North"], ["S1", "Mill", None, 5], [], ["S2", "Yard", None, 6]]
    layer = read_sites(saved(sheet_of(rows, "B1:C1", "A2:D2", "A3:A4", "B3:C4", "D3:D4", "B5:C5")))
    assert values(layer, "id", "name", "cost") == [["S1", "Mill", 5], ["S2", "Yard", 6]]
    assert list(layer.extras) == []
    assert layer.notes == ("A heading across the table was left out: row 2.",)


@pytest.mark.parametrize(
    ("header", "merges"),
    [
        ([["id", "Coordinates", None, "demand"], [None, "Latitude", "Longitude"]], "A1:A2 B1:C1 D1:D2"),
        ([["id", "Coordinates", None, "Demand"], [None, "lat", "lon", "kg"]], "A1:A2 B1:C1"),
        ([["id", "Place", None, "demand"], [], [None, "lat", "lon"]], "A1:A3 B1:C2 D1:D3"),
        ([["Demand"], ["Shop no", "lat", "lon", "demand"]], "A1:D1"),
        ([["Shops in May"], ["id", "lat", "lon", "demand"]], "A1:D1"),
        ([["Customer", "Place", None, "Order"], ["id", "lat", "lon", "demand"]], "B1:C1"),
        (
            [["id", "Place", None, "Demand"], [None, "WGS 84", None, 2026], [None, "lat", "lon"]],
            "A1:A3 B1:C1 B2:C2",
        ),
    ],
)
def test_a_header_of_several_rows(saved, header, merges):
    layer = read_customers(saved(sheet_of([*header, ["A", 50, 10, 5], ["B", 51, 11, 7]], *merges.split())))
    assert values(layer, "id", "lon", "lat", "demand") == [["A", 10, 50, 5], ["B", 11, 51, 7]]
    assert layer.skipped == ()


def test_several_columns_under_one_role_are_asked_about(saved):
    rows = [["id", "Demand"], [None, 2025, 2026], ["A", 1, 2], ["B", 3, 4]]
    path = saved(sheet_of(rows, "A1:A2", "B1:C1"))
    with pytest.raises(Question, match=r"'Demand \(2025\)' and 'Demand \(2026\)' could each be"):
        read_customers(path)
    assert values(read_customers(path, ReadOptions({"demand": "Demand (2026)"})), "demand") == [[2], [4]]


def test_a_matrix_under_merged_titles(saved):
    rows = [["Metres", "To"], [None, "L", "M"], ["L", 0, 5], ["M", 6, 0]]
    matrix = read_matrix(saved(sheet_of(rows, "A1:A2", "B1:C1")))
    assert matrix.distance.tolist() == [[0, 5], [6, 0]]


@pytest.mark.parametrize("total", [16, 23])
def test_hidden_rows_are_left_out_whether_or_not_the_total_counts_them(saved, total):
    sheet = sheet_of([*ORDERS, ["Total", total]])
    sheet.row_dimensions[3].hidden = True
    layer = read_customers(saved(sheet))
    assert layer.ids == ["A", "C"]
    assert noted(layer, "1 of 4 rows is hidden, by a filter or by hand, and left out: row 3")


def test_the_rows_of_a_collapsed_group_and_of_a_matrix_are_read(saved):
    sheet = sheet_of(ORDERS)
    sheet.row_dimensions.group(2, 3, hidden=True)
    layer = read_customers(saved(sheet))
    assert (layer.ids, noted(layer, "collapsed group")) == (["A", "B", "C"], True)
    sheet = sheet_of([["from", "to", "distance"], ["A", "B", 5], ["B", "A", 6]])
    sheet.row_dimensions[3].hidden = True
    matrix = read_matrix(saved(sheet))
    assert (6 in matrix.distance, noted(matrix, "read all the same: row 3")) == (True, True)


def test_a_hidden_column_is_read_but_gives_way_to_one_that_shows(saved):
    sheet = sheet_of([["id", "lon", "lat", "demand", "Quantity"], ["A", 10, 50, 1, 9]])
    sheet.column_dimensions.group("B", "D", hidden=True)
    layer = read_customers(saved(sheet))
    assert values(layer, "lon", "demand") == [[10, 9]]
    assert noted(layer, "'lon', 'lat' and 'hidden demand'")
    assert values(read_customers(saved(sheet), ReadOptions({"demand": "demand"})), "demand") == [[1]]


def test_a_hidden_sheet_gives_way_or_is_pointed_out(saved):
    old = sheet_of(ORDERS)
    new = old.parent.copy_worksheet(old)
    new.delete_rows(2)
    old.title, old.sheet_state, new.title = "Customers", "hidden", "Customers 2026"
    assert read_customers(saved(old)).ids == ["B", "C"]
    new.title = "Depots"
    assert noted(read_customers(saved(old)), "The sheet 'Customers' is hidden")


def test_a_formula_with_no_result_is_no_empty_cell(saved):
    rows = [["id", "cost", "note"], ["Yard", "=5*100"], ["Quay", 300, "=1+1"], ["Total", "=SUM(B2:B3)"]]
    layer = read_sites(saved(sheet_of(rows)))
    assert layer.ids == ["Quay"]
    assert [(row, "B2 was never calculated" in reason) for row, _, reason in layer.skipped] == [(2, True)]


def test_a_row_that_sums_its_column_is_a_total_whatever_it_is_called(saved):
    rows = [
        ["id", "cost", "so far"],
        ["North", "=SUBTOTAL(9,B3:B4)"],
        ["A", 5, "=SUM($B$3:B3)"],
        ["B", None, 5],
    ]
    assert read_sites(saved(sheet_of(rows, "B3:B4"))).ids == ["A", "B"]


def with_formulas(path, *results):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "demand"])
        for row, result in enumerate(results, 1):
            sheet.write(row, 0, f"C{row}")
            sheet.write_formula(row, 1, "=ROW()*2-4", None, result)
    return path


def test_a_stand_in_zero_is_no_result(tmp_path):
    with pytest.raises(InputError, match=r"B2 was never calculated\. Open the workbook"):
        read_customers(with_formulas(tmp_path / "a.xlsx", 0, 0))
    layer = read_customers(with_formulas(tmp_path / "a.xlsx", 0, 2))
    assert (values(layer, "demand"), noted(layer, "formula in B2 is 0")) == ([[0], [2]], True)
    assert read_customers(with_formulas(tmp_path / "a.xlsx", 1, 2)).notes == ()


def test_a_failed_lookup_is_no_free_site(saved):
    layer = read_sites(saved(sheet_of([["id", "name", "cost"], ["S1", "Mill", "#N/A"], ["S2", "#N/A", 7]])))
    assert layer.skipped == ((2, "S1", "the formula in C2 failed with #N/A"),)


@pytest.mark.parametrize(
    ("value", "code", "metres"),
    [
        (3, '0 "km"', 3000),
        (1.234, r"0.0\ \k\m", 1234),
        (2, '#,##0" mi";-#,##0" mi";"-"', 3218.688),
        (2500, '[<1000]0" m";0.0," km"', 2500),
        (400, '[<1000]0" m";0.0," km"', 400),
        (400, '#,##0.00\\ "€"', 400),
    ],
)
def test_a_unit_in_the_number_format(saved, value, code, metres):
    sheet = sheet_of([["id", "radius", "cost", "own"], ["S1", value, value, value]])
    for cell in sheet[2][1:]:
        cell.number_format = code
    layer = read_sites(saved(sheet))
    assert values(layer, "radius", "cost")[0] == pytest.approx([metres, value])
    assert layer.extras["own"].tolist() == [value]


def test_percentages_minutes_and_leading_zeros_in_number_formats(saved):
    sheet = sheet_of([["id", "probability", "service_time", "zip"], [7, 0.33333, 5, 3500], [8, 50, 1, 35001]])
    formats = {"A2": "000", "B2": "0%", "B3": '0"%"', "C2": '0 "min"', "C3": '0"h"', "D2": "00000"}
    for cell, code in formats.items():
        sheet[cell].number_format = code
    layer = read_customers(saved(sheet))
    assert values(layer, "id", "service_time") == [["007", 300], ["8", 3600]]
    assert layer.table["probability"].tolist() == pytest.approx([0.33333, 0.5])
    assert layer.extras["zip"].tolist() == ["03500", "35001"]


# The same sheet in each kind of workbook: a merged cost, a radius shown in km, a hidden row and an error.
def as_xls(path):
    book = xlwt.Workbook()
    sheet, km = book.add_sheet("Data"), xlwt.easyxf(num_format_str='0" km"')
    for row, cells in enumerate([["id", "radius", "cost"], "A", "B", "C", "D"]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.write(1, 1, 3, km)
    sheet.write_merge(1, 2, 2, 2, 500)
    sheet.row(3).hidden = True
    sheet.row(4).set_cell_error(2, "#REF!")
    book.save(path)


def as_ods(path):
    def text(*cells):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return "".join(map(cell.format, cells))

    def number(value, attribute):
        return f'<table:table-cell office:value-type="float" office:value="{value}" table:{attribute}/>'

    names = {"office": "office", "table": "table", "text": "text", "style": "style", "number": "datastyle"}
    spaces = " ".join(f'xmlns:{a}="urn:oasis:names:tc:opendocument:xmlns:{b}:1.0"' for a, b in names.items())
    content = (
        f"<office:document-content {spaces} "
        'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">'
        '<office:automatic-styles><number:number-style style:name="N1"><number:number/>'
        '<number:text> km</number:text></number:number-style><style:style style:name="km" '
        'style:data-style-name="N1"/></office:automatic-styles>'
        '<office:body><office:spreadsheet><table:table table:name="Data">'
        f"<table:table-row>{text('id', 'radius', 'cost')}</table:table-row><table:table-row>{text('A')}"
        + number(3, 'style-name="km"')
        + number(500, 'number-rows-spanned="2"')
        + f"</table:table-row><table:table-row>{text('B', '')}<table:covered-table-cell/></table:table-row>"
        f'<table:table-row table:visibility="filter">{text("C")}</table:table-row>'
        f'<table:table-row>{text("D", "")}<table:table-cell office:value-type="string" '
        'office:string-value="" calcext:value-type="error"><text:p>#REF!</text:p></table:table-cell>'
        "</table:table-row></table:table></office:spreadsheet></office:body></office:document-content>"
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)


def as_xlsb(path):
    def record(kind, layout="", *fields, texts=()):
        body = struct.pack(f"<{layout}", *fields)
        body += b"".join(struct.pack("<I", len(text)) + text.encode("utf-16-le") for text in texts)
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def row(number, *texts, flags=0):
        cells = (record(6, "II", column, 0, texts=[text]) for column, text in enumerate(texts))
        return record(0, "I7xB5x", number, flags) + b"".join(cells)

    sheet = [record(129), record(148, "4I", 0, 4, 0, 2), record(145), row(0, "id", "radius", "cost")]
    sheet += [row(1, "A"), record(5, "IId", 1, 1, 3), record(5, "IId", 2, 0, 500), row(2, "B")]
    sheet += [row(3, "C", flags=0x10), row(4, "D"), record(3, "IIB", 2, 0, 0x17), record(146)]
    sheet += [record(176, "4I", 1, 2, 2, 2), record(130)]
    styles = [record(615, "I", 1), record(44, "H", 164, texts=['0" km"']), record(617, "I", 2)]
    styles += [record(47, "2xH12x", 0), record(47, "2xH12x", 164)]
    link = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    with zipfile.ZipFile(path, "w") as archive:
        book = record(156, "II", 0, 1, texts=["rId1", "Data"]) + record(144) + record(132)
        archive.writestr("xl/workbook.bin", book)
        archive.writestr("xl/_rels/workbook.bin.rels", link)
        archive.writestr("xl/styles.bin", b"".join(styles))
        archive.writestr("xl/worksheets/sheet1.bin", b"".join(sheet))


def as_xlsm(path):
    sheet = sheet_of([["id", "radius", "cost"], ["A", 3, 500], ["B"], ["C"], ["D", None, "#REF!"]], "C2:C3")
    sheet["B2"].number_format, sheet.row_dimensions[4].hidden = '0" km"', True
    sheet.parent.save(path)


@pytest.mark.parametrize("write", [as_xls, as_ods, as_xlsb, as_xlsm])
def test_each_kind_of_workbook_is_read_as_it_looks(tmp_path, write):
    write(path := tmp_path / write.__name__.replace("_", "."))
    layer = read_sites(path)
    assert values(layer, "id", "cost") == [["A", 500], ["B", 500]]
    assert layer.table["radius"][0] == 3000
    assert layer.skipped == ((5, "D", "cost '#REF!' is not a number"),)
