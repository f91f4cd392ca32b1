"""Which columns of a line layer hold which rules, under the names that GIS programs give them."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from math import nan

import numpy as np

from geo.layers.headers import Vocabulary, key, spellings, split_unit, words
from geo.layers.numbers import is_blank
from geo.layers.quantities import SPEEDS, TIMES
from geo.layers.table import Table
from geo.roads.arrays import Array
from geo.roads.rules import WAY_KEYS

_LIMITS = "speed_limit speedlimit spd_lim speed_lim"
_SPEEDS = "speed kph kmh mph"
_TIMES = "minutes seconds traveltime drivetime"
_SHAPEFILE_LETTERS = 10


def _directed(names: str, marks: str) -> tuple[str, ...]:
    """As in `FT_Minutes` and `speed_forward`. Esri's are also given as a Shapefile cuts them."""
    pairs = [(mark, name) for name in names.split() for mark in marks.split()]
    cut = (f"{mark}_{name}"[:_SHAPEFILE_LETTERS] for mark, name in pairs if mark in ("ft", "tf"))
    return spellings(" ".join([*(f"{mark}_{name} {name}_{mark}" for mark, name in pairs), *cut]))


ROADS = Vocabulary(
    "roads",
    {
        "oneway": spellings("oneway is_oneway direction dir_travel sens_unique einbahn sentido_unico"),
        "speed_limit": _directed(_LIMITS, "ft")
        + spellings(f"maxspeed {_LIMITS} speed_limi spd_limit posted_speed posted_spd fr_spd_lim"),
        "reverse_speed_limit": _directed(_LIMITS, "tf") + spellings("to_spd_lim"),
        "speed": _directed(_SPEEDS, "ft forward")
        + spellings(f"speed_kph speed_kmh speed_mph {_SPEEDS} avg_speed vitesse velocidad"),
        "reverse_speed": _directed(_SPEEDS, "tf backward reverse"),
        "time": _directed(f"{_TIMES} min time", "ft forward") + spellings(f"cost_s {_TIMES}"),
        "reverse_time": _directed(f"{_TIMES} min time", "tf backward reverse")
        + spellings("reverse_cost_s reverse__1"),
        "cost": spellings("cost"),
        "reverse_cost": spellings("reverse_cost reverse_co rcost"),
        "class": spellings("highway fclass clazz tag_id class_id"),
        "name": spellings("name street street_name road_name fullname osm_name st_name"),
        "start_level": spellings("f_elev f_zlev f_zlevel from_elev ref_zlevel"),
        "end_level": spellings("t_elev t_zlev t_zlevel to_elev nref_zlevel nref_zleve"),
    },
    sheets=spellings("roads streets edges lines network links ways gis_osm_roads_free_1 gis_osm_roads_free"),
    units={f"{side}{role}": SPEEDS for side in ("", "reverse_") for role in ("speed", "speed_limit")}
    | {"time": TIMES, "reverse_time": TIMES},
)
# With `speed` unused, so are all other sources of it, unless they are chosen by name.
_OF_SPEED = [role for role in ROADS.roles if "speed" in role or "time" in role]
_KEPT_TAGS = sorted({*WAY_KEYS, "layer", "name"}, key=len)
_PACKED = spellings("other_tags all_tags tags")
_PAIR = re.compile(r'"((?:[^"\\]|\\.)*)"\s*=>\s*"((?:[^"\\]|\\.)*)"')
_RULE_WORDS = re.compile(
    r"oneway|^(?:tra?f|travel|flow)\w*dir|^dir|speed|spd|[km]ph|kmh|cost|^reverse(?!d$)|minutes|seconds|time$|duration"
    r"|acces|restrict|prohibit|closed|closure|private|^motor|^foot$|^bicycle$|^vehicle$|hgv|truck|^flags$|^ar(?:auto|pedest|deliv)"
    r"|^sens$|^sensde|sentido|^senso|richtung|richting|rijricht|einbahn|ajosuunta|vitesse|^vitmoy|geschw|veloc"
    r"|height|width.*(?:max|lim)|max.*(?:width|len|axle)|weight|clearance|elev|zlev|^(?:fclass|clazz|tagid|classid)$"
)


