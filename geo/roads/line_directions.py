"""Which way each line of a layer may be driven. Where a code has several meanings, the user is asked."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from geo.errors import InputError
from geo.layers.headers import by_word, key, listed
from geo.layers.numbers import is_blank
from geo.layers.options import Question
from geo.roads.arrays import Array
from geo.roads.line_columns import Columns

# A line's `oneway` tag. With none, roundabouts and motorways are one-way.
WAYS = {"along": "yes", "against": "-1", "both": "no", "closed": "reversible"}
_SAID = {"yes": "along the line", "-1": "against it", "no": "both ways", "reversible": "closed"}
_MEANINGS = by_word(
    {
        "yes": "yes y true 1 f ft forward oneway along",
        "-1": "-1 t tf reverse reversed backward against",
        "no": "no n false 0 b both twoway bothways alternating",
        "reversible": "reversible closed",
        "": "unknown",
    }
) | {"": ""}
_PGROUTING = {"0": "", "2": "no", "3": "reversible"}
_PROHIBITIVE = 99_999  # osm2po writes 1,000,000 as the cost of the wrong way, and others a row of nines


def line_directions(columns: Columns, codes: str | Mapping[Any, str] | None) -> list[str]:
    """Each row's `oneway` tag, or nothing."""
    answers, tags = parse_codes(codes), [""] * columns.count
    if "oneway" in columns.roles:
        tags = _from_codes(columns, answers)
    elif answers:
        raise Question(f"{columns.name} has no column of directions for the codes. Choose it.", "columns")
    if "reverse_cost" not in columns.roles and "cost" not in columns.chosen:
        columns.drop("cost")
    closed = np.zeros((columns.count, 2), dtype=bool)
    for role in ("cost", "time"):
        closed |= _closed_by(columns, role)
    if "oneway" not in columns.roles and not closed.any() and "reverse_cost" not in columns.roles:
        columns.notes.append(f"{columns.name} has no column of directions, so its streets are two-way.")
    plain = "no" if "reverse_cost" in columns.roles else ""
    return [_narrowed(tag, *shut) or plain for tag, shut in zip(tags, closed.tolist(), strict=True)]


def parse_codes(codes: str | Mapping[Any, str] | None) -> dict[str, str]:
    """`0=both,1=along`, or such a mapping, as each code's `oneway` tag."""
    if isinstance(codes, str):
        pairs = [
            part.rpartition("=")[::2] if "=" in part else (part, "")
            for part in codes.split(",")
            if part.strip()
        ]
    else:
        pairs = [(str(code), way) for code, way in (codes or {}).items()]
    for code, way in pairs:
        if key(str(way)) not in WAYS:
            raise InputError(
                f"The direction code {code.strip()!r} means {listed(list(WAYS), last='or')}, not {way!r}. "
                "Write the codes like 0=both,1=along,2=against."
            )
    return {_code(code): WAYS[key(way)] for code, way in pairs}


def _code(cell: str) -> str:
    text = cell.strip().removesuffix(".0")
    return "" if is_blank(text) else "-" * text.startswith("-") + (key(text) or text)


def _from_codes(columns: Columns, answers: dict[str, str]) -> list[str]:
    header, cells = columns.roles["oneway"], columns.of("oneway")
    codes = list(map(_code, cells))
    counts, shown = Counter(codes), dict(zip(codes, map(str, cells), strict=True))
    meanings, doubtful, doubt = _convention(columns, counts)
    meanings |= answers
    if choices := tuple(shown[code] for code in sorted(doubtful - answers.keys())):
        raise _question(f"{columns.name}: {listed(choices)} in {header!r} {doubt}.", choices)
    if unknown := [code for code in counts if code not in meanings]:
        row, choices = codes.index(unknown[0]), tuple(shown[code] for code in unknown)
        problem = f"{columns.name}, row {row + 1}: {cells[row]!r} in {header!r} is no direction."
        if not (columns.roles.get("class") == "highway" and header == "oneway" and "yes" in counts):
            raise _question(problem, choices)
        columns.notes.append(f"{problem} As in OpenStreetMap, such a line is two-way.")
        meanings |= dict.fromkeys(unknown, "no")
    legend = ", ".join(
        f"{shown[code]} {_SAID[meanings[code]]}" for code in sorted(counts) if code and meanings[code]
    )
    columns.notes.append(f"{columns.name}: directions come from {header!r}{legend and f' ({legend})'}.")
    return [meanings[code] for code in codes]


def _convention(columns: Columns, counts: Counter[str]) -> tuple[dict[str, str], set[str], str]:
    """What the codes mean as far as the layer shows, those that stay in doubt, and why."""
    codes = counts.keys() - {""}
    if codes <= {"-1", "0", "1", "2", "3"}:
        if columns.roles["oneway"].lower() == "one_way" and (
            columns.has("source", "target") or "reverse_cost" in columns.roles
        ):
            return _MEANINGS | _PGROUTING, set(), ""
        if codes & {"2", "3"}:
            return dict(_MEANINGS), codes, "may mean different things in different programs"
    if codes <= {"t", "f", "n"} and codes & {"t", "f"} and not columns.has("fclass"):
        return dict(_MEANINGS), codes, "could be true and false, or against and along the line"
    if "n" in codes and "y" not in codes and len(counts) > 1:
        # Esri's N is "neither way". That is plain where FT or TF is used and most streets have another code.
        if codes & {"ft", "tf", "f", "t"} and counts["n"] <= counts[""] + counts["b"] + counts["both"]:
            return _MEANINGS | {"n": WAYS["closed"]}, set(), ""
        return dict(_MEANINGS), {"n"}, 'could be "no, both ways" or, as in ArcGIS, "neither way"'
    return dict(_MEANINGS), set(), ""


def _question(problem: str, codes: tuple[str, ...]) -> Question:
    cure = (
        f"Say what {listed(codes, 8)} {'each mean' if codes[1:] else 'means'}: along (the line), against, "
        "both or closed. "
        "Or leave the oneway column unused."
    )
    return Question(f"{problem} {cure}", "codes", codes)


def _closed_by(columns: Columns, role: str) -> Array:
    """Whether a negative or prohibitive figure closes each line, along it and against it."""
    roles = role, f"reverse_{role}" if f"reverse_{role}" in columns.roles else role
    both = np.column_stack([columns.figures(name) for name in roles])
    # A long road's cost may be large too, but is then much the same in both directions.
    closed = (both < 0) | (
        (both >= _PROHIBITIVE) & ((both > 10 * both[:, ::-1]) | (both >= 10 * _PROHIBITIVE))
    )
    if closed.any():
        headers = list(dict.fromkeys(columns.roles[name] for name in roles if name in columns.roles))
        columns.notes.append(
            f"{columns.name}: lines that a negative or huge figure in {listed(headers, last='or')} closes in "
            f"that direction: {closed.any(axis=1).sum():,}."
        )
    return closed


def _narrowed(tag: str, not_along: bool, not_against: bool) -> str:
    not_along, not_against = (
        not_along or tag in ("-1", "reversible"),
        not_against or tag in ("yes", "reversible"),
    )
    return "reversible" if not_along and not_against else "-1" if not_along else "yes" if not_against else tag
