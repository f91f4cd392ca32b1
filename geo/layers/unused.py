"""Saying which columns look as if they should shape the plan, and do not."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from difflib import SequenceMatcher
from itertools import filterfalse, islice

from geo.layers.headers import Vocabulary, key, listed
from geo.layers.lookalikes import ANY_LIMIT, LOOKALIKES, NO_AMOUNT, RULES, TIME_WINDOWS, UNIT_COLUMN
from geo.layers.numbers import is_blank
from geo.layers.quantities import LOADS, PIECES, TIMES
from geo.layers.table import SAMPLE_ROWS, Table

_FIGURE = re.compile(r"\D{0,4}\d[\d\s.,:;'’]*(?:[^\d\s]{1,8}\s?\d{0,2})?")
_CLOCK = re.compile(r"\d\d?:\d\d(?::00)?\s*(?:[ap]m)?", re.IGNORECASE)
_CLOCK_SPAN = re.compile(r"\d\d?[:.h]\d\d\s*(?:[ap]m)?\s*(?:-|–|to)\s*\d\d?[:h]\d\d", re.IGNORECASE)


def point_out_unused(
    table: Table, vocabulary: Vocabulary, columns: Mapping[str, str], spoken_for: Collection[str] = ()
) -> None:
    """Suggest a column for each role that lacks one, and name the rules that no plan keeps."""
    declined = {role for role, header in vocabulary.chosen if not header}
    suggested, rules = defaultdict(list), defaultdict(list)
    for header in table.headers:
        if header in (*columns.values(), *spoken_for) or not (cells := filled_cells(table, header)):
            continue
        role, further = _likely_role(vocabulary.subject, header, cells)
        if len(units := _units_listed(header, cells)) > 1:
            table.note(
                f"{header!r} in {table.name} has {listed(units)}, but figures are not converted by a column "
                "of units. Write each unit in its figure's cell, as in 0.5 t."
            )
        elif rule := _rule(vocabulary.subject, header, cells):
            rules[rule].append(header)
        elif role and role not in {*columns, *declined}:
            suggested[role].append(header)
        elif role in columns and further:
            rules[further].append(header)
        elif not role and _mostly(_CLOCK, cells):
            rules["times of day"].append(header)
        elif not role and ANY_LIMIT.found_in(header) and not NO_AMOUNT.found_in(header):
            rules["other limits"].append(header)
    if "demand" in vocabulary.roles and "demand" not in {*columns, *declined}:
        hint = _hint(vocabulary, "demand", suggested.pop("demand", []))
        table.note(f"With no demand column, each customer has a demand of 1.{hint}")
    for role, headers in suggested.items():
        title = role.replace("_", " ")
        table.note(f"No column of {table.name} is used as the {title}.{_hint(vocabulary, role, headers)}")
    if rules:
        named = "; ".join(f"{listed(headers, 12)} ({rule})" for rule, headers in rules.items())
        table.note(f"These columns of {table.name} are not used, as plans have no such rules: {named}.")


def filled_cells(table: Table, header: str) -> list[str]:
    """Enough of a column's cells to tell what it is about."""
    return list(islice(filterfalse(is_blank, table.column(header)), SAMPLE_ROWS))


def is_rule(subject: str, header: str) -> bool:
    return _rule(subject, header, []) is not None


def _units_listed(header: str, cells: list[str]) -> list[str]:
    is_about_units = UNIT_COLUMN.found_in(header)
    return sorted({cell.lower() for cell in cells} & {*LOADS, *PIECES, *TIMES}) if is_about_units else []


def _rule(subject: str, header: str, cells: list[str]) -> str | None:
    by_header = (rule for rule, terms in RULES[subject].items() if terms.found_in(header))
    return next(by_header, TIME_WINDOWS if _mostly(_CLOCK_SPAN, cells) else None)


def _likely_role(subject: str, header: str, cells: list[str]) -> tuple[str, str]:
    """The role that a column could fill, and what it is if another column does."""
    holds_amounts = _mostly(_FIGURE, cells) and not NO_AMOUNT.found_in(header)
    for role, lookalikes in LOOKALIKES[subject].items():
        for terms, further in lookalikes:
            if terms.found_in(header) and holds_amounts != (role == "profile"):
                return role, further
    misspelt = (
        role for role in LOOKALIKES[subject] if holds_amounts and _is_misspelt(key(header), key(role))
    )
    return next(misspelt, ""), ""


def _is_misspelt(word: str, meant: str) -> bool:
    return sorted(word) == sorted(meant) or SequenceMatcher(None, word, meant).ratio() > 0.8


def _mostly(pattern: re.Pattern[str], cells: list[str]) -> bool:
    return 2 * sum(bool(pattern.fullmatch(cell)) for cell in cells) > len(cells)


def _hint(vocabulary: Vocabulary, role: str, headers: list[str]) -> str:
    if not headers:
        return ""
    flag = vocabulary.flag(role, headers[0])
    return f" If it is in {listed(headers, last='or')}, choose that column ({flag})."
