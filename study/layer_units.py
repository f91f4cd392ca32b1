"""The layers' stop times and radii in the study's units. A layer keeps stated ones as seconds and metres."""

from dataclasses import replace
from math import inf, isnan

from engine.problem import Measure
from geo.errors import InputError
from geo.layers import Layer
from geo.layers.quantities import Quantity
from study.study import Study
from study.units import converted, main_table, unit_size

_WORDS = {"service_time": "time at the stop", "radius": "radius"}


def trip_measure(study: Study) -> Measure:
    chosen = study.settings.trip_measure
    return "duration" if chosen == "time" or (chosen == "auto" and study.on_map) else "distance"


def bare_measure(study: Study, role: str) -> Measure:
    """What a number without a unit measures."""
    if role == "radius":
        return "distance" if study.on_map else trip_measure(study)
    return "duration"


def states_units(layer: Layer, role: str) -> bool:
    return layer.units.get(role) in ("stated", "mixed")


def amounts(layer: Layer, role: str) -> list[Quantity]:
    """A column's values, bare where they were given so. A site with no radius of its own has NaN."""
    stated, values = states_units(layer, role), layer.table[role].tolist()
    if role != "radius":
        return [Quantity(value, "duration" if stated else None) for value in values]
    pairs = zip(values, layer.table["radius_measure"].tolist(), strict=True)
    return [Quantity(value, measure if stated or measure == "duration" else None) for value, measure in pairs]


def column_values(study: Study, layer: Layer, role: str) -> list[float]:
    """In the study's units. Bare radii stay in those of the table of customers' own trips."""
    if study.on_map or _as_stored(study):
        return layer.table[role].tolist()
    if layer.units.get(role) == "mixed":
        header, example = layer.columns.get(role, role), "km" if role == "radius" else "min"
        raise InputError(
            f"Only some figures in the {layer.kind}' column {header!r} have a unit. Add the layer again and "
            f"give the rest theirs (--{layer.kind[:-1]}-column {role}={header}:{example})."
        )
    return [
        amount.value
        if isnan(amount.value)
        else converted(study, amount, f"The {_WORDS[role]} of {name}", own_trips=role == "radius")
        for name, amount in zip(layer.ids, amounts(layer, role), strict=True)
    ]


def ready_for(study: Study, layer: Layer, role: str, typed: Quantity) -> tuple[Layer, Quantity]:
    """The layer and a value typed into it, such that the column has units in all cells or in none."""
    measure, stated = bare_measure(study, role), states_units(layer, role)
    if typed.value in (0, inf) or bool(typed.measure) == stated or _as_stored(study):
        return layer, typed
    subject = f"Only some of the {layer.kind} would have a unit for their {_WORDS[role]}"
    has_figures = bool(layer.table[role].between(0, inf, inclusive="neither").any())
    size = unit_size(study, measure, subject, own_trips=role == "radius") if stated or has_figures else 1.0
    if stated:
        return layer, Quantity(typed.value * size, measure)
    table = layer.table.assign(**{role: layer.table[role] * size})
    if role == "radius":
        table["radius_measure"] = [amount.measure or measure for amount in amounts(layer, role)]
    return replace(layer, table=table, units={**layer.units, role: "stated"}), typed


def _as_stored(study: Study) -> bool:
    """Project format 1 set seconds and metres against a table's figures, whatever those were."""
    table = main_table(study)
    return table is not None and not table.checked
