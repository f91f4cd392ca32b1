"""A study's units: metres and seconds on a map, and else those of its table of distances."""

from math import inf

from engine.problem import Measure
from engine.units import Units
from geo.errors import InputError
from geo.layers import Matrix
from geo.layers.quantities import UNITS, Quantity
from study.study import Benchmark, Study

_MEASURES: tuple[Measure, Measure] = ("distance", "duration")
_EXAMPLES = {"distance": "km", "duration": "min"}


def main_table(study: Study) -> Matrix | None:
    """The table in whose units the figures are. Without vehicles, only customers' own trips are read."""
    table = study.travel.distances if isinstance(study.travel, Benchmark) else study.travel
    if not isinstance(table, Matrix):
        return None
    return study.access if study.access and study.settings.no_vehicles else table


def study_units(study: Study, miles: bool = False) -> Units:
    """How to word the study's lengths and times. A unit is named only if it holds for both tables."""
    if (table := main_table(study)) is None:
        return Units(study.on_map, miles)
    length, time = (table.unit(measure) if units_agree(study, measure) else "" for measure in _MEASURES)
    return Units(False, miles, length, time)


def units_agree(study: Study, measure: Measure) -> bool:
    """Whether customers' own trips and the vehicles' are in one unit, or are converted to one."""
    main, access = _both_units(study, measure)
    return main == access or bool(main and access and main.measure == access.measure)


def require_one_unit(study: Study, measure: Measure) -> None:
    """For the worst trip, which may be a customer's own or a vehicle's."""
    if units_agree(study, measure):
        return
    tables = [table for table in (main_table(study), study.access) if table]
    unknown = [_unit_advice(study, table, measure) for table in tables if not table.unit(measure)]
    cure = unknown[0] if unknown else "compare trips by a measure that both have (--trip-measure)"
    raise InputError(
        f"The worst trip compares {tables[0].name} with {tables[1].name}, whose units may differ: {cure}."
    )


def access_factor(study: Study, measure: Measure) -> float:
    """From the unit of a separate table of customers' own trips to the main table's."""
    main, access = _both_units(study, measure)
    return access.value / main.value if main and access and main.measure == access.measure else 1.0


def unit_size(study: Study, measure: Measure, subject: str, *, own_trips: bool = False) -> float:
    """The metres or seconds in one of the study's units. Asks where the table does not say."""
    if (table := main_table(study)) is None:
        return 1.0
    table = study.access or table if own_trips else table
    unit = UNITS.get(table.unit(measure))
    if unit and unit.measure == measure:
        return unit.value / (access_factor(study, measure) if own_trips else 1)
    if unit or (table.times_only and measure == "distance"):
        raise InputError(
            f"{subject}, but {table.name} has no {measure}s. Give a table with both, or leave it out."
        )
    cure = "Give a bare number in the table's own unit"
    if table.source:
        cure += f", or {_unit_advice(study, table, measure)}"
    raise InputError(f"{subject}, but the unit of the distance table is not known. {cure}.")


def converted(study: Study, amount: Quantity, owner: str, *, own_trips: bool = False) -> float:
    """An amount in the study's units. A bare one is in the unit of the table that it is compared with."""
    if amount.measure is None or amount.value in (0, inf):
        return amount.value
    return amount.value / unit_size(study, amount.measure, f"{owner} is {amount}", own_trips=own_trips)


def _unit_advice(study: Study, table: Matrix, measure: Measure) -> str:
    flag = "--access-matrix-column" if table is study.access else "--matrix-column"
    return f"say which unit {table.name} is in ({flag} {measure}=:{_EXAMPLES[measure]})"


def _both_units(study: Study, measure: Measure) -> tuple[Quantity | None, Quantity | None]:
    if (table := main_table(study)) is None:
        return None, None
    return UNITS.get(table.unit(measure)), UNITS.get((study.access or table).unit(measure))
