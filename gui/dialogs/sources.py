"""Dialogs for sources that need a word from the user: proposed sites, places of the map, line layers."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from geo.errors import InputError
from geo.layers import Kind, ReadOptions
from gui.dialogs.base import Dialog
from gui.jobs import Job
from gui.widgets import Choice
from study.study import Study

if TYPE_CHECKING:
    from geo.roads import Roads

USUAL_PLACES = {"customers": "addresses", "sites": "supermarkets"}


class ProposalDialog(Dialog):
    def __init__(self, parent: QWidget, study: Study, then: Callable[[int, float | None], object]) -> None:
        intro = "Candidates are spread over road junctions near the demand."
        super().__init__(parent, "Propose sites", "Propose", intro)
        self.count = QSpinBox(minimum=1, maximum=2000, value=30)
        for_all = study.settings.site_cost
        blank = "free, so any that helps opens" if for_all is None else f"{for_all:.12g}, as for all sites"
        self.cost = QLineEdit(placeholderText=blank)
        self.add_form({"How many": self.count, "Opening cost of each": self.cost})
        self.submit = lambda: then(
            self.count.value(), study.changed(site_cost=self.cost.text()).settings.site_cost
        )


class PlacesDialog(Dialog):
    def __init__(self, parent: QWidget, roads: Roads, kind: Kind, then: Callable[[str], object]) -> None:
        intro = f"Places in the OpenStreetMap extract become {kind} of the study."
        super().__init__(parent, f"Take {kind} from the map", "Take them", intro)
        self.kinds = Choice({None: "Counting…"}, letters=24)
        self.tag = QLineEdit(placeholderText="such as shop=bakery")
        self.add_form({"Kind of place": self.kinds, "Or any tag": self.tag})
        self.submit = lambda: then(self._what())

        def count(job: Job) -> dict[str, int]:
            from geo.roads import place_counts

            return place_counts(roads)

        def offer(counts: dict[str, int]) -> None:
            found = {what: f"{what.capitalize()} ({count:,})" for what, count in counts.items() if count}
            self.kinds.offer(found or {None: "These roads come without places"}, USUAL_PLACES[kind])

        self.worker.start("Counting the places", count, offer)

    def _what(self) -> str:
        if what := self.tag.text().strip() or self.kinds.value:
            return what
        raise InputError("Choose a kind of place, or type a tag.")


class LineLayerDialog(Dialog):
    def __init__(self, parent: QWidget, path: Path, then: Callable[[ReadOptions], object]) -> None:
        intro = (
            "Lines join where they share a point. Without these columns, roads are two-way at a town’s speed."
        )
        super().__init__(parent, f"Use {path.name} as roads", "Use as roads", intro)
        self.sheet = Choice(letters=24)
        self.roles = {role: Choice({None: "Recognise"}) for role in ("oneway", "speed")}
        self.crs = QLineEdit(placeholderText="as the file states")
        fields = {"One-way column": self.roles["oneway"], "Speed column (km/h)": self.roles["speed"]}
        self.add_form({"Layer": self.sheet, **fields, "Coordinate system": self.crs})
        self._columns: dict[str, list[str]] = {}
        self.sheet.activated.connect(self._offer_columns)
        self.submit = lambda: then(
            ReadOptions(
                columns={
                    role: choice.value for role, choice in self.roles.items() if choice.value is not None
                },
                sheet=self.sheet.value if len(self._columns) > 1 else None,
                override_crs=self.crs.text().strip() or None,
            )
        )
        self.worker.start("Reading the layer", lambda job: _line_layers(path), self._offer_layers)

    def _offer_layers(self, columns: dict[str, list[str]]) -> None:
        self._columns = columns
        self.sheet.offer({name: name for name in columns})
        self._offer_columns()

    def _offer_columns(self) -> None:
        for choice in self.roles.values():
            choice.offer(
                {None: "Recognise", "": "None"} | {name: name for name in self._columns[self.sheet.value]}
            )


def _line_layers(path: Path) -> dict[str, list[str]]:
    """Each layer that may hold lines, and its columns."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        names = [
            name for name, form in pyogrio.list_layers(path) if form and ("Line" in form or form == "Unknown")
        ]
        columns = {name: pyogrio.read_info(path, layer=name)["fields"].tolist() for name in names}
    except (DataLayerError, DataSourceError) as error:
        raise InputError(
            f"{path.name} cannot be read as a GIS layer ({error}). Choose another file."
        ) from error
    if not columns:
        raise InputError(f"{path.name} has no lines. Choose a layer of lines, or an OpenStreetMap extract.")
    return columns
