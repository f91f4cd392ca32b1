"""CSV and its relatives, with whatever separator and encoding they were saved."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from geo.errors import InputError
from geo.layers.cells import Row, tidy
from geo.layers.decoding import decode
from geo.layers.headers import Vocabulary
from geo.layers.layout import find_layout
from geo.layers.options import ReadOptions
from geo.layers.table import SAMPLE_ROWS, Table

_DELIMITERS = "\t;|, "  # where two fit, the comma is the decimal mark and the space is part of the text
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([=+@-].*)""", re.DOTALL)  # two ways to guard text from a spreadsheet


csv.field_size_limit(2**31 - 1)  # an area as WKT easily passes the default of 131,072 characters


def read_delimited(name: str, data: bytes, vocabulary: Vocabulary, options: ReadOptions) -> Table:
    text, encoding, note = decode(name, data, options.encoding)
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{name} is not a text table. Save it as CSV, XLSX, GeoPackage or GeoJSON.")
    if re.match(r"\s*<[?!a-zA-Z]", text) and "</" in text[:100_000]:
        raise InputError(f"{name} is a web page or XML, not a table. Open it and save it as CSV or XLSX.")
    if re.match(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:', text):
        raise InputError(f"{name} is JSON, not a table. Save it as CSV or GeoJSON.")
    content = text.encode()

    def lines() -> Iterator[str]:
        # Line by line, as a matrix can be too large to hold as cells.
        return io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline=None)

    head = list(islice((line for line in lines() if line.strip()), SAMPLE_ROWS))
    delimiter = _delimiter(head, vocabulary)
    layout = find_layout(name, _rows(name, lines(), delimiter), vocabulary)
    layout.notes += [note] if note else []
    return layout.table(name, lambda: _rows(name, lines(), delimiter), delimiter=delimiter, encoding=encoding)


def _delimiter(lines: list[str], vocabulary: Vocabulary) -> str:
    """The separator that reveals the most known headers, or else the first that gives even rows."""
    if lines and (declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE)) and declared[1] in _DELIMITERS:
        return declared[1]
    scores: dict[str, tuple[int, bool, int]] = {}
    for delimiter in _DELIMITERS:
        rows = [_split(line, delimiter) for line in lines]
        width, count = max(
            Counter(map(len, rows)).items(), key=lambda pair: (pair[0] > 1, pair[1]), default=(0, 0)
        )
        even = width > 1 and count >= 0.6 * len(rows)
        known = max((vocabulary.count(row[:100]) for row in rows[:50]), default=0)
        if delimiter != " " or (even and not any(map(any, scores.values()))):
            scores[delimiter] = (known if known > 1 else 0, even, count if width > 1 and not even else 0)
    best = max(scores, key=lambda delimiter: scores[delimiter])
    return best if any(scores[best]) else ","


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line.strip(" \n")], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _rows(name: str, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    record: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            record.append(line)
            yield line.lstrip(" ")

    number = 0
    try:
        for cells in csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True):
            if len(record) > 1:  # a quote left open would swallow the rows below it in silence
                list(csv.reader(record, delimiter=delimiter, skipinitialspace=True, strict=True))
            cells = list(map(str.strip if all(map(str.isascii, record)) else tidy, cells))
            if any("=" in line or "'" in line for line in record):
                cells = list(map(_unguarded, cells))
            declaration = number == 0 and record[0].lower().lstrip('"').startswith("sep=")
            record.clear()
            if not declaration:  # which a spreadsheet does not show
                number += 1
                yield number, cells
    except csv.Error:
        raise InputError(
            f'{name}, row {number + 1}: a quote (") is not closed. Close or remove it.'
        ) from None


def _unguarded(cell: str) -> str:
    match = _KEPT_AS_TEXT.fullmatch(cell)
    return cell if match is None else match[1] or match[2] or ""
