"""The .osm.pbf format, block by block. Field numbers are those of its fileformat.proto and osmformat.proto.

pyosmium would read it too, but hands Python one element at a time and cannot cut to an area itself.
"""

import operator
import zlib
from collections.abc import Iterator
from functools import cached_property, partial
from typing import BinaryIO

import numpy as np

from geo.errors import InputError
from geo.roads.arrays import Array, owners_of
from geo.roads.facts import Tags
from geo.roads.osm.batches import Batch, Nodes, Relations, TagReader, Ways
from geo.roads.osm.protobuf import Messages
from geo.roads.osm.tags import USEFUL_KEYS
from geo.roads.source_file import SourceFile

_MAX_BLOCK_BYTES = 32 << 20  # the format's own limit
_DATA = b"OSMData"
_KNOWN_FEATURES = {b"OsmSchema-V0.6", b"DenseNodes"}
_CONVERT = "Convert it first, as with: osmium cat IN -o OUT.osm.pbf"


def read_pbf(file: SourceFile) -> Iterator[Batch]:
    with file.path.open("rb") as stream:
        while stream.tell() < file.size:
            file.report(stream.tell())
            header = Messages(_take(stream, int.from_bytes(_take(stream, 4))))
            kind, blob = header.texts(1), _take(stream, header.number(3, 0))
            if kind == [_DATA]:
                yield from _Block(_inflate(file.name, Messages(blob))).batches()
            elif kind == [b"OSMHeader"]:
                _check_features(file.name, Messages(_inflate(file.name, Messages(blob))))
            elif not kind or _is_garbled(kind[0]):
                raise ValueError("a block's type is garbled")
            # Any other block is some program's own, such as an index, and the format says to skip it.


def _is_garbled(kind: bytes) -> bool:
    """One byte off the type of a data block: skipping it would lose roads without a word."""
    return len(kind) == len(_DATA) and sum(map(operator.ne, kind, _DATA)) == 1


def _check_features(name: str, header: Messages) -> None:
    if unknown := set(header.texts(4)) - _KNOWN_FEATURES:
        feature = min(unknown).decode(errors="replace")
        raise InputError(f"{name} is not a plain extract: it has {feature}. Use a plain one.")


def _take(stream: BinaryIO, size: int) -> bytes:
    if not 0 <= size <= _MAX_BLOCK_BYTES or len(data := stream.read(size)) < size:
        raise ValueError("a block is incomplete")
    return data


def _inflate(name: str, blob: Messages) -> bytes:
    if raw := blob.texts(1):
        return raw[0]
    if not (deflated := blob.texts(3)):
        raise InputError(f"{name} is damaged, or compressed in an unusual way. {_CONVERT}")
    inflater = zlib.decompressobj()
    data = inflater.decompress(deflated[0], _MAX_BLOCK_BYTES)
    if not inflater.eof:
        raise ValueError("a block is incomplete or too large")
    return data


class _Block:
    def __init__(self, data: bytes) -> None:
        self._data, self._block = data, Messages(data)

    def batches(self) -> Iterator[Batch]:
        groups = self._block.messages(2)
        plain, dense, ways, relations = map(groups.messages, (1, 2, 3, 4))
        if plain.count:
            yield self._nodes(plain.signed(1), plain.signed(9), plain.signed(8), self._own_tags(plain))
        if dense.count:
            ids, lon, lat = (dense.running_sums(field)[1] for field in (1, 9, 8))
            yield self._nodes(ids, lon, lat, partial(self._dense_tags, dense))
        if ways.count:
            yield Ways(ways.numbers(1), *ways.running_sums(8), self._own_tags(ways))
        if relations.count:
            roles = relations.numbers(8)
            yield Relations(
                relations.numbers(1),
                *relations.running_sums(9),
                relations.numbers(10),
                lambda first, end: self._texts(roles[first:end]).tolist(),
                self._own_tags(relations),
            )

    def _nodes(self, ids: Array, lon: Array, lat: Array, tags: TagReader) -> Nodes:
        step, origin = self._block.number(17, 100), [self._block.number(20, 0), self._block.number(19, 0)]
        return Nodes(ids, (np.column_stack([lon, lat]) * step + origin) / 1e9, tags)

    def _own_tags(self, elements: Messages) -> TagReader:
        def read(rows: Array) -> dict[int, Tags]:
            starts, keys = elements.lists(2)
            return self._tags(rows, owners_of(starts), keys, elements.numbers(3))

        return read

    def _dense_tags(self, dense: Messages, rows: Array) -> dict[int, Tags]:
        """Keys and values alternate, and a 0 ends each node's."""
        mixed = dense.numbers(10)
        keys, values = mixed[mixed != 0].reshape(-1, 2).T
        return self._tags(rows, (mixed == 0).cumsum()[mixed != 0][::2], keys, values)

    def _tags(self, rows: Array, owners: Array, keys: Array, values: Array) -> dict[int, Tags]:
        distinct = np.unique(keys[rows[owners]])
        useful = distinct[[key in USEFUL_KEYS for key in self._texts(distinct)]]
        kept = rows[owners] & np.isin(keys, useful)
        tags: dict[int, Tags] = {}
        texts = self._texts(keys[kept]), self._texts(values[kept])
        for row, key, value in zip(owners[kept].tolist(), *texts, strict=True):
            tags.setdefault(row, {})[key] = value
        return tags

    def _texts(self, indices: Array) -> Array:
        distinct, inverse = np.unique(indices, return_inverse=True)
        spans = self._strings[distinct].tolist()
        texts = [self._data[start:end].decode(errors="replace") for start, end in spans]
        return np.array(texts, object)[inverse]

    @cached_property
    def _strings(self) -> Array:
        return self._block.messages(1).spans(1)
