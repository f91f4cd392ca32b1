"""Running a download in a child process, which can be ended at any moment, and keeping the result."""

import hashlib
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from geo import cache
from geo.download.area import Bounds, keys_left_out, size, statements
from geo.errors import InputError
from geo.online import host_of
from geo.progress import Progress, quietly
from geo.write import atomic, scratch_folder

STANDARD_SERVER = "https://overpass-api.de/api"
DEADLINE = 240.0  # seconds
USE_AN_EXTRACT = (
    "download an extract of the region (.osm.pbf, from download.geofabrik.de or extract.bbbike.org) "
    "and open it as the roads, or give it with --network"
)
_LARGEST_AREA = 2_500  # square kilometres
_LIFE = 30 * 24 * 3600
_TICK = 0.1


def download_roads(
    bounds: Bounds, server: str | None = None, deadline: float | None = None, progress: Progress = quietly
) -> Path:
    """An .osm.pbf file of the area. The same area from the same server is downloaded once in 30 days."""
    server = (server or "").strip().rstrip("/").removesuffix("/interpreter") or STANDARD_SERVER
    host = host_of(server, STANDARD_SERVER)
    width, height = size(bounds)
    if width * height > _LARGEST_AREA:
        raise InputError(
            f"The area is {width:,.0f} km by {height:,.0f} km, and at most {_LARGEST_AREA:,} km² are "
            f"downloaded. Check the layers for stray points, or {USE_AN_EXTRACT}."
        )
    query = statements(bounds)
    key = f"download {server} {query}"  # so a release that asks for more never gets an older reply
    made, _, extract = (cache.load(key) or b"0").partition(b"\n")
    if time.time() - float(made) > _LIFE:
        order = {"server": server, "query": query, "without": keys_left_out(bounds)}
        extract = _run_child(order | {"deadline": deadline or DEADLINE}, host, progress)
        cache.store(key, f"{time.time()}\n".encode() + extract)
    return _as_file(extract)


def _run_child(order: dict[str, Any], host: str, progress: Progress) -> bytes:
    """OSMnx cannot be interrupted, and changes how its whole process looks up addresses."""
    deadline = order["deadline"]
    ends, stage = time.monotonic() + deadline, f"Asking {host} for the roads"
    progress(stage, None)
    # Our own root comes first, or a file of the user's called geo.py would take its place.
    imports = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    with scratch_folder() as folder, (folder / "remarks").open("w+b") as remarks:
        (folder / "order").write_text(json.dumps(order))
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", "geo.download.child", str(folder)],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(imports)},
            stdin=subprocess.PIPE,  # it closes if we die, which ends the child too
            stdout=remarks,
            stderr=remarks,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        with child:
            try:
                while child.poll() is None:
                    if time.monotonic() > ends:
                        raise _failure(f"{host} had not sent them after {deadline:g} s. Try again later")
                    progress(stage := _last_line(folder / "stages") or stage, None)
                    time.sleep(_TICK)
            finally:
                child.kill()
        if child.returncode:
            remarks.seek(0)
            crash = remarks.read().decode(errors="replace").strip().rpartition("\n")[2][:200]
            raise _failure(_last_line(folder / "failure") or f"the download broke off ({crash}). Try again")
        return (folder / "roads.osm.pbf").read_bytes()


def _failure(reason: str) -> InputError:
    return InputError(f"The roads were not downloaded: {reason}. Or {USE_AN_EXTRACT}.")


def _last_line(path: Path) -> str:
    """The last whole line that the child has written to this file."""
    text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
    return text.rpartition("\n")[0].rpartition("\n")[2]


def _as_file(extract: bytes) -> Path:
    path = cache.folder() / "downloads" / f"download-{hashlib.sha256(extract).hexdigest()[:12]}.osm.pbf"
    try:
        cache.make_way(path)
    except OSError as error:
        cure = "Set DEPOTWISE_CACHE to a folder that you may write to."
        raise InputError(f"The roads cannot be kept in {path.parent}: {error.strerror}. {cure}") from error
    with atomic(path) as draft:
        draft.write_bytes(extract)
    return path
