"""Two plans side by side: linked maps, their figures, and which sites and customers change."""

from functools import partial

import pandas as pd
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.units import Units
from gui.charts.of_analyses import chart_of
from gui.charts.view import ChartView
from gui.columns import FIGURES, Column, is_missing
from gui.dialogs.base import Dialog
from gui.display import build_display
from gui.exports import analysis_menu
from gui.findings import goal_columns
from gui.jobs import Job
from gui.map.canvas import MapCanvas
from gui.map.scene import Scene
from gui.selection import Selection, Subject
from gui.session import Session
from gui.table import Table
from gui.widgets import OneLine, column, menu_button, row
from study.analyses.difference import Difference
from study.names import names_in

SITES = (Column("name", "Site"), Column("change", "Change", "word"))
CUSTOMERS = (
    Column("name", "Customer"),
    Column("first_service", "Left", "word"),
    Column("first_site", "Site"),
    Column("second_service", "Right", "word"),
    Column("second_site", "Site"),
)


class DifferenceDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, difference: Difference) -> None:
        super().__init__(parent, "Two plans side by side", "Close")
        self.session, self.difference = session, difference
        self.sides = difference.first, difference.second
        self.maps = MapCanvas(), MapCanvas()
        self.tables = {
            name: Table("No differences.") for name in ("figures", "settings", "sites", "customers")
        }
        self.tabs, self.chart = QTabWidget(), ChartView(session, "")
        self._arrange()
        self._fill()
        reuse = session.prepared

        def scenes(job: Job) -> list[Scene | None]:
            outcomes = [side.restore(job.progress, reuse) for side in self.sides]
            return [build_display(outcome.study, outcome).scene for outcome in outcomes]

        self.worker.start("Drawing the maps", scenes, self._show)

    def _arrange(self) -> None:
        halves = row(gap=10)
        look = self.session.look
        for side, canvas, other in zip(self.sides, self.maps, reversed(self.maps), strict=True):
            title = OneLine("strong")
            title.setText(f"{side.name} ({side.verdict.lower()})")
            canvas.placeholder = "Drawing…"
            canvas.show_content(palette=look.palette, miles=look.miles, backdrop=look.backdrop)
            canvas.moved.connect(partial(_follow, canvas, other))
            canvas.clicked.connect(lambda found, *_: self._select(found))
            half = column(title, canvas, gap=3)
            half.setStretch(1, 1)
            halves.addLayout(half, 1)
        self.maps[1].show_content(hidden=self.maps[1].content.hidden | {"legend"})
        for name, table in self.tables.items():
            self.tabs.addTab(table, name.capitalize())
        below = row(self.tabs, self.chart, gap=10)
        below.setStretch(0, 1)
        below.setStretch(1, 1)
        self.body.addLayout(halves, 1)
        self.body.addLayout(below)
        self.tabs.setFixedHeight(196)
        self.cancel.hide()
        self.foot.insertWidget(
            0, menu_button("Export", analysis_menu(self, self.session, lambda: self.difference))
        )
        self.resize(self.parentWidget().size() * 0.96)  # type: ignore[union-attr]

    def _fill(self) -> None:
        difference, units = self.difference, self.session.units
        both = Column("first", "Left", "figure"), Column("second", "Right", "figure")
        figures = (Column("figure", "Figure"), *both, Column("change", "Change", "figure"))
        self.tables["figures"].fill(_figures(difference, units), figures)
        sites, customers = difference.named_sites(), difference.customers()
        first, second = (side.study for side in self.sides)
        named = customers.assign(
            name=customers["customer"].map(names_in(first.customers) | names_in(second.customers)),
            first_site=customers["first_site"].map(names_in(first.sites)),
            second_site=customers["second_site"].map(names_in(second.sites)),
        )
        changes = {
            "settings": (difference.settings(), (Column("setting", "Setting"), *both)),
            "sites": (sites, SITES),
            "customers": (named, CUSTOMERS),
        }
        for name, (frame, columns) in changes.items():
            self.tables[name].fill(frame, columns)
            self.tabs.setTabText(
                self.tabs.indexOf(self.tables[name]), f"{name.capitalize()} ({len(frame):,})"
            )
        self.tables["sites"].chosen.connect(partial(self._mark, "sites", sites["site"].tolist()))
        self.tables["customers"].chosen.connect(
            partial(self._mark, "customers", customers["customer"].tolist())
        )
        self.chart.show_chart(chart_of(difference))

    def _show(self, scenes: list[Scene | None]) -> None:
        for canvas, scene in zip(self.maps, scenes, strict=True):
            canvas.placeholder = "" if scene and scene.box() else "These points have no coordinates"
            canvas.show_content(scene=scene)
        self.maps[0].fit(scenes[0].heart() if scenes[0] else None)

    def _mark(self, subject: Subject, ids: list[str]) -> None:
        self._select(Selection(subject, tuple(ids[index] for index in self.tables[subject].chosen_rows())))

    def _select(self, selection: Selection) -> None:
        """Routes are left out, as their numbers mean something else in each plan."""
        for canvas in self.maps:
            canvas.show_content(selection=Selection() if selection.subject == "routes" else selection)


def _follow(leader: MapCanvas, follower: MapCanvas) -> None:
    lead, own = leader.view, follower.view
    if (lead.x, lead.y, lead.scale) != (own.x, own.y, own.scale):
        follower.look_at(lead)


def _figures(difference: Difference, units: Units) -> pd.DataFrame:
    table = difference.table().set_index("figure")
    goals = goal_columns(difference.study)
    goals = goals if goals == goal_columns(difference.first.study) else []
    rows = []
    for figure in (*goals, *FIGURES):
        first, second, change = table.loc[figure.name, ["first", "second", "change"]]
        if first or second:
            texts = [figure.text({figure.name: value}, units) for value in (first, second, abs(change))]
            same = is_missing(change) or texts[0] == texts[1]
            rows.append((figure.title, *texts[:2], "" if same else f"{'+' if change > 0 else '−'}{texts[2]}"))
    return pd.DataFrame(rows, columns=["figure", "first", "second", "change"])
