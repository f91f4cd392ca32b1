"""The one numba decorator: free of the GIL, and cached on disk under a key that sees every edit."""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parent.parent
_PROJECT_IMPORT = re.compile(r"^from ((?:engine|geo)[\w.]*) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile on first call. Kernels import their helpers as `from engine.x import name`."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip the reference counting that slows nested calls."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A helper of lean kernels, never called from Python. Inlining spares passing its tuples of arrays."""
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", forceinline=True, **options)(function))


def cache_folder() -> Path:
    """Where everything that Depotwise can rebuild is kept; DEPOTWISE_CACHE moves it."""
    return Path(os.environ.get("DEPOTWISE_CACHE") or platformdirs.user_cache_path("depotwise"))


def _compile(function: Function, **options: Any) -> Function:
    # numba's own cache misses edits to a helper in another file, so the folder's name covers those.
    config: Any = numba.config
    previous = config.CACHE_DIR
    config.CACHE_DIR = str(cache_folder() / "kernels" / _fingerprint(function.__module__))
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, error_model="numpy", **options)(function))
    finally:
        config.CACHE_DIR = previous


@cache
def _fingerprint(module: str) -> str:
    """A hash of the module's source and of every project module that it imports, however indirectly."""
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        path = _ROOT.joinpath(*name.split(".")).with_suffix(".py")
        if name not in sources and path.is_file():
            sources[name] = path.read_text(encoding="utf-8")
            waiting += _PROJECT_IMPORT.findall(sources[name])
    return hashlib.sha256(repr(sorted(sources.items())).encode()).hexdigest()[:16]
