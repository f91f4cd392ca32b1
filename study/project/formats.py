"""The project file's formats. An old one is brought up to date by one small step for each later format."""

from collections.abc import Callable, Iterator
from typing import Any

Json = dict[str, Any]


class NewerFile(Exception):
    """The file holds something that this version does not know, and must not drop."""


def _to_format_2(index: Json) -> None:
    index.update(simulations=[], comparisons=[])
    scenarios = list(_scenarios_of_format_1(index))
    for scenario in scenarios:
        scenario.update(origin="solver", notes=None, earlier=None)
    for holder in (index, *index["sweeps"], *scenarios):
        holder["study"].update(relative_sources=[], closures=None, table_notes={})
        holder["study"]["settings"]["speeds"] = "signed"  # the only rule there was
        for vehicle in holder["study"]["vehicles"]:
            vehicle["stated_rates"] = []


def _scenarios_of_format_1(index: Json) -> Iterator[Json]:
    if index["plan"]:
        yield index["plan"]
    yield from index["scenarios"]
    yield from (point["scenario"] for sweep in index["sweeps"] for point in sweep["points"])


_STEPS: tuple[Callable[[Json], None], ...] = (_to_format_2,)
FORMAT = 1 + len(_STEPS)


def migrated(index: Json) -> Json:
    """The contents of `project.json`, changed in place to those of today's format."""
    if index["format"] > FORMAT:
        raise NewerFile(f"format {index['format']}, where this version reads up to {FORMAT}")
    if index["format"] < 1:
        raise ValueError(f"there is no format {index['format']}")
    for step in _STEPS[index["format"] - 1 :]:
        step(index)
    return index
