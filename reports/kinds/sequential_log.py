"""The Sequential Load Log and Discharge Log of 17.9 Annexes A and B."""

import datetime
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from lingo import number, plain
from metrology import vef
from metrology.rounding import places_of
from metrology.rules import EDITION, SECOND
from metrology.vef import wording
from metrology.vef.grounds import CARGO_WIDE, Grounds, excludes
from metrology.vef.voyages import gather, name_key
from reports.kinds.base import Contents, Issue, Present
from reports.models import Standing
from reports.subjects import Subject
from vessels.models import Vessel
from voyages.headlines import grave_warnings
from voyages.logs import entry_fact
from voyages.marks import Mark, entry_marks
from voyages.models import Entry

MOST_ENTRIES = 1000


@dataclass(frozen=True)
class LogLine:
    entry: vef.Entry
    officer: str
    inspection_company: str
    # Signing an entry later corrects nothing in it.
    signed_for_vessel: str = field(default="", compare=False)
    signed_by_inspector: str = field(default="", compare=False)
    # What follows for it from other entries, dry docks and agreements, and from its history.
    inferred: tuple[vef.Ground, ...] = field(default=(), compare=False)
    is_agreement_on_record: bool = field(default=True, compare=False)
    mark: Mark | None = field(default=None, compare=False)

    @classmethod
    def of(cls, entry: Entry, rules: int) -> "LogLine":
        signed = {
            s.by_inspector: str(s) for s in entry.signatures.all() if s.version == entry.version
        }
        fact = entry_fact(entry.vessel, entry.facts(), rules)
        return cls(
            fact,
            entry.officer,
            entry.inspection_company,
            signed.get(False, ""),
            signed.get(True, ""),
        )

    @property
    def grounds(self) -> set[vef.Ground]:
        """Those that rest on something outside the entry."""
        is_agreed = self.entry.exclusion == vef.Ground.AGREED and self.is_agreement_on_record
        return {*self.inferred, *([vef.Ground.AGREED] if is_agreed else [])}

    @property
    def remarks(self) -> list[str]:
        entry = self.entry
        stated = [vef.Ground(entry.exclusion)] if entry.exclusion else []
        return [
            *(wording.ground(ground, self.is_agreement_on_record) for ground in stated),
            *(_inferred(ground) for ground in self.inferred),
            *(self.mark.labels if self.mark else []),
            *([wording.ground(vef.Ground.ACTIVE_SHORE_TANK)] if entry.active_shore_tank else []),
            *([_("Arrival figures used")] if entry.arrival_figures else []),
            *([_("Tanks %(tanks)s") % {"tanks": ", ".join(entry.tanks)}] if entry.tanks else []),
            *([entry.comments] if entry.comments else []),
        ]


