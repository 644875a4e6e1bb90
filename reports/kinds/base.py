from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, ClassVar, Self

from core import frozen
from reports.models import Capacity
from reports.subjects import Subject
from vessels.access import Right
from vessels.models import Vessel


class Standing(Enum):
    CURRENT = auto()
    # More has happened since, but everything in the document still holds.
    OVERTAKEN = auto()
    SUPERSEDED = auto()


@dataclass(frozen=True)
class Contents(ABC):
    """A document's inputs. Its PDF and its results follow from these alone.

    They are stored, and attached to signed PDFs, as JSON. Every later release must read that
    JSON: give new fields defaults, here and in the dataclasses within, and never rename one.
    """

    subject: Subject

    KIND: ClassVar[str]
    PREFIX: ClassVar[str]
    TEMPLATE: ClassVar[str]
    SIGNERS: ClassVar[tuple[Capacity, ...]] = (Capacity.VESSEL, Capacity.INSPECTOR)
    ISSUER: ClassVar[Right] = Right.WRITE_LOG
    ONE_PAGE: ClassVar[bool] = False

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    @abstractmethod
    def series(self) -> str: ...

    @property
    def names_cargoes(self) -> bool:
        return True

    @abstractmethod
    def results(self) -> dict[str, Any]:
        """What follows from the inputs, in no language. "figure" is the headline, or ""."""

    @abstractmethod
    def standing(self, vessel: Vessel, *, is_signed: bool) -> Standing:
        """How the document stands against the vessel's record as it is now."""

    def as_json(self) -> Any:
        return frozen.to_json(self)

    @classmethod
    def from_json(cls, data: Any) -> Self:
        return frozen.from_json(cls, data)
