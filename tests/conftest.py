import os
import socket

import pytest

from benchmarks.data import DATA
from tests.loopback import Guard

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public reference data beside the checkout, or where DEPOTWISE_DATA says."""
    if not DATA.is_dir():
        pytest.skip("needs the reference data in ../shared/data, which is not part of the project")
    return DATA


@pytest.fixture(scope="session", autouse=True)
def _map_cache(tmp_path_factory):
    """Roads, tiles and downloads stay out of the user's cache, in child processes too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DEPOTWISE_MAP_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    """The folder of a cache that nothing has used yet."""
    from geo import cache

    monkeypatch.setenv("DEPOTWISE_MAP_CACHE", str(tmp_path / "cache"))
    return cache.folder()


@pytest.fixture(scope="session")
def _guard():
    guard = Guard()
    with guard.proxy, pytest.MonkeyPatch.context() as patch:
        for name in ("connect", "connect_ex"):
            patch.setattr(socket.socket, name, guard.connecting(getattr(socket.socket, name)))
        for name in ("getaddrinfo", "gethostbyname"):
            patch.setattr(socket, name, guard.resolving(getattr(socket, name)))
        for name, value in guard.environment().items():
            patch.setenv(name, value)
        yield guard


@pytest.fixture(autouse=True)
def _stays_on_this_machine(_guard):
    yield
    assert not _guard.attempts(), "the test tried to contact another machine"
