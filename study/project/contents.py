"""A project: the study, its plan, and the scenarios and analyses kept with it."""

from dataclasses import dataclass, field, replace

from geo.errors import InputError
from geo.progress import Progress, quietly
from study.analyses.analysis import Analysis
from study.analyses.compare import Comparison
from study.analyses.simulation import Simulation
from study.analyses.sweep import Sweep
from study.outcome import Outcome
from study.prepared import Prepared
from study.scenario import Scenario
from study.settings import SETTINGS, find_setting
from study.study import Study
from study.wording import some

ENDING = ".depotwise"


@dataclass(frozen=True)
class Project:
    """`plan` keeps the study that it was made for, which may be older than `study`."""

    study: Study = field(default_factory=Study)
    plan: Scenario | None = None
    scenarios: tuple[Scenario, ...] = ()
    sweeps: tuple[Sweep, ...] = ()
    simulations: tuple[Simulation, ...] = ()
    comparisons: tuple[Comparison, ...] = ()

    def with_outcome(self, outcome: Outcome) -> "Project":
        """The project with this result as its study and its plan."""
        return replace(self, study=outcome.study, plan=Scenario.of(outcome))

    def with_scenario(self, name: str, result: Outcome | Scenario) -> "Project":
        """Keep a result under a name, in place of any that has it already."""
        if not (name := name.strip()):
            raise InputError("A scenario needs a name, such as 'Short walks'.")
        scenario = Scenario.of(result, name) if isinstance(result, Outcome) else replace(result, name=name)
        return replace(
            self, scenarios=tuple(({s.name: s for s in self.scenarios} | {name: scenario}).values())
        )

    def without_scenario(self, name: str) -> "Project":
        gone = self.scenario(name)
        return replace(self, scenarios=tuple(other for other in self.scenarios if other is not gone))

    def with_analysis(self, analysis: Analysis) -> "Project":
        """Keep the latest of each kind, and of sweeps the latest of each setting. An empty one is no news."""
        match analysis:
            case Sweep(points=[_, *_]):
                others = (other for other in self.sweeps if _varied(other) != _varied(analysis))
                return replace(self, sweeps=(*others, analysis))
            case Simulation(orders=[_, *_]):
                return replace(self, simulations=(analysis,))
            case Comparison() if analysis.scenarios or analysis.refusals:
                return replace(self, comparisons=(replace(analysis, outcomes={}),))  # they hold matrices
        return self

    def keeps(self, scenario: Scenario) -> bool:
        """Whether it is one of the named scenarios, perhaps measured again."""
        return any(kept.study is scenario.study and kept.name == scenario.name for kept in self.scenarios)

    def adopting(self, scenario: Scenario) -> "Project":
        """The project with this as its plan.

        A kept scenario brings its layers and settings back. A point of a sweep brings only what was varied,
        and a method's plan nothing, so that later edits stay.
        """
        study = self.study
        if self.keeps(scenario):
            effort = {
                name: getattr(study.settings, name) for name in SETTINGS if SETTINGS[name].group == "Solver"
            }
            study = replace(scenario.study.changed(**effort), title=study.title)
        else:
            for sweep in self.sweeps:
                for point in sweep.points:
                    if point.scenario.study is scenario.study:
                        study = study.changed(**dict(zip(sweep.names, point.values, strict=True)))
        return replace(self, study=study, plan=scenario)

    def scenario(self, name: str) -> Scenario:
        for scenario in self.scenarios:
            if scenario.name == name:
                return scenario
        names = some([repr(scenario.name) for scenario in self.scenarios])
        raise InputError(f"The project has no scenario {name!r}. It has {names or 'none'}.")

    def outcome(self, progress: Progress = quietly, reuse: Prepared | None = None) -> Outcome:
        """The saved plan in full, without solving."""
        if self.plan is None:
            raise InputError("The project has no plan yet. Solve it first.")
        return self.plan.restore(progress, reuse)

    @property
    def input_files(self) -> tuple[str, ...]:
        results = (self.plan, *self.scenarios, *self.sweeps, *self.simulations, *self.comparisons)
        studies = (self.study, *(result.study for result in results if result))
        return tuple(dict.fromkeys(path for study in studies for path in study.input_files))


def _varied(sweep: Sweep) -> list[str]:
    return [name if name == "weights" else find_setting(name).name for name in sweep.names]
