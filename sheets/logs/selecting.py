"""Which parts of a file make up the wanted logs. Two blocks of the same voyages are not added."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from lingo import gettext as _
from sheets.grid import text_of
from sheets.logs.captions import Section
from sheets.logs.days import rough_day
from sheets.logs.ends import end_by_headings, end_choices
from sheets.logs.headings import DISCHARGE, LOAD, VESSEL_SIDE
from sheets.logs.layout import SAME_VOYAGE, Line, Part, listed
from sheets.logs.options import LogOptions
from sheets.problems import Question, Remark, Report
from sheets.samples import NEAR, Sample, misfit, ratios

_SKIP, _INSTEAD = "skip", "instead"


def select_logs(parts: list[Part], options: LogOptions, report: Report) -> tuple[str, list[Part]]:
    """The file's own log, or the one asked for, and the parts to read, each with its end."""
    unstated = [part for part in parts if not part.end]
    for part in unstated:
        part.end = end_by_headings(part.source)[0]
    unknown = [part for part in parts if not part.end]
    direction = _direction(parts, unstated, options, report)
    for part in unknown:
        part.end = direction
    parts = _without_overlaps(parts, unknown, direction, options, report)
    wanted = [part for part in parts if options.both_logs or part.end == direction]
    for part in parts:
        if part not in wanted:
            own = {line for other in wanted if other.source is part.source for line in other.lines}
            others = (line for line in part.lines if line not in own)
            part.source.skip(others, _("Belongs to the other log"), report)
    if parts and not wanted:
        report.problems.append(Remark(_("Every row of this file belongs to the other log.")))
    if wanted and all(part.end != direction for part in wanted):
        direction = wanted[0].end
    return direction, wanted


def _direction(parts: list[Part], unstated: list[Part], options: LogOptions, report: Report) -> str:
    ends, wanted = {part.end for part in parts}, options.direction
    if not wanted and options.both_logs and "" in ends:
        message = _("The file does not say whether these are loadings or discharges.")
        return report.ask(Question("direction", message, end_choices())) or LOAD
    if not wanted:
        return DISCHARGE if ends == {DISCHARGE} else LOAD
    if not parts or ends & {"", wanted}:
        return wanted
    # A title or a heading may be left over from a copied sheet; a mark on each row is not.
    doubtful = unstated or [
        part for part in parts if not part.has_both_ends and not any(li.end for li in part.lines)
    ]
    if not doubtful:
        return wanted
    if wanted == LOAD:
        message = _("This looks like a discharge log. Are these loadings or discharges?")
    else:
        message = _("This looks like a load log. Are these loadings or discharges?")
    log = doubtful[0].source
    cells = [area for title in log.titles for area in title.cells]
    marked = (column for column, one in log.meanings.items() if one.end)
    question = Question(
        "direction", message, end_choices(), (*cells, *log.heading_cells(marked)), wanted
    )
    chosen = report.ask(question) or wanted
    for part in doubtful:
        part.end = chosen
    return chosen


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

    @cached_property
    def voyages(self) -> list[tuple[Line, str, datetime.date | None]]:
        log = self.part.source
        number, dates = log.columns_of("voyage")[:1], log.columns_of("date")
        dates.sort(key=lambda column: log.meanings[column].end not in ("", self.part.end))
        return [
            (
                line,
                "".join(text_of(line.cells[column]).casefold() for column in number),
                rough_day(line.cells[dates[0]], line.section.year or "2000") if dates else None,
            )
            for line in self.lines
            if not line.is_summary and not line.is_adrift
        ]

    @cached_property
    def days(self) -> list[datetime.date]:
        return sorted({day for _line, _name, day in self.voyages if day})

    @property
    def unit(self) -> str:
        log = self.part.source
        headed = (log.meanings[column].unit for column in log.columns_of("shore_tcv"))
        return next(headed, "") or self.lines[0].section.unit

    def year_of(self, line: Line) -> str:
        columns = self.part.source.columns_of("year")
        return (columns and text_of(line.cells[columns[0]])) or line.section.year

    def figures(self, line: Line) -> tuple[str, ...]:
        log = self.part.source
        sides = (log.columns_of(*VESSEL_SIDE), log.columns_of("shore_tcv"))
        return tuple(text_of(line.cells[column]) for side in sides for column in side[:1])


def _without_overlaps(
    parts: list[Part], unknown: list[Part], direction: str, options: LogOptions, report: Report
) -> list[Part]:
    blocks = []
    for part in parts:
        sections: dict[Section, list[Line]] = defaultdict(list)
        for line in part.lines:
            sections[line.section].append(line)
        blocks += [_Block(part, lines) for lines in sections.values()]
    if len({block.part.end for block in blocks}) == len(blocks):
        return parts
    blocks.sort(
        key=lambda b: (
            not b.lines[0].vessel,
            b.part in unknown,
            b.unit != (options.unit or b.unit),
            -len(b.part.lines),
        )
    )
    logs = {end: _Gathered() for end in (LOAD, DISCHARGE)}
    kept: dict[tuple[Part, str], list[Line]] = defaultdict(list)
    for block in blocks:
        end = block.part.end
        if options.both_logs or end == direction:
            end = _place(block, logs[end], report)
        if end != _SKIP and block.lines:
            logs[end].add(block)
    for end, log in logs.items():
        for block in log.blocks:
            kept[block.part, end] += block.lines
    found = [
        Part(part.source, end, sorted(lines, key=lambda li: li.number), part.has_both_ends)
        for (part, end), lines in kept.items()
    ]
    return sorted((part for part in found if part.entries), key=lambda part: part.source.number)


