"""KML, whose placemarks lie in a tree of folders. GDAL sees each folder as a layer of its own."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, TreeBuilder, tostring
from xml.parsers import expat

import numpy as np

from geo.errors import InputError
from geo.layers.fields import Fields, read_fields
from geo.layers.headers import Vocabulary, key, listed
from geo.layers.layer import WGS84
from geo.layers.sheets import choose_sheet, wants_lines, wants_points
from geo.layers.table import Table
from geo.layers.vocabularies import CUSTOMERS, SITES

_UNNAMED = "All folders"
_DISPLAY = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon", "snippet"}
_GENERATED_ID = re.compile(r"|ID_\d+|kml_\d+|\D.*\.\d+|[0-9A-F]{20}")


class _Placemark(NamedTuple):
    folders: tuple[str, ...]  # from the outermost in
    element: Element


def read_kml(name: str, source: Path, vocabulary: Vocabulary, wanted: str | None) -> Table:
    """Read the folder that is wanted, with those inside it. `source` is a copy, and is written over."""
    root = _parse(name, source.read_bytes())
    everything = list(_placemarks(root, ()))
    names = list(dict.fromkeys(folder for mark in everything for folder in mark.folders))
    sheets = tuple(names) if len({mark.folders for mark in everything}) > 1 else tuple(names[-1:])
    sheet = choose_sheet(name, names, wanted, vocabulary, lambda _: 0) if wanted else None
    marks = [mark for mark in everything if sheet in mark.folders] or _fitting(everything, vocabulary)
    fields = _read(name, source, root, [mark.element for mark in marks])
    table = _with_folders(fields, marks).table(name, sheets=sheets, sheet=sheet)
    if not wanted and sheets[1:]:
        _explain_choice(table, marks, everything)
    return table


def _explain_choice(table: Table, marks: list[_Placemark], everything: list[_Placemark]) -> None:
    """Name the folder that holds just these placemarks, if one does, and note which were read."""
    sizes = Counter(folder for mark in everything for folder in {*mark.folders})
    table.sheet = next((folder for folder in reversed(_shared(marks)) if sizes[folder] == len(marks)), None)
    read, taken = Counter(mark.folders[-1] for mark in marks), {mark.folders for mark in marks}
    note = f"In {table.name}, the placemarks in {listed(list(read))} were read"
    note += " as one list." if len(read) > 1 else "."
    if others := Counter(mark.folders[-1] for mark in everything if mark.folders not in taken):
        note += f" Those in {listed(list(others))} were left out ({others.total():,})."
    table.note(note)


def _parse(name: str, data: bytes) -> Element:
    """Without regard to namespaces, which many files use and never declare."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: builder.start(_local(tag), attributes)
    parser.EndElementHandler = lambda tag: builder.end(_local(tag))
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise InputError(f"{name} cannot be read ({error}). Export it again from its source.") from error
    return builder.close()


def _local(tag: str) -> str:
    return tag if tag.startswith("gx:") else tag.rpartition(":")[2]


def _placemarks(parent: Element, folders: tuple[str, ...]) -> Iterator[_Placemark]:
    for child in parent:
        if child.tag == "Placemark":
            yield _Placemark(folders or (_UNNAMED,), child)
        elif child.tag in ("Folder", "Document"):
            title = child.findtext("name", "").strip() or ("" if folders else _UNNAMED)
            yield from _placemarks(child, (*folders, title) if title else folders)


def _fitting(marks: list[_Placemark], vocabulary: Vocabulary) -> list[_Placemark]:
    """The folders that are named for the subject. Else all with its shapes, unless named for another."""
    subjects = {*vocabulary.sheets, *CUSTOMERS.sheets, *SITES.sheets}

    def subject(mark: _Placemark) -> str | None:
        return next((key(folder) for folder in reversed(mark.folders) if key(folder) in subjects), None)

    if named := [mark for mark in marks if subject(mark) in vocabulary.sheets]:
        return named
    marks = [mark for mark in marks if subject(mark) is None] or marks
    shapes = ("Point", "Polygon") if wants_points(vocabulary) else ()
    for shape in ("LineString",) if wants_lines(vocabulary) else shapes:
        if folders := {mark.folders for mark in marks if mark.element.find(f".//{shape}") is not None}:
            return [mark for mark in marks if mark.folders in folders]
    return marks


def _read(name: str, source: Path, root: Element, placemarks: list[Element]) -> Fields:
    """GDAL keeps to one schema in a layer, so the placemarks of each schema are read together."""
    groups: dict[str | None, list[int]] = defaultdict(list)
    for row, placemark in enumerate(placemarks):
        groups[next((data.get("schemaUrl") for data in placemark.iter("SchemaData")), None)].append(row)
    columns: dict[str, list[str]] = defaultdict(lambda: [""] * len(placemarks))
    shapes, schemas = np.full(len(placemarks), None), list(root.iter("Schema"))
    for rows in groups.values():
        flat = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
        SubElement(flat, "Document").extend([*schemas, *(placemarks[row] for row in rows)])
        source.write_bytes(tostring(flat, encoding="utf-8"))
        fields = read_fields(source)
        if len(fields.row_ids) != len(rows):
            raise InputError(f"{name} has placemarks that cannot be read. Export it again from its source.")
        shapes[rows] = fields.shapes
        for title, cells in telling_columns(fields.columns).items():
            for row, cell in zip(rows, cells, strict=True):
                columns[title][row] = cell
    return Fields(dict(columns), shapes, WGS84, np.arange(len(placemarks)))


def telling_columns(columns: dict[str, list[str]]) -> dict[str, list[str]]:
    """KML and GPX have many fixed fields, mostly empty or about the display."""
    columns = {title: cells for title, cells in columns.items() if any(cells) and title not in _DISPLAY}
    if "id2" in columns:  # what GDAL calls the user's id, as each placemark has one too
        columns["id"] = columns.pop("id2")
    elif any(map(_GENERATED_ID.fullmatch, columns.get("id", ()))):
        del columns["id"]
    return columns


def _shared(marks: list[_Placemark]) -> list[str]:
    """The folders that hold all these placemarks."""
    levels = zip(*{mark.folders for mark in marks}, strict=False)
    return [names[0] for names in takewhile(lambda names: len(set(names)) == 1, levels)]


def _with_folders(fields: Fields, marks: list[_Placemark]) -> Fields:
    """Where there are several folders, a column names each row's, from where their paths part."""
    if len({mark.folders for mark in marks}) < 2:
        return fields
    shared = len(_shared(marks))
    cells = [" / ".join(mark.folders[shared:] or mark.folders[-1:]) for mark in marks]
    title = "KML folder" if "folder" in map(key, fields.columns) else "folder"
    return fields._replace(columns={**fields.columns, title: cells})
