"""Uncertain demand: the plan's sites and their runners-up, over days on which only some customers order."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QLineEdit, QSpinBox

from geo.errors import InputError
from gui.analyses.view import AnalysisView
from gui.columns import Column
from gui.jobs import Job
from gui.selection import Selection
from gui.session import Session
from gui.widgets import having, label, row, tip
from study.analyses.simulation import ALL_ALIKE, FOR_AVERAGE_DEMAND, Simulation
from study.plan_edits import apply_plan
from study.prepared import prepare
from study.same_points import same_points

USUAL_CHANCE = "0.5"  # tried where the study has none, since all days would be alike
COLUMNS = (
    Column("name", "Sites"),
    Column("expected_cost", "Expected cost", "money"),
    Column("margin", "±", "money", hint="The 95% confidence interval of the expected cost"),
    Column("spread", "Spread", "money", hint="The standard deviation of a day’s cost"),
    Column("mean_vehicles", "Vehicles", "number", hint="Needed on an average day"),
    Column("most_vehicles", "At most", "number", hint="Vehicles needed on the busiest day"),
    Column(
        "exceeded_share", "Over capacity", "share", hint="Days that exceed a site’s capacity or the fleet"
    ),
    Column("expected_rank", "Rank", "number", hint="By expected cost"),
    Column("everyone_rank", "If all order", "number", hint="Rank on a day when everyone orders"),
    Column("radial_rank", "By distance", "number", hint="Rank if each visit were a trip out and back"),
    Column("open_sites", "Open sites"),
)
PLACEHOLDER = (
    "What will an ordinary day cost, when only some customers order?\n"
    "Simulate routes the same random days from the plan’s sites and from the runners-up."
)


class UncertaintyView(AnalysisView):
    doing = "Simulating days"

    def __init__(self, session: Session, ready: Callable[[], bool]) -> None:
        super().__init__(session, ready, "Simulate", PLACEHOLDER)
        hint = tip("The chance, from 0 to 1, that a customer orders on a given day.")
        self.chance = having(QLineEdit(), toolTip=hint, accessibleName="Chance of ordering", maximumWidth=116)
        self.days = having(
            QSpinBox(minimum=2, maximum=100_000, value=100), accessibleName="Days", maximumWidth=64
        )
        self.rivals = having(
            QSpinBox(minimum=0, maximum=20, value=3), accessibleName="Runners-up", maximumWidth=40
        )
        fields = {"Chance": self.chance, "Days": self.days, "Runners-up": self.rivals}
        self.arrange(*(row(label(text), field, 4) for text, field in fields.items()), self.button, None)

    def choose(self, index: int) -> None:
        """Mark this set's sites on the map."""
        self.chosen = index
        self.session.preview(None)
        present = same_points(self.analysis.study.sites, self.session.study.sites)
        sites = tuple(site for site in self.analysis.sets[index].sites if site in present)
        self.session.select(Selection("sites", sites))
        self.refresh()

    def work(self) -> Callable[[Job], Simulation]:
        session, days, rivals = self.session, self.days.value(), self.rivals.value()
        base, plan, reuse = session.study, session.project.plan, session.prepared
        current = plan.plan if plan and plan.study.same_question(base) else None
        chance = self.chance.text().strip() or self._own_chance()
        scheduler = self.scheduler
        self.chosen = None

        def work(job: Job) -> Simulation:
            from study.analyses.simulating import NoPlan, simulate

            prepared = prepare(base.changed(probability=chance), job.progress, reuse)
            subject = apply_plan(prepared, current) if current else prepared
            try:
                return simulate(subject, days, runners_up=rivals, scheduler=scheduler, **job.watching)
            except NoPlan:
                raise InputError("There is no plan to simulate. Press Solve to see why.") from None

        return work

    def rows(self) -> tuple[Any, Sequence[Column]]:
        simulation = self.analysis
        sites = ["; ".join(names) for names in simulation.site_names()]
        return simulation.table().assign(name=simulation.set_names(), open_sites=sites), COLUMNS

    def kept(self) -> Simulation | None:
        return next(reversed(self.session.project.simulations), None)

    def words(self) -> str:
        own = [note for note in self.analysis.notes if note in (ALL_ALIKE, FOR_AVERAGE_DEMAND)]
        return " ".join([self.analysis.verdict(), *own])

    def is_stale(self) -> bool:
        study = self.session.study
        return not self.analysis.study.changed(probability=study.settings.probability).same_question(study)

    def refresh(self) -> None:
        self.chance.setPlaceholderText(self._own_chance() or "their own")
        super().refresh()

    def _own_chance(self) -> str:
        """Empty where each customer has their own."""
        study = self.session.study
        if study.settings.probability is not None:
            return f"{study.settings.probability:g}"
        return "" if study.customers and study.customers.table["probability"].lt(1).any() else USUAL_CHANCE
