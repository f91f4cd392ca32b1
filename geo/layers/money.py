"""Costs are added as they stand, so a table that names their period or several currencies gets a note."""

import re
from collections.abc import Iterable

from geo.layers.headers import by_word, listed, words
from geo.layers.table import Table

_CURRENCIES = {"€": "EUR", "$": "USD", "£": "GBP"}
_CURRENCY = re.compile(r"[€$£]|(?<![A-Z])(?:EUR|USD|GBP|CHF|DKK|SEK|NOK|PLN)(?![A-Z])")
_PERIODS = by_word(
    {
        "year": "year yr yearly annual annum jahr jahrlich anual annuel",
        "month": "month monthly monat monatlich mes mensual mensuel mois",
        "week": "week weekly woche semana semaine",
    }
)


def point_out_money(table: Table, headers: Iterable[str]) -> None:
    """`headers` are those of the table's costs."""
    currencies: set[str] = set()
    for header in headers:
        marks = _CURRENCY.findall(" ".join([header, *table.column(header)]).upper())
        currencies.update(_CURRENCIES.get(mark, mark) for mark in marks)
        if period := next(filter(None, map(_PERIODS.get, words(header))), None):
            table.note(
                f"The costs in {header!r} are for a {period}, and are added as they stand to those of one "
                "round of trips. Bring both to one period, in the file or by their weights (--weights)."
            )
    if len(currencies) > 1:
        table.note(
            f"The costs in {table.name} are in {listed(sorted(currencies))}, and are added as if they were "
            "in one currency. Convert them in the file."
        )
