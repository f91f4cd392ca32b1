"""The one numba decorator: free of the GIL, and cached on disk under a key that sees every edit."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

from engine.kernel_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])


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
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    keep_on_disk(dispatcher, function, cache_folder() / "kernels")
    return cast(Function, dispatcher)
