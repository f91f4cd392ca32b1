"""The left panel: the steps of a study in order, and Solve."""

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QLayout, QPushButton, QSizePolicy, QWidget

from geo.errors import InputError
from geo.layers import Matrix
from geo.roads.roads import OutdatedRoads
from gui import planning
from gui.drawing import CENTRE, NO_PEN, faded, font, write
from gui.panels.form import Form
from gui.panels.summaries import summary
from gui.session import Session
from gui.sources import Sources
from gui.theme import AMBER, GREEN, GREY, WHITE, icon
from gui.widgets import (
    button,
    column,
    label,
    menu_button,
    menu_of,
    panel,
    row,
    rule,
    scrolling,
    styled,
)
from study.settings import SETTINGS
from study.study import Study
from study.travel import check_profiles

STEPS = {
    "Customers": "",
    "Sites": "",
    "Roads": "",
    "Service": "Customers within the radius of an open site come by themselves. Vehicles visit the rest.",
    "Vehicles": "",
    "Goal": "",
}


class Marker(QWidget):
    """A step's number, which turns into a tick."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.number, self.state = number, "missing"
        self.setFixedSize(24, 24)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(NO_PEN)
            fills = {"done": faded(GREEN, 0.18), "warning": QColor(AMBER), "missing": QColor(GREY)}
            painter.setBrush(fills[self.state])
            painter.drawEllipse(self.rect())
            if self.state == "done":
                icon("check-bold", GREEN).paint(painter, self.rect().adjusted(5, 5, -5, -5))
            else:
                text = "!" if self.state == "warning" else str(self.number)
                write(painter, QRectF(self.rect()), text, font(12, bold=True), WHITE, CENTRE)


class Header(QPushButton):
    """A button that grows with the words laid out in it."""

    def __init__(self) -> None:
        super().__init__(autoDefault=False)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)


class Step(QWidget):
    def __init__(self, number: int, title: str, body: QLayout) -> None:
        super().__init__()
        self.marker, self.summary, self.chevron = Marker(number), label(role="small", wrap=True), label()
        self.header = styled(Header(), role="step")
        self.header.setAccessibleName(title)
        words = column(None, label(title, "strong"), self.summary, None, gap=0)
        line = row(self.marker, words, self.chevron, gap=10, margins=(14, 8, 12, 8))
        line.setStretch(1, 1)
        self.header.setLayout(line)
        self.body = panel(body)
        self.setLayout(column(self.header, self.body, rule(), gap=0))

    def unfold(self, shown: bool) -> None:
        self.body.setVisible(shown)
        self.chevron.setPixmap(icon("chevron-up" if shown else "chevron-down").pixmap(18, 18))


class Steps(QFrame):
    def __init__(self, session: Session, sources: Sources) -> None:
        super().__init__()
        self.setMinimumWidth(292)
        self.session, self.sources = session, sources
        self.forms = {group: Form(session, group) for group in (*STEPS, "Solver")}
        self.steps = {title: Step(number, title, self._body(title)) for number, title in enumerate(STEPS, 1)}
        for title, step in self.steps.items():
            step.header.clicked.connect(lambda _=False, title=title: self._toggle(title))
        self.button = button("Solve", self.solve_or_stop, "solve")
        self.scroller = scrolling(column(*self.steps.values(), None, gap=0))
        foot = column(self.button, margins=12)
        styled(self, role="panel").setLayout(column(self.scroller, rule(), foot, gap=0))
        self._missing: list[str] = []
        self._lacking = ""
        session.changed.connect(self._refresh)
        session.changed.connect(self._check_roads)
        session.opened.connect(self._begin)
        session.worker.changed.connect(self._refresh_button)
        self._begin()

    def unfold(self, title: str | None) -> None:
        for name, step in self.steps.items():
            step.unfold(name == title)

    def point_at(self, name: str) -> None:
        """Bring a setting's field into view, ready for typing."""
        setting = SETTINGS[name]
        form = self.forms[setting.group]
        self.unfold("Goal" if setting.group == "Solver" else setting.group)
        if setting.advanced:
            form.unfold(True)
        form.fields[name].editor.setFocus()
        QTimer.singleShot(0, self, lambda: self.scroller.ensureWidgetVisible(form.fields[name]))

    def take_typing(self) -> bool:
        """Take what is being typed. Where that cannot be done, go to the field, which says why."""
        fields = [field for form in self.forms.values() for field in form.fields.values()]
        refused = [field for field in fields if not (field.isHidden() or field.commit())]
        if refused:
            self.point_at(refused[0].setting.name)
        return not refused

    def ready(self) -> bool:
        """Where the study cannot be solved yet, go to the step and say why."""
        if not self.take_typing():
            return False
        if self._missing:
            self.unfold(self._missing[0])
            self.session.tell(f"Add the {self._missing[0].lower()} first, in the step on the left.", "info")
        return not self._missing

    def solve(self, afresh: bool = False) -> None:
        if self.ready():
            planning.solve(self.session, afresh=afresh)

    def prove(self) -> None:
        if self.ready():
            planning.solve(self.session, method="exact")

    def solve_or_stop(self) -> None:
        if self.session.worker.busy:
            self.session.worker.stop()
        else:
            self.solve()

    def _body(self, title: str) -> QLayout:
        body = column(gap=8, margins=(14, 2, 12, 10))
        if STEPS[title]:
            body.addWidget(label(STEPS[title], "small", wrap=True))
        if commands := self.sources.commands(title):
            (first, command), *others = commands.items()
            line = row(button(first, command))
            if others:
                line.addWidget(menu_button("Other ways", menu_of(self, dict(others))))
            body.addLayout(line)
        body.addWidget(self.forms[title])
        if title == "Sites":
            self.forms[title].add(button("Sizes to choose from…", self.sources.edit_sizes))
        if title == "Roads":
            self._offer_closures(self.forms[title])
            self._offer_tables(self.forms[title])
        if title == "Goal":
            body.addLayout(column(rule(), 2, self.forms["Solver"]))
        return body

    def _offer_closures(self, form: Form) -> None:
        hint = "Choose a GIS layer. Vehicles keep off the roads that its areas or lines touch."
        close = button("Close roads to vehicles…", self.sources.choose_closures, hint=hint)
        form.add(close, lambda study: study.roads and not study.closures)
        form.add(
            button("Open the closed roads again", self.sources.reopen_roads), lambda study: study.closures
        )

    def _offer_tables(self, form: Form) -> None:
        matrices = self.sources.matrices

        def own_trips() -> None:
            (matrices.amend if self.session.study.access else matrices.choose)("access")

        def has_table(study: Study) -> bool:
            return isinstance(study.travel, Matrix)

        form.add(button("Units and ids of the table…", matrices.amend), has_table, rare=False)
        form.add(button("A table for customers’ trips…", own_trips), has_table)

    def _check_roads(self) -> None:
        """Roads that were stored without the tags that a new choice needs can be loaded again."""
        study, lacking = self.session.study, ""
        if study.roads and study.roads.outdated and study.settings.speeds == "typical":
            lacking = (
                f"Typical times allow for traffic signals, and {study.roads.name} was stored without them."
            )
        try:
            check_profiles(study)
        except OutdatedRoads as error:
            lacking = str(error)
        except InputError:
            pass  # Solve says the rest
        if lacking and lacking != self._lacking:
            self.session.tell(lacking, "warning", {"Load the roads again": self.sources.reload_roads})
        self._lacking = lacking

    def _toggle(self, title: str) -> None:
        self.unfold(title if self.steps[title].body.isHidden() else None)

    def _begin(self) -> None:
        self._refresh()
        self.unfold(self._missing[0] if self._missing else "Service")

    def _refresh(self) -> None:
        summaries = {title: summary(title, self.session.study) for title in self.steps}
        missing = [title for title, (_, state) in summaries.items() if state == "missing"]
        for title, (text, state) in summaries.items():
            step = self.steps[title]
            step.summary.setText(text)
            # Defaults earn no tick while an earlier step waits.
            step.marker.state = "missing" if missing and title in ("Service", "Vehicles", "Goal") else state
            step.marker.update()
        if missing != self._missing:
            self.unfold(missing[0] if missing else "Service")
        self._missing = missing
        self._refresh_button()

    def _refresh_button(self) -> None:
        job = self.session.worker.job
        again = "Solve again" if self.session.project.plan else "Solve"
        self.button.setText(again if job is None else "Stopping…" if job.stop.is_set() else "Stop")
        styled(self.button, role="stop" if job else "solve")
