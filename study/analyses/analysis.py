"""What the results of all analyses share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

    from study.study import Study


class Analysis(ABC):
    """A sweep, a comparison of methods, a simulation, or the difference between two scenarios."""

    if TYPE_CHECKING:  # a field in some, and a property in others

        @property
        def study(self) -> Study: ...

        @property
        def notes(self) -> tuple[str, ...]: ...

    @abstractmethod
    def tables(self) -> dict[str, pd.DataFrame]:
        """By name, the main one first."""

    @abstractmethod
    def summary(self) -> str:
        """A few lines for a person to read."""

    def __repr__(self) -> str:
        return self.summary()
