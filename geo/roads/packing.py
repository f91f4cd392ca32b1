"""Arrays and plain values as bytes, without pickle: a zip of `values.json` and a .npy file for each array."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Callable
from functools import cache as once
from pathlib import Path
from typing import Any

import numpy as np

from geo import cache

MAX_UNPACKED_BYTES = 2_000_000_000


def pack(values: Any, compress: bool = False) -> bytes:
    """Dataclasses come back as dicts and tuples as lists. Equal values give equal bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:

        def write(name: str, data: bytes) -> None:
            method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
            archive.writestr(zipfile.ZipInfo(name), data, method)

        def plain(value: Any) -> Any:
            if not isinstance(value, np.ndarray):
                return vars(value)
            name, file = f"{len(archive.filelist)}.npy", io.BytesIO()
            np.save(file, value, allow_pickle=False)
            write(name, file.getvalue())
            return {"$array": name}

        write("values.json", json.dumps(values, default=plain).encode())
    return buffer.getvalue()


def unpack(data: bytes) -> Any:
    """Raises ValueError where the bytes are damaged."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.filelist) > MAX_UNPACKED_BYTES:
                raise ValueError("the roads unpack to more than any that Depotwise stores")

            def restored(value: dict[str, Any]) -> Any:
                if "$array" not in value:
                    return value
                return np.load(io.BytesIO(archive.read(value["$array"])), allow_pickle=False)

            return json.loads(archive.read("values.json"), object_hook=restored)
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, MemoryError) as error:
        raise ValueError(f"the roads are damaged: {error}") from error


def digest(values: Any) -> str:
    return hashlib.sha256(pack(values)).hexdigest()


def recall(key: str) -> Any:
    """What was remembered under this key by this very code, or None."""
    data = cache.load(f"{_code_version()} {key}")
    return None if data is None else unpack(data)


def remembered(key: str, build: Callable[[], Any]) -> Any:
    """The cached values, built if need be. Either way they are as `unpack` gives them."""
    if (values := recall(key)) is not None:
        return values
    data = pack(build())
    cache.store(f"{_code_version()} {key}", data)
    return unpack(data)


@once
def _code_version() -> str:
    sources = sorted(Path(__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()
