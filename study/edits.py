"""What-if changes to a study's points. Each returns a new study and leaves the old one whole."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from math import inf, nan
from typing import Any

import pandas as pd

from geo.errors import InputError
from geo.layers import Kind, Layer, layer_from_points
from geo.layers.matrices.ids import match_ids
from geo.layers.quantities import Quantity, parse_quantity
from study.layer_units import ready_for
from study.setting import Setting
from study.study import Study

_STATUSES = {"candidate": "Candidate", "required": "Required", "excluded": "Excluded"}

# The columns that can be edited, besides the name. An emptied cell takes the default.
EDITABLE: dict[Kind, dict[str, Setting]] = {
    "customers": {
        "demand": Setting("", "Demand", "number", 1.0),
        "service_time": Setting("", "Service time", "time", "0"),
        "probability": Setting("", "Chance of ordering", "number", 1.0, maximum=1),
    },
    "sites": {
        "cost": Setting("", "Opening cost", "number", 0.0),
        "capacity": Setting("", "Capacity", "limit", inf),
        "radius": Setting("", "Radius", "reach"),
        "status": Setting("", "Status", "choice", "candidate", choices=_STATUSES),
    },
}
SET_FOR_ALL = {
    "cost": "site_cost",
    "capacity": "site_capacity",
    "service_time": "service_time",
    "probability": "probability",
}


def add_point(study: Study, kind: Kind, lon: float, lat: float, **values: Any) -> Study:
    """Add a customer or site as the layer's last row. It starts with the median figures of the others."""
    _check_place(study, lon, lat)
    layer: Layer | None = getattr(study, kind)
    taken = set(layer.ids if layer is not None else ())
    fresh = next(name for n in count(len(taken) + 1) if (name := f"{kind[0].upper()}{n}") not in taken)
    new_id = str(values.pop("id", fresh)).strip()
    if new_id in taken or not new_id:
        raise InputError(f"The id {new_id!r} is empty or taken. Give each of the {kind} its own.")
    if layer is None or not len(layer):
        added = layer_from_points(kind, [lon], [lat], ids=[new_id])
    else:
        roles = [role for role in EDITABLE[kind] if role not in ("radius", "status")]
        typical = layer.table[roles].quantile(0.5, interpolation="lower").to_dict()
        row = layer_from_points(kind, [lon], [lat], ids=[new_id], **typical).table
        table = pd.concat([layer.table, row], ignore_index=True)
        added = replace(layer, table=table, extras=layer.extras.convert_dtypes().reindex(table.index))
    return edit_point(_with(study, added), kind, new_id, **values)


def move_point(study: Study, kind: Kind, point: str, lon: float, lat: float) -> Study:
    _check_place(study, lon, lat)
    return _with_cells(study, kind, point, {"lon": lon, "lat": lat})


def delete_points(study: Study, kind: Kind, points: Iterable[str]) -> Study:
    layer, gone = _layer(study, kind), list(points)
    if unknown := set(gone) - set(layer.ids):
        raise _no_such(kind, min(unknown))
    sizes = tuple(row for row in study.sizes if kind != "sites" or row.site not in gone)
    return replace(_with(study, layer.keeping(~layer.table["id"].isin(gone).to_numpy())), sizes=sizes)


def edit_point(study: Study, kind: Kind, point: str, **values: Any) -> Study:
    """Change the name or the EDITABLE columns. Values may be given as typed, such as `radius="5min"`."""
    cells: dict[str, Any] = {}
    for role, value in values.items():
        if role == "name":
            cells[role] = str(value)
        elif role in EDITABLE[kind]:
            study, value = spelt_out(study, kind, role), EDITABLE[kind][role].read(value)
            if value and role in ("radius", "service_time"):
                layer, value = ready_for(study, _layer(study, kind), role, parse_quantity(value))
                study = _with(study, layer)
            cells |= _cells(role, value)
        else:
            raise InputError(f"The {role} cannot be edited. These can: name, {', '.join(EDITABLE[kind])}.")
    if "capacity" in cells and any(row.site == point for row in study.sizes):
        raise InputError(f"Site {point} takes its capacities from the table of sizes. Change them there.")
    return _with_cells(study, kind, point, cells)


def set_status(study: Study, sites: str | Iterable[str], status: str) -> Study:
    """Make sites `required`, `excluded` or a `candidate` again."""
    for site in site_ids(study, [sites] if isinstance(sites, str) else sites):
        study = edit_point(study, "sites", site, status=status)
    return study


def site_ids(study: Study, ids: Iterable[object]) -> list[str]:
    """The ids as the sites spell them, so that 1, 1.0 and "1" agree. An unknown one stays as it is."""
    known = set(study.sites.ids if study.sites else ())
    return [name if name in known else match_ids([name], known).get(name, name) for name in map(str, ids)]


def _cells(role: str, value: Any) -> dict[str, Any]:
    if role == "radius":
        radius = value or Quantity(nan)
        return {"radius": radius.value, "radius_measure": radius.measure or "distance"}
    return {role: value.value if role == "service_time" else value}


def spelt_out(study: Study, kind: Kind, role: str) -> Study:
    """Move a setting that holds for every point into the layer, or it would hide the edit."""
    name = SET_FOR_ALL.get(role)
    if name is None or (value := getattr(study.settings, name)) is None:
        return study
    layer = _layer(study, kind)
    if role == "service_time":
        value = parse_quantity(value)
        layer = replace(layer, units={**layer.units, role: "stated" if value.measure else "bare"})
    table = layer.table.assign(**_cells(role, value))
    return _with(study, replace(layer, table=table)).changed(**{name: None})


def _with_cells(study: Study, kind: Kind, point: str, cells: dict[str, Any]) -> Study:
    layer = _layer(study, kind)
    table = layer.table.copy()
    row = table["id"] == point
    if not row.any():
        raise _no_such(kind, point)
    for column, value in cells.items():
        table.loc[row, column] = value
    return study if table.equals(layer.table) else _with(study, replace(layer, table=table))


def _with(study: Study, layer: Layer) -> Study:
    return replace(study, sites=layer) if layer.kind == "sites" else replace(study, customers=layer)


def _layer(study: Study, kind: Kind) -> Layer:
    if (layer := getattr(study, kind)) is None:
        raise InputError(f"The study has no {kind} yet. Add some first.")
    return layer


def _no_such(kind: Kind, point: str) -> InputError:
    return InputError(f"There is no {kind.removesuffix('s')} with the id {point!r}. Check its spelling.")


def _check_place(study: Study, lon: float, lat: float) -> None:
    if not study.on_map:
        raise InputError(
            "This study's distances come from a table, which knows nothing of a new place. "
            "Use roads or straight lines to add or move points."
        )
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise InputError(f"{lon:g}, {lat:g} is not a longitude and latitude. Give degrees, longitude first.")
