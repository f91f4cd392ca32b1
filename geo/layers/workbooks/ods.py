"""The looks of a sheet in an OpenDocument file."""

from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, fromstring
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
    parts = [
        fromstring(archive.read(name)) for name in ("content.xml", "styles.xml") if name in archive.namelist()
    ]
    table = next(table for table in parts[0].iter(f"{_TABLE}table") if table.get(f"{_TABLE}name") == sheet)
    looks, formats, column_styles = Looks(), _formats(parts), {}
    for columns, element in _numbered(table.iter(f"{_TABLE}table-column"), "columns"):
        column_styles |= dict.fromkeys(columns, element.get(f"{_TABLE}default-cell-style-name"))
        looks.hidden_columns.update(columns if element.get(f"{_TABLE}visibility") == "collapse" else ())
    grouped = set(table.iterfind(f".//{_TABLE}table-row-group//{_TABLE}table-row"))
    for rows, element in _numbered(table.iter(f"{_TABLE}table-row"), "rows"):
        # Empty cells and rows are repeated to the edge of the sheet.
        filled = [(columns, cell) for columns, cell in _numbered(element, "columns") if _is_filled(cell)]
        visibility = element.get(f"{_TABLE}visibility", "visible")
        for row in rows if filled else ():
            if visibility != "visible":
                looks.hide_row(row, grouped=visibility == "collapse" and element in grouped)
            for column, cell in ((column, cell) for columns, cell in filled for column in columns):
                if code := formats.get(cell.get(f"{_TABLE}style-name") or column_styles.get(column) or ""):
                    looks.formats[row, column] = code
                _read_cell(looks, (row, column), cell)
    return looks


def _numbered(elements: Iterable[Element], axis: str) -> Iterator[tuple[range, Element]]:
    end = 0
    for element in elements:
        start, end = end, end + int(element.get(f"{_TABLE}number-{axis}-repeated", 1))
        yield range(start, end), element


def _is_filled(cell: Element) -> bool:
    return len(cell) > 0 or f"{_TABLE}formula" in cell.attrib or f"{_OFFICE}value-type" in cell.attrib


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
