"""A project: the study, its plan, and the scenarios and sweeps kept with it."""

from dataclasses import dataclass, field, replace

from geo.errors import InputError
from geo.progress import Progress, quietly
from study.analyses.sweep import Sweep
from study.outcome import Outcome
from study.prepared import Prepared
from study.scenario import Scenario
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
        studies = (self.study, *(kept.study for kept in (self.plan, *self.scenarios, *self.sweeps) if kept))
        return tuple(dict.fromkeys(path for study in studies for path in study.input_files))
