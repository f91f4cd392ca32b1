"""Every way of bringing customers, sites and roads into the study."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from geo.layers import LAYER_ENDINGS, Kind, Layer, Question, ReadOptions, swapped
from geo.layers.options import GIS_ENDINGS
from geo.roads import ROAD_ENDINGS
from gui.dialogs.base import Dialog, ask, choose_file
from gui.dialogs.catalogues import SIZES, VEHICLES, Catalogue, CatalogueDialog
from gui.dialogs.importing import ImportDialog
from gui.dialogs.lines import LineLayerDialog
from gui.dialogs.sources import PlacesDialog, ProposalDialog
from gui.jobs import Job
from gui.matrices import Matrices
from gui.session import Session
from gui.study_jobs import StudyJobs
from gui.widgets import Command
from study.loading.candidates import candidates_at_customers, places_of_kind, propose_sites
from study.loading.roads import download_study_roads, read_study_roads, swapped_layers
from study.merging import with_points_added, with_points_replaced
from study.project.source_paths import find_source
from study.study import StraightLine, Study
from study.wording import counted

_EXTRACT_ENDINGS = (".pbf", ".osm", ".gz", ".bz2", ".graphml")
_DOWNLOAD_TERMS = (
    "The roads around your customers and sites are fetched from OpenStreetMap over the internet. Only the "
    "outline of the area is sent. For a whole region, use an extract (.osm.pbf) instead."
)


class Sources(QObject):
    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self.window, self.session = window, session
        self.matrices = Matrices(window, session)
        self._jobs = StudyJobs(window, session)
        session.worker.asked.connect(self._offer_reloading)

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
                "Your own table of distances…": self.matrices.choose,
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
            text = "Customers and sites can be added to the study’s. Roads or distances replace its own."
            answers["Roads"] = partial(self.add_roads, path)
            answers["Distances"] = partial(self.add_matrix, path)
            ask(self.window, f"What does {path.name} hold?", text, answers)

    def choose_layer(self, kind: Kind) -> None:
        self._choose(f"Add {kind}", {"Tables and GIS layers": LAYER_ENDINGS}, partial(self.add_layer, kind))

    def add_layer(self, kind: Kind, path: Path, then: Command = lambda: None) -> None:
        def take(layer: Layer) -> None:
            self._take(layer, dialog.took_other)

        dialog = ImportDialog(self.window, path, kind, self.session.study, self.session.look, take)
        dialog.accepted.connect(lambda: then())
        self._open(dialog, kind)

    def choose_roads(self) -> None:
        self._choose(
            "Add roads", {"OpenStreetMap extracts, GraphML and line layers": ROAD_ENDINGS}, self.add_roads
        )

    def add_roads(self, path: Path) -> None:
        def read(options: ReadOptions | None = None) -> None:
            def work(study: Study, job: Job) -> Study:
                return read_study_roads(study, path, job.progress, options)

            self._jobs.derive("Reading the roads", "Add roads", work, self._check_places)

        from geo.roads.reading import is_line_layer

        if is_line_layer(path):
            LineLayerDialog(self.window, path, read).open()
        else:
            read()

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

        again = partial(self.add_closures, path, **answers)
        self._jobs.derive("Reading the closed areas", "Close roads", work, again=again)

    def reopen_roads(self) -> None:
        self.session.edit("Reopen the roads", lambda study: replace(study, closures=None))

    def download(self) -> None:
        server = self.session.preferences["overpass_server"] or None

        def work(study: Study, job: Job) -> Study:
            return download_study_roads(study, server=server, progress=job.progress)

        if self._has("customers", "Add the customers first: they say which area to download."):
            start = partial(self._jobs.derive, "Downloading the roads", "Download roads", work)
            ask(self.window, "Download the roads", _DOWNLOAD_TERMS, {"Download": start})

    def use_straight_lines(self) -> None:
        self.session.edit(
            "Use straight lines", lambda study: replace(study, travel=StraightLine(), access=None)
        )

    def add_matrix(self, path: Path) -> None:
        self.matrices.add(path)

    def propose_sites(self) -> None:
        def propose(count: int, cost: float | None) -> None:
            def work(study: Study, job: Job) -> Layer:
                sites = propose_sites(study, count, job.progress).layers()[1]
                return sites if cost is None else replace(sites, table=sites.table.assign(cost=cost))

            self._jobs.fetch("Proposing sites", work, partial(self._take, replacing=dialog.took_other))

        advice = "Add the customers and the roads first: sites are proposed at junctions near the demand."
        if self._has("customers", advice) and self._has("roads", advice):
            self._open(dialog := ProposalDialog(self.window, self.session.study, propose), "sites")

    def sites_at_customers(self) -> None:
        def take() -> None:
            self._take(candidates_at_customers(self.session.study).layers()[1], dialog.took_other)

        if not self._has("customers", "Add the customers first: a site is put at each of them."):
            return
        if self.session.study.sites:
            dialog = Dialog(self.window, "One site at each customer", "Add them")
            dialog.submit = take
            self._open(dialog, "sites")
        else:
            self.session.edit("Add sites", candidates_at_customers)

    def take_places(self, kind: Kind) -> None:
        def take(what: str) -> None:
            def work(study: Study, job: Job) -> Layer:
                return getattr(places_of_kind(study, kind, what, job.progress), kind)

            self._jobs.fetch("Finding the places", work, partial(self._take, replacing=dialog.took_other))

        advice = "Add the roads first: places come from the same OpenStreetMap extract."
        if self._has("roads", advice) and (roads := self.session.study.roads):
            self._open(dialog := PlacesDialog(self.window, roads, kind, take), kind)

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

    def _open(self, dialog: Dialog, kind: Kind) -> None:
        """A dialog that adds points, and offers to replace any that the study has."""
        if old := getattr(self.session.study, kind):
            dialog.add_other_answer(f"Replace the {counted(len(old), kind[:-1])} of the study")
        dialog.open()

    def _take(self, layer: Layer, replacing: bool) -> None:
        """Raises InputError where the layer does not go with the study."""
        session, kind = self.session, layer.kind
        before = len(getattr(session.study, kind) or ())
        replacing = replacing and before > 0
        study, remarks = (with_points_replaced if replacing else with_points_added)(session.study, layer)
        session.edit(f"{'Replace' if replacing else 'Add'} {kind}", lambda _: study)
        if not replacing and before:
            added = counted(len(getattr(study, kind)) - before, kind[:-1])
            remarks = (f"Added {added} to the {before:,} that the study had.", *remarks)
        if remarks:
            session.tell(" ".join(remarks), "info")
        self._check_cut(layer)
        self.matrices.check_fit()

    def _offer_reloading(self, question: Question) -> None:
        if question.option == "network":  # the stored roads lack tags that the study now needs
            self.session.tell(str(question), "warning", {"Load the roads again": self.reload_roads})

    def _check_cut(self, layer: Layer) -> None:
        roads = self.session.study.roads
        if roads and layer.has_coordinates and not roads.covers(layer.table[["lon", "lat"]].to_numpy()):
            text = f"Some of these {layer.kind} lie outside the part of {roads.name} that was read."
            self.session.tell(text, "warning", {"Read it again": self.reload_roads})

    def _check_places(self) -> None:
        def swap(study: Study) -> Study:
            layers: dict[str, Any] = {kind: swapped(getattr(study, kind)) for kind in kinds}
            return replace(study, **layers)

        if kinds := swapped_layers(self.session.study):
            text = f"The {' and '.join(kinds)} lie far from these roads, and on them with x and y swapped."
            self.session.tell(
                text, "warning", {"Swap x and y": lambda: self.session.edit("Swap x and y", swap)}
            )


def _size(path: Path) -> int:
    """Of two dropped layers, the larger is taken for the customers."""
    return path.stat().st_size if path.is_file() else 0
