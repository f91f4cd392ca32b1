"""A binary heap in two arrays. The caller keeps its size."""

from engine.jit import inlined
from geo.roads.arrays import Array


@inlined
def push(keys: Array, items: Array, size: int, key: int, item: int) -> int:
    """Returns the new size."""
    hole = size
    while hole > 0 and keys[(hole - 1) >> 1] > key:
        parent = (hole - 1) >> 1
        keys[hole], items[hole] = keys[parent], items[parent]
        hole = parent
    keys[hole], items[hole] = key, item
    return size + 1


@inlined
def drop_least(keys: Array, items: Array, size: int) -> int:
    """Remove the entry at 0. Returns the new size."""
    size -= 1
    key, item = keys[size], items[size]
    hole, child = 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]  # past the end lies `key` itself, which ends the loop
        if keys[child] >= key:
            break
        keys[hole], items[hole] = keys[child], items[child]
        hole, child = child, 2 * child + 1
    keys[hole], items[hole] = key, item
    return size
