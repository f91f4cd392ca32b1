"""numba's disk cache, made to see every edit and to survive damage. What cannot be trusted is compiled again.

This extends private parts of numba, which tests/engine/test_kernel_cache.py guards.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

_ROOT = Path(__file__).parent.parent
_PROJECT_IMPORT = re.compile(r"^from ((?:engine|geo)[\w.]*) import", re.MULTILINE)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def keep_on_disk(dispatcher: Any, function: Callable[..., Any], folder: Path) -> None:
    """Cache what the dispatcher compiles: in the folder, else where numba would, else not at all."""
    config: Any = numba.config
    previous = config.CACHE_DIR
    config.CACHE_DIR = str(folder / fingerprint(function.__module__))
    try:
        with suppress(RuntimeError):  # no folder can be made anywhere
            dispatcher._cache = _KernelCache(function)
    finally:
        config.CACHE_DIR = previous


@cache
def fingerprint(module: str) -> str:
    """A hash of the module's source and of every project module that it imports, however indirectly.

    numba itself misses edits to a helper in another file. This module is left out, as it shapes no kernel.
    """
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        path = _ROOT.joinpath(*name.split(".")).with_suffix(".py")
        if name not in sources and name != __name__ and path.is_file():
            sources[name] = path.read_text(encoding="utf-8")
            waiting += _PROJECT_IMPORT.findall(sources[name])
    return hashlib.sha256(repr(sorted(sources.items())).encode()).hexdigest()[:16]


class _CheckedFiles(caching.IndexDataCacheFile):
    """Each file ends in a checksum, since damaged machine code crashes the process that loads it."""

    def save(self, key: object, data: object) -> None:
        super().save(key, (key, data))

    def load(self, key: object) -> object:
        # Two processes that save different signatures at once can give both the same file.
        saved_key, data = super().load(key) or (None, None)
        return data if saved_key == key else None

    def _load_index(self) -> dict[object, str]:
        with suppress(Exception):  # it may name a class that has since moved
            if _is_intact(self._index_path):
                return super()._load_index()
        return {}

    def _load_data(self, name: str) -> object:
        return super()._load_data(name) if _is_intact(self._data_path(name)) else None

    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[BytesIO]:
        content = BytesIO()
        yield content
        with super()._open_for_write(filepath) as file:
            file.writelines([content.getvalue(), hashlib.sha256(content.getvalue()).digest()])


def _is_intact(path: str) -> bool:
    content = Path(path).read_bytes()
    return hashlib.sha256(content[:-_CHECKSUM_BYTES]).digest() == content[-_CHECKSUM_BYTES:]


def _make_folder(locator: Any) -> None:
    """numba also tries a temporary file, which rejects a full or read-only cache, and hangs on Windows."""
    Path(locator.get_cache_path()).mkdir(parents=True, exist_ok=True)


def _without_trial_file(locator: type) -> Any:
    return type(locator.__name__, (locator,), {"ensure_cache_path": _make_folder})


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes: Any = tuple(map(_without_trial_file, caching.CompileResultCacheImpl._locator_classes))


class _KernelCache(caching.FunctionCache):
    _impl_class = _Storage

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = fingerprint(function.__module__), self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: object, target_context: object) -> object:
        with suppress(Exception):  # whatever the reason, compiling is the cure
            return super().load_overload(sig, target_context)
        return None

    def save_overload(self, sig: object, data: object) -> None:
        with suppress(OSError):  # a full or read-only disk only costs time
            super().save_overload(sig, data)
