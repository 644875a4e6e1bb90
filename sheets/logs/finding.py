"""Finding the logs in a sheet: stacked, side by side, or with a voyage in each column."""

from collections import Counter
from dataclasses import replace

from sheets.grid import Cell, Sheet
from sheets.logs.captions import TextLine
from sheets.logs.headings import QUANTITIES, VESSEL_SIDE, fit, meaning, stated_end
from sheets.logs.layout import LogTable
from sheets.tables import Table, bare_table, find_tables, is_labelled, line_of
from sheets.vocabulary import ideas

_MOST_ROWS_TO_TURN = 100
_MOST_CUTS_TRIED = 12


def find_logs(sheet: Sheet) -> list[LogTable]:
    """A row such as "Basis, Shore, Ship, Shore" can pass for a header, so both ways are tried."""
    return max(
        (_upright(sheet, range(sheet.width)), _turned(sheet)),
        key=lambda logs: max((fit(log.headings) for log in logs), default=0),
    )


def unheaded_log(sheet: Sheet) -> LogTable:
    """For a sheet whose headings are unknown, to be mapped by hand."""
    table = bare_table(sheet)
    return _with_titles(sheet, [table], range(sheet.width))[0]


def _upright(sheet: Sheet, span: range) -> list[LogTable]:
    view = _only(sheet, span)
    tables = find_tables(view, fit)
    for cut in _cuts(view, tables, span)[:_MOST_CUTS_TRIED]:
        left, right = range(span.start, cut), range(cut, span.stop)
        if _stand_alone(*(find_tables(_only(sheet, side), fit) for side in (left, right))):
            return _upright(sheet, left) + _upright(sheet, right)
    return _with_titles(view, tables, span)


def _cuts(sheet: Sheet, tables: list[Table], span: range) -> list[int]:
    """Where a second table may start: past an empty column, or where the headings start again."""
    filled = {c for row in sheet.rows[:200] for c, cell in enumerate(row) if cell != ""}
    cuts = [c for c in sorted(filled) if c - 1 not in filled and c > min(filled)]
    for table in tables[:1]:
        names = [
            (c, one.field)
            for c in span[: len(table.headings) - span.start]
            if (one := meaning(table.headings[c]))
        ]
        first, field = names[0]
        lead = sum(map(bool, table.headings[:first]))
        cuts += [column - lead for column, other in names[1:] if other == field]
    return cuts if tables or sheet.width > 6 else []


def _stand_alone(left: list[Table], right: list[Table]) -> bool:
    """Else they are the two ends of one table, which share its voyage numbers."""
    if not left or not right:
        return False
    own, other = (
        {one.field for one in map(meaning, tables[0].headings) if one} for tables in (left, right)
    )
    return (
        all("shore_tcv" in fields and fields & {*VESSEL_SIDE} for fields in (own, other))
        and ("voyage" in own) == ("voyage" in other)
        and ("date" in own) == ("date" in other)
        and bool(own & {"voyage", "date"})
    )


def _only(sheet: Sheet, span: range) -> Sheet:
    """The same sheet with its other columns empty, so that every cell keeps its address."""
    if span == range(sheet.width):
        return sheet
    margin: list[Cell] = [""] * span.start
    return replace(
        sheet,
        rows=[margin + row[span.start : span.stop] for row in sheet.rows],
        merged=[(first, last) for first, last in sheet.merged if first[1] in span],
        separator="",
    )


def _with_titles(sheet: Sheet, tables: list[Table], span: range) -> list[LogTable]:
    found, start = [], 0
    for table in tables:
        if not sheet.separator:
            # A workbook's rows cannot shift, so what stands past the headings is a column too.
            table.headings += [""] * (span.stop - len(table.headings))
        lines = (TextLine(sheet, index, span) for index in range(start, table.top))
        own = range(span.start, max(span.stop, len(table.headings)))
        found.append(LogTable(table, own, [line for line in lines if line.content]))
        start = table.end
    return found


def _turned(sheet: Sheet) -> list[LogTable]:
    if len(sheet.rows) > _MOST_ROWS_TO_TURN:
        return []
    lines = [TextLine(sheet, index, range(sheet.width)) for index in range(len(sheet.rows))]
    prose = {line.index: line for line in lines if _is_prose(line.content)}
    captions = [
        index for index, line in prose.items() if len(line.text) < 15 and stated_end(line.text)
    ]
    # One for each end divides the headings; one alone is a title.
    for index in captions if len({stated_end(prose[n].text) for n in captions}) > 1 else ():
        del prose[index]
    rows = [[] if index in prose else row for index, row in enumerate(sheet.rows)]
    turned = replace(sheet, rows=rows, separator="").turned()
    found = _upright(turned, range(turned.width))
    found = [log for log in found if not _takes_turns(log) and not _is_summary(log)]
    for log in found:
        first = min(column for column, heading in enumerate(log.headings) if heading)
        log.titles += [line for line in prose.values() if line.index < first]
        log.notes += [line for line in prose.values() if line.index > first]
    return found


def _takes_turns(log: LogTable) -> bool:
    """Labels that come again and again are those of rows which take turns, not headings."""
    shores = sum(one.field == "shore_tcv" for one in map(meaning, log.headings) if one)
    most_alike = max(Counter(filter(None, log.headings)).values())
    return most_alike > 3 or (shores > 3 and len(log.table.rows) == 1)


def _is_summary(log: LogTable) -> bool:
    """ "Vessel total" over "Shore total", each with one figure, is no voyage."""
    meant = {heading: one.field for heading in log.headings if (one := meaning(heading))}
    amounts = [heading for heading, field in meant.items() if field in QUANTITIES]
    if len(log.table.rows) != 1 or {"voyage", "date"} <= {*meant.values()}:
        return False
    return all("summary" in ideas("log", h) for h in amounts)


def _is_prose(content: list[Cell]) -> bool:
    """As against a heading with nothing entered beside it."""
    text = line_of(content[:1])
    if len(content) == 2:
        return text.endswith(":")
    return is_labelled(content) or (len(content) == 1 and not text.endswith("?"))