@dataclass(frozen=True)
class SequentialLog(Contents):
    direction: vef.Direction
    start: datetime.date | None
    end: datetime.date
    lines: tuple[LogLine, ...]
    events: tuple[vef.Event, ...]

    KIND = "log"
    PREFIX = "LOG"
    TEMPLATE = "reports/pdf/log.html"
    HAS_CAUTIONS = True

    @classmethod
    def of(
        cls, vessel: Vessel, direction: str, start: datetime.date | None, end: datetime.date
    ) -> "SequentialLog":
        if start and start > end:
            raise ValidationError({"start": _("The period ends before it starts.")})
        present = Present(vessel)
        log = cls._gather(present, direction, start, end)
        if len(log.lines) > MOST_ENTRIES:
            message = _("A printed log holds up to %(most)s entries. Choose a shorter period.")
            raise ValidationError(message % {"most": number(MOST_ENTRIES)})
        return replace(log, lines=_marked(vessel, _with_grounds(present.log, log), start))

    @classmethod
    def _gather(
        cls,
        present: Present,
        direction: str,
        start: datetime.date | None,
        end: datetime.date,
        rules: int = EDITION,
    ) -> "SequentialLog":
        vessel, period = present.vessel, (start or datetime.date.min, end)
        entries = vessel.entry_set.filter(direction=direction, voided=False, date__range=period)
        entries = entries.order_by("date", "id").prefetch_related("signatures")
        lines = (LogLine.of(entry, rules) for entry in entries)
        events = present.log_by(rules).events
        within = tuple(event for event in events if period[0] <= event.effective <= end)
        return cls(Subject.of(vessel), vef.Direction(direction), start, end, tuple(lines), within)

    @property
    def title(self) -> str:
        load = self.direction == vef.Direction.LOAD
        text = _("Load log to %(date)s") if load else _("Discharge log to %(date)s")
        return text % {"date": self.end}

    @property
    def series(self) -> str:
        return f"log {self.direction} {self.start}"

    @property
    def last_day(self) -> datetime.date:
        return self.end

    @property
    def cautions(self) -> list[str]:
        found = []
        if any(line.mark and line.mark.unexplained for line in self.lines):
            found.append(_("The record behind it was changed with no reason given."))
        if any(
            line.entry.exclusion == "agreed" and not line.is_agreement_on_record
            for line in self.lines
        ):
            found += grave_warnings(["unrecorded-agreement"])
        return found

    def results(self) -> dict[str, Any]:
        return {"figure": "", "net": [plain(line.entry.net) for line in self.lines]}

    def standings(self, present: Present, issue: Issue) -> list[Standing]:
        now = self._gather(present, self.direction, self.start, datetime.date.max, self.rules)
        gone = Counter(self.lines) - Counter(now.lines)
        added = Counter(now.lines) - Counter(self.lines)
        latest = max((line.entry.date for line in self.lines if line.entry.date), default=self.end)
        if issue.is_signed:
            for line in list(added):
                if earlier := next(
                    (one for one in _of_its_day(gone, line) if _only_fills_in(one, line)), None
                ):
                    gone -= Counter([earlier])
                    added -= Counter([line])
        complete_to = latest - datetime.timedelta(days=1) if issue.is_signed else self.end
        if (
            gone
            or not set(self.events) <= set(now.events)
            or any(line.entry.date and line.entry.date <= complete_to for line in added)
            or any(self._joins_last_day(line.entry, latest) for line in added)
            or any(e.effective <= complete_to for e in set(now.events) - set(self.events))
        ):
            return [Standing.CHANGED]
        # The first edition printed no inferred grounds.
        again = _with_grounds(present.log, self) if self.rules >= SECOND else self.lines
        pairs = [(old.grounds, new.grounds) for old, new in zip(self.lines, again, strict=True)]
        if any(not old <= new if issue.is_signed else old != new for old, new in pairs):
            return [Standing.CHANGED]
        events = {event for event in now.events if event.effective <= self.end}
        is_same = (now.lines, events) == (self.lines, set(self.events))
        is_same &= all(old == new for old, new in pairs)
        return [Standing.CURRENT if is_same else Standing.OVERTAKEN]

    def _joins_last_day(self, entry: vef.Entry, day: datetime.date) -> bool:
        """Another voyage on the last day is news; another grade of a printed one is not."""
        printed = {name_key(line.entry.voyage) for line in self.lines if line.entry.date == day}
        return entry.date == day and name_key(entry.voyage) in printed

    @property
    def sequence(self) -> list[tuple[LogLine | None, vef.Event | None]]:
        """Oldest first, each event before the voyages that count as after it."""
        events = [(event.effective, None, event) for event in self.events]
        lines = [(line.entry.date or self.end, line, None) for line in self.lines]
        return [item[1:] for item in sorted([*events, *lines], key=lambda item: item[0])]

    @property
    def places(self) -> int:
        entries = [line.entry for line in self.lines]
        return places_of(*(v for e in entries for v in (e.vessel_tcv, e.obq_rob, e.shore_tcv)))


def _of_its_day(lines: Iterable[LogLine], other: LogLine) -> Iterator[LogLine]:
    return (line for line in lines if line.entry.date == other.entry.date)


def _only_fills_in(printed: LogLine, now: LogLine) -> bool:
    """What was printed empty may have come since, and with a shore figure its basis."""
    before, after = (
        {**asdict(line.entry), "officer": line.officer, "company": line.inspection_company}
        for line in (printed, now)
    )
    free = {name for name, value in before.items() if value in (None, "", ())} - {"exclusion"}
    if printed.entry.shore_tcv is None and now.entry.shore_tcv is not None:
        free.add("basis")
    return all(before[name] == after[name] for name in before.keys() - free)


def _inferred(ground: vef.Ground) -> str:
    if ground == vef.Ground.AGREED:
        return wording.ground(ground)
    return _("%(ground)s (inferred)") % {"ground": wording.ground(ground)}


def _with_grounds(log: vef.Log, printed: SequentialLog) -> tuple[LogLine, ...]:
    day = max(timezone.localdate(), printed.end)
    own = (a for a in log.agreements if a.direction == printed.direction)
    agreements = [agreement for agreement in own if agreement.effective <= day]
    grounds = Grounds(log, log.events, agreements)
    voyages = gather(entry for entry in log.entries if entry.direction == printed.direction)
    voyage_of = {(e.voyage, e.date): voyage for voyage in voyages for e in voyage.entries}

    def with_grounds(line: LogLine) -> LogLine:
        voyage = voyage_of.get((line.entry.voyage, line.entry.date))
        if voyage is None:
            return line
        is_agreed = any(excludes(agreement, voyage) for agreement in agreements)
        found = (grounds.of(voyage) & CARGO_WIDE) | ({vef.Ground.AGREED} if is_agreed else set())
        inferred = tuple(g for g in vef.Ground if g in found and g != line.entry.exclusion)
        return replace(line, inferred=inferred, is_agreement_on_record=is_agreed)

    return tuple(map(with_grounds, printed.lines))


def _marked(
    vessel: Vessel, lines: tuple[LogLine, ...], start: datetime.date | None
) -> tuple[LogLine, ...]:
    marks = {
        # The line has a column of its own for the inspector's signature.
        entry_fact(vessel, entry.facts()): replace(mark, is_inspected=False)
        for entry, mark in entry_marks(vessel, start or datetime.date.min).items()
        if mark.is_corrected or mark.unexplained
    }
    return tuple(replace(line, mark=marks.get(line.entry)) for line in lines)
