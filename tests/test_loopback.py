"""The guard is tried on mocks, so that a fault in it cannot open a connection."""

import socket
from unittest.mock import Mock

import pytest

from tests.loopback import Guard


@pytest.fixture
def guard():
    guard = Guard()
    with guard.proxy:
        yield guard


@pytest.mark.parametrize("host", ["192.0.2.1", "2001:db8::1", "tiles.invalid"])
def test_other_hosts_are_refused_and_remembered(guard, host):
    connect, resolve = Mock(), Mock()
    with pytest.raises(ConnectionRefusedError):
        guard.connecting(connect)(Mock(type=socket.SOCK_STREAM), (host, 443))
    with pytest.raises(ConnectionRefusedError):
        guard.resolving(resolve)(host, 443)
    assert not connect.called
    assert not resolve.called
    assert guard.attempts() == [host, host]
    assert guard.attempts() == []


@pytest.mark.parametrize(
    "address", [("127.0.0.1", 80), ("::1", 80, 0, 0), ("localhost", 80), "a-socket-file"]
)
def test_this_machine_is_allowed(guard, address):
    connect = Mock()
    guard.connecting(connect)(Mock(), address)
    assert connect.called
    assert guard.attempts() == []


def test_a_call_at_the_guards_own_proxy_is_remembered(guard):
    with socket.create_connection(guard.proxy.getsockname()):
        assert len(guard.attempts()) == 1
