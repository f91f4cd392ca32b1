"""Which sites must be open or stay closed, as planners and ArcGIS write it."""

from geo.layers.headers import Vocabulary, by_word, key, listed, words
from geo.layers.table import Table
from geo.layers.unused import filled_cells
from geo.layers.values import Column, yes_or_no

_STATUSES = by_word(
    {
        "candidate": "candidate optional potential proposed candidato candidat kandidat",
        "required": "required existing fixed mandatory forced obligatorio obrigatorio obligatoire",
        "excluded": "excluded exclude forbidden excluido exclu escluso ausgeschlossen",
    }
)
_MARKS = _STATUSES | {"closed": "excluded"}
_MARKS |= dict.fromkeys(
    ("must", "force", "keep", "locked", "predefined", "preselected", "pflicht"), "required"
)
_FACILITY_TYPE = ("facilitytype", "facilityty")  # ArcGIS's field, also as a Shapefile cuts it
# `Chosen` is an earlier run's result, and binds nothing.
_FACILITY_TYPES = {"0": "candidate", "1": "required", "2": "excluded", "3": "candidate"}
_FACILITY_TYPES |= {"competitor": "excluded", "chosen": "candidate"}


def read_status(column: Column, cell: str) -> str:
    if not (status := _status_in(column.header, cell)):
        raise column.fault(cell, "is not candidate, required or excluded")
    return status


def settle_status(table: Table, vocabulary: Vocabulary, columns: dict[str, str]) -> list[str]:
    """Keep the status column only if it is about that, or find ArcGIS's. Gives the headers it spoke of."""
    spoken_of = []
    if "status" not in dict(vocabulary.chosen):
        named = columns.get("status", "")
        if named and {_status_in(named, cell) for cell in table.column(named) if cell} == {None}:
            spoken_of.append(columns.pop("status"))
        if "status" not in columns and (found := [h for h in table.headers if _is_arcgis_type(table, h)]):
            columns["status"] = found[0]
        others = [h for h in table.headers if h not in columns.values() and _gives_statuses(table, h)]
        if others:
            table.note(
                f"The sites' status is not taken from {listed(others, last='or')}. If it is there, "
                f"choose that column ({vocabulary.flag('status', others[0])})."
            )
        elif spoken_of and "status" not in columns:
            table.note(
                f"{named!r} does not say candidate, required or excluded, so all sites are candidates."
            )
        spoken_of += others
    header = columns.get("status", "")
    if key(header) in _FACILITY_TYPE:
        table.note(
            f"{header!r} gives the sites' status as in ArcGIS: Required (1) must be open, Competitor (2) is "
            "excluded and draws no demand, and Candidate (0) and Chosen (3) are candidates."
        )
    elif marked := _marked_by(header):
        table.note(f"The sites that are marked in {header!r} are {marked}.")
    return spoken_of


def _is_arcgis_type(table: Table, header: str) -> bool:
    """Figures alone may be the user's own codes, unless the field is spelt and counted as ArcGIS does."""
    if key(header) not in _FACILITY_TYPE:
        return False
    cells = set(filter(None, table.column(header)))
    in_words = not any(cell[0].isdigit() for cell in cells)
    as_coded = header.startswith("FacilityTy") and "0" in map(_code, cells)
    return bool(cells) and all(_status_in(header, cell) for cell in cells) and (in_words or as_coded)


def _gives_statuses(table: Table, header: str) -> bool:
    statuses = {_status_in(header, cell) for cell in filled_cells(table, header)}
    return None not in statuses and bool(statuses - {"candidate"})


def _status_in(header: str, cell: str) -> str | None:
    """A status by name, by ArcGIS's code, or as yes or no under a header such as `Required`."""
    if key(header) in _FACILITY_TYPE and _code(cell) in _FACILITY_TYPES:
        return _FACILITY_TYPES[_code(cell)]
    if (marked := _marked_by(header)) and (yes := yes_or_no(cell)) is not None:
        return marked if yes else "candidate"
    return _STATUSES.get(key(cell))


def _marked_by(header: str) -> str | None:
    """What a yes means under `Existing`, `is_required` or `must open`."""
    rest = [word for word in words(header) if word not in ("is", "be", "open", "site", "loc")]
    return _MARKS.get(rest[0]) if len(rest) == 1 else None


def _code(cell: str) -> str:
    return cell.lower().removesuffix(".0")
