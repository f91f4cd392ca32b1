"""One coordinate as text: a plain figure, or degrees, minutes and seconds."""

import re

from geo.errors import InputError
from geo.layers.cells import Number
from geo.layers.numbers import parse_number, plain_digits

_FIGURE = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW]?)\s*([+-]?)\s*{_FIGURE}\s*(?:[°º˚度:D\s]\s*"
    rf"(?:{_FIGURE}\s*(?:['′’\xb4分:M\s]\s*(?:{_FIGURE}\s*(?:[\"″”秒]|['′’\xb4]{{2}})?)?)?)?)?\s*([NSEW]?)"
)
_REGROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")


def parse_degrees(cell: str) -> tuple[float, str]:
    """The angle, and the axis (x or y) that its compass letter shows, if any. A mark is always decimal."""
    if isinstance(cell, Number):
        return float(cell), ""
    text = plain_digits(cell).lstrip("'")
    try:
        if "_" not in text:
            return float(text.replace(",", ".")), ""
    except ValueError:
        pass
    if not (match := _ANGLE.fullmatch(text.upper())):
        if _ANGLE.fullmatch(text.upper().replace("O", "W")):
            raise InputError(f"the O in {cell!r} is west in some languages and east in others; write W or E")
        raise InputError(f"{cell!r} is not a coordinate")
    before, sign, *figures, after = match.groups("")
    parts = [float(figure.replace(",", ".")) for figure in figures if figure]
    letter = before + after
    doubtful = len(letter) > 1 or (sign == "-" and letter in ("N", "E"))
    if doubtful or any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise InputError(f"{cell!r} is not a coordinate")
    angle = sum(part / 60**place for place, part in enumerate(parts))
    axis = "" if not letter else "y" if letter in "NS" else "x"
    return -angle if sign == "-" or letter in ("S", "W") else angle, axis


def is_regrouped(cell: str, limit: float) -> bool:
    """Whether a spreadsheet took the decimal mark for a thousands mark: -30.0278 became -300.278."""
    match = _REGROUPED.fullmatch(cell)
    if not match or isinstance(cell, Number):
        return False
    return bool(match[2]) or abs(parse_number(cell, match[1])) > limit
