"""The looks of a sheet in an .xlsb file. The records and their layouts are those of [MS-XLSB]."""

from collections.abc import Iterator
from struct import unpack_from
from zipfile import ZipFile

from xlrd import error_text_from_code

from geo.layers.layout import Merge
from geo.layers.workbooks.looks import Looks
from geo.layers.workbooks.number_formats import PERCENT_FORMATS, is_telling
from geo.layers.workbooks.xlsx import linked_part

_ROW, _FORMAT, _STYLE, _COLUMNS, _SHEET, _MERGE, _CELL_STYLES_BEGIN = 0, 44, 47, 60, 156, 176, 617
_NUMBER_CELLS, _ERROR_CELLS = (2, 5, 9), (3, 11)
_ROW_HIDDEN, _ROW_LEVEL, _STYLE_NUMBER = 0x10, 0x07, 0xFFFFFF  # masks


def xlsb_looks(archive: ZipFile, sheet: str) -> Looks:
    sheets = (_texts(body[8:]) for kind, body in _records(archive.read("xl/workbook.bin")) if kind == _SHEET)
    link = next(link for link, name in sheets if name == sheet)
    looks, formats, row = Looks(), _formats(archive), 0
    for kind, body in _records(linked_part(archive, "xl/_rels/workbook.bin.rels", link)):
        if kind == _ROW:
            row, flags = unpack_from("<I7xB", body)
            if flags & _ROW_HIDDEN:
                looks.hide_row(row, grouped=bool(flags & _ROW_LEVEL))
        elif kind in _NUMBER_CELLS and formats:
            column, style = unpack_from("<II", body)
            if code := formats.get(style & _STYLE_NUMBER):
                looks.formats[row, column] = code
        elif kind in _ERROR_CELLS:
            column, error = unpack_from("<I4xB", body)
            looks.errors[row, column] = error_text_from_code.get(error, "#VALUE!")
        elif kind == _COLUMNS:
            first, last, hidden = unpack_from("<II8xB", body)
            looks.hidden_columns.update(range(first, last + 1) if hidden & 1 else ())
        elif kind == _MERGE:
            top, bottom, left, right = unpack_from("<4I", body)
            looks.merges.append(Merge(top, left, bottom, right))
    return looks


def _formats(archive: ZipFile) -> dict[int, str]:
    """The telling number formats, by the number of the cell style."""
    codes, styles = dict(PERCENT_FORMATS), []
    for kind, body in _records(archive.read("xl/styles.bin")):
        if kind == _FORMAT:
            codes[unpack_from("<H", body)[0]] = _texts(body[2:])[0]
        elif kind == _STYLE:
            styles.append(codes.get(unpack_from("<2xH", body)[0], ""))
        elif kind == _CELL_STYLES_BEGIN:  # those before were named styles
            styles.clear()
    return {number: code for number, code in enumerate(styles) if is_telling(code)}


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(data):
        kind, position = _varint(data, position)
        size, position = _varint(data, position)
        yield kind, data[position : position + size]
        position += size


def _varint(data: bytes, position: int) -> tuple[int, int]:
    """A number of seven bits to a byte, and the position after it."""
    if data[position] < 0x80:
        return data[position], position + 1
    rest, end = _varint(data, position + 1)
    return data[position] & 0x7F | rest << 7, end


def _texts(body: bytes) -> list[str]:
    """Strings that each follow their length."""
    texts = []
    while body:
        end = 4 + 2 * unpack_from("<I", body)[0]
        texts.append(body[4:end].decode("utf-16-le"))
        body = body[end:]
    return texts
