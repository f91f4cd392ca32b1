"""Living beside a user's own module that has the name of one of our packages, such as their study.py.

Python keeps one module under each name. Where two want it, a stand-in takes the name, and answers our code
from our package and everyone else from the user's module. Without a namesake, nothing here takes effect.
"""

import builtins
import sys
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType
from typing import Any

_PACKAGES = ("engine", "geo", "gui", "resources", "study")
_ROOT = Path(__file__).resolve().parent.parent


class _Namesake:
    """The user's module, which runs only if they import it."""

    def __init__(self, spec: ModuleSpec, module: ModuleType | None) -> None:
        self.spec, self.module = spec, module
        self.folders = list(spec.submodule_search_locations or ())
        self.path = self.folders[0] if self.folders else spec.origin
        self.our_modules = _modules_in([str(_ROOT / spec.name)])

    def answers_to(self, name: str) -> bool:
        """Not where pickle, say, imports a module that only we have."""
        return not _is_ours(name) or name.split(".")[1] in _modules_in(self.folders)

    def check(self) -> None:
        """Two modules cannot share a full name, such as `geo.cache`."""
        if shared := sorted(self.our_modules & _modules_in(self.folders)):
            raise ImportError(f"Depotwise has a {self.spec.name}.{shared[0]} of its own. Rename {self.path}.")

    def load(self) -> None:
        if self.module is None:
            self.check()
            self.module = module_from_spec(self.spec)
            try:
                if self.spec.loader:
                    self.spec.loader.exec_module(self.module)
            except BaseException:
                self.module = None
                raise


_namesakes: dict[str, _Namesake] = {}


def share_names() -> None:
    """Make our packages importable where the user's modules hide them."""
    for name in _PACKAGES:
        if name not in _namesakes and (namesake := _find_namesake(name)):
            if namesake.module:
                namesake.check()
            _namesakes[name] = namesake
            sys.modules[name] = _stand_in(name, namesake)
            if len(_namesakes) == 1:
                _watch_imports()


def _find_namesake(name: str) -> _Namesake | None:
    module = sys.modules.get(name)
    spec = module.__spec__ if module else PathFinder.find_spec(name, _searched_before_us())
    if spec is None or (spec.origin and Path(spec.origin).resolve().parent == _ROOT / name):
        return None
    namesake = _Namesake(spec, module)
    only_data = not (module or spec.origin or _modules_in(namesake.folders))
    return None if only_data else namesake


def _searched_before_us() -> list[str]:
    ours = (index for index, folder in enumerate(sys.path) if Path(folder).resolve() == _ROOT)
    return sys.path[: next(ours, None)]


def _modules_in(folders: list[str]) -> set[str]:
    return {module.name for module in iter_modules(folders)}


def _stand_in(name: str, namesake: _Namesake) -> ModuleType:
    def theirs() -> ModuleType | None:
        """The user's module, if it is they who are asking."""
        return None if _is_ours(sys._getframe(2).f_globals.get("__name__")) else namesake.module

    class StandIn(ModuleType):
        def __getattribute__(self, attribute: str) -> Any:
            if (module := theirs()) and hasattr(module, attribute):
                return getattr(module, attribute)
            return super().__getattribute__(attribute)

        def __getattr__(self, attribute: str) -> Any:
            advice = f"Depotwise has a package of that name too. If this is yours, rename {namesake.path}."
            raise AttributeError(f"module {name!r} has no attribute {attribute!r}. {advice}")

        def __setattr__(self, attribute: str, value: Any) -> None:
            ModuleType.__setattr__(theirs() or self, attribute, value)

    spec = PathFinder.find_spec(name, [str(_ROOT)])
    assert spec is not None
    package = module_from_spec(spec)  # its __init__ is only a docstring
    package.__path__ = [*package.__path__, *namesake.folders]
    package.__class__ = StandIn
    return package


def _is_ours(module: str | None) -> bool:
    """The import system counts too, as it finds our modules through the stand-in."""
    package, _, rest = str(module).partition(".")
    if package in _namesakes:
        return rest.partition(".")[0] in _namesakes[package].our_modules
    return package in (*_PACKAGES, "depotwise", "importlib")


def _watch_imports() -> None:
    """Python takes the stand-in for a module that has already run, so the user's has to be run from here."""
    plain_import = builtins.__import__

    def watched(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        namesake = None if level else _namesakes.get(name.partition(".")[0])
        if namesake and not _is_ours((globals or {}).get("__name__")) and namesake.answers_to(name):
            namesake.load()
        return plain_import(name, globals, locals, fromlist, level)

    builtins.__import__ = watched
