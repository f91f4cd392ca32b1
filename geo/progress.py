"""How slow work reports, and how it is stopped."""

from collections.abc import Callable

# Takes what is being done and the share finished, if known. It may raise geo.errors.Stopped,
# so slow work calls it several times a second, from the thread that started the work.
Progress = Callable[[str, float | None], None]


def quietly(stage: str, fraction: float | None) -> None:
    """The progress callback for callers who do not watch."""
