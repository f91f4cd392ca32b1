"""The looks of a sheet in an .xlsx or .xlsm file."""

import io
import re
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from geo.layers.workbooks.looks import Cell, Looks
from geo.layers.workbooks.number_formats import PERCENT_FORMATS, is_telling

_TRUE = ("1", "true")
_WORTH_PARSING = re.compile(rb"""[<:]f[ >/]|(?: t=["']e|hidden=["'](?:1|true)|(?:ht|width)=["']0)["']""")
_ADDRESS = re.compile(r"([A-Z]+)\d+")


def xlsx_looks(archive: ZipFile, sheet: str) -> Looks:
    book = fromstring(archive.read("xl/workbook.xml"))
    entry = next(entry for entry in book.iterfind(".//{*}sheet") if entry.get("name") == sheet)
    link = next(value for name, value in entry.items() if name.endswith("}id"))
    content, formats = linked_part(archive, "xl/_rels/workbook.xml.rels", link), _formats(archive)
    looks = Looks(
        awaits_calculation=any(e.get("fullCalcOnLoad") in _TRUE for e in book.iterfind("{*}calcPr"))
    )
    if not formats and not _WORTH_PARSING.search(content):  # most large sheets are plain
        return looks
    row = -1
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag.endswith("}row"):
            row = int(element.get("r", row + 2)) - 1
            _read_row(looks, row, element, formats)
            element.clear()
        elif element.tag.endswith("}col") and _is_hidden(element, "width"):
            looks.hidden_columns.update(range(int(element.attrib["min"]) - 1, int(element.attrib["max"])))
    return looks


def linked_part(archive: ZipFile, links: str, link: str) -> bytes:
    target = next(
        entry.attrib["Target"] for entry in fromstring(archive.read(links)) if entry.get("Id") == link
    )
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _formats(archive: ZipFile) -> dict[str, str]:
    """The telling number formats, by the number of the cell style."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    own = {int(e.attrib["numFmtId"]): e.attrib["formatCode"] for e in styles.iterfind("{*}numFmts/*")}
    codes = ((PERCENT_FORMATS | own).get(int(e.get("numFmtId", 0))) for e in styles.iterfind("{*}cellXfs/*"))
    return {str(number): code for number, code in enumerate(codes) if code and is_telling(code)}


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _TRUE or element.get(size) == "0"


def _read_row(looks: Looks, row: int, element: Element, formats: dict[str, str]) -> None:
    if _is_hidden(element, "ht"):
        looks.hide_row(row, grouped=element.get("outlineLevel", "0") != "0")
    column = -1
    for cell in element:
        column = _column(named[1]) if (named := _ADDRESS.match(cell.get("r", ""))) else column + 1
        if code := formats.get(cell.get("s", "0")):
            looks.formats[row, column] = code
        if cell.get("t") == "e" or (len(cell) and cell[0].tag.endswith("}f")):
            _read_formula(looks, (row, column), cell)


def _read_formula(looks: Looks, place: Cell, cell: Element) -> None:
    result, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
    if cell.get("t") == "e" and result:
        looks.errors[place] = result
    elif formula is not None:
        looks.formulas[place] = formula
        is_text = cell.get("t") == "inlineStr" or (cell.get("t") == "str" and result is not None)
        if not result and not is_text:  # an empty text is a result
            looks.without_result.add(place)


def _column(letters: str) -> int:
    return sum((ord(letter) - ord("@")) * 26**place for place, letter in enumerate(reversed(letters))) - 1
