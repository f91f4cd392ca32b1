"""Dialogs for sources that need a word from the user: proposed sites, and places of the map."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

from geo.errors import InputError
from geo.layers import Kind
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
            found = {
                what: f"{what.capitalize().replace('-', ' ')} ({count:,})"
                for what, count in counts.items()
                if count
            }
            self.kinds.offer(found or {None: "These roads come without places"}, USUAL_PLACES[kind])

        self.worker.start("Counting the places", count, offer)

    def _what(self) -> str:
        if what := self.tag.text().strip() or self.kinds.value:
            return what
        raise InputError("Choose a kind of place, or type a tag.")
