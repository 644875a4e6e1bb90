"""Asking whether voyages count, and giving them the ground that the answer names."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from lingo import gettext as _
from sheets.cells import Area
from sheets.grid import Cell, is_blank, text_of
from sheets.logs.entries import Entry
from sheets.logs.layout import Part, listed
from sheets.logs.telling import AFTER_DRY_DOCK, AGREED, VESSEL_BASIS, Telling
from sheets.problems import Question, Report

COUNT, OMIT = "count", "omit"
# 17.9 §8.2 and §9: only to see whether a sheet's own verdicts follow from its ratios.
GROSS_ERROR, BAND, MOST_VOYAGES = Decimal("0.02"), Decimal("0.003"), 20
MOST_ASKED_SINGLY = 20

Groups = dict[str, list[Entry]]


@dataclass(frozen=True)
class Doubt:
    key: str
    # What the file says or shows, as the start of the question.
    cause: str
    entries: list[Entry]
    cells: tuple[Area, ...]
    assumed: str = COUNT
    # The ground that the file points to, assumed or not.
    ground: str = ""
    is_lasting: bool = False


def likely_choice(said: Telling | None) -> str:
    """An exclusion that names no ground is taken as agreed, which every method honours."""
    return (said.ground or AGREED) if said and said.is_plain else COUNT


class Doubts:
    def __init__(self, part: Part, entries: list[Entry], report: Report) -> None:
        self.part, self.entries, self.report = part, entries, report
        self.omitted: set[Entry] = set()

    @property
    def kept(self) -> list[Entry]:
        return [entry for entry in self.entries if entry not in self.omitted]

    def groups(self, column: int) -> Groups:
        """The entries, by what they have in this column."""
        by_cell: dict[Cell, list[Entry]] = defaultdict(list)
        for entry in self.entries:
            for line in entry.draft.all_lines:
                cell = line.cells[column]
                is_silent_total = cell == "" and (line.is_summary or line in entry.draft.subtotals)
                if not is_silent_total and entry not in by_cell[cell][-1:]:
                    by_cell[cell].append(entry)
        groups: Groups = defaultdict(list)
        spellings: dict[str, str] = {}
        for cell, entries in by_cell.items():
            text = "" if is_blank(cell) else text_of(cell)
            groups[spellings.setdefault(text.casefold(), text)] += entries
        return groups

    def ask(self, doubt: Doubt) -> None:
        entries = [e for e in doubt.entries if not e.row.is_excluded and e not in self.omitted]
        if not entries:
            return
        message = _("%(cause)s Voyages: %(voyages)s. Do they count?")
        voyages = listed(entry.row.voyage for entry in entries)
        question = Question(
            doubt.key,
            message % {"cause": doubt.cause, "voyages": voyages},
            _choices(),
            doubt.cells,
            # A mark on nearly every voyage is likelier to have been misunderstood.
            COUNT
            if doubt.assumed == AGREED and len(entries) > max(0.6 * len(self.entries), 3)
            else doubt.assumed,
            doubt.is_lasting,
        )
        choice = self.report.ask(question)
        ground = doubt.ground or (doubt.assumed if doubt.assumed not in (COUNT, OMIT) else "")
        for entry in entries:
            if ground:
                entry.row.suggested, entry.row.question = ground, doubt.key
            if choice not in ("", COUNT, OMIT):
                entry.row.exclude(choice)
        if choice == OMIT:
            self.omit(entries)

    def omit(self, entries: list[Entry]) -> None:
        self.omitted.update(entries)
        lines = (line for entry in entries for line in entry.draft.lines)
        self.part.source.skip(lines, _("Left out"), self.report)

    def unexplained(self, entries: list[Entry]) -> list[Entry]:
        """Those that the calculation would not leave out anyway, for their ratio or their age."""
        flagged = {self._voyage(entry) for entry in entries}
        sound = {
            v: sums for v, sums in self._listed.items() if abs(sums[0] / sums[1] - 1) <= GROSS_ERROR
        }
        groups = (list(sound.values()), [sums for v, sums in sound.items() if v not in flagged])
        averages = [
            sum((v for v, _s in group), Decimal(0)) / sum(s for _v, s in group)
            for group in groups
            if group
        ]
        within = {
            voyage
            for voyage, (vessel, shore) in sound.items()
            if all(abs(vessel / shore / average - 1) <= BAND for average in averages)
        }
        return [entry for entry in entries if self._voyage(entry) in within]

    def _voyage(self, entry: Entry) -> tuple[str, int]:
        return entry.row.voyage, entry.row.date.year if entry.row.date else 0

    @cached_property
    def _listed(self) -> dict[tuple[str, int], list[Decimal]]:
        sums: dict[tuple[str, int], list[Decimal]] = defaultdict(lambda: [Decimal(0), Decimal(0)])
        for entry in sorted(self.kept, key=lambda e: e.row.date or datetime.date.min, reverse=True):
            if entry.row.shore_tcv and not entry.row.is_excluded:
                sums[self._voyage(entry)][0] += entry.row.net
                sums[self._voyage(entry)][1] += entry.row.shore_tcv
        is_dated = bool(self.entries and self.entries[0].row.date)
        return dict(list(sums.items())[: MOST_VOYAGES if is_dated else None])


def _choices() -> tuple[tuple[str, str], ...]:
    return (
        (COUNT, _("They count")),
        (VESSEL_BASIS, _("Excluded: the shore figure came from a vessel")),
        ("maiden", _("Excluded: maiden voyage")),
        (AFTER_DRY_DOCK, _("Excluded: first voyage after dry dock")),
        ("inaccurate", _("Excluded: figures known to be inaccurate")),
        (AGREED, _("Excluded by agreement of all parties")),
        (OMIT, _("Leave them out of the log")),
    )
