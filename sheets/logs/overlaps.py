"""Blocks of a file that hold the same voyages, or another ship's, are not added up unasked."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from lingo import gettext as _
from sheets.grid import text_of
from sheets.logs.captions import Section
from sheets.logs.days import rough_day
from sheets.logs.headings import DISCHARGE, ENDS, LOAD, VESSEL_SIDE
from sheets.logs.layout import SAME_VOYAGE, Line, Part, listed
from sheets.problems import Question, Report
from sheets.samples import NEAR, Sample, misfit, ratios

_SKIP, _INSTEAD = "skip", "instead"
_MOST_BLOCKS_COMPARED = 50
# A tonne is more barrels than this.
_OTHER_UNIT = 5


@dataclass(frozen=True, slots=True)
class _Voyage:
    """A line, read just far enough to recognise it elsewhere."""

    block: "_Block"
    line: Line
    number: str
    day: datetime.date | None
    year: str
    vessel: str
    shore: str

    def may_be(self, other: "_Voyage") -> bool:
        return not self.day or not other.day or abs(self.day - other.day) <= SAME_VOYAGE

    def is_copy_of(self, other: "_Voyage") -> bool:
        return (self.vessel, self.shore) == (other.vessel, other.shore)

    def is_of_another_year(self, other: "_Voyage") -> bool:
        return bool(self.year and other.year and self.year != other.year)


Clash = tuple[_Voyage, _Voyage]


@dataclass(eq=False)
class _Block:
    """The lines of one part under one title."""

    part: Part
    lines: list[Line]

    @property
    def name(self) -> str:
        log, first = self.part.source, self.lines[0]
        title = first.section.title if first.section.title != log.sheet.name else ""
        place = str(log.cells([first], log.span[:1])[0])
        return f"“{title[:40]}” ({place})" if title else place

    @property
    def unit(self) -> str:
        log = self.part.source
        headed = (log.meanings[column].unit for column in log.columns_of("shore_tcv"))
        return next(headed, "") or self.lines[0].section.unit

    @cached_property
    def voyages(self) -> list[_Voyage]:
        log = self.part.source
        dates = log.columns_of("date")
        dates.sort(key=lambda column: log.meanings[column].end not in ("", self.part.end))
        fields = (("voyage",), ("year",), VESSEL_SIDE, ("shore_tcv",))
        columns = [log.columns_of(*names)[:1] for names in fields]
        found = []
        for line in (line for line in self.lines if not line.is_summary and not line.is_adrift):
            number, year, vessel, shore = (text_of(line.cells[c[0]]) if c else "" for c in columns)
            year = year or line.section.year
            day = rough_day(line.cells[dates[0]], year or "2000") if dates else None
            found.append(_Voyage(self, line, number.casefold(), day, year, vessel, shore))
        return found

    @cached_property
    def days(self) -> list[datetime.date]:
        return sorted({voyage.day for voyage in self.voyages if voyage.day})


class _Gathered:
    """The voyages of one log so far."""

    def __init__(self) -> None:
        self.blocks: list[_Block] = []
        self._by_name: dict[object, list[_Voyage]] = defaultdict(list)

    def add(self, block: _Block) -> None:
        self.blocks.append(block)
        for voyage in block.voyages:
            if name := voyage.number or voyage.day:
                self._by_name[name].append(voyage)

    def namesakes(self, voyage: _Voyage) -> list[_Voyage]:
        others = self._by_name.get(voyage.number or voyage.day, ())
        return [other for other in others if other.block in self.blocks and voyage.may_be(other)]


def without_overlaps(
    parts: list[Part], guessed: list[Part], wanted: tuple[str, ...], unit: str, report: Report
) -> list[Part]:
    """`guessed` are the parts whose log nothing states; `wanted` the logs to be read."""
    blocks = [block for part in parts for block in _blocks(part)]
    if len({block.part.end for block in blocks}) == len(blocks):
        return parts

    def doubtfulness(block: _Block) -> tuple[bool, bool, bool, int]:
        is_other_unit = bool(unit) and block.unit != unit
        return (
            not block.lines[0].vessel,
            block.part in guessed,
            is_other_unit,
            -len(block.part.lines),
        )

    logs = {end: _Gathered() for end in ENDS}
    for block in sorted(blocks, key=doubtfulness):
        end = block.part.end
        end = _place(block, logs[end], report) if end in wanted else end
        if end != _SKIP and block.lines:
            logs[end].add(block)
    kept: dict[tuple[Part, str], list[Line]] = defaultdict(list)
    for end, log in logs.items():
        for block in log.blocks:
            kept[block.part, end] += block.lines
    found = [
        Part(part.source, end, sorted(lines, key=lambda line: line.number), part.has_both_ends)
        for (part, end), lines in kept.items()
    ]
    return sorted((part for part in found if part.entries), key=lambda part: part.source.number)


def _blocks(part: Part) -> list[_Block]:
    sections: dict[Section, list[Line]] = defaultdict(list)
    for line in part.lines:
        sections[line.section].append(line)
    return [_Block(part, lines) for lines in sections.values()]


def _place(block: _Block, log: _Gathered, report: Report) -> str:
    """The log that the block goes to, or _SKIP."""
    source, end = block.part.source, block.part.end
    copies: set[Line] = set()
    clashes: list[Clash] = []
    for voyage in block.voyages:
        namesakes = log.namesakes(voyage)
        if any(map(voyage.is_copy_of, namesakes)):
            copies.add(voyage.line)
        else:
            clashes += [(voyage, one) for one in namesakes if not voyage.is_of_another_year(one)][
                :1
            ]
    if rival := _rival(block, log, clashes):
        end = _ask(block, rival, clashes, not copies and _are_grades(clashes), report)
        if end == _INSTEAD:
            rival.part.source.skip(rival.lines, _("Left out"), report)
            log.blocks.remove(rival)
            return block.part.end
    if end == _SKIP:
        source.skip(block.lines, _("Other figures for voyages that are read elsewhere"), report)
    elif copies and end == block.part.end:
        totals = {line for line in block.lines if line.is_summary}
        source.skip(copies, _("The same voyage is read elsewhere"), report)
        source.skip(totals, _("Totals or summary"), report)
        block.lines = [line for line in block.lines if line not in copies and line not in totals]
        del block.voyages
    return end


def _rival(block: _Block, log: _Gathered, clashes: list[Clash]) -> _Block | None:
    """A block that holds the same voyages, or other voyages of the same months."""
    # A page may break between two grades of one voyage.
    if clashes and (len(clashes) > 1 or clashes[0][1].block.part is not block.part):
        return clashes[0][1].block
    source, title = block.part.source, block.lines[0].section.title
    days = [voyage.day for voyage in block.voyages if voyage.day and not log.namesakes(voyage)]
    for other in log.blocks[:_MOST_BLOCKS_COMPARED]:
        if other.part is block.part and other.lines[0].section.title == title:
            continue
        if not source.columns_of("voyage", "date") and other.part.source is not source:
            return other
        among = sum(other.days[0] < day < other.days[-1] for day in days) if other.days else 0
        if among > max(len(days) / 2, 1) and not _run_together(block, other):
            return other
    return None


def _run_together(block: _Block, other: _Block) -> bool:
    """A sheet for each port or cargo: their numbers and dates fall into one sequence."""
    voyages = [*block.voyages, *other.voyages]
    numbered = sorted((int(v.number[:9]), v.day) for v in voyages if v.number.isdecimal() and v.day)
    days = [day for _number, day in numbered]
    return len(numbered) == len(voyages) and days == sorted(days)


def _are_grades(clashes: list[Clash]) -> bool:
    """The same voyages on the same days, with other quantities in the same unit."""
    if not clashes or any(a.day != b.day or a.block.unit != b.block.unit for a, b in clashes):
        return False
    own, other = clashes[0]
    if own.block.part is other.block.part:
        return True
    sample = Sample([[a.shore, b.shore] for a, b in clashes])
    figures = sample.figures(0), sample.figures(1)
    found = list(filter(None, ratios(*figures))) or [0.0]
    is_other_unit = min(found) > _OTHER_UNIT or max(found) * _OTHER_UNIT < 1
    return bool(own.day) and misfit(*figures) > NEAR and not is_other_unit


def _ask(
    block: _Block, rival: _Block, clashes: list[Clash], are_grades: bool, report: Report
) -> str:
    log = block.part.source
    if clashes:
        message = _(
            "The rows from %(these)s hold voyages that the rows from %(those)s hold too, with "
            "other figures: %(voyages)s. What are they?"
        )
    else:
        message = _(
            "The rows from %(these)s do not follow on from the rows from %(those)s. They may be "
            "another ship's, or the other log. What are they?"
        )
    voyages = listed(voyage.number or voyage.day for voyage, _other in clashes)
    is_same_ship = rival.lines[0].vessel == block.lines[0].vessel
    goes_on = is_same_ship and (are_grades or (not clashes and rival.part is block.part))
    question = Question(
        log.own_id(f"rows-from-{block.lines[0].number}"),
        message % {"these": block.name, "those": rival.name, "voyages": voyages},
        (
            (_SKIP, _("Leave them out")),
            (_INSTEAD, _("Read them instead of the others")),
            (LOAD, _("Add them to this ship's loadings")),
            (DISCHARGE, _("Add them to this ship's discharges")),
        ),
        log.cells(block.lines, log.span),
        assumed=block.part.end if goes_on else _SKIP,
    )
    return report.ask(question) or _SKIP
