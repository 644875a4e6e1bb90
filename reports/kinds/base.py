import datetime
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

from core import frozen
from metrology import vef
from metrology.rules import EDITION, FIRST
from reports.models import Capacity, Document, Standing
from reports.subjects import Subject
from vessels.access import Right
from vessels.models import Vessel
from voyages.logs import log_of

# In place of today's figure, for a table whose capacity stands though some of its rows do not.
OTHER_ROWS = "other rows"


@dataclass(frozen=True)
class Present:
    """A vessel's record as it is now, loaded once for all her documents."""

    vessel: Vessel
    _logs: dict[int, vef.Log] = field(default_factory=dict)

    @property
    def log(self) -> vef.Log:
        return self.log_by(EDITION)

    def log_by(self, rules: int) -> vef.Log:
        if rules not in self._logs:
            self._logs[rules] = log_of(self.vessel, rules)
        return self._logs[rules]


@dataclass(frozen=True)
class Issue:
    """When a document was issued, and whether it has been fully signed."""

    at: datetime.datetime
    is_signed: bool


@dataclass(frozen=True)
class Contents(ABC):
    """A document's inputs. Its PDF and its results follow from these alone.

    They are stored, and attached to signed PDFs, as JSON. Every later release must read that
    JSON: give new fields defaults, here and in the dataclasses within, and never rename one.
    """

    subject: Subject
    # The edition of the rules by which its results are worked out, now and for ever.
    rules: int = field(default=EDITION, kw_only=True)

    KIND: ClassVar[str]
    PREFIX: ClassVar[str]
    TEMPLATE: ClassVar[str]
    SIGNERS: ClassVar[tuple[Capacity, ...]] = (Capacity.VESSEL, Capacity.INSPECTOR)
    ISSUER: ClassVar[Right] = Right.WRITE_LOG
    ONE_PAGE: ClassVar[bool] = False
    # Lists need not load the contents of other kinds.
    HAS_CAUTIONS: ClassVar[bool] = False

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    @abstractmethod
    def series(self) -> str: ...

    @property
    @abstractmethod
    def last_day(self) -> datetime.date | None:
        """The latest day whose events it reports."""

    @property
    def valid_until(self) -> datetime.date | None:
        return None

    @property
    def names_cargoes(self) -> bool:
        return True

    @property
    def cautions(self) -> list[str]:
        """What a reader should know before relying on it. Anyone may see these."""
        return []

    @property
    def faults(self) -> list[str]:
        """Why nobody should sign it or rely on it. Only an earlier release issued such."""
        return []

    @abstractmethod
    def results(self) -> dict[str, Any]:
        """What follows from the inputs, in no language. "figure" is the headline, or ""."""

    @abstractmethod
    def standings(self, present: Present, issue: Issue) -> list[Standing]:
        """How it stands against the vessel's record, by its own rules: gravest first."""

    def figure_today(
        self, present: Present | None = None, issue: Issue | None = None
    ) -> str | None:
        """By today's rules, from the vessel's record if that is at hand, else from the inputs.

        None if the inputs alone cannot tell.
        """
        return str(replace(self, rules=EDITION).results()["figure"])

    @property
    def is_enough_for_today(self) -> bool:
        """False where the rest of the record could change the figure that the inputs give."""
        return True

    def is_dated_ahead(self, issued_on: datetime.date) -> bool:
        """A ship east of us may already be in tomorrow."""
        return bool(self.last_day and (self.last_day - issued_on).days > 1)

    def as_json(self) -> Any:
        return frozen.to_json(self)

    @classmethod
    def for_verdict(cls, document: Document) -> Self:
        """Enough for `cautions` and `faults`."""
        return cls.from_json(document.contents)

    @classmethod
    def from_json(cls, data: Any) -> Self:
        return frozen.from_json(cls, {"rules": FIRST, **data})
