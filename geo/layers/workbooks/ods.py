"""The looks of a sheet in an OpenDocument file."""

from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from geo.layers.layout import Merge
from geo.layers.workbooks.looks import Cell, Looks
from geo.layers.workbooks.number_formats import is_telling

_TABLE, _STYLE, _NUMBER, _OFFICE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "style", "datastyle", "office")
)
_KIND_OF_RESULT = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def ods_looks(archive: ZipFile, sheet: str) -> Looks:
    styles = [fromstring(archive.read("styles.xml"))] if "styles.xml" in archive.namelist() else []
    looks, formats, row = Looks(), {}, 0
    column_styles: list[str] = []
    for element, grouped in _elements(archive, sheet):
        if element.tag == f"{_OFFICE}automatic-styles":
            formats = _formats([*styles, element])
        elif element.tag == f"{_TABLE}table-column":
            columns = _span(element, "columns", len(column_styles))
            column_styles += [element.get(f"{_TABLE}default-cell-style-name", "")] * len(columns)
            looks.hidden_columns.update(columns if element.get(f"{_TABLE}visibility") == "collapse" else ())
        elif element.tag == f"{_TABLE}table-row":
            rows, visibility = _span(element, "rows", row), element.get(f"{_TABLE}visibility", "visible")
            for place, cell in _filled_cells(element, rows):
                if visibility != "visible":
                    looks.hide_row(place[0], grouped=grouped and visibility == "collapse")
                style = cell.get(f"{_TABLE}style-name") or "".join(column_styles[place[1] : place[1] + 1])
                if style in formats:
                    looks.formats[place] = formats[style]
                _read_cell(looks, place, cell)
            row = rows.stop
    return looks


def _elements(archive: ZipFile, sheet: str) -> Iterator[tuple[Element, bool]]:
    """The styles, then the sheet's elements and whether they are in a group of rows. Rows are not kept."""
    inside, groups = False, 0
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if element.tag == f"{_TABLE}table":
                inside = event == "start" and element.get(f"{_TABLE}name") == sheet
            elif element.tag == f"{_TABLE}table-row-group":
                groups += 1 if event == "start" else -1
            elif event == "end":
                if inside or element.tag == f"{_OFFICE}automatic-styles":
                    yield element, groups > 0
                if element.tag == f"{_TABLE}table-row":
                    element.clear()


def _span(element: Element, axis: str, start: int) -> range:
    return range(start, start + int(element.get(f"{_TABLE}number-{axis}-repeated", 1)))


def _filled_cells(row: Element, rows: range) -> Iterator[tuple[Cell, Element]]:
    """Empty cells and rows are repeated to the edge of the sheet, so they are not spelled out."""
    columns = range(0)
    for cell in row:
        columns = _span(cell, "columns", columns.stop)
        if len(cell) or f"{_TABLE}formula" in cell.attrib or f"{_OFFICE}value-type" in cell.attrib:
            yield from ((place, cell) for place in product(rows, columns))


def _read_cell(looks: Looks, place: Cell, cell: Element) -> None:
    down, across = (int(cell.get(f"{_TABLE}number-{axis}-spanned", 1)) - 1 for axis in ("rows", "columns"))
    if down or across:
        looks.merges.append(Merge(*place, place[0] + down, place[1] + across))
    if cell.get(_KIND_OF_RESULT) == "error":
        looks.errors[place] = "".join(cell.itertext()).strip()
    elif formula := cell.get(f"{_TABLE}formula"):
        looks.formulas[place] = formula.partition("=")[2].translate(str.maketrans("", "", "[.]"))
        if not len(cell) and not any(name.endswith("value") for name in cell.attrib):
            looks.without_result.add(place)


def _formats(parts: list[Element]) -> dict[str, str]:
    """The telling number formats, by the name of the cell style."""
    named = {e.get(f"{_STYLE}name", ""): e for part in parts for e in part.iterfind(f".//*[@{_STYLE}name]")}
    styles = {name: named.get(element.get(f"{_STYLE}data-style-name", "")) for name, element in named.items()}
    codes = {name: _code(style) for name, style in styles.items() if style is not None}
    return {name: code for name, code in codes.items() if is_telling(code)}


def _code(style: Element) -> str:
    if style.tag == f"{_NUMBER}percentage-style":
        return "0%"
    if (number := style.find(f"{_NUMBER}number")) is None:
        return ""
    zeros = "0" * int(number.get(f"{_NUMBER}min-integer-digits", 1))
    commas = "," * (number.get(f"{_NUMBER}display-factor", "1").count("000"))
    return zeros + commas + "".join(f'"{text.text or ""}"' for text in style.iterfind(f"{_NUMBER}text"))
