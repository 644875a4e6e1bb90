"""The Sequential Load Log and Discharge Log of 17.9 Annexes A and B."""

import datetime
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from lingo import number
from metrology import vef
from metrology.rounding import places_of
from metrology.vef import wording
from reports.rendering import as_pdf, lay_out
from reports.subjects import Subject
from vessels.models import Vessel
from voyages.logs import barge_events, entry_fact

MOST_ENTRIES = 1000


@dataclass(frozen=True)
class LogLine:
    entry: vef.Entry
    officer: str
    inspection_company: str

    @property
    def remarks(self) -> list[str]:
        entry = self.entry
        return [
            *([wording.ground(vef.Ground(entry.exclusion))] if entry.exclusion else []),
            *([wording.ground(vef.Ground.ACTIVE_SHORE_TANK)] if entry.active_shore_tank else []),
            *([_("Arrival figures used")] if entry.arrival_figures else []),
            *([_("Tanks %(tanks)s") % {"tanks": ", ".join(entry.tanks)}] if entry.tanks else []),
            *([entry.comments] if entry.comments else []),
        ]


@dataclass(frozen=True)
class SequentialLog:
    direction: vef.Direction
    start: datetime.date | None
    end: datetime.date
    lines: tuple[LogLine, ...]
    events: tuple[vef.Event, ...]

    @classmethod
    def of(
        cls, vessel: Vessel, direction: str, start: datetime.date | None, end: datetime.date
    ) -> "SequentialLog":
        period = (start or datetime.date.min, end)
        entries = vessel.entry_set.filter(direction=direction, voided=False, date__range=period)
        events = [*vessel.event_set.filter(voided=False), *barge_events(vessel)]
        return cls(
            vef.Direction(direction),
            start,
            end,
            tuple(
                LogLine(entry_fact(vessel, entry.facts()), entry.officer, entry.inspection_company)
                for entry in entries.order_by("date", "id")
            ),
            tuple(f for event in events if period[0] <= (f := event.as_fact()).effective <= end),
        )

    def require_printable(self) -> None:
        if len(self.lines) > MOST_ENTRIES:
            message = _("A printed log holds up to %(most)s entries. Choose a shorter period.")
            raise ValidationError(message % {"most": number(MOST_ENTRIES)})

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


def draft_log(subject: Subject, log: SequentialLog, paper: str) -> bytes:
    log.require_printable()
    return as_pdf(lay_out("reports/pdf/log.html", {"subject": subject, "log": log, "paper": paper}))
