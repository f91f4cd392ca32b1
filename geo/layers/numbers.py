"""Numbers as spreadsheets of any country write them."""

import re
from collections.abc import Iterable
from math import inf

from geo.errors import InputError

_UNLIMITED = {"inf", "+inf", "infinity", "infinite", "unlimited", "no limit", "∞"}
_BLANK = {"", "-", "–", "—", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "<null>", "\\n"}
_CURRENCY = r"(?:(?:R|US|A|C)?\$|[€£¥₹₽₺₩₪₫฿₴₦₱円元]|EUR|USD|GBP|CHF|DKK|SEK|NOK|PLN|kr\.?|zł|Kč|Rp|Rs\.?)"
_DECORATION = re.compile(rf"^'|^(-?){_CURRENCY}\s*|\s*{_CURRENCY}$")
_ACCOUNTING_MINUS = re.compile(r"\((.*\d.*)\)|(.*\d)-")
_TO_ASCII = {
    **str.maketrans("−–\u066b\u066c", "--. "),  # the last two are Arabic decimal and thousands marks
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},
    **{zero + digit: ord("0") + digit for zero in (0x660, 0x6F0, 0x966) for digit in range(10)},
}
_SPACED_GROUP = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_FORMS = {
    decimal: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}})"
        rf"(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
    )
    for decimal, group in (".,", ",.")
}


def is_blank(text: str) -> bool:
    """Whether a cell that should hold a figure says that there is none."""
    return text.lower() in _BLANK


def is_unlimited(text: str) -> bool:
    return text.strip().lower() in _UNLIMITED


def parse_number(text: str, decimal: str | None = None) -> float:
    """Read a number with the given decimal mark. With none, `1.5` and `1,5` are read, but not `1,500`."""
    if is_unlimited(text):
        return inf
    bare = _undecorated(text)
    marks = decimal_marks(bare)
    if decimal is None and marks == ".," and "," in bare:
        raise InputError(f"{text!r} could be {bare.replace(',', '')} or {bare.replace(',', '.')}")
    mark = decimal or marks[:1]
    if not mark or mark not in marks:
        raise InputError(f"{text!r} is not a number")
    return float(bare.replace("," if mark == "." else ".", "").replace(",", "."))


def decimal_marks(text: str) -> str:
    """The decimal marks under which the text is a number: both for `12` and `1,234`, none for `n/a`."""
    bare = _undecorated(text)
    return "".join(mark for mark, form in _FORMS.items() if form.fullmatch(bare))


def proven_marks(cells: Iterable[str]) -> list[str]:
    """The decimal mark of each cell that can be read in one way only."""
    return [
        marks for cell in cells if ("," in cell or "." in cell) and len(marks := decimal_marks(cell)) == 1
    ]


def plain_digits(text: str) -> str:
    """The text with typeset minus signs and full-width, Arabic, Persian and Devanagari figures as ASCII."""
    return text if text.isascii() else text.translate(_TO_ASCII)


def _undecorated(text: str) -> str:
    text = plain_digits(text.strip())
    if accounting := _ACCOUNTING_MINUS.fullmatch(text):
        text = f"-{accounting[1] or accounting[2]}"
    return _SPACED_GROUP.sub("", _DECORATION.sub(r"\1", text))