class Columns:
    """A layer's cells by header, with the tags that one column packs together as further columns."""

    def __init__(self, table: Table, chosen: Mapping[str, str]) -> None:
        self.table, self.name, self.count = table, table.name, len(table.rows)
        self.notes: list[str] = []
        self.cells = {header: table.column(header) for header in table.headers}
        for header in table.headers:
            if key(header) in _PACKED:
                self._unpack(header)
        self.chosen = {role for role, text in chosen.items() if split_unit(text)[0]}
        choices = self._choices(chosen)
        self.vocabulary = ROADS.choosing(choices)
        self.roles = self.vocabulary.match(self.name, list(self.cells), ())
        self._declined = {role for role, text in choices.items() if not text}
        self.used = set(self.roles.values())

    def has(self, *names: str) -> bool:
        """Whether all these headers are there, as a sign of the program that wrote the layer."""
        return set(map(key, names)) <= set(map(key, self.cells))

    def of(self, role: str) -> list[str]:
        return self.cells[self.roles[role]] if role in self.roles else [""] * self.count

    def figures(self, role: str) -> Array:
        """The numbers in a role's column, NaN where a cell holds none."""
        cells = self.of(role)
        numbers = {cell: _number(cell) for cell in set(cells)}
        return np.array([numbers[cell] for cell in cells])

    def drop(self, *roles: str) -> None:
        self.used -= {self.roles.pop(role, "") for role in roles}

    def by_tag(self) -> dict[str, str]:
        """The header of each OpenStreetMap tag that has a column and no role."""
        skipped = {"highway", "oneway", "maxspeed", "name"}
        if "speed" in self._declined:
            skipped |= {"maxspeed:forward", "maxspeed:backward"}
        tags = {
            _tag_of(header): header for header in reversed(self.cells) if header not in self.roles.values()
        }
        return {tag: header for tag, header in tags.items() if tag and tag not in skipped}

    def unused_rules(self) -> list[str]:
        twin = "oneway" if "oneway" in self.roles else None  # osm2pgrouting writes it as `one_way` too
        return [
            header
            for header, cells in self.cells.items()
            if header not in self.used
            and key(header) != twin
            and _RULE_WORDS.search(key(header))
            and not all(map(is_blank, cells))
        ]

    def _unpack(self, header: str) -> None:
        homes = {_tag_of(other): other for other in self.cells}
        for row, cell in enumerate(self.cells[header]):
            for tag, value in _pairs(cell):
                if tag in WAY_KEYS or tag in ("layer", "name"):
                    if (home := homes.get(tag, tag)) not in self.cells:
                        self.cells[home] = [""] * self.count
                    self.cells[home][row] = self.cells[home][row] or value
        if cut := [
            row
            for row, cell in enumerate(self.cells[header], 1)
            if len(cell.encode()) == 254 and "=>" in cell
        ]:
            self.notes.append(
                f"{self.name}: a Shapefile's limit has cut {header!r} short, so rules may be missing. Lines: "
                f"{len(cut):,}, the first in row {cut[0]}. Export the layer as a GeoPackage instead."
            )

    def _choices(self, chosen: Mapping[str, str]) -> dict[str, str]:
        """The user's columns, and the recognised ones. Whole headers go first, as `cost_s` is no `cost`."""
        choices = dict(chosen)
        if choices.get("speed") == "":
            choices = dict.fromkeys(_OF_SPEED, "") | choices
        elif key(split_unit(choices.get("speed", ""))[0]) in ROADS.roles["speed_limit"]:
            choices = {"speed_limit": choices.pop("speed")} | choices
        taken = {key(split_unit(text)[0]) for text in choices.values()}
        # The shorter comes first: osm2pgrouting writes words in `oneway`, and numbers in `one_way`.
        free = [header for header in sorted(self.cells, key=len) if key(header) not in taken]
        known = dict(ROADS.roles)
        if self.has("clazz", "kmh") and "speed" not in choices:  # osm2po's is the limit, or else its class's
            known["speed_limit"], known["speed"] = spellings("kmh"), ()
        if any({"FT", "TF"} & {*cells} for header, cells in self.cells.items() if key(header) == "dir"):
            known["oneway"] += ("dir",)  # else it is as likely the N or S of a street's name
        for exactly in (True, False):
            for role, names in known.items():
                headers = {key(header) if exactly else _stem(header, role): header for header in free[::-1]}
                text = choices.get(role)
                if (text is None or text.startswith(":")) and (
                    name := next(filter(headers.get, names), None)
                ):
                    choices[role] = headers[name] + (text or "")
                    free.remove(headers[name])
        return choices


def _stem(header: str, role: str) -> str:
    """The header's key without remarks in brackets, and without a unit that the role can have."""
    bare = re.sub(r"[(\[].*", "", header)
    return key(bare).removesuffix(key(ROADS.unit_name(role, bare)))


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return nan


def _tag_of(header: str) -> str | None:
    """`motor_vehicle` from `MOTOR_VEHI`, and `maxspeed:forward` from `maxspeed_forward` or `maxspeed_f`."""
    plain = "_".join(words(header))
    forms = {tag.replace(":", "_"): tag for tag in _KEPT_TAGS}
    if plain in forms or len(header) != _SHAPEFILE_LETTERS:
        return forms.get(plain) if not header.endswith(("_", ":")) else None
    shortest, *others = [form for form in forms if form.startswith(header.lower().replace(":", "_"))] or [""]
    return forms.get(shortest) if all(form.startswith(shortest) for form in others) else None


def _pairs(cell: str) -> Iterator[tuple[str, str]]:
    """From PostgreSQL's hstore, as GDAL writes it, or from JSON."""
    if not cell.startswith("{"):
        yield from ((tag, re.sub(r"\\(.)", r"\1", value)) for tag, value in _PAIR.findall(cell))
        return
    with suppress(ValueError, RecursionError):
        yield from ((tag, str(value)) for tag, value in json.loads(cell).items())
