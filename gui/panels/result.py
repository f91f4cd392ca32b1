"""The right panel: what the plan costs and does, and how far it can be trusted."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QFrame, QMenu, QWidget

from gui.charts.of_analyses import COST_PARTS
from gui.columns import number
from gui.dialogs.base import Dialog
from gui.findings import Fact, facts, headline, proof
from gui.panels.convergence import Convergence
from gui.panels.drawer import Drawer
from gui.panels.steps import Steps
from gui.session import Session
from gui.widgets import button, column, label, menu_button, panel, row, rule, say, scrolling, styled
from study.notes import NO_STOP_TIME
from study.outcome import Outcome
from study.solving import why_no_proof
from study.wording import counted, obstacle_lines, without_flags

MOST_FACTS = 7
GAP = 1.5  # pixels between the parts of the cost
_TONES = {"optimal": "good", "feasible": "info", "infeasible": "bad", "unknown": "bad"}
_WELCOME = "Go through the steps on the left, then press Solve. The plan appears here and on the map."
_PROVING = (
    "Show that no plan is better, or find one that is. On a large study this may never end: "
    "Stop tells you how much better a plan could be at most."
)
_NO_STOP_TIME = "Stops take no time, so real shifts will be longer."  # the link below it is the cure
_READY = "Press Solve to find which sites to open, who comes to them, and the routes that visit the rest."


class CostBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[tuple[str, float]] = []  # colour and amount
        self.setFixedHeight(8)

    def paintEvent(self, event: QPaintEvent) -> None:
        total, left = sum(amount for _, amount in self.parts), 0.0
        outline = QPainterPath()
        outline.addRoundedRect(QRectF(self.rect()), 4, 4)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipPath(outline)
            for colour, amount in self.parts:
                width = (self.width() + GAP) * amount / total
                painter.fillRect(QRectF(left, 0, max(width - GAP, 1), self.height()), QColor(colour))
                left += width


class Line(QWidget):
    """A name on the left and its figure on the right, over any detail."""

    def __init__(self, keyed: bool = False) -> None:
        super().__init__()
        self.key, self.name, self.value = CostBar(), label(role="muted", wrap=True), label(role="strong")
        self.key.setFixedWidth(8)
        self.value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.detail = label(role="small")
        line = row(self.key, self.name, self.value)
        line.setStretch(1, 1)
        self.setLayout(column(line, row(None, self.detail), gap=0))
        self.key.setVisible(keyed)

    def fill(self, name: str, value: str, detail: str = "") -> None:
        say(self.detail, detail)
        self.name.setText(name)
        self.value.setText(value)
        self.setVisible(bool(name))


class NotesDialog(Dialog):
    def __init__(self, parent: QWidget, notes: list[str]) -> None:
        super().__init__(
            parent, "Notes", "Close", "What was noticed in the files, the settings and the plan."
        )
        self.text = label(without_flags("\n\n".join(notes)), wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.body.addWidget(scrolling(column(self.text, None, margins=8)))
        self.cancel.hide()
        self.resize(600, 400)


class ResultPanel(QFrame):
    def __init__(self, session: Session, exports: QMenu, steps: Steps, drawer: Drawer) -> None:
        super().__init__()
        self.setMinimumWidth(248)
        self.session = session
        self.badge, self.note = label(role="badge"), label(role="note", wrap=True)
        self.caption, self.figure = label(role="muted"), label(role="figure", wrap=True)
        self.proof, self.reasons = label(role="small", wrap=True), label(role="muted", wrap=True)
        self.warning = styled(label(role="note", wrap=True), tone="warning")
        self.stop_time = button("Set the time at each stop", lambda: steps.point_at("service_time"), "link")
        self.notes = button("", lambda: NotesDialog(self, session.presenter.display.notes).open(), "link")
        self.bar = CostBar()
        self.costs = {
            part: Line(keyed=True) for part in ("site_cost", "vehicle_cost", "routing_cost", "access_cost")
        }
        self.facts = [Line() for _ in range(MOST_FACTS)]
        top = column(self.caption, self.figure, self.proof, gap=0)
        self.figures = panel(column(top, self.bar, 2, *self.costs.values(), 4, rule(), 4, *self.facts, gap=4))
        use = button("Use this plan", session.adopt_preview, "primary")
        self.choices = panel(row(use, button("Back", lambda: session.preview(None))))
        self.keep = button(
            "Keep…", drawer.scenarios.keep, hint="Keep this plan as a named scenario, to compare with others"
        )
        self.export = menu_button("Export", exports)
        title = row(label("Result", "heading"), None, self.badge)
        self.convergence = Convergence(session)
        self.prove = button("Prove optimal", steps.prove, "link", _PROVING)
        self.radii = button(
            "Try other radii", drawer.sweep_radii, "link", "Chart the best plan for eleven radii"
        )
        self.next = panel(column(rule(), 4, self.radii, self.prove, gap=2))
        parts = (
            title,
            self.note,
            self.choices,
            self.warning,
            self.stop_time,
            self.figures,
            self.convergence,
            self.next,
        )
        body = column(*parts, self.reasons, None, gap=8, margins=(12, 12, 12, 4))
        foot = column(self.notes, row(self.keep, self.export), margins=(12, 6, 12, 10))
        styled(self, role="panel").setLayout(column(scrolling(body), foot, gap=0))
        self._busy = False
        self._latest: Outcome | None = None  # from the solver, whose bound may be ahead of the map's plan
        session.opened.connect(self.figures.ensurePolished)  # not later, when the search has the cores
        session.improved.connect(self._follow_solver)
        for signal in (session.presenter.shown, session.changed, session.preferences.changed):
            signal.connect(self.refresh)
        session.worker.changed.connect(self._watch_worker)
        self.refresh()

    def refresh(self) -> None:
        outcome, display = self.session.outcome, self.session.presenter.display
        planned = outcome is not None and outcome.figures is not None
        self.choices.setVisible(self.session.previewed is not None)
        self.keep.setEnabled(planned)
        self.next.setVisible(planned and not self._busy and self.session.previewed is None)
        proved = outcome is not None and outcome.status == "optimal" and not display.stale
        self.prove.setVisible(planned and not proved and why_no_proof(self.session.study) is None)
        self.notes.setText(f"Read {counted(len(display.notes), 'note')}")
        self.notes.setVisible(bool(display.notes))
        warnings = outcome.warnings if outcome and not display.stale else ()
        say(self.warning, "\n\n".join(warnings).replace(NO_STOP_TIME, _NO_STOP_TIME))
        self.stop_time.setVisible(NO_STOP_TIME in warnings)
        self.export.setEnabled(outcome is not None)
        for widget, (text, tone) in ((self.badge, self._verdict()), (self.note, self._caveat())):
            say(styled(widget, tone=tone), text)
        if outcome and planned:  # before it is shown, or each line would lay the window out again
            self._fill(self._latest if self._latest and not self.session.previewed else outcome)
        self.figures.setVisible(planned)
        if outcome is None:
            say(self.reasons, self._waiting_words())
            return
        cautions = [] if self._busy else display.cautions
        reasons = cautions[:1] if planned else obstacle_lines(outcome.obstacles, outcome.study, 2)
        say(self.reasons, _first_few(reasons, 2))

    def _watch_worker(self) -> None:
        if self._busy != self.session.worker.busy:
            self._busy, self._latest = not self._busy, None
            self.refresh()
        elif self.session.outcome is None:
            self.refresh()

    def _waiting_words(self) -> str:
        job, study = self.session.worker.job, self.session.study
        if job and self.session.solving:
            return f"{job.stage}…\n\nThe first plan appears here, and Stop keeps the best so far."
        return _READY if study.customers and study.sites and study.travel is not None else _WELCOME

    def _follow_solver(self, outcome: Outcome | None) -> None:
        self._latest = outcome if self.session.solving else None
        self.refresh()

    def _verdict(self) -> tuple[str, str]:
        outcome = self.session.outcome
        if outcome is None:
            return "", ""
        if self.session.presenter.display.stale:
            return "Out of date", "warning"
        if self.session.solving and outcome.plan:
            return "Best so far", "info"
        return outcome.verdict, _TONES[outcome.status]

    def _caveat(self) -> tuple[str, str]:
        outcome, previewed = self.session.outcome, self.session.previewed
        if previewed:
            return f"You are looking at: {previewed.name}", "info"
        if self.session.presenter.display.stale and not self.session.solving:
            return "The study has changed since this result. Solve again to bring it up to date.", "warning"
        return _first_few(list(outcome.broken_limits) if outcome else [], 3), "bad"

    def _fill(self, outcome: Outcome) -> None:
        units = self.session.plan_units
        caption, figure, detail = headline(outcome, units)
        self.caption.setText(caption)
        self.figure.setText(figure)
        say(self.proof, "\n".join(filter(None, (detail, proof(outcome, units)))))
        self.bar.parts = []
        for part, line in self.costs.items():
            (name, colour), amount = COST_PARTS[part], getattr(outcome.figures, part)
            line.fill(name if 0 < amount < float("inf") else "", number(amount))
            line.key.parts = [(self.session.theme.map.site_colour(colour), 1)]
            self.bar.parts += [(line.key.parts[0][0], amount)] if 0 < amount < float("inf") else []
        self.bar.setVisible(bool(self.bar.parts))
        self.bar.update()
        known = facts(outcome, units)
        for line, fact in zip(self.facts, known + [Fact("", "")] * MOST_FACTS, strict=False):
            line.fill(*fact)


def _first_few(lines: list[str], most: int) -> str:
    more = ["Problems, below the map, lists the rest."] if len(lines) > most else []
    return "\n\n".join(lines[:most] + more)
