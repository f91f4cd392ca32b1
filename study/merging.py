"""Putting a layer into a study that may have one already: beside its points, or in their place."""

from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from geo.errors import InputError
from geo.layers import Layer
from geo.layers.layer import DEFAULTS
from geo.layers.quantities import LOADS, MASSES, converted_load
from study.edits import SET_FOR_ALL, spelt_out
from study.loading.loads import in_one_load_unit
from study.same_points import same_points
from study.settings import SETTINGS
from study.study import Study
from study.wording import counted, some


class Merged(NamedTuple):
    study: Study
    remarks: tuple[str, ...]  # what the user would not expect


def with_points_added(study: Study, new: Layer) -> Merged:
    """The study's own points keep their ids and their figures."""
    kind, old = new.kind, getattr(study, new.kind)
    remarks: list[str] = []
    if not old:
        study = replace(_making_room(study, new, remarks), **{kind: new})  # type: ignore[arg-type]
        return Merged(in_one_load_unit(study), tuple(remarks))
    if study.travel is not None and study.on_map:
        new.require_coordinates()
    new = _without_repeats(old, new, remarks)
    new = _with_free_ids(old, _in_units_of(old, new, study.on_map), study.on_map, remarks)
    study = _making_room(study, new, remarks)
    joined = _joined(getattr(study, kind), new)
    sources = tuple(dict.fromkeys(filter(None, (*study.sources, new.source))))
    study = replace(study, sources=sources, **{kind: joined})  # type: ignore[arg-type]
    return Merged(in_one_load_unit(study), tuple(remarks))


def with_points_replaced(study: Study, new: Layer) -> Merged:
    """Sizes stay with the sites that are still there."""
    old = getattr(study, new.kind)
    many = counted(len(new), new.kind[:-1])
    remarks = [f"{many} replaced the {len(old):,} that the study had. Undo brings those back."]
    study = _making_room(study, new, remarks)
    if new.kind == "sites":
        staying = same_points(old, new) if old.made_up_ids or new.made_up_ids else set(new.ids)
        sizes = tuple(size for size in study.sizes if size.site in staying)
        if len(sizes) < len(study.sizes):
            remarks.append("The sizes of the sites that are gone went with them.")
        study = replace(study, sizes=sizes)
    return Merged(in_one_load_unit(replace(study, **{new.kind: new})), tuple(remarks))  # type: ignore[arg-type]


def _without_repeats(old: Layer, new: Layer, remarks: list[str]) -> Layer:
    """Numbered customers are never repeats: two orders may well share a door."""
    if new.made_up_ids and (new.kind == "customers" or not new.has_coordinates):
        return new
    identity = ["name" if new.made_up_ids else "id", "lon", "lat"]
    known = old.table[identity].drop_duplicates()
    repeated = (new.table[identity].merge(known, how="left", indicator=True)["_merge"] == "both").to_numpy()
    if repeated.all():
        raise InputError(
            f"The study has all of these {new.kind} already. To take their figures, replace them."
        )
    if repeated.any():
        remarks.append(
            f"Not added again, as already in the study: {counted(int(repeated.sum()), new.kind[:-1])}."
        )
    return new.keeping(~repeated)


def _in_units_of(old: Layer, new: Layer, on_map: bool) -> Layer:
    for role in old.units.keys() & new.units.keys():
        ours, theirs = old.units[role], new.units[role]
        is_load = ours in LOADS and theirs in LOADS
        if is_load and (ours in MASSES) == (theirs in MASSES):
            values = [converted_load(value, theirs, ours) for value in new.table[role]]
            new = replace(new, table=new.table.assign(**{role: values}))
        elif ours != theirs and role in ("demand", "capacity"):
            raise InputError(
                f"The {role} is in {theirs} here, and in {ours} for the study’s {old.kind}. "
                "Choose a column that measures the same."
            )
        elif ours != theirs and not on_map:
            raise InputError(
                f"The {role.replace('_', ' ')} has a unit for some of the {old.kind} and none for others. "
                "Beside a table of distances, give all of them in the table’s own unit."
            )
    return new


def _with_free_ids(old: Layer, new: Layer, on_map: bool, remarks: list[str]) -> Layer:
    """Numbered points are numbered on. An id of the user's that is taken gets an ending, as in `A7-2`."""
    taken = set(old.ids)
    if not (clashes := [id for id in new.ids if id in taken]):
        return new
    if new.made_up_ids:
        numbers = (f"{new.kind[0].upper()}{number}" for number in count(len(old) + 1))
        free = (id for id in numbers if id not in taken)
        return replace(new, table=new.table.assign(id=[next(free) for _ in new.ids]), at_customers=False)
    if not on_map:
        raise InputError(
            f"Other {old.kind} of the study have the same ids ({some(clashes)}), and the table of "
            "distances goes by id. Give the new ones ids of their own, or replace the old ones."
        )
    taken.update(new.ids)
    renamed = {id: next(f"{id}-{n}" for n in count(2) if f"{id}-{n}" not in taken) for id in clashes}
    remarks.append(f"Ids that were taken got an ending: {some(list(renamed.values()), 4)}.")
    return replace(
        new, table=new.table.assign(id=[renamed.get(id, id) for id in new.ids]), at_customers=False
    )


def _making_room(study: Study, new: Layer, remarks: list[str]) -> Study:
    """A setting for all points would hide the new ones' own figures, so it moves into the old layer."""
    for role, default in DEFAULTS[new.kind].items():
        name = SET_FOR_ALL.get(role)
        if name is None or (value := getattr(study.settings, name)) is None:
            continue
        setting = f"“{SETTINGS[name].label}” of {SETTINGS[name].show(value)}"
        if role in new.columns or np.any(new.table[role] != default):
            has_points = getattr(study, new.kind)
            study = spelt_out(study, new.kind, role) if has_points else study.changed(**{name: None})
            remarks.append(f"The new {new.kind} keep their own figures, in place of the {setting} for all.")
        else:
            remarks.append(f"The {setting} for all {new.kind} holds for the new ones too.")
    return study


def _joined(old: Layer, new: Layer) -> Layer:
    origin = Path(new.source).name or f"the added {new.kind}"
    mixed = {
        role: "mixed"
        for role, unit in old.units.items()
        if new.units.get(role, unit) != unit and unit not in LOADS
    }
    return replace(
        old,
        table=pd.concat([old.table, new.table], ignore_index=True),
        extras=_stacked(old.extras, new.extras),
        columns={**new.columns, **old.columns},
        units={**new.units, **old.units, **mixed},
        skipped=(*old.skipped, *(row._replace(reason=f"{row.reason}, in {origin}") for row in new.skipped)),
        notes=(*old.notes, *(f"Of {origin}: {note}" for note in new.notes)),
        made_up_ids=old.made_up_ids or new.made_up_ids,
        at_customers=old.at_customers and new.at_customers,
    )


def _stacked(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Whole numbers stay whole beside gaps, and a column that mixes numbers and text becomes text."""
    both = pd.concat([first.convert_dtypes(), second.convert_dtypes()], ignore_index=True)
    return both.astype({name: "string" for name, kind in both.dtypes.items() if kind == np.dtype(object)})
