"""A kernel comes from the disk when it can be trusted, and is compiled again when it cannot."""

import errno
import os
import tempfile

import numba
import pytest

from engine import kernel_cache
from engine.jit import kernel


def double(value):
    return 2 * value


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("DEPOTWISE_CACHE", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_LOCATOR_CLASSES", "", raising=False)
    return tmp_path


def comes_from_disk(value=21):
    """Call the kernel as a new process would."""
    compiled = kernel(double)
    assert compiled(value) == 2 * value
    return bool(compiled.stats.cache_hits)


def refuse(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


DAMAGE = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeroed in the middle": lambda content: content[:100] + bytes(len(content) - 200) + content[-100:],
    "one bit": lambda content: content[:-40] + bytes([content[-40] ^ 1]) + content[-39:],
}


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_rebuilt(folder, pattern, damage):
    assert not comes_from_disk()
    (file,) = folder.rglob(pattern)
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert not comes_from_disk()
    assert comes_from_disk()


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_file_that_cannot_be_read_or_replaced_only_costs_time(folder, pattern):
    comes_from_disk()
    (file,) = folder.rglob(pattern)
    file.unlink()
    file.mkdir()
    assert not comes_from_disk()


def test_the_code_of_another_signature_is_not_run(folder):
    comes_from_disk(21), comes_from_disk(0.25)
    whole, fractional = sorted(folder.rglob("*.nbc"))
    fractional.write_bytes(whole.read_bytes())
    assert not comes_from_disk(0.25)
    assert comes_from_disk(0.25) and comes_from_disk(21)


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS, errno.EACCES])
def test_a_cache_that_takes_no_more_is_still_read(folder, monkeypatch, code):
    comes_from_disk()
    before = sorted(folder.rglob("*"))
    monkeypatch.setattr(os, "replace", refuse(code))
    monkeypatch.setattr(tempfile, "TemporaryFile", refuse(code))
    assert comes_from_disk()
    assert not comes_from_disk(0.25)
    assert sorted(folder.rglob("*")) == before


def test_kernels_run_where_no_folder_can_be_made(monkeypatch):
    monkeypatch.setattr(os, "mkdir", refuse(errno.EROFS))
    monkeypatch.setattr(kernel_cache.Path, "is_dir", lambda _: False)
    assert not comes_from_disk()
    assert not comes_from_disk()


def test_the_fingerprint_sees_an_edit_to_an_imported_helper(folder, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_ROOT", folder)
    (folder / "engine").mkdir()
    (folder / "engine" / "outer.py").write_text("from engine.inner import STEP\n")
    seen = set()
    for step in (1, 2):
        (folder / "engine" / "inner.py").write_text(f"STEP = {step}\n")
        seen.add(kernel_cache.fingerprint.__wrapped__("engine.outer"))
    assert len(seen) == 2
