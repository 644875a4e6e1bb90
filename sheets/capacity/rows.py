"""A block's rows: each gauge, and the lines of text that interrupt them."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from lingo import gettext as _
from lingo import number
from sheets.capacity.bands import Band, is_gauge, is_row_of_figures
from sheets.capacity.blocks import Block, GaugeColumns
from sheets.capacity.figures import FigureReader
from sheets.capacity.headings import VALUE_ROLES, Heading, Role
from sheets.capacity.lines import line_at, remark_at
from sheets.capacity.pieces import SecondGauge
from sheets.capacity.tanks import tank_in
from sheets.capacity.words import meaning, unknown_words
from sheets.cells import areas
from sheets.gauges import convert_length, parse_inches
from sheets.grid import Cell, is_ditto, text_of
from sheets.numbers import is_number
from sheets.problems import Question
from sheets.tables import overflow
from sheets.vocabulary import ideas


@dataclass
class Stretch:
    """Rows of a band that follow one another, and the rows of text before them."""

    titles: list[int]
    rows: list[int] = field(default_factory=list)


@dataclass
class Gauges:
    """Those of one block in one stretch."""

    gauge: str
    unit: str
    in_feet: bool
    # By row of the sheet.
    heights: dict[int, Decimal]
    second: SecondGauge | None = None
    reference_height: Decimal | None = None


def stretches_of(band: Band, blocks: list[Block], reader: FigureReader) -> list[Stretch]:
    """A new one starts after any text that might name another tank."""
    sheet, stretches = band.sheet, [Stretch(list(band.titles))]
    gauges = [one.index for block in blocks for one in block.gauges[0].headings]
    values = [one.index for block in blocks for one in block.having(*VALUE_ROLES)]
    has_labels = any(block.having(Role.ROW_TRIM, Role.ROW_LIST) for block in blocks)
    header = [sheet.rows[row] for row in band.header]
    for row in band.rows:
        cells = sheet.rows[row]
        if cells in header:
            reason = _("The headings again")
            reader.report.cells.pass_over(sheet, [row], band.columns, reason)
        elif is_row_of_figures(sheet, row, gauges, band.columns):
            stretches[-1].rows.append(row)
        elif line := line_at(sheet, row, band.columns):
            has_values = any(is_number(cell) for i, cell in enumerate(cells) if i in values)
            # "Tank no." or "Page" may have its figure in a cell of its own.
            is_title = "tank" in ideas("tank", line.text) or "page" in meaning(line.text)
            if has_values and (has_labels or not is_title):
                stretches[-1].rows.append(row)
            elif tank_in(line.text) or unknown_words(line.text) or "page" not in meaning(line.text):
                if stretches[-1].rows:
                    stretches.append(Stretch([]))
                stretches[-1].titles.append(row)
    return [stretch for stretch in stretches if stretch.rows]


def read_gauges(block: Block, rows: list[int], reader: FigureReader) -> Gauges:
    first, *others = block.gauges
    rows = _rows_to_read(block, rows, reader)
    carries = bool(block.having(Role.ROW_TRIM, Role.ROW_LIST))
    heights = _heights(first, rows, reader, carries=carries, is_strict=True)
    has_fractions = any(parse_inches(reader.cell(row, first.whole)) for row in rows[:50])
    unit = first.unit or ("in" if has_fractions else "")
    gauges = Gauges(first.gauge, unit, first.in_feet, heights)
    for other in others:
        _compare(gauges, other, _heights(other, rows, reader, carries=carries), reader)
    return gauges


def _rows_to_read(block: Block, rows: list[int], reader: FigureReader) -> list[int]:
    """Enters their cells in the account. A row with no gauge, or too many cells, is not read."""
    sheet, report, kept = reader.sheet, reader.report, []
    gauge, values = block.gauges[0].headings[-1], block.having(*VALUE_ROLES)
    used = [one for one in block.headings if one.role not in (None, Role.NONE)]
    width = max(
        (len(sheet.rows[row]) for row in block.band.header), default=block.band.columns.stop
    )
    wordy = []
    for row in rows:
        cell = reader.cell(row, gauge)
        if not is_gauge(cell) and not any(is_number(reader.cell(row, one)) for one in values):
            continue
        if reader.is_left_out(row, gauge):
            report.cells.pass_over(sheet, [row], block.columns, _("Hidden or struck through"))
        elif isinstance(cell, str) and cell[:1].isalpha() and not any(map(str.isdigit, cell)):
            wordy.append(row)
        elif too_long := overflow(sheet, row + 1, width):
            report.problems.append(too_long)
        else:
            kept.append(row)
    for heading in used:
        words = (heading.role or Role.NONE).words
        report.cells.use(sheet, [*block.band.header, *kept], [heading.index], words)
    for row in wordy:
        _ask_about_row(block, row, kept, reader)
    return kept


def _ask_about_row(block: Block, row: int, kept: list[int], reader: FigureReader) -> None:
    sheet, report, gauge = reader.sheet, reader.report, block.gauges[0].whole
    line = line_at(sheet, row, block.columns)
    shown = line.text[:80] if line else ""
    report.skipped.append(remark_at(report, sheet, _("No gauge") + f": {shown}", row))
    following = next((reader.cell(later, gauge) for later in kept if later > row), None)
    if kept and kept[0] < row and following == reader.cell(kept[0], gauge):
        message = _("The gauges start again under this row. Head their column innage or ullage.")
        return reader.fault(message, row)
    message = _("“%(text)s” has figures but no gauge, so it cannot be used. Go on without it?")
    question = Question(
        "rows-without-gauge",
        str(remark_at(report, sheet, message % {"text": shown}, row)),
        (("leave-out", _("Leave it out")),),
        line.cells if line else (),
        assumed="leave-out",
    )
    report.ask(question)


def _heights(
    gauge: GaugeColumns,
    rows: list[int],
    reader: FigureReader,
    carries: bool,
    is_strict: bool = False,
) -> dict[int, Decimal]:
    """A second gauge is only a check, so its faults do not stop the import."""
    unit, in_feet, column = gauge.unit, gauge.in_feet, gauge.headings[-1]

    def figure(row: int, heading: Heading) -> Decimal | None:
        cell = reader.cell(row, heading)
        if (
            unit in ("in", "")
            and not is_number(cell)
            and (inches := parse_inches(cell)) is not None
        ):
            return inches / 12 if gauge.part and heading is gauge.whole else inches
        if is_strict:
            value = reader.quantity(row, heading)
        else:
            try:
                value = reader.parse(row, heading)
            except ValueError:
                return None
        if value and in_feet and not gauge.part:
            if is_strict:
                message = _("Is this feet or inches? Write it like the other gauges.")
                reader.fault(message, row, heading)
            return None
        return value

    heights: dict[int, Decimal] = {}
    whole, height = Decimal(0), None
    for row in rows:
        if gauge.part and not _is_as_above(reader.cell(row, gauge.whole)):
            whole = convert_length(figure(row, gauge.whole) or Decimal(0), gauge.whole_unit, unit)
        if not (carries and height is not None and _is_as_above(reader.cell(row, column))):
            height = figure(row, column)
        if height is not None:
            heights[row] = height + whole
    return heights


def _is_as_above(cell: Cell) -> bool:
    return cell == "" or is_ditto(cell)


def _compare(
    gauges: Gauges, other: GaugeColumns, heights: dict[int, Decimal], reader: FigureReader
) -> None:
    """A second column repeats the gauge, or adds up with it to the reference height."""
    own = gauges.heights
    theirs = {r: convert_length(h, other.unit, gauges.unit) for r, h in heights.items() if r in own}
    if not theirs:
        return
    is_metric = [unit in ("mm", "cm", "m") for unit in (gauges.unit, other.unit)]
    slack = Decimal(0)
    if other.unit != gauges.unit:
        # Each was rounded in its own unit.
        slack = convert_length(Decimal(5 if all(is_metric) else 15), "mm", gauges.unit)
    first, last = min(theirs), max(theirs)
    is_opposed = (theirs[last] - theirs[first]) * (own[last] - own[first]) < 0
    named = {gauges.gauge, other.gauge}
    if is_opposed or (first == last and named == {"innage", "ullage"}):
        sums = {row: own[row] + height for row, height in theirs.items()}
        [(total, _count)] = Counter(sums.values()).most_common(1)
        odd = [row for row, one in sums.items() if abs(one - total) > slack]
        gauges.reference_height = total if len(odd) * 2 < len(sums) else None
        opposite = {"innage": "ullage", "ullage": "innage"}
        gauges.gauge = gauges.gauge or opposite.get(other.gauge, "")
        if gauges.gauge and other.gauge != gauges.gauge:
            by_own = {own[row]: heights[row] for row in theirs if heights[row] >= 0}
            unit = other.unit or ("" if odd else gauges.unit)
            gauges.second = SecondGauge(opposite[gauges.gauge], unit, other.in_feet, by_own)
        message = _("Sounding and ullage add up to %(total)s elsewhere, but not here.")
        message %= {"total": number(total)}
    else:
        odd = [row for row, height in theirs.items() if abs(height - own[row]) > slack]
        message = _("This gauge does not agree with the other one in its row.")
    if odd:
        _ask_about_gauges(other.whole, odd, message, reader)


def _ask_about_gauges(heading: Heading, rows: list[int], why: str, reader: FigureReader) -> None:
    sheet, report = reader.sheet, reader.report
    text = text_of(reader.cell(rows[0], heading))
    place = remark_at(report, sheet, f"“{text}”. {why}", rows[0], heading.index, heading.text)
    question = Question(
        "gauges-disagree",
        f"{place} {_('Is the table right as it is?')}",
        (("as-written", _("Yes, read it as written")),),
        areas(sheet, rows, [heading.index]),
        assumed="as-written",
    )
    report.ask(question)
