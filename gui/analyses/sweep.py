"""Trade-offs: the best plan for each value of one or two settings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QLineEdit, QSlider

from geo.errors import InputError
from gui.analyses.rechecks import Rechecks
from gui.analyses.view import CROSSES, AnalysisView
from gui.columns import FIGURES, REASON, STATUS, Column
from gui.findings import describes, goal_columns
from gui.jobs import Job
from gui.session import Session
from gui.widgets import Choice, having, label, row, tip
from study.analyses.advice import advice
from study.analyses.sweep import Sweep
from study.analyses.variations import VARIABLE, suggest_values
from study.settings import SETTINGS, find_setting

FIRST_OFFERED = ("radius", "max_sites", "max_route_duration", "max_route_length", "budget", "vehicle_cost")
PLACEHOLDER = (
    "How far may people walk? Run solves the study for each value, and charts cost, sites and vehicles.\n"
    "Then click the chart, or drag the slider, to see each plan on the map."
)


class SweepView(AnalysisView):
    doing = "Trying each value"

    def __init__(self, session: Session, ready: Callable[[], bool]) -> None:
        super().__init__(session, ready, "Run", PLACEHOLDER)
        names = {name: _title(name) for name in dict.fromkeys((*FIRST_OFFERED, *VARIABLE))}
        self.names = Choice(names, letters=11), Choice({None: "nothing else"} | names, letters=9)
        hint = tip(
            "Values between commas, or a range such as 0..1km. Left empty, the suggested ones are tried."
        )
        self.values = [having(QLineEdit(), toolTip=hint, accessibleName="Values") for _ in self.names]
        self.slider = having(QSlider(Qt.Orientation.Horizontal), pageStep=1, accessibleName="Plan on the map")
        self.caption = label(role="small")
        self.caption.setMinimumWidth(150)
        for choice, entry in zip(self.names, self.values, strict=True):
            choice.activated.connect(entry.clear)
            choice.activated.connect(self.recall)
            entry.returnPressed.connect(self.run)
        self.rechecks = Rechecks(self, session)
        self.rechecks.done.connect(self.recall)
        self.slider.valueChanged.connect(self.choose)
        session.opened.connect(self._begin)
        first, second = zip(self.names, self.values, strict=True)
        foot = row(self.slider, self.caption, gap=8, margins=(14, 0, 8, 4))
        self.arrange(label("Vary"), *first, label("and"), *second, self.button, foot=foot)
        for widget in (self.form, self.export):  # down beside the slider, as the values need the room
            foot.addWidget(widget, alignment=Qt.AlignmentFlag.AlignRight)
        foot.setStretch(0, 100)
        foot.setStretch(2, 1)

    def try_radii(self) -> None:
        self._vary({"radius": ()})
        self.run()

    def choose(self, index: int) -> None:
        """Show this point's plan on the map."""
        self.session.preview(replace(self.analysis.points[index].scenario, name=self._names()[index]))

    def work(self) -> Callable[[Job], Sweep]:
        session = self.session
        study, outcome, scheduler = session.study, session.outcome, self.scheduler
        typed = [(choice.value, entry.text()) for choice, entry in zip(self.names, self.values, strict=True)]
        typed = [(name, text) for name, text in typed if name]
        reuse = session.prepared

        def work(job: Job) -> Sweep:
            from study.analyses.sweeping import run_sweep
            from study.prepared import prepare

            vary = {name: text.strip() or suggest_values(study, name, outcome) for name, text in typed}
            if len(vary) < len(typed):
                raise InputError("Choose two different settings to vary, or “nothing else” as the second.")
            if lacking := [name for name, values in vary.items() if not values]:
                raise InputError(f"Type the values to try for “{_title(lacking[0])}”, between commas.")
            prepared = prepare(study, job.progress, reuse)
            return run_sweep(prepared, vary, scheduler=scheduler, **job.watching)

        return work

    def rows(self) -> tuple[Any, Sequence[Column]]:
        sweep = self.analysis
        varied = [
            Column(column, sweep.label(name), "setting")
            for column, name in zip(sweep.columns, sweep.names, strict=True)
        ]
        goals = [] if "objective" in sweep.names else goal_columns(sweep.study)
        table = sweep.table().assign(verdict=[each.verdict for each in sweep.scenarios])
        return table, (*varied, *goals, *FIGURES, STATUS, REASON)

    def is_stale(self) -> bool:
        return not describes(self.analysis, self.session.study)

    def words(self) -> str:
        if self.analysis.complete:
            failed = any(point.scenario.plan is None for point in self.analysis.points)
            return f"{advice(self.analysis, self.session.units.miles)} {CROSSES * failed}".strip()
        return "" if self.running else "Stopped early: these values had finished."

    def slot(self) -> int | None:
        values = next(iter(self.analysis.vary.values()))
        return None if self.chosen is None else values.index(self.analysis.points[self.chosen].values[0])

    def refresh(self) -> None:
        names, previewed = self._names(), self.session.previewed
        self.chosen = names.index(previewed.name) if previewed and previewed.name in names else None
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(max(len(names) - 1, 0))
            self.slider.setValue(self.slider.value() if self.chosen is None else self.chosen)
        for widget in (self.slider, self.caption):
            widget.setVisible(bool(names))
        self.caption.setText(
            "Drag to see each plan" if self.chosen is None else f"On the map: {names[self.chosen]}"
        )
        self.values[1].setVisible(self.names[1].value is not None)
        if self.isVisible():
            self._suggest()
            self.rechecks.begin(self.analysis.scenarios if self.analysis else ())
        super().refresh()

    def _names(self) -> list[str]:
        """Of each point, such as "radius 200m, most sites 2"."""
        if not (sweep := self.analysis):
            return []
        labels = [sweep.label(name).lower() for name in sweep.names]
        return [", ".join(map("{} {}".format, labels, point.values)) for point in sweep.points]

    def _suggest(self) -> None:
        session = self.session
        for choice, entry in zip(self.names, self.values, strict=True):
            try:
                values = suggest_values(session.study, choice.value, session.outcome) if choice.value else []
            except InputError:  # the study is not whole yet
                values = []
            entry.setPlaceholderText(", ".join(values) or "values, such as 10, 20, 30")

    def _begin(self) -> None:
        sweeps = self.session.project.sweeps
        self._vary(dict(sweeps[-1].vary) if sweeps else {"radius": ()})

    def _vary(self, vary: dict[str, Sequence[Any]]) -> None:
        wanted = [*((_key(name), values) for name, values in vary.items()), (None, ())]
        for choice, entry, (name, values) in zip(self.names, self.values, wanted, strict=False):
            choice.choose(name)
            entry.setText(", ".join(map(str, values)))
            entry.setCursorPosition(0)
        self.recall()

    def kept(self) -> Sweep | None:
        wanted = [choice.value for choice in self.names if choice.value]
        sweep = next(
            (each for each in reversed(self.session.project.sweeps) if _varied(each) == wanted), None
        )
        return sweep and sweep.with_scenarios([self.rechecks.latest(each) for each in sweep.scenarios])

    def pick(self, slot: int, series: int) -> None:
        wanted = tuple(
            values[i] for values, i in zip(self.analysis.vary.values(), (slot, series), strict=False)
        )
        for index, point in enumerate(self.analysis.points):
            if point.values == wanted:
                self.choose(index)


def _key(name: str) -> str:
    return name if name == "weights" else find_setting(name).name


def _varied(sweep: Sweep) -> list[str]:
    return [_key(name) for name in sweep.names]


def _title(name: str) -> str:
    """Sites and vehicles both have a capacity."""
    setting = SETTINGS[name]
    return f"{setting.group[:-1]} capacity" if setting.label == "Capacity" else setting.label
