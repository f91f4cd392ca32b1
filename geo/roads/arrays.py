"""Lists of lists as flat arrays: list `i` is `items[starts[i]:starts[i + 1]]`."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def starts_of(counts: ArrayLike) -> Array:
    return np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])


def owners_of(starts: Array) -> Array:
    """For each item, the list that it is in."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def spans(firsts: Array, counts: Array) -> Array:
    """`count` numbers from each `first`, end to end."""
    return np.repeat(firsts - starts_of(counts)[:-1], counts) + np.arange(counts.sum())


def select(starts: Array, lists: Array) -> tuple[Array, Array]:
    """The starts of just these lists, and the positions of their items."""
    counts = starts[lists + 1] - starts[lists]
    return starts_of(counts), spans(starts[lists], counts)


def group(keys: Array, count: int) -> tuple[Array, Array]:
    """For each key from 0 to `count`, the list of the positions that hold it."""
    return starts_of(np.bincount(keys, minlength=count)), np.argsort(keys, kind="stable")


def find(ordered: Array, wanted: Array) -> Array:
    """The position of each wanted value, or -1."""
    if not len(ordered):
        return np.full(len(wanted), -1)
    positions = np.searchsorted(ordered, wanted).clip(max=len(ordered) - 1)
    return np.where(ordered[positions] == wanted, positions, -1)
