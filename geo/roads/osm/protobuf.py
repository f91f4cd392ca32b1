"""Protocol Buffers messages, thousands at a time, as arrays."""

import numpy as np

from engine.jit import inlined, kernel
from geo.roads.arrays import Array


class Messages:
    """Messages of one type within a buffer. Raises ValueError where they run past their end."""

    def __init__(self, buffer: bytes, spans: Array | None = None) -> None:
        self._buffer, self._data = buffer, np.frombuffer(buffer, dtype=np.uint8)
        spans = np.array([[0, len(buffer)]], dtype=np.int64) if spans is None else spans
        self.count = len(spans)
        self._fields = np.empty((int(np.diff(spans).sum()) // 2 + 1, 4), dtype=np.int64)
        self._fields = self._fields[: _split(self._data, spans, self._fields)]

    def spans(self, field: int) -> Array:
        """Where each occurrence of the field starts and ends in the buffer."""
        return np.ascontiguousarray(self._fields[self._fields[:, 1] == field, 2:])

    def messages(self, field: int) -> "Messages":
        return Messages(self._buffer, self.spans(field))

    def texts(self, field: int) -> list[bytes]:
        return [self._buffer[start:end] for start, end in self.spans(field).tolist()]

    def lists(self, field: int) -> tuple[Array, Array]:
        """The field's integers, packed or not: where each message's start, and all of them."""
        fields = self._fields[self._fields[:, 1] == field]
        values = np.empty(int((fields[:, 3] - fields[:, 2]).sum()), dtype=np.int64)
        counts = np.zeros(self.count + 1, dtype=np.int64)
        _unpack(self._data, fields, values, counts[1:])
        starts = counts.cumsum()
        return starts, values[: starts[-1]]

    def numbers(self, field: int) -> Array:
        return self.lists(field)[1]

    def number(self, field: int, default: int) -> int:
        return next(iter(self.numbers(field).tolist()), default)

    def signed(self, field: int) -> Array:
        return _unzigzag(self.numbers(field))

    def running_sums(self, field: int) -> tuple[Array, Array]:
        """As `lists`, where each signed value is stored as its difference from the one before."""
        starts, steps = self.lists(field)
        sums = np.concatenate([[0], _unzigzag(steps).cumsum()])
        return starts, sums[1:] - np.repeat(sums[starts[:-1]], np.diff(starts))


def _unzigzag(values: Array) -> Array:
    return (values >> 1) ^ -(values & 1)


@inlined
def _varint(data: Array, at: int, end: int) -> tuple[int, int]:
    """The value, and the position after it. That is past `end` if the value is cut short."""
    value, shift = 0, 0
    while at < end and shift < 64:
        byte = np.int64(data[at])
        value |= (byte & 127) << shift  # type: ignore[assignment]
        at, shift = at + 1, shift + 7
        if byte < 128:
            return value, at
    return 0, end + 1


@kernel
def _split(data: Array, spans: Array, fields: Array) -> int:
    """Fill in each field's message, number, start and end, and count them."""
    count = 0
    for message in range(len(spans)):
        at, end = spans[message, 0], spans[message, 1]
        while at < end:
            key, start = _varint(data, at, end)
            wire_type = key & 7
            if wire_type == 0:
                size = _varint(data, start, end)[1] - start
            elif wire_type == 2:
                size, start = _varint(data, start, end)
            else:
                size = 8 if wire_type == 1 else 4
            if size < 0 or size > end - start:
                raise ValueError("a field runs past its end")
            at = start + size
            fields[count, 0], fields[count, 1] = message, key >> 3
            fields[count, 2], fields[count, 3] = start, at
            count += 1
    return count


@kernel
def _unpack(data: Array, fields: Array, values: Array, counts: Array) -> None:
    total = 0
    for field in range(len(fields)):
        at, end = fields[field, 2], fields[field, 3]
        while at < end:
            values[total], at = _varint(data, at, end)
            counts[fields[field, 0]] += 1
            total += 1
        if at > end:
            raise ValueError("a number runs past its end")
