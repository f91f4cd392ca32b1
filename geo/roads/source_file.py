"""A file of roads, known by its content rather than its ending, and unpacked as it is read."""

import bz2
import codecs
import gzip
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from geo.progress import Progress
from geo.roads import limits

_CHUNK_BYTES = 1 << 18
_OPENING_BYTES = 1 << 13
_UNPACKERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open}
_OPENINGS = {
    "pbf": rb"\A.{4}\n\tOSMHeader",
    "xml": rb"<osm[\s>]",
    "graphml": rb"<graphml[\s>]",
    "json": rb'\A[^<]{0,9}\{[^\[]*"elements"\s*:',
}


@dataclass(frozen=True)
class SourceFile:
    path: Path
    progress: Progress

    @property
    def name(self) -> str:
        return self.path.name

    @cached_property
    def size(self) -> int:
        return self.path.stat().st_size

    @property
    def packed(self) -> bool:
        return self._magic in _UNPACKERS

    @cached_property
    def format(self) -> str | None:
        """One of pbf, xml, graphml and json, or None for any other file."""
        with _UNPACKERS.get(self._magic, open)(self.path, "rb") as stream:
            opening = next(_as_utf8(iter([stream.read(_OPENING_BYTES)])))
        found = next((name for name, sign in _OPENINGS.items() if re.search(sign, opening, re.DOTALL)), None)
        return None if found == "pbf" and self.packed else found

    def check_size(self) -> None:
        limits.check_size(self.name, self.size, self._limit)
        if self._magic == b"\x1f\x8b" and self.size * 1100 > self._limit:  # else it cannot unpack to so much
            with self.path.open("rb") as stream:
                stream.seek(-4, 2)  # gzip ends with the unpacked size
                stated = int.from_bytes(stream.read(), "little")
            limits.check_size(self.name, stated, self._limit, "is cut short, or unpacks to")

    def chunks(self) -> Iterator[bytes]:
        return _as_utf8(self._unpacked())

    def report(self, position: int) -> None:
        self.progress(f"Reading {self.name}", position / self.size)

    def _unpacked(self) -> Iterator[bytes]:
        unpacked = 0
        with self.path.open("rb") as raw, _UNPACKERS.get(self._magic, lambda same: same)(raw) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                unpacked += len(chunk)
                limits.check_size(self.name, unpacked, self._limit, "unpacks to")
                self.report(raw.tell())
                yield chunk

    @cached_property
    def _magic(self) -> bytes:
        with self.path.open("rb") as stream:
            return stream.read(2)

    @property
    def _limit(self) -> int:
        streamed = {"pbf": limits.MAX_PBF_BYTES, "xml": limits.MAX_XML_BYTES}
        return streamed.get(self.format or "", limits.MAX_WHOLE_BYTES)


def _as_utf8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """PowerShell's `>` writes UTF-16, under an XML declaration that still says UTF-8."""
    first = next(chunks, b"")
    if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        decode = codecs.getincrementaldecoder("utf-16")("replace").decode
        first = re.sub(r"\A<\?xml.*?\?>", "", decode(first)).encode()
        chunks = (decode(chunk).encode() for chunk in chunks)
    yield first
    yield from chunks
