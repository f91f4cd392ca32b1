"""Recognising a column by its header, whatever its case, accents, spacing or unit."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from geo.errors import InputError
from geo.layers.options import Question
from geo.layers.quantities import DIMENSIONS, LOADS, SPEEDS, UNITS, Quantity

_BRACKETED = re.compile(r"[(\[].*?[)\]]")
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])")
_OTHER_UNITS = "kg t lb lbs m3 l units eur euro usd gbp chf pct percent in"
_UNIT_WORDS = {*UNITS, *_OTHER_UNITS.split()}
_GIVEN_UNITS = {*_UNIT_WORDS, *DIMENSIONS, *LOADS, *SPEEDS, "%"}  # what may follow the colon in NAME:UNIT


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


def by_word(synonyms: Mapping[str, str]) -> dict[str, str]:
    """What each word means, from each meaning's words."""
    return {word: meaning for meaning, names in synonyms.items() for word in names.split()}


@dataclass(frozen=True)
class Vocabulary:
    """The headers that one kind of table may have, and the sheet names it goes by."""

    subject: str  # such as "customers"
    roles: Mapping[str, tuple[str, ...]]  # each role's spellings, the likeliest first
    sheets: tuple[str, ...] = ()
    chosen: tuple[tuple[str, str], ...] = ()  # the user's own roles and headers, each maybe with `:unit`
    units: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # those that each role can have

    def choosing(self, columns: Mapping[str, str]) -> "Vocabulary":
        for role in columns:
            if role not in self.roles:
                raise InputError(
                    f"{role!r} is not a role for {self.subject}. Use one of {', '.join(self.roles)}."
                )
        return replace(self, chosen=tuple((role, "" if h is None else str(h)) for role, h in columns.items()))

    def flag(self, role: str, header: str, unit: str = "") -> str:
        """The choice of a column as the command line spells it, for advice."""
        choice = f"{role}={header}{unit and ':'}{unit}"
        quoted = choice if re.fullmatch(r"[\w=:.-]+", choice) else f'"{choice}"'
        return f"--{self.subject.removesuffix('s')}-column {quoted}"

    def count(self, cells: Iterable[str]) -> int:
        """How many roles a row would name, were it the header."""
        keys = {
            name for cell in cells if 0 < len(cell) < 80 and not cell[0].isdigit() for name in keys_of(cell)
        }
        named = {role for role, names in self.roles.items() if keys.intersection(names)}
        keys.discard("")
        return len(
            named | {role for role, text in self.chosen if keys & {key(text), key(split_unit(text)[0])}}
        )

    def match(self, name: str, headers: Sequence[str], roles: Iterable[str]) -> dict[str, str]:
        """The header for each of these roles that has one: the user's choice, or else the likeliest."""
        # A unit alone, as in `:min`, leaves the column to be recognised.
        chosen = {role: text for role, text in self.chosen if not text or split_unit(text)[0]}
        found = {role: _chosen_header(name, headers, text) for role, text in chosen.items() if text}
        for role in roles:
            free = [header for header in headers if header not in found.values()]
            if role not in chosen and (header := likeliest(name, role, free, self.roles[role])):
                found[role] = header
        for role, text in self.chosen:
            if text and role not in found:
                message = f"{name} has no {role} column to be in {text[1:]}. Name the column before the unit."
                raise Question(message, "columns", tuple(headers))
            self.given_unit(role, found.get(role, ""))
        return found

    def given_unit(self, role: str, header: str = "") -> str:
        """The unit that the user gave for the role's column, or "". It is one of `units[role]`."""
        text = dict(self.chosen).get(role, "")
        if text == header or not (unit := split_unit(text)[1]):
            return ""
        if unit not in (known := self.units.get(role, {})):
            usual = list({size: word for word, size in reversed([*known.items()])}.values())
            cure = f"Use {listed(sorted(usual), 8, 'or')}" if known else "It has none, so leave that out"
            raise InputError(f"{unit!r} in {role}={text} is not a unit for the {role}. {cure}.")
        return unit

    def unit_name(self, role: str, header: str = "") -> str:
        """The unit of a column's bare numbers: the user's, else the one that ends its header, else ""."""
        parts = words(header)
        endings = ("/".join(parts[-2:]), *parts[-1:])
        stated = (unit for unit in endings if unit in self.units.get(role, {}))
        return self.given_unit(role, header) or next(stated, "")

    def unit(self, role: str, header: str = "") -> Any:
        """What `units` holds for that unit, or None."""
        return self.units.get(role, {}).get(self.unit_name(role, header))


def split_unit(text: str) -> tuple[str, str]:
    """`ServiceTime:min` as its column and its unit. `addr:street` has no unit."""
    header, colon, unit = text.rpartition(":")
    unit = unit.strip().lower()
    return (header.strip(), unit) if colon and unit in _GIVEN_UNITS else (text, "")


def _chosen_header(name: str, headers: Sequence[str], text: str) -> str:
    if text in headers:
        return text
    known, (header, unit) = set(map(key, headers)), split_unit(text)
    before, _, after = text.rpartition(":")
    if not unit and before and key(before) in known and key(text) not in known:
        raise InputError(
            f"{after!r} in {text!r} is not a known unit. Write one such as s, min, h, m, km or kg."
        )
    return find_header(name, headers, text if key(header) not in known and key(text) in known else header)


def likeliest(name: str, role: str, headers: Sequence[str], names: Sequence[str]) -> str | None:
    """The header that comes first among the spellings. Where two are as likely, ask."""
    for spelling in names:
        matches = tuple(header for header in headers if spelling in keys_of(header))
        if len(matches) > 1 and role != "name":  # for which only a label is at stake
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
