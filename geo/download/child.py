"""The child process of a download. It reads `order` in its folder, and leaves news and the extract there."""

import json
import os
import sys
import threading
import time
from collections import OrderedDict
from pathlib import Path
from typing import Any

import requests
from osmnx import _overpass, settings

from geo.download import manners
from geo.download.extract import write_extract
from geo.online import host_of, user_agent

_TOO_MANY, _BLOCKED = 429, 406
_BUSY = (_TOO_MANY, 502, 503, 504)
_PAUSES = (5, 15, 30)  # seconds before each further try, where the server does not say
_MAX_BYTES = 400_000_000


class Failure(Exception):
    """Its message fits after "The roads were not downloaded:"."""


class Busy(Failure):
    def __init__(self, message: str, pause: int | None) -> None:
        super().__init__(message)
        self.pause = pause


class Download:
    def __init__(self, folder: Path, server: str, query: str, without: list[str], deadline: float) -> None:
        self.folder, self.server, self.query, self.without = folder, server, query, without
        self.deadline = deadline
        self.host, self.ends = host_of(server, ""), time.monotonic() + deadline

    def run(self) -> None:
        with manners.turn(self.server, lambda: self.tell("stages", "Waiting for another download to end")):
            reply = self._ask_patiently()
        if "remark" in reply:  # the server gave up, and what it sent is only a part
            remark = " ".join(str(reply["remark"]).split())[:200].rstrip(".")
            raise Failure(
                f"{self.host} gave up part of the way ({remark}). Try later, or with a smaller area"
            )
        self.tell("stages", "Storing the roads")
        try:
            if not any(
                item["type"] == "way" and "highway" in item.get("tags", ()) for item in reply["elements"]
            ):
                raise Failure(
                    f"{self.host} has no roads there. Check that the layers lie where they should, "
                    "with latitude and longitude the right way round"
                )
            write_extract(reply["elements"], self.folder / "roads.osm.pbf", self.without)
        except (KeyError, TypeError, ValueError):
            raise self._not_overpass() from None

    def tell(self, name: str, line: str) -> None:
        with (self.folder / name).open("a", encoding="utf-8") as file:
            file.write(f"{line}\n")

    def _ask_patiently(self) -> dict[str, Any]:
        if rest := manners.rest_left(self.server):
            self._wait(rest, f"{self.host} asked to be left alone. Try again in {rest} s")
        for usual in _PAUSES:
            try:
                return self._ask()
            except Busy as busy:
                self._wait(usual if busy.pause is None else busy.pause, str(busy))
        return self._ask()

    def _wait(self, seconds: int, otherwise: str) -> None:
        if time.monotonic() + seconds > self.ends:
            raise Failure(otherwise)
        self.tell("stages", f"{self.host} is busy. Trying again in {seconds} s")
        time.sleep(seconds)

    def _ask(self) -> dict[str, Any]:
        settings.overpass_url, settings.requests_timeout = self.server, self.deadline
        settings.http_user_agent = settings.http_referer = user_agent()
        settings.use_cache = False
        settings.doh_url_template = None  # else it asks a public name server
        settings.overpass_rate_limit = False  # it would wait a minute on any server without a status page
        settings.requests_kwargs = {"stream": True, "hooks": {"response": self._receive}}
        self.tell("stages", f"Waiting for {self.host}")
        # OSMnx's public functions return a finished graph, without turn restrictions or scenery.
        query = f"[out:json][timeout:{max(round(self.deadline), 1)}];{self.query}"
        try:
            return _overpass._overpass_request(OrderedDict(data=query))
        except (requests.exceptions.ChunkedEncodingError, requests.Timeout):
            raise Failure(f"the reply from {self.host} broke off. Try again later") from None
        except requests.RequestException:
            raise Failure(
                f"{self.host} cannot be reached. Check the connection and the server's address"
            ) from None
        except ValueError:
            raise self._not_overpass() from None

    def _receive(self, reply: requests.Response, **_: object) -> None:
        """Sees each reply before OSMnx does, which would try a busy server again for ever."""
        if reply.status_code in _BUSY:
            asked = reply.headers.get("Retry-After", "")
            pause = int(asked) if asked.isdecimal() else None
            if reply.status_code == _TOO_MANY:
                pause = manners.begin_rest(self.server, pause or 0)
            message = (
                f"{self.host} is too busy (HTTP {reply.status_code}). Try later, or choose another server"
            )
            raise Busy(message, pause)
        if reply.status_code == _BLOCKED:
            raise Failure(
                f"{self.host} has blocked this computer or its network (HTTP {_BLOCKED}), as it does after "
                "too many requests. Do not try it again today: choose another server"
            )
        if not reply.ok:
            raise Failure(
                f"{self.host} refused the request (HTTP {reply.status_code}). Check the server's address"
            )
        content = bytearray()
        for chunk in reply.iter_content(100_000):
            content += chunk
            if len(content) > _MAX_BYTES:
                raise Failure(f"they take over {_MAX_BYTES // 10**6} MB. Try a smaller area")
            self.tell("stages", f"Downloading the roads: {len(content) / 1e6:.1f} MB")
        reply._content = bytes(content)

    def _not_overpass(self) -> Failure:
        return Failure(
            f"{self.host} did not send whole map data. Check the server's address, "
            "and whether the network needs a login"
        )


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


def main(folder: Path) -> int:
    download = Download(folder, **json.loads((folder / "order").read_text()))
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        download.run()
    except Failure as failure:
        download.tell("failure", str(failure))
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
