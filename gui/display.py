"""Turns a study and its plan into what the map and the tables show. Runs off the interface thread."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING, Any

import pandas as pd

from geo.progress import Progress, quietly
from gui.map.scene import Scene
from study.names import names_in
from study.outcome import Outcome
from study.same_points import same_points
from study.study import Benchmark, Study
from study.wording import counted, some

if TYPE_CHECKING:
    from study.result_layers import ResultLayers

MOST_NAMED = 100

_OF_THE_PLAN = {
    "sites": ["open", "colour", "load", "vehicles", "covered", "visited"],
    "customers": ["service", "site", "route", "stop", "distance", "duration", "colour", "reason"],
}


@dataclass(frozen=True, eq=False)
class Display:
    study: Study
    outcome: Outcome | None = None
    scene: Scene | None = None
    problems: pd.DataFrame | None = None  # customer, where, problem and cure

    @property
    def stale(self) -> bool:
        """Whether the result was made for other inputs than these."""
        return self.outcome is not None and not self.study.same_question(self.outcome.study)

    @property
    def notes(self) -> list[str]:
        """All that was noticed, about the plan first."""
        return _notes(self.study, self.outcome)

    @property
    def cautions(self) -> list[str]:
        """What was noticed about the plan and the settings, rather than about the files and the roads."""
        if (outcome := self.outcome) is None:
            return []
        on_roads = outcome.prepared.tables.notes if outcome.study.roads else ()
        known = {*_notes_on_files(self.study), *outcome.warnings, *on_roads}
        return [note for note in outcome.notes if note not in known]

    @property
    def is_abstract(self) -> bool:
        """Whether the points lie on a published instance's plane, and so nowhere on Earth."""
        return isinstance(self.study.travel, Benchmark)


def build_display(
    study: Study, outcome: Outcome | None, *, reach: bool = True, progress: Progress = quietly
) -> Display:
    from study.result_layers import result_layers

    progress("Drawing the map", None)
    layers = result_layers(outcome or study, reach=reach)
    if outcome and not study.same_question(outcome.study):
        layers = _with_old_plan(study, outcome.study, layers)
    problems = _problems(study, outcome)
    return Display(study, outcome, Scene.of(for_tables(layers, study, outcome), study), problems)


def _with_old_plan(study: Study, planned: Study, old: ResultLayers) -> ResultLayers:
    """The points as they now are, under the plan as it was. One that took over an id has no part in it."""
    from study.result_layers import result_layers

    fresh, parts = result_layers(study), {}
    for name, columns in _OF_THE_PLAN.items():
        now, before = getattr(fresh, name), getattr(old, name)
        before = before[before["id"].isin(same_points(getattr(planned, name), getattr(study, name)))]
        added = now[~now["id"].isin(before["id"])]
        known = pd.concat([before[["id", *columns]], added[["id", *columns]]]).set_index("id")
        parts[name] = now.assign(**{column: known[column].reindex(now["id"]).array for column in columns})
    return replace(old, **parts)


def for_tables(layers: ResultLayers, study: Study, outcome: Outcome | None) -> ResultLayers:
    """Adds what to call each point, sites' own opening costs, and customers' times of visit."""
    cost: Any = study.settings.site_cost
    if cost is None:
        cost = [] if study.sites is None else study.sites.table["cost"].to_numpy()
    sites, customers = layers.sites, layers.customers
    planned_sites = names_in(outcome.study.sites if outcome else None)
    passed = customers["id"].isin(outcome.beyond_limits if outcome else ())
    routes = layers.routes.assign(site_name=layers.routes["site"].map(planned_sites))
    return replace(
        layers,
        sites=sites.assign(
            opening_cost=cost,
            label=sites["id"].map(names_in(study.sites)),
            short_label=sites["id"].map(names_in(study.sites, short=True)),
        ),
        customers=customers.assign(
            label=customers["id"].map(names_in(study.customers)),
            service=customers["service"].mask(passed & (customers["service"] == "unserved"), "passed"),
            site_name=customers["site"].map(planned_sites),
            arrival=customers["id"].map(layers.stops.set_index("customer")["arrival"]),
        ),
        routes=routes if study.vehicles else routes.assign(vehicle=""),
    )


def _notes(study: Study, outcome: Outcome | None) -> list[str]:
    return list(dict.fromkeys([*(outcome.notes if outcome else ()), *_notes_on_files(study)]))


def _notes_on_files(study: Study) -> list[str]:
    parts = study.customers, study.sites, study.travel, study.access, study.closures
    groups = *(getattr(part, "notes", ()) for part in parts), *study.table_notes.values()
    return [note for notes in groups for note in notes]


def _problems(study: Study, outcome: Outcome | None) -> pd.DataFrame:
    layers = [layer for layer in (study.customers, study.sites) if layer is not None]
    rows: list[tuple[str, str, str, str]] = []
    if outcome:
        names = names_in(outcome.study.customers) if outcome.unserved else {}
        rows += [("", "Plan", text, "Solve again, or undo.") for text in outcome.broken_limits]
        rows += [("", "Study", item.reason, item.cure) for item in outcome.obstacles if item.customer is None]
        rows += [
            (id, f"Customer {names[id]}", item.reason, item.cure)
            for item in outcome.unserved
            if (id := item.customer or "") not in outcome.beyond_limits
        ]
    for layer in layers:
        for reason, skipped in groupby(
            sorted(layer.skipped, key=lambda row: row.reason), lambda row: row.reason
        ):
            numbers = [str(row.row) for row in skipped]
            where = f"{layer.kind.capitalize()}, {counted(len(numbers), 'row')}"
            problem = f"Skipped: {reason} (row{'s' * (len(numbers) > 1)} {some(numbers, MOST_NAMED)})"
            rows.append(("", where, problem, f"Correct the file, and replace the {layer.kind} with it."))
    rows += [("", "Note", note, "") for note in _notes(study, outcome)]
    return pd.DataFrame(rows, columns=["customer", "where", "problem", "cure"])
