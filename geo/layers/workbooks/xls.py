"""The looks of a sheet in an Excel 97 file. Its formulas show only by their results."""

import io

import xlrd

from geo.layers.workbooks.looks import Looks
from geo.layers.workbooks.number_formats import is_telling


def xls_looks(data: bytes, name: str) -> Looks:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        sheet = book.sheet_by_name(name)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError) as error:
        raise ValueError(error) from error
    codes = (book.format_map[style.format_key].format_str or "" for style in book.xf_list)
    formats = {number: code for number, code in enumerate(codes) if is_telling(code)}
    looks = Looks(hidden_columns={column for column, facts in sheet.colinfo_map.items() if facts.hidden})
    for row, facts in sheet.rowinfo_map.items():
        if facts.hidden:
            looks.hide_row(row, grouped=facts.outline_level > 0)
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                looks.errors[row, column] = xlrd.error_text_from_code[cell.value]
            elif cell.xf_index in formats:
                looks.formats[row, column] = formats[cell.xf_index]
    return looks
