"""Methods side by side, and what planning sites and routes together saves."""

from collections.abc import Callable, Sequence
from typing import Any

from gui.analyses.difference import DifferenceDialog
from gui.analyses.view import CROSSES, AnalysisView
from gui.columns import HEADLINES, REASON, STATUS, Column
from gui.findings import goal_columns
from gui.jobs import Job
from gui.session import Session
from gui.widgets import Choice, button, having
from study.analyses.compare import DEFAULT_METHODS, Comparison, compare_methods, plan_title
from study.analyses.difference import Difference
from study.prepared import prepare
from study.scenario import Scenario
from study.settings import METHODS

SECONDS_EACH = 10  # where the study sets no limit, since a proof might never end
LINE_UPS = {DEFAULT_METHODS: "Joint against sites first", tuple(METHODS): "All methods"}
COLUMNS = (
    HEADLINES[0],
    Column("gap_share", "Behind the best", "fine share"),
    *HEADLINES[1:],
    Column("seconds", "Seconds", "number"),
    STATUS,
    REASON,
)
PLACEHOLDER = (
    "What does it save to plan sites and routes together, instead of choosing the sites first?\n"
    "Compare solves the study with each method in turn, under the same limits."
)


class MethodsView(AnalysisView):
    doing = "Comparing methods"

    def __init__(self, session: Session, ready: Callable[[], bool]) -> None:
        super().__init__(session, ready, "Compare", PLACEHOLDER)
        self.line_up = having(Choice(LINE_UPS, letters=19), accessibleName="Methods")
        hint = "The joint plan beside the chosen one, or else beside the one that chose sites first"
        self.maps = button("Maps side by side…", self.show_maps, hint=hint)
        self.arrange(self.line_up, self.button, None, self.maps)

    def choose(self, index: int) -> None:
        if index < len(scenarios := self._scenarios()):
            self.session.preview(scenarios[index])

    def show_maps(self) -> None:
        scenarios = self._scenarios()
        methods = list(self.analysis.scenarios)
        other = self.chosen or (methods.index("sequential") if "sequential" in methods else 1)
        DifferenceDialog(self, self.session, Difference(scenarios[other], scenarios[0])).open()

    def work(self) -> Callable[[Job], Comparison]:
        study, reuse, methods = self.session.study, self.session.prepared, self.line_up.value
        scheduler = self.scheduler
        if "exact" in methods and not (study.settings.time_limit or study.settings.iterations):
            study = study.changed(time_limit=SECONDS_EACH)

        def work(job: Job) -> Comparison:
            prepared = prepare(study, job.progress, reuse)
            return compare_methods(prepared, methods, scheduler=scheduler, **job.watching)

        return work

    def rows(self) -> tuple[Any, Sequence[Column]]:
        comparison = self.analysis
        columns = (Column("method", "Method"), *goal_columns(comparison.study), *COLUMNS)
        titles = [(each.name, each.verdict) for each in self._scenarios()]
        titles += [(plan_title(method, ""), "Does not apply") for method in comparison.refusals]
        table = comparison.table().reindex(columns=[column.name for column in columns])
        table[["method", "verdict"]] = titles
        return table, columns

    def kept(self) -> Comparison | None:
        return next(reversed(self.session.project.comparisons), None)

    def words(self) -> str:
        comparison = self.analysis
        failed = comparison.refusals or any(each.plan is None for each in comparison.scenarios.values())
        return f"{comparison.verdict()} {CROSSES if failed else ''}".strip()

    def refresh(self) -> None:
        names, previewed = [scenario.name for scenario in self._scenarios()], self.session.previewed
        self.chosen = names.index(previewed.name) if previewed and previewed.name in names else None
        self.maps.setEnabled(len(names) > 1)
        super().refresh()

    def _scenarios(self) -> list[Scenario]:
        return list(self.analysis.scenarios.values()) if self.analysis else []
