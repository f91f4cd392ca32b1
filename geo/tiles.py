"""Online map tiles, fetched as OpenStreetMap's tile usage policy asks: one by one, on demand, and cached."""

from __future__ import annotations

import json
import re
import threading
import time
from collections.abc import Mapping
from email.utils import mktime_tz, parsedate_tz
from typing import TYPE_CHECKING, NamedTuple

from geo import cache
from geo.errors import InputError
from geo.online import host_of, user_agent

if TYPE_CHECKING:
    from requests import Response

STANDARD_URL = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_STANDARD_CREDIT = "© OpenStreetMap contributors"
_USUAL_LIFE = 7 * 24 * 3600  # seconds, where the server does not say
_REST = 30  # seconds without a request, after a failure
_TIMEOUT = 10
_MAX_BYTES = 5_000_000
_IMAGE_OPENINGS = (b"\x89PNG", b"\xff\xd8\xff", b"RIFF")
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class _Tile(NamedTuple):
    image: bytes
    expires: float
    conditions: dict[str, str]  # request headers that let the server answer "unchanged"


class TileServer:
    """A source of tiles, by an address with {z}, {x} and {y} in it. Making one contacts nobody."""

    max_zoom = 19

    def __init__(self, url: str = "", credit: str = "") -> None:
        self.url = url.strip().replace("{s}", "a").replace("{r}", "") or STANDARD_URL
        self._host = host_of(self.url, STANDARD_URL)
        if not all(part in self.url.replace("{-y}", "{y}") for part in ("{z}", "{x}", "{y}")):
            raise InputError(f"A tile server's address needs {{z}}, {{x}} and {{y}}, as in {STANDARD_URL}.")
        self.credit = credit or (_STANDARD_CREDIT if self.url == STANDARD_URL else f"Map tiles: {self._host}")
        self._connections = threading.Semaphore(2)
        self._resting_until, self._complaint = 0.0, ""

    def fetch(self, z: int, x: int, y: int) -> bytes:
        """A tile's image. It blocks, and any thread may call it. Offline, an old tile serves."""
        address = self.url
        for name, value in {"z": z, "x": x % 2**z, "y": y, "-y": 2**z - 1 - y}.items():
            address = address.replace(f"{{{name}}}", str(value))
        kept = _load(address)
        if kept and time.time() < kept.expires:
            return kept.image
        try:
            with self._connections:
                return self._download(address, kept)
        except InputError:
            if kept:
                return kept.image
            raise

    def _download(self, address: str, kept: _Tile | None) -> bytes:
        import requests

        if time.monotonic() < self._resting_until:
            raise InputError(self._complaint)
        headers = {"User-Agent": user_agent(), **(kept.conditions if kept else {})}
        try:
            with requests.get(address, headers=headers, timeout=_TIMEOUT, stream=True) as reply:
                image = kept.image if kept and reply.status_code == 304 else self._image(reply)
        except requests.RequestException:
            raise self._rest("cannot be reached. Check the connection, or turn the online map off") from None
        if "no-store" not in reply.headers.get("Cache-Control", ""):
            conditions = {
                ask: reply.headers[told] for told, ask in _VALIDATORS.items() if told in reply.headers
            }
            conditions = kept.conditions | conditions if kept else conditions
            _store(address, _Tile(image, time.time() + _life(reply.headers), conditions))
        return image

    def _image(self, reply: Response) -> bytes:
        if reply.status_code == 404:  # of this tile alone: many servers cover one region
            raise InputError(f"The tile server {self._host} has no map of this place at this scale.")
        if reply.status_code != 200:
            pause = reply.headers.get("Retry-After", "")
            problem = f"refused the request (HTTP {reply.status_code}). Try later, or choose another server"
            raise self._rest(problem, int(pause) if pause.isdecimal() else 0)
        image = b""
        for chunk in reply.iter_content(65_536):
            image += chunk
            if len(image) > _MAX_BYTES:
                break
        if len(image) > _MAX_BYTES or not image.startswith(_IMAGE_OPENINGS):
            raise self._rest(
                "did not send a map tile. Check its address, and whether the network needs a login"
            )
        return image

    def _rest(self, problem: str, seconds: float = 0) -> InputError:
        """Leave a server that is in trouble alone for a while, rather than asking it for every tile."""
        self._complaint = f"The tile server {self._host} {problem}."
        self._resting_until = time.monotonic() + max(seconds, _REST)
        return InputError(self._complaint)


def _life(headers: Mapping[str, str]) -> float:
    """For how many seconds a reply may be used without asking again."""
    control, age = headers.get("Cache-Control", "").lower(), headers.get("Age", "")
    if "no-cache" in control:
        return 0
    if most := re.search(r"\bmax-age=(\d{1,12})", control):
        return int(most[1]) - (int(age) if age.isdecimal() else 0)
    if "Expires" in headers:
        expires = parsedate_tz(headers["Expires"])
        return mktime_tz(expires) - time.time() if expires else 0
    return _USUAL_LIFE


def _load(address: str) -> _Tile | None:
    if (entry := cache.load(f"tile {address}")) is None:
        return None
    facts, _, image = entry.partition(b"\n")
    return _Tile(image, *json.loads(facts))


def _store(address: str, tile: _Tile) -> None:
    cache.store(f"tile {address}", json.dumps([tile.expires, tile.conditions]).encode() + b"\n" + tile.image)
