"""Recognising a column by its header, whatever its case, accents, spacing or unit."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import lru_cache

from geo.errors import InputError
from geo.layers.options import Question
from geo.layers.quantities import UNITS, Quantity

_BRACKETED = re.compile(r"[(\[].*?[)\]]")
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])")
_OTHER_UNITS = "kg t lb lbs m3 l units eur euro usd gbp chf pct percent in"
_UNIT_WORDS = {*UNITS, *_OTHER_UNITS.split()}


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """`Coût d'ouverture` and `coutDOuverture` alike, as plain lower-case words."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", header) if unicodedata.category(c) not in "Mn Cf"
    )
    return tuple(word.casefold() for word in _WORD_BREAK.split(letters) if word)


def key(header: str) -> str:
    return "".join(words(header))


def unit_of(header: str) -> Quantity | None:
    """The unit in a header such as `Service (min)` or `radius_km`."""
    parts = words(header)
    return UNITS.get(parts[-1]) if parts else None


def is_unit(cell: str) -> bool:
    """Whether a cell holds just a unit such as `[kg]` or `°`, or a dash for none."""
    return len(cell) < 15 and set(words(cell)) <= {*_UNIT_WORDS, "deg", "degrees"}


def keys_of(header: str) -> list[str]:
    """The header as it is, then without its remarks in brackets, then without its unit."""
    parts = list(words(_BRACKETED.sub(" ", header)))
    keys = [key(header), "".join(parts)]
    while len(parts) > 1 and parts[-1] in _UNIT_WORDS:
        parts.pop()
        keys.append("".join(parts))
    return keys


def spellings(names: str) -> tuple[str, ...]:
    return tuple(key(name) for name in names.split())


@dataclass(frozen=True)
class Vocabulary:
    """The headers that one kind of table may have, and the sheet names it goes by."""

    subject: str  # such as "customers"
    roles: Mapping[str, tuple[str, ...]]  # each role's spellings, the likeliest first
    sheets: tuple[str, ...] = ()
    chosen: tuple[tuple[str, str], ...] = ()  # the user's own roles and headers

    def choosing(self, columns: Mapping[str, str]) -> "Vocabulary":
        for role in columns:
            if role not in self.roles:
                raise InputError(
                    f"{role!r} is not a role for {self.subject}. Use one of {', '.join(self.roles)}."
                )
        return replace(self, chosen=tuple(columns.items()))

    def count(self, cells: Iterable[str]) -> int:
        """How many roles a row would name, were it the header."""
        keys = {
            name for cell in cells if 0 < len(cell) < 80 and not cell[0].isdigit() for name in keys_of(cell)
        }
        named = {role for role, names in self.roles.items() if keys.intersection(names)}
        return len(named | {role for role, header in self.chosen if key(header) in keys - {""}})

    def match(self, name: str, headers: Sequence[str], roles: Iterable[str]) -> dict[str, str]:
        """The header for each of these roles that has one: the user's choice, or else the likeliest."""
        chosen = dict(self.chosen)
        found = {role: find_header(name, headers, header) for role, header in chosen.items() if header}
        for role in roles:
            free = [header for header in headers if header not in found.values()]
            if role not in chosen and (header := likeliest(name, role, free, self.roles[role])):
                found[role] = header
        return found


def likeliest(name: str, role: str, headers: Sequence[str], names: Sequence[str]) -> str | None:
    """The header that comes first among the spellings. Where two are as likely, ask."""
    for spelling in names:
        matches = tuple(header for header in headers if spelling in keys_of(header))
        if len(matches) > 1:
            message = (
                f"{name}: {listed(matches)} could each be the {role.replace('_', ' ')}. Choose its column."
            )
            raise Question(message, "columns", matches)
        if matches:
            return matches[0]
    return None


def find_header(name: str, headers: Sequence[str], wanted: str) -> str:
    """The header that the user means, allowing for case and spacing."""
    if wanted in headers:
        return wanted
    if len(alike := [header for header in headers if key(header) == key(wanted)]) == 1:
        return alike[0]
    close = get_close_matches(wanted, headers, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    message = f"{name} has no column {wanted!r}.{hint} Its columns are {listed(headers, 30)}."
    raise Question(message, "columns", tuple(headers))


def listed(names: Sequence[str], most: int = 5, last: str = "and") -> str:
    """`'a', 'b' and 'c'`, cut short where there are many."""
    shown = [repr(str(name)[:60]) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
