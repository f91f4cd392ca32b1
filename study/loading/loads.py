"""Bringing capacities to the unit of demand, where the tables name their units."""

from dataclasses import replace
from functools import partial

from geo.errors import InputError
from geo.layers.quantities import LOADS, MASSES, PIECES, converted_load
from study.study import Study


def in_one_load_unit(study: Study) -> Study:
    """Tonnes become kilograms beside a demand in kilograms. A capacity with no unit is in the demand's."""
    units = {
        "customers": study.customers and study.customers.units.get("demand"),
        "vehicles": study.vehicles and study.vehicles[0].load_unit,
        "sites": study.sites and study.sites.units.get("capacity"),
        "sizes": study.sizes and study.sizes[0].load_unit,
    }
    study = replace(study, table_notes={k: notes for k, notes in study.table_notes.items() if k != "loads"})
    named = {part: unit for part, unit in units.items() if isinstance(unit, str) and unit in LOADS}
    first, target = next(iter(named.items()), ("", ""))
    if target and (counted := next((part for part, unit in units.items() if unit in PIECES), None)):
        note = (
            f"The {counted}' loads count {units[counted]} and the {first}' are in {target}, yet they are "
            "compared as they stand. Choose columns that measure the same."
        )
        study = replace(study, table_notes={**study.table_notes, "loads": (note,)})
    for part, unit in named.items():
        if (unit in MASSES) != (target in MASSES):
            raise InputError(
                f"The {first}' loads are in {target} and the {part}' capacities in {unit}, which cannot be "
                f"compared. Choose columns that measure the same, or give one of them the other's unit "
                f"(--{part.removesuffix('s')}-column capacity=NAME:{target})."
            )
        if LOADS[unit] != LOADS[target]:
            note = f"The {part}' capacities were converted from {unit} to {target}, as the {first} have it."
            study = _converted(study, part, unit, target, note)
    return study


def _converted(study: Study, part: str, old_unit: str, unit: str, note: str) -> Study:
    scaled = partial(converted_load, unit=old_unit, target=unit)
    old = getattr(study, part)
    if part == "sites":
        table = old.table.assign(capacity=old.table["capacity"].map(scaled))
        sites = replace(old, table=table, units={**old.units, "capacity": unit}, notes=(*old.notes, note))
        return replace(study, sites=sites)
    rows = tuple(replace(row, capacity=scaled(row.capacity), load_unit=unit) for row in old)
    notes = {**study.table_notes, part: (*study.table_notes.get(part, ()), note)}
    return replace(study, table_notes=notes, **{part: rows})  # type: ignore[arg-type]
