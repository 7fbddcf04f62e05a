"""What a page provides, and what it is given."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from seaspec.dashboard.downloads import Download
from seaspec.dashboard.state.settings import Values
from seaspec.dashboard.state.visitor import Visitor
from seaspec.progress import Progress

Result = TypeVar("Result")


@dataclass(frozen=True)
class Context:
    """One visitor's surroundings."""

    visitor: Visitor
    save: Callable[[Download], None]


class Page(ABC, Generic[Result]):
    """Built when first opened. Whenever a setting in `uses` changes, it is computed and then shown."""

    uses: tuple[str, ...]
    template: str  # which is given the page and its result

    @property
    def parts(self) -> Mapping[str, Any]:
        """What else on the page has controls, by the name in their data-action."""
        return {}

    @staticmethod
    @abstractmethod
    def compute(values: Values, progress: Progress | None = None) -> Result:
        """The slow part. It runs in a thread, and touches no plot."""

    @abstractmethod
    def show(self, values: Values, result: Result) -> None:
        """Put the result into the plots."""

    @abstractmethod
    def downloads(self, result: Result) -> list[Download]:
        """What Export offers."""
