"""What every request to a server has in common."""

from importlib.metadata import PackageNotFoundError, version
from urllib.parse import urlsplit

from geo.errors import InputError


def user_agent() -> str:
    """Public servers ask that each application names itself, and block those that do not."""
    try:
        return f"Depotwise/{version('depotwise')} (desktop site planning)"
    except PackageNotFoundError:
        return "Depotwise (desktop site planning)"


def host_of(address: str, example: str) -> str:
    """The server's name, for messages: the rest of an address may hold a key."""
    try:
        parts = urlsplit(address)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts.hostname
    except ValueError:
        pass
    raise InputError(f"{address!r} is not a web address. Write it like {example}.")
