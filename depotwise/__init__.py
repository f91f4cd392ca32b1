"""Site planning on real road networks.

    import depotwise

    study = depotwise.demo_study()
    outcome = depotwise.solve(study, radius="300m", time_limit=5)
    depotwise.export(outcome, "plan.gpkg")

These names are the whole public interface. Each loads on first use, so the import is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from depotwise.namesakes import share_names as _share_names

if TYPE_CHECKING:
    from depotwise.files import export
    from depotwise.planning import compare, evaluate, simulate, solve, sweep
    from engine.errors import ProblemError
    from engine.plan import Plan, Route
    from geo.errors import InputError, Stopped
    from study.analyses.difference import compare_scenarios
    from study.demo import demo_study
    from study.loading.arrays import study_from_arrays
    from study.loading.sources import load_study
    from study.outcome import Outcome
    from study.project import Project
    from study.project.file import open_project, save_project
    from study.study import Study

_HOMES = {
    "depotwise.files": ("export",),
    "depotwise.planning": ("compare", "evaluate", "simulate", "solve", "sweep"),
    "engine.errors": ("ProblemError",),
    "engine.plan": ("Plan", "Route"),
    "geo.errors": ("InputError", "Stopped"),
    "study.loading.arrays": ("study_from_arrays",),
    "study.demo": ("demo_study",),
    "study.loading.sources": ("load_study",),
    "study.outcome": ("Outcome",),
    "study.project": ("Project",),
    "study.project.file": ("open_project", "save_project"),
    "study.analyses.difference": ("compare_scenarios",),
    "study.study": ("Study",),
}

__all__ = [
    "InputError",
    "Outcome",
    "Plan",
    "ProblemError",
    "Project",
    "Route",
    "Stopped",
    "Study",
    "compare",
    "compare_scenarios",
    "demo_study",
    "evaluate",
    "export",
    "load_study",
    "open_project",
    "save_project",
    "simulate",
    "solve",
    "study_from_arrays",
    "sweep",
]


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    for module, names in _HOMES.items():
        if name in names:
            _share_names()  # again, as the script may have changed its path since
            return getattr(import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__


_share_names()
