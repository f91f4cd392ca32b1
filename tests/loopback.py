"""Tests stay on this machine: a guard against other addresses, and a small web server to use instead."""

import ipaddress
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


def is_local(host):
    host = host.decode() if isinstance(host, bytes) else host
    if host in (None, "", "localhost"):
        return True
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return False
    return address.is_loopback or address.is_unspecified


class Guard:
    """Refuses other hosts and remembers them, as the code under test may well swallow the error.

    Child processes and GDAL are beyond a patch, so they are told to use `proxy`, which only takes note.
    """

    def __init__(self):
        self.proxy = socket.create_server(("127.0.0.1", 0))
        self.proxy.setblocking(False)
        self._refused = []

    def environment(self):
        proxy = "http://{}:{}".format(*self.proxy.getsockname())
        names = {"http_proxy": proxy, "https_proxy": proxy, "no_proxy": "127.0.0.1,localhost,::1"}
        return names | {name.upper(): value for name, value in names.items()}

    def connecting(self, connect):
        def guarded(sock, address):
            if isinstance(address, tuple) and not is_local(address[0]):
                # Connecting a datagram socket sends nothing. Dask does it to learn its own address.
                self._refuse(address[0], remember=sock.type != socket.SOCK_DGRAM)
            return connect(sock, address)

        return guarded

    def resolving(self, resolve):
        def guarded(host, *others, **named):
            if not is_local(host) and host != socket.gethostname():
                self._refuse(host)
            return resolve(host, *others, **named)

        return guarded

    def attempts(self):
        """The attempts to leave the machine since the last call."""
        attempts, self._refused = self._refused, []
        while True:
            try:
                self.proxy.accept()[0].close()
            except BlockingIOError:
                return attempts
            attempts.append("a web address, by way of the proxy")

    def _refuse(self, host, remember=True):
        if remember:
            self._refused.append(host)
        raise ConnectionRefusedError(f"Tests may not contact {host}.")


class Request(NamedTuple):
    path: str
    headers: dict
    body: bytes


class Reply(NamedTuple):
    body: bytes = b""
    status: int = 200
    headers: dict | None = None


STALL = Reply(status=0)  # says nothing until the server is closed


@contextmanager
def web_server(*replies):
    """Gives the replies in turn, and the last one from then on. Has `url` and `requests`.

    A reply may be a function of the request.
    """
    closing = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            server.requests.append(Request(self.path, dict(self.headers), body))
            reply = replies[min(len(server.requests), len(replies)) - 1]
            reply = reply(server.requests[-1]) if callable(reply) else reply
            if reply is STALL:
                closing.wait()
                return
            self.send_response(reply.status)
            for name, value in {"Content-Length": len(reply.body), **(reply.headers or {})}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(reply.body)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.requests = f"http://127.0.0.1:{server.server_port}", []
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            closing.set()
            server.shutdown()
            thread.join()


@contextmanager
def dead_server():
    """The address of a port of ours that takes no connections, as when the machine is offline."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{reserved.getsockname()[1]}"
