"""Undo and redo over states that never change, such as studies or projects."""

from collections import deque
from typing import Generic, TypeVar

State = TypeVar("State")


class History(Generic[State]):
    def __init__(self, state: State, depth: int = 200) -> None:
        self.current = state
        self._past: deque[tuple[str, State]] = deque(maxlen=depth)
        self._future: list[tuple[str, State]] = []

    def record(self, state: State, label: str) -> None:
        """Make this the current state. The label, such as "Move site S4", names the step in menus."""
        if state is not self.current:
            self._past.append((label, self.current))
            self._future.clear()
            self.current = state

    @property
    def undo_label(self) -> str | None:
        """The step that undo would take back, or None where there is none."""
        return self._past[-1][0] if self._past else None

    @property
    def redo_label(self) -> str | None:
        return self._future[-1][0] if self._future else None

    def undo(self) -> State:
        if self._past:
            label, state = self._past.pop()
            self._future.append((label, self.current))
            self.current = state
        return self.current

    def redo(self) -> State:
        if self._future:
            label, state = self._future.pop()
            self._past.append((label, self.current))
            self.current = state
        return self.current