class _Gathered:
    """The voyages of one log so far."""

    def __init__(self) -> None:
        self.blocks: list[_Block] = []
        self.seen: dict[object, list[tuple[_Block, Line, datetime.date | None]]] = defaultdict(list)

    def add(self, block: _Block) -> None:
        self.blocks.append(block)
        for line, name, day in block.voyages:
            self.seen[name or day].append((block, line, day))

    def remove(self, block: _Block) -> None:
        others, self.blocks = [one for one in self.blocks if one is not block], []
        self.seen.clear()
        for other in others:
            self.add(other)

    def namesakes(self, name: str, day: datetime.date | None) -> list[tuple[_Block, Line, bool]]:
        """Each with whether it has the very same date."""
        return [
            (block, line, day == other)
            for block, line, other in (self.seen.get(name or day, ()) if name or day else ())
            if not day or not other or abs(day - other) <= SAME_VOYAGE
        ]


def _place(block: _Block, log: _Gathered, report: Report) -> str:
    """The log that the block goes to, or _SKIP."""
    source, end = block.part.source, block.part.end
    copies, clashes = [], []
    for line, name, day in block.voyages:
        namesakes = log.namesakes(name, day)
        if any(other.figures(twin) == block.figures(line) for other, twin, _same in namesakes):
            copies.append(line)
        elif namesakes := [one for one in namesakes if not _in_other_year(block, line, *one[:2])]:
            clashes.append((name or str(day), *namesakes[0]))
    rival = _rival(block, log, [other for _name, other, _line, _same in clashes])
    if rival is not None:
        are_grades = not copies and _are_grades(block, clashes)
        end = _ask(block, rival, [name for name, *_rest in clashes], are_grades, report)
        if end == _INSTEAD:
            rival.part.source.skip(rival.lines, _("Left out"), report)
            log.remove(rival)
            return block.part.end
    if end == _SKIP:
        source.skip(block.lines, _("Other figures for voyages that are read elsewhere"), report)
    elif copies and end == block.part.end:
        source.skip(copies, _("The same voyage is read elsewhere"), report)
        dropped = set(copies)
        block.lines = [line for line in block.lines if line not in dropped and not line.is_summary]
        source.skip(
            (li for li in block.part.lines if li.is_summary), _("Totals or summary"), report
        )
        del block.voyages
    return end


def _in_other_year(block: _Block, line: Line, other: _Block, namesake: Line) -> bool:
    years = block.year_of(line), other.year_of(namesake)
    return all(years) and years[0] != years[1]


def _are_grades(block: _Block, clashes: list[tuple[str, _Block, Line, bool]]) -> bool:
    """The same voyages on the same days, with other quantities in the same unit."""
    own = {name: line for line, name, _day in block.voyages}
    if not clashes or not all(same and other.unit == block.unit for _n, other, _l, same in clashes):
        return False
    if clashes[0][1].part is block.part:
        return True
    sample = Sample(
        [[block.figures(own[n])[-1], o.figures(li)[-1]] for n, o, li, _s in clashes if n in own]
    )
    return (
        bool(block.days)
        and misfit(sample.figures(0), sample.figures(1)) > NEAR
        and not _in_one_proportion(sample)
    )


def _in_one_proportion(sample: Sample) -> bool:
    """As one cargo is in barrels and in tonnes."""
    found = list(filter(None, ratios(sample.figures(0), sample.figures(1))))
    return not found or (min(found) > 5 or max(found) < 0.2)


def _run_together(block: _Block, other: _Block) -> bool:
    """A sheet for each port or cargo: their numbers and dates fall into one sequence."""
    voyages = [(name, day) for one in (block, other) for _line, name, day in one.voyages]
    if not all(name.isdecimal() and day for name, day in voyages):
        return False
    days = [
        day or datetime.date.min for _name, day in sorted(voyages, key=lambda v: (int(v[0]), v[1]))
    ]
    return days == sorted(days)


def _rival(block: _Block, log: _Gathered, clashing: list[_Block]) -> _Block | None:
    """A block that holds the same voyages, or other voyages of the same months."""
    # A page may break between two grades of one voyage.
    if clashing and (len(clashing) > 1 or clashing[0].part is not block.part):
        return clashing[0]
    source = block.part.source
    for other in log.blocks[:50]:
        if (
            other.part is block.part
            and other.lines[0].section.title == block.lines[0].section.title
        ):
            continue
        if not source.columns_of("voyage", "date") and other.part.source is not source:
            return other
        if _run_together(block, other):
            continue
        days = [day for line, name, day in block.voyages if day and not log.namesakes(name, day)]
        if other.days and sum(other.days[0] < day < other.days[-1] for day in days) > max(
            len(days) / 2, 1
        ):
            return other
    return None


def _ask(block: _Block, rival: _Block, names: list[str], are_grades: bool, report: Report) -> str:
    log, end = block.part.source, block.part.end
    if names:
        message = _(
            "The rows from %(these)s hold voyages that the rows from %(those)s hold too, with "
            "other figures: %(voyages)s. What are they?"
        )
    else:
        message = _(
            "The rows from %(these)s do not follow on from the rows from %(those)s. They may be "
            "another ship's, or the other log. What are they?"
        )
    is_same_ship = rival.lines[0].vessel == block.lines[0].vessel
    goes_on = is_same_ship and (are_grades or (not names and rival.part is block.part))
    question = Question(
        log.own_id(f"rows-from-{block.lines[0].number}"),
        message % {"these": block.name, "those": rival.name, "voyages": listed(names)},
        (
            (_SKIP, _("Leave them out")),
            (_INSTEAD, _("Read them instead of the others")),
            (LOAD, _("Add them to this ship's loadings")),
            (DISCHARGE, _("Add them to this ship's discharges")),
        ),
        log.cells(block.lines, log.span),
        assumed=end if goes_on else _SKIP,
    )
    return report.ask(question) or _SKIP
