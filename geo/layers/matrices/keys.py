"""Which of a layer's columns a matrix knows its points by."""

from itertools import pairwise

from geo.layers.headers import key
from geo.layers.layer import Layer
from geo.layers.matrices.ids import as_whole
from geo.layers.matrices.order import qualified_ids
from geo.layers.matrices.vocabulary import ROW_NUMBER_COLUMNS
from geo.layers.matrix import Matrix
from geo.layers.options import Question
from geo.layers.vocabularies import CUSTOMERS, SITES


def id_columns(layer: Layer) -> dict[str, list[str]]:
    """The layer's other columns that tell all its points apart."""
    columns = {layer.columns.get("name", "name"): layer.table["name"], **layer.extras}
    figures = {header for role, header in layer.columns.items() if role != "name"}
    texts = {
        header: [as_whole(str(value)) for value in values]
        for header, values in columns.items()
        if header not in figures and values.notna().all()
    }
    return {header: ids for header, ids in texts.items() if all(ids) and len(set(ids)) == len(ids)}


def layer_keys(matrix: Matrix, layer: Layer, other: Layer, notes: list[str]) -> list[str]:
    """What the matrix calls each point. `other` is the study's other layer."""
    if matrix.keys == "numbers":
        return _row_numbers(matrix, layer, notes)
    ids = _own_ids(matrix, layer)
    is_numbered = layer.made_up_ids or key(layer.columns.get("id", "")) in ROW_NUMBER_COLUMNS
    in_doubt = is_numbered and not layer.chosen_id and not layer.at_customers and bool(matrix.source)
    if not (missing := matrix.missing(ids)) and not in_doubt:
        return ids
    # A column of the other layer's ids, such as each customer's nearest site, is no rival.
    rivals = {
        header: values
        for header, values in id_columns(layer).items()
        if not matrix.missing(values) and (missing or not set(values) <= set(other.ids) - set(ids))
    }
    if missing and len(rivals) == 1:
        ((column, values),) = rivals.items()
        fills_a_side = set(values) in (set(matrix.origins), set(matrix.destinations))
        if matrix.keys == "names" or (layer.made_up_ids and len(missing) == len(ids) and fills_a_side):
            notes.append(f"{matrix.name} knows the {layer.kind} by their column {column!r}.")
            return values
    if header := next((header for header, values in rivals.items() if values != ids), None):
        _ask_for_column(matrix, layer, header, bool(missing), notes)
    elif not missing and not rivals:
        how = "their order in the file" if layer.made_up_ids else f"the numbers in {layer.columns['id']!r}"
        notes.append(
            f"The {layer.kind} have no ids of their own, so they were matched to {matrix.name} by {how}, "
            f"the first as {layer.ids[0]!r}. Check that it numbers them in the same way."
        )
    return ids


def _own_ids(matrix: Matrix, layer: Layer) -> list[str]:
    if not matrix.missing(qualified := qualified_ids(layer.kind, layer.ids)):
        return qualified
    theirs = {*matrix.origins, *matrix.destinations}
    ids = [name if name in theirs else as_whole(name) for name in layer.ids]
    return ids if len(set(ids)) == len(ids) else layer.ids


def _ask_for_column(matrix: Matrix, layer: Layer, header: str, certain: bool, notes: list[str]) -> None:
    known = "knows" if certain else "may know"
    prefix = layer.kind.removesuffix("s")
    cure = f"Choose it as their id ({(CUSTOMERS if layer.kind == 'customers' else SITES).flag('id', header)})"
    cure += "." if certain else f", or none to keep that numbering (--{prefix}-column id=)."
    problem = (
        f"The table of distances {known} the {layer.kind} by their column {header!r}, "
        f"not by ids such as {layer.ids[0]!r}. {cure}"
    )
    if matrix.checked or certain:
        raise Question(problem, f"{prefix}_columns", (header,))
    notes.append(problem)


def _row_numbers(matrix: Matrix, layer: Layer, notes: list[str]) -> list[str]:
    """The layer's own row numbers, or its ids if they count its rows."""
    columns = {layer.columns.get("id", ""): [as_whole(name) for name in layer.ids], **id_columns(layer)}
    header = next((header for header in columns if key(header) in ROW_NUMBER_COLUMNS), None)
    numbers = columns[header] if header else next(iter(columns.values()))
    sides = set(matrix.origins), set(matrix.destinations)
    in_step = all(map(str.isdecimal, numbers)) and all(int(a) + 1 == int(b) for a, b in pairwise(numbers))
    counts_rows = in_step and (int(numbers[0]) <= 1 or set(numbers) in sides)
    # A Shapefile counts from 0, and other formats from 1.
    starts_alike = "0" in numbers or set(numbers) in sides or not any("0" in side for side in sides)
    if (header or counts_rows) and starts_alike and not matrix.missing(numbers):
        notes.append(
            f"{matrix.name} has row numbers in place of ids. They were matched to the {layer.kind}' "
            f"{f'column {header!r}' if header else 'ids, which count their rows too'}."
        )
        return numbers
    raise Question(
        f"{matrix.name} has another program's row numbers in place of ids, and the {layer.kind} have no "
        "OBJECTID or FID column that fits them. If the numbers are your ids, choose the table's from and to "
        "columns (--matrix-column). If they count the rows of your files, say whose the table's rows are.",
        "matrix_rows",
    )
