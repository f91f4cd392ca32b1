"""Matching ids that have passed through other programs."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable

_WHOLE = re.compile(r"(-?\d+)\.0+|(\d(?:\.\d+)?[eE]\+\d\d)")


def match_ids(ids: Iterable[str], theirs: Collection[str]) -> dict[str, str]:
    """Each id's spelling among `theirs`, if it is there.

    Spreadsheets turn 007 into 7, and people vary case and spacing. Such ids match where
    nothing else on either side could be meant.
    """
    ours, exact = dict.fromkeys(ids), set(theirs)
    if exact.issuperset(ours):
        return {identity: identity for identity in ours}
    their_count, our_count = Counter(map(_loosely, exact)), Counter(map(_loosely, ours))
    spare = {_loosely(identity): identity for identity in exact}
    return {
        identity: identity if identity in exact else spare[_loosely(identity)]
        for identity in ours
        if identity in exact or their_count[_loosely(identity)] == our_count[_loosely(identity)] == 1
    }


def as_whole(identity: str) -> str:
    """A whole number that was saved as a decimal, `7.0` or R's `1e+05`, in its plain form."""
    if not (match := _WHOLE.fullmatch(identity)):
        return identity
    return match[1] or f"{float(identity):.15g}"


def _loosely(identity: str) -> str:
    identity = as_whole(identity.removeprefix('="').strip("\"'"))  # as people keep a spreadsheet off an id
    if match := re.fullmatch(r"0*(\d+)(?:[.,](\d*?)0*)?", identity):
        return f"{match[1]}.{match[2] or ''}"
    return " ".join(unicodedata.normalize("NFKC", identity).casefold().split())
