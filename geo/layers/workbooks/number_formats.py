"""What a number format adds to a figure's meaning: a unit, a percent sign or leading zeros."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from geo.layers.cells import Formatted, Number
from geo.layers.quantities import UNITS

PERCENT_FORMATS = {9: "0%", 10: "0.00%"}  # of Excel's built-in formats, the only ones that tell anything
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].')
_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])+')
_CONDITION = re.compile(r"\[([<>]=?)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


class _Section(NamedTuple):
    condition: tuple[str, str] | None
    suffix: str
    factor: float
    digits: int  # that it is padded to with zeros


def is_telling(code: str) -> bool:
    return any(section.suffix or section.digits for section in _sections(code))


def as_shown(cell: Number, code: str) -> Number:
    """The figure with all its decimals, and with what the format adds."""
    value = float(cell)
    for condition, suffix, factor, digits in _sections(code):
        if condition and not _COMPARISONS[condition[0]](value, float(condition[1])):
            continue
        if suffix:
            figure = re.sub(r"\.\d{3}$", r"\g<0>0", f"{value * factor:.15g}")  # 1.234 might be a thousand
            return Formatted(figure + suffix, cell)
        return Formatted(cell.zfill(digits), cell) if cell.isdigit() and len(cell) < digits else cell
    return cell


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[_Section]:
    return [_section(text) for text in _SECTION.findall(code)]


def _section(text: str) -> _Section:
    condition = next(iter(_CONDITION.findall(text)), None)
    literal = "".join("".join(parts) for parts in _LITERAL.findall(text)).strip(" .()").lower()
    pattern = _LITERAL.sub("", text).strip()
    if "%" in pattern:
        return _Section(condition, "%", 100, 0)
    suffix = "%" if literal == "%" else f" {literal}" if literal in UNITS else ""
    thousands = len(pattern) - len(pattern.rstrip(","))  # each closing comma divides by a thousand
    if thousands and literal == "m":  # millions, not metres
        suffix = ""
    digits = len(pattern) if re.fullmatch("00+", pattern) else 0
    return _Section(condition, suffix, 1000**-thousands, digits)
