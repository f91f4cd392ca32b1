"""Every way of bringing customers, sites and roads into the study."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from geo.layers import LAYER_ENDINGS, TABLE_ENDINGS, Kind, Layer, Question, ReadOptions, read_matrix, swapped
from geo.layers.options import GIS_ENDINGS
from geo.roads import ROAD_ENDINGS
from gui.dialogs.base import ask, choose_file
from gui.dialogs.catalogues import SIZES, VEHICLES, Catalogue, CatalogueDialog
from gui.dialogs.importing import ImportDialog
from gui.dialogs.sources import LineLayerDialog, PlacesDialog, ProposalDialog
from gui.jobs import Job
from gui.session import Session
from gui.widgets import Command
from study.loading.candidates import candidates_at_customers, places_of_kind, propose_sites
from study.loading.roads import download_study_roads, read_study_roads, swapped_layers
from study.project.source_paths import find_source
from study.study import StraightLine, Study

MOST_ANSWERS = 6
_EXTRACT_ENDINGS = (".pbf", ".osm", ".gz", ".bz2", ".graphml")
_DOWNLOAD_TERMS = (
    "The roads around your customers and sites are fetched from OpenStreetMap over the internet. Only the "
    "outline of the area is sent. For a whole region, use an extract (.osm.pbf) instead."
)


class Sources(QObject):
    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self.window, self.session = window, session

    def commands(self, step: str) -> dict[str, Command]:
        """What a step offers, the usual way first."""
        offers: dict[str, dict[str, Command]] = {
            "Customers": {
                "From a file…": partial(self.choose_layer, "customers"),
                "Addresses, shops and other places of the map…": partial(self.take_places, "customers"),
            },
            "Sites": {
                "From a file…": partial(self.choose_layer, "sites"),
                "Propose sites at road junctions…": self.propose_sites,
                "One at each customer": self.sites_at_customers,
                "Schools, supermarkets and other places of the map…": partial(self.take_places, "sites"),
            },
            "Roads": {
                "From a file…": self.choose_roads,
                "Download from OpenStreetMap…": self.download,
                "Straight lines": self.use_straight_lines,
                "Your own table of distances…": self.choose_matrix,
            },
            "Vehicles": {"Several vehicle types…": partial(self._edit, VEHICLES)},
        }
        return offers.get(step, {})

    def add_files(self, paths: list[Path]) -> None:
        """Dropped files, one after another. Roads come last, since they are cut to the layers."""
        if not paths:
            return
        path, *rest = sorted(paths, key=lambda path: (path.suffix.lower() in _EXTRACT_ENDINGS, -_size(path)))
        study, carry_on = self.session.study, partial(self.add_files, rest)
        if path.suffix.lower() in _EXTRACT_ENDINGS:
            self.add_roads(path)
        elif path.suffix.lower() not in LAYER_ENDINGS:
            if path.with_suffix(".shp") not in paths:  # else it is a part of that Shapefile
                self.session.tell(
                    f"{path.name} is no layer, roads or project. Layers end in {', '.join(LAYER_ENDINGS)}."
                )
            carry_on()
        elif study.customers is None or study.sites is None:
            self.add_layer("customers" if study.customers is None else "sites", path, carry_on)
        else:
            answers = {
                kind.capitalize(): partial(self.add_layer, kind, path, carry_on)
                for kind in ("customers", "sites")
            }
            text = "It replaces what the study has of that kind. Undo brings that back."
            answers["Roads"] = partial(self.add_roads, path)
            ask(self.window, f"What does {path.name} hold?", text, answers)

    def choose_layer(self, kind: Kind) -> None:
        self._choose(f"Add {kind}", {"Tables and GIS layers": LAYER_ENDINGS}, partial(self.add_layer, kind))

    def add_layer(self, kind: Kind, path: Path, then: Command = lambda: None) -> None:
        def take(layer: Layer) -> None:
            self.session.edit(f"Add {kind}", lambda study: _with_layer(study, layer))
            self._check_cut(layer)

        dialog = ImportDialog(self.window, path, kind, self.session.study, self.session.look, take)
        dialog.accepted.connect(lambda: then())
        dialog.open()

    def choose_roads(self) -> None:
        self._choose(
            "Add roads", {"OpenStreetMap extracts, GraphML and line layers": ROAD_ENDINGS}, self.add_roads
        )

    def add_roads(self, path: Path) -> None:
        def read(options: ReadOptions | None = None) -> None:
            def work(study: Study, job: Job) -> Study:
                return read_study_roads(study, path, job.progress, options)

            self._derive("Reading the roads", "Add roads", work, self._check_places)

        if path.suffix.lower() in (*_EXTRACT_ENDINGS, ".json"):
            read()
        else:
            LineLayerDialog(self.window, path, read).open()

    def reload_roads(self) -> None:
        """From their own file if it can be found, and else from one that the user chooses."""
        study = self.session.study
        if path := study.roads and find_source(study, study.roads.source):
            self.add_roads(path)
        else:
            self.choose_roads()

    def choose_closures(self) -> None:
        self._choose("Close roads to vehicles", {"GIS layers": GIS_ENDINGS}, self.add_closures)

    def add_closures(self, path: Path, **answers: Any) -> None:
        def work(study: Study, job: Job) -> Study:
            from geo.roads.closures import read_closures

            return replace(study, closures=read_closures(path, ReadOptions(**answers)))

        self._derive("Reading the closed areas", "Close roads", work)

    def reopen_roads(self) -> None:
        self.session.edit("Reopen the roads", lambda study: replace(study, closures=None))

    def download(self) -> None:
        server = self.session.preferences["overpass_server"] or None

        def work(study: Study, job: Job) -> Study:
            return download_study_roads(study, server=server, progress=job.progress)

        if self._has("customers", "Add the customers first: they say which area to download."):
            start = partial(self._derive, "Downloading the roads", "Download roads", work)
            ask(self.window, "Download the roads", _DOWNLOAD_TERMS, {"Download": start})

    def use_straight_lines(self) -> None:
        self.session.edit(
            "Use straight lines", lambda study: replace(study, travel=StraightLine(), access=None)
        )

    def choose_matrix(self) -> None:
        self._choose("Add a table of distances", {"Tables": TABLE_ENDINGS}, self.add_matrix)

    def add_matrix(self, path: Path, **answers: Any) -> None:
        """Where the file can be read in several ways, each is offered as a button."""
        asked: list[Question] = []

        def work(study: Study, job: Job) -> Study:
            try:
                return replace(
                    study, travel=read_matrix(path, ReadOptions(**answers), job.progress), access=None
                )
            except Question as question:
                if question.option not in ("decimal", "encoding", "sheet"):
                    raise
                asked.append(question)
                return study

        def ask_back() -> None:
            for question in asked:
                ways = {
                    f"Use “{choice}”": partial(self.add_matrix, path, **answers | {question.option: choice})
                    for choice in question.choices[:MOST_ANSWERS]
                }
                self.session.tell(str(question), "warning", ways)

        self._derive("Reading the distances", "Add distances", work, ask_back)

    def propose_sites(self) -> None:
        def propose(count: int, cost: object) -> None:
            def work(study: Study, job: Job) -> Study:
                return propose_sites(study.changed(site_cost=cost), count, job.progress)

            self._derive("Proposing sites", "Propose sites", work)

        advice = "Add the customers and the roads first: sites are proposed at junctions near the demand."
        if self._has("customers", advice) and self._has("roads", advice):
            ProposalDialog(self.window, self.session.study, propose).open()

    def sites_at_customers(self) -> None:
        self.session.edit("Add sites", candidates_at_customers)

    def take_places(self, kind: Kind) -> None:
        def take(what: str) -> None:
            def work(study: Study, job: Job) -> Study:
                return places_of_kind(study, kind, what, job.progress)

            self._derive("Finding the places", f"Add {kind}", work)

        advice = "Add the roads first: places come from the same OpenStreetMap extract."
        if self._has("roads", advice) and (roads := self.session.study.roads):
            PlacesDialog(self.window, roads, kind, take).open()

    def edit_sizes(self) -> None:
        self._edit(SIZES)

    def _edit(self, catalogue: Catalogue) -> None:
        CatalogueDialog(self.window, self.session, catalogue).open()

    def _choose(self, title: str, kinds: dict[str, tuple[str, ...]], then: Callable[[Path], object]) -> None:
        choose_file(self.window, self.session.preferences, title, kinds, then)

    def _has(self, part: str, advice: str) -> bool:
        if getattr(self.session.study, part) is None:
            add = self.choose_roads if part == "roads" else partial(self.choose_layer, "customers")
            self.session.tell(advice, "info", {f"Add {part}…": add})
        return getattr(self.session.study, part) is not None

    def _derive(
        self, title: str, label: str, work: Callable[[Study, Job], Study], then: Command = lambda: None
    ) -> None:
        """Change the study in the background, keeping whatever else is edited meanwhile."""
        session, before = self.session, self.session.study

        def done(after: Study) -> None:
            changes = {
                part: value for part, value in vars(after).items() if value is not getattr(before, part)
            }
            session.edit(label, lambda study: replace(study, **changes))
            then()

        if session.is_free():
            session.told.emit(None)
            session.worker.start(title, lambda job: work(before, job), done)

    def _check_cut(self, layer: Layer) -> None:
        roads = self.session.study.roads
        if roads and layer.has_coordinates and not roads.covers(layer.table[["lon", "lat"]].to_numpy()):
            text = f"Some of these {layer.kind} lie outside the part of {roads.name} that was read."
            self.session.tell(text, "warning", {"Read it again": self.reload_roads})

    def _check_places(self) -> None:
        def swap(study: Study) -> Study:
            for kind in kinds:
                study = _with_layer(study, swapped(getattr(study, kind)))
            return study

        if kinds := swapped_layers(self.session.study):
            text = f"The {' and '.join(kinds)} lie far from these roads, and on them with x and y swapped."
            self.session.tell(
                text, "warning", {"Swap x and y": lambda: self.session.edit("Swap x and y", swap)}
            )


def _with_layer(study: Study, layer: Layer) -> Study:
    if layer.kind == "customers":
        return replace(study, customers=layer)
    ids = set(layer.ids)
    return replace(study, sites=layer, sizes=tuple(size for size in study.sizes if size.site in ids))


def _size(path: Path) -> int:
    """Of two dropped layers, the larger is taken for the customers."""
    return path.stat().st_size if path.is_file() else 0
