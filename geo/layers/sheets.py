"""Choosing among a workbook's sheets or a GIS file's layers."""

from collections.abc import Callable, Sequence

from geo.errors import InputError
from geo.layers.headers import Vocabulary, key, listed
from geo.layers.options import Question


def choose_sheet(
    name: str, sheets: Sequence[str], wanted: str | None, vocabulary: Vocabulary, fit: Callable[[str], int]
) -> str:
    """The user's choice, the one named for the subject, or the one that alone fits best. Else ask."""
    if not sheets:
        raise InputError(f"{name} holds no table or layer.")
    if len(sheets) == 1 and not wanted:
        return sheets[0]
    if wanted:
        found = [sheet for sheet in sheets if sheet == wanted] or [s for s in sheets if key(s) == key(wanted)]
        problem = f"{name} has no sheet or layer {wanted!r}. It has {listed(sheets, 20)}."
    else:
        found = [sheet for sheet in sheets if key(sheet) in vocabulary.sheets]
        if len(found) != 1:
            fits = {sheet: fit(sheet) for sheet in sheets}
            found = [sheet for sheet in sheets if fits[sheet] == max(fits.values())]
        problem = f"{name} holds {listed(sheets, 20)}. Choose the sheet or layer with {vocabulary.subject}."
    if len(found) != 1:
        raise Question(problem, "sheet", tuple(sheets))
    return found[0]


def wants_lines(vocabulary: Vocabulary) -> bool:
    return vocabulary.subject == "roads"


def wants_matrix(vocabulary: Vocabulary) -> bool:
    return vocabulary.subject == "a matrix"


def wants_points(vocabulary: Vocabulary) -> bool:
    return "x" in vocabulary.roles
