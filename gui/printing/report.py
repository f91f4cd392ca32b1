"""What the report says. The user's own text is escaped on its way in."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from html import escape
from math import inf, isfinite

from pandas import DataFrame
from PySide6.QtGui import QImage

from geo.errors import InputError
from geo.progress import Progress
from gui.charts.of_analyses import COST_PARTS
from gui.columns import HEADLINES, ROUTES, SITES, STATUS, Column, number, telling
from gui.display import for_tables
from gui.findings import caption, describes, facts, goal_columns, headline, proof
from gui.printing.assumptions import assumptions
from gui.printing.charts import chart_picture
from gui.printing.maps import content_of, map_picture
from gui.printing.pages import WIDTH
from gui.printing.paper import to_image
from gui.theme import LIGHT
from study.analyses.advice import advice
from study.analyses.sweep import Sweep
from study.demand import is_weighted
from study.outcome import Outcome
from study.result_layers import result_layers
from study.wording import counted, obstacle_lines, percent, radius_text, some, without_flags

MOST_ROWS, MOST_LINES, MOST_TILES = 150, 15, 4
SHARPNESS = 3
_HEIGHTS = {"map": 500, "chart": 380}
_ORIGINS = {"hand": "It was changed by hand", "given": "It was given, and not searched for"}


class Report:
    def __init__(self, outcome: Outcome, sweep: Sweep | None, miles: bool) -> None:
        if outcome.figures is None:
            raise InputError("There is no plan to report on. Find one first.")
        self.outcome, self.figures, self.study = outcome, outcome.figures, outcome.study
        self.sweep = sweep if sweep and sweep.points else None
        self.units = replace(outcome.problem.units, miles=miles)
        self.layers = for_tables(result_layers(outcome, reach=False), self.study, outcome)
        self.open_sites = self.layers.sites[self.layers.sites["open"]]
        self.mapped = any(layer.has_coordinates for layer in self.study.layers())
        self.title = self.study.title or "Sites and routes"

    def pictures(self, progress: Progress) -> dict[str, QImage]:
        pictures = {"chart": chart_picture(self.sweep, titled=False)} if self.sweep else {}
        if self.mapped:
            content = replace(content_of(self.outcome, progress), miles=self.units.miles)
            pictures["map"] = map_picture(content, self.outcome, title="", progress=progress)
        return {
            name: to_image(picture, (WIDTH * SHARPNESS, _HEIGHTS[name] * SHARPNESS), SHARPNESS * 0.85)
            for name, picture in pictures.items()
        }

    def html(self) -> str:
        parts = (self._summary(), self._costs(), self._plan(), self._trade_off(), self._assumptions())
        return "".join(text for part in parts for text in part)

    def _summary(self) -> Iterator[str]:
        yield _paragraph(self.title, "title") + _paragraph(f"Site plan, {date.today():%Y-%m-%d}", "muted")
        yield "<h2>Recommendation</h2>" + _paragraph(self._recommendation(), "lead")
        yield _paragraph(self._confidence(), "bad" if self.outcome.broken_limits else "muted")
        yield from (_paragraph(warning, "warning") for warning in self.outcome.warnings)
        known = [headline(self.outcome, self.units), *facts(self.outcome, self.units)]
        tiles = "".join(
            f'<td bgcolor="{LIGHT.window}"><span class="muted">{name}</span><br>'
            f'<span class="figure">{escape(value)}</span><br><span class="muted">{detail}</span></td>'
            for name, value, detail in [fact for fact in known if fact.name != "Visited"][:MOST_TILES]
        )
        look = 'width="100%" cellspacing="0" cellpadding="9" style="margin-top: 6px"'
        yield f"<table {look}><tr>{tiles}</tr></table>"
        if self.mapped:
            radius, *_, verdict = caption(self.outcome, self.units)  # the figures stand just above
            yield _picture("map") + _paragraph(f"{radius} · {verdict}", "muted")

    def _recommendation(self) -> str:
        figures, radius = self.figures, radius_text(self.outcome, self.units.miles)
        names = f": {some(self.open_sites['short_label'].tolist(), 6)}" if figures.sites else ""
        sites = counted(len(self.layers.sites), "site")
        text = f"With a radius of {radius}, open {figures.sites:,} of the {sites}{names}."
        if figures.covered:
            text += f" {self._served('covered')} can then come to a site."
        if figures.vehicles:
            driven = f" and {self.units.length(figures.distance)} of driving" * isfinite(figures.distance)
            text += (
                f" Visiting {self._served('visited')} takes {counted(figures.vehicles, 'vehicle')}{driven}."
            )
        if figures.unserved:
            text += f" That leaves {self._served('unserved')} without service."
        return text

    def _served(self, service: str) -> str:
        share = percent(self.outcome.share(service))
        customers = counted(getattr(self.figures, service), "customer")
        if not is_weighted(self.outcome.prepared.customers):
            return f"{customers} ({share})"
        return f"{share} of the demand ({number(getattr(self.outcome.demand, service))}, at {customers})"

    def _confidence(self) -> str:
        if self.outcome.broken_limits:
            broken = some(self.outcome.broken_limits, 3)
            return f"This plan breaks limits, so it cannot be used as it is: {broken}."
        if self.outcome.status == "optimal":
            return "This plan is proven optimal under the assumptions stated at the end."
        origin = _ORIGINS.get(self.outcome.origin, "It is not proven optimal")
        gap = proof(self.outcome, self.units) or origin
        return f"This plan has been checked against every limit stated at the end. {gap}."

    def _costs(self) -> Iterator[str]:
        total = self.figures.total_cost
        if not 0 < total < inf:
            return
        parts = [(name, getattr(self.figures, part)) for part, (name, _) in COST_PARTS.items()]
        parts.sort(key=lambda part: -part[1])
        rows = [
            (name, f"{cost:,.2f}", f"{cost / total:.0%}") for name, cost in [*parts, ("Total", total)] if cost
        ]
        yield "<h2>Costs</h2>" + _table((Column("", "Part"), *_numeric("Cost", "Share")), rows)

    def _plan(self) -> Iterator[str]:
        unwanted = ("id", "name", "open", "status", "opening_cost")
        wanted = [Column("label", "Site"), *(column for column in SITES if column.name not in unwanted)]
        sections = (
            ("Open sites", self.open_sites, [*wanted, Column("cost", "Cost", "money")]),
            ("Routes", self.layers.routes, ROUTES),
        )
        for title, frame, offered in sections:
            if len(frame):
                yield f"<h2>{title}</h2>" + self._records(telling(offered, frame), frame)
            if len(frame) > MOST_ROWS:
                yield _paragraph(
                    f"The other {len(frame) - MOST_ROWS:,} are in the exported workbook.", "muted"
                )
        yield from _listing("Customers who are not served", obstacle_lines(self.outcome.unserved, self.study))

    def _trade_off(self) -> Iterator[str]:
        if self.sweep is None:
            return
        varied = " and ".join(self.sweep.label(name).lower() for name in self.sweep.names)
        yield "<h2>Trade-offs</h2>"
        failed = any(point.scenario.plan is None for point in self.sweep.points)
        crosses = "A cross marks a value with no plan." * failed
        finding = advice(self.sweep, self.units.miles) if self.sweep.complete else "It was stopped early."
        yield _paragraph(f"The best plan found when varying: {varied}. {finding} {crosses}")
        if not describes(self.sweep, self.study):
            yield _paragraph("Other inputs have changed since these plans were made.", "muted")
        yield _picture("chart") + "<br>"
        varied_columns = zip(self.sweep.columns, map(self.sweep.label, self.sweep.names), strict=True)
        table = self.sweep.table().assign(verdict=[each.verdict for each in self.sweep.scenarios])
        figures = telling([*goal_columns(self.sweep.study), *HEADLINES], table)
        yield self._records(
            [*(Column(*named) for named in varied_columns), *figures, *[STATUS] * failed], table
        )
        if any(each.earlier for each in self.sweep.scenarios):
            yield _paragraph(
                "A rule has been corrected since these plans were made. They are measured anew.", "muted"
            )

    def _records(self, columns: Sequence[Column], frame: DataFrame) -> str:
        records = frame.head(MOST_ROWS).to_dict("records")
        return _table(
            columns, [[column.text(record, self.units) for column in columns] for record in records]
        )

    def _assumptions(self) -> Iterator[str]:
        rows = list(assumptions(self.outcome, self.units))
        yield "<h2>Assumptions</h2>" + _table((Column("", "Input"), Column("", "Value")), rows)
        if notes := self.outcome.notes[len(self.outcome.warnings) :]:
            yield "<h2>Notes</h2>" + "".join(map(_paragraph, notes))


def _paragraph(text: str, look: str = "") -> str:
    return f'<p class="{look}">{escape(without_flags(text))}</p>'


def _picture(name: str) -> str:
    return f'<p style="margin-top: 12px"><img src="{name}" width="{WIDTH}" height="{_HEIGHTS[name]}"></p>'


def _listing(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield f"<h2>{title}</h2>" + "".join(map(_paragraph, lines[:MOST_LINES]))
    if len(lines) > MOST_LINES:
        yield _paragraph(f"And {len(lines) - MOST_LINES:,} more.", "muted")


def _numeric(*titles: str) -> list[Column]:
    return [Column("", title, "number") for title in titles]


def _table(columns: Sequence[Column], rows: Sequence[Sequence[str]]) -> str:
    def line(tag: str, texts: Sequence[str]) -> str:
        cells = (
            f'<{tag} class="cell" align="{"right" if column.numeric else "left"}">{escape(text)}</{tag}>'
            for column, text in zip(columns, texts, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    head, body = line("th", [column.title for column in columns]), "".join(line("td", row) for row in rows)
    look = 'width="100%" cellpadding="3" style="border-collapse: collapse"'
    return f"<table {look}><thead>{head}</thead>{body}</table>"
