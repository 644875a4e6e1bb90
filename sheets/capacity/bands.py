"""Cutting a sheet into bands: each is a header and the rows of figures under it."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import groupby, pairwise

from sheets.capacity.evidence import reversals
from sheets.capacity.lines import cell_at
from sheets.capacity.marks import mark_in
from sheets.capacity.tanks import tank_in
from sheets.capacity.words import AXIS_OF, GAUGES, axes_in, meaning, table_terms, unknown_words
from sheets.gauges import LENGTHS, VOLUMES, parse_inches, units_named
from sheets.grid import Cell, Sheet, text_of
from sheets.numbers import MARKS, evident_marks, is_number, parse_number
from sheets.tables import is_numbering

_MOST_HEADER_ROWS = 5
_MOST_ROWS_TRIED = 2_000
_NOT_A_GAUGE = {"reference", "correction", "other", "weight"}
_CAPTIONS = {"trim", "list", "even", "upright", "volume", "correction", "degree", *AXIS_OF}


@dataclass
class Band:
    sheet: Sheet
    titles: range
    header: range
    rows: range
    columns: range
    # For each column whose heading speaks of a gauge, the row where that heading starts.
    gauges: dict[int, int]
    _figures: dict[int, list[Decimal]] = field(default_factory=dict)

    def cells(self, column: int) -> list[Cell]:
        return [cell_at(self.sheet, row, column) for row in self.rows[:_MOST_ROWS_TRIED]]

    def figures(self, column: int) -> list[Decimal]:
        """Enough to tell what a column is, before the file's decimal mark is settled."""
        if column not in self._figures:
            cells = self.cells(column)
            mark, doubtful = evident_marks(cells)
            mark = mark or (self._usual_mark if doubtful else ".")
            readings = [numbers_in(cells, one) for one in ([mark] if mark else MARKS.values())]
            self._figures[column] = min(readings, key=reversals)
        return self._figures[column]

    @cached_property
    def _usual_mark(self) -> str:
        return evident_marks(cell for row in self.rows[:50] for cell in self.sheet.rows[row])[0]


@dataclass(frozen=True)
class _Anchor:
    """A gauge's heading, and the first row of figures under it."""

    row: int
    column: int
    first: int


def find_bands(sheet: Sheet) -> list[Band]:
    """A table with its gauges along a row is read from the turned sheet."""
    bands = _bands(sheet)
    if bands and not all(map(_has_gauges_across, bands)):
        return bands
    is_small = len(sheet.rows) <= _MOST_ROWS_TRIED
    return (_bands(sheet.turned()) if is_small else []) or bands or _unnamed_band(sheet)


def is_gauge(cell: Cell) -> bool:
    return is_number(cell) or parse_inches(cell) is not None


def is_row_of_figures(sheet: Sheet, row: int, gauge_columns: list[int], columns: range) -> bool:
    """A row with a mistyped or missing gauge is still one, and must be reported as one."""
    gauges = [cell_at(sheet, row, column) for column in gauge_columns]
    if any(map(is_gauge, gauges)):
        return True
    cells = [c for c in sheet.rows[row][columns.start : columns.stop] if c != ""]
    texts = [text_of(cell) for cell in cells if not is_number(cell)]
    return len(texts) < len(cells) and not any(t[0].isalpha() or tank_in(t) for t in texts)


def numbers_in(cells: list[Cell], mark: str) -> list[Decimal]:
    found = []
    for cell in cells:
        try:
            found.append(parse_number(cell, mark))
        except ValueError:
            continue
    return found


def _bands(sheet: Sheet) -> list[Band]:
    anchors = _anchors(sheet)
    bands = [
        band
        for columns in _strips(sheet, anchors)
        for band in _stacked(sheet, [a for a in anchors if a.column in columns], columns)
    ]
    return sorted(bands, key=lambda band: (band.header.start, band.columns.start))


def _anchors(sheet: Sheet) -> list[_Anchor]:
    found: dict[tuple[int, int], _Anchor] = {}
    for row, cells in enumerate(sheet.rows):
        for column, cell in enumerate(cells):
            if not isinstance(cell, str) or not cell or cell[0].isdigit() or len(cell) > 80:
                continue
            is_named = _names_a_gauge(cell)
            if not is_named and not _is_bare_gauge(sheet, row, column):
                continue
            first = _first_row(sheet, row, column)
            # Of a title and the heading under it, the heading stays; "Ullage" over "ft" keeps both.
            if first and (is_named or (first, column) not in found):
                found[first, column] = _Anchor(row, column, first)
    return [anchor for anchor in found.values() if not _is_over_values(sheet, anchor)]


@lru_cache(maxsize=2**12)
def _names_a_gauge(text: str) -> bool:
    found = meaning(text)
    if not found & GAUGES or found & _NOT_A_GAUGE:
        return False
    first = next(term for term in table_terms(text) if term.ideas & {*GAUGES, "volume"})
    return "table" in found or "volume" not in first.ideas


def _is_bare_gauge(sheet: Sheet, row: int, column: int) -> bool:
    """Only a unit, such as "cm", "ft" or "ft / in", at the start of a table."""
    text = text_of(sheet.rows[row][column])
    if text[0] in "-+" or not units_named(text, LENGTHS) or unknown_words(text):
        return False
    if meaning(text) - {"filler"} or units_named(text, VOLUMES) or mark_in(text):
        return False
    above = text_of(cell_at(sheet, row - 1, column)) if row else ""
    if meaning(above) & {"other", "weight"}:
        return False
    left = text_of(cell_at(sheet, row, column - 1)) if column else ""
    is_first = not any(cell != "" for cell in sheet.rows[row][:column])
    follows_a_table = units_named(left, VOLUMES) or not left
    repeats_first = text == next(text_of(cell) for cell in sheet.rows[row] if cell != "")
    is_heading = bool(above) and not tank_in(above)
    return is_first or (bool(follows_a_table) and repeats_first and not is_heading)


def _first_row(sheet: Sheet, top: int, column: int) -> int:
    for row in range(top + 1, min(top + 2 + _MOST_HEADER_ROWS, len(sheet.rows))):
        cell = cell_at(sheet, row, column)
        if _numbers_the_columns(sheet, row):
            continue
        is_mistyped = (
            text_of(cell)[:1].isdigit()
            and not tank_in(text_of(cell))
            and is_number(cell_at(sheet, row, column + 1))
        )
        if is_gauge(cell) or is_mistyped:
            return row
    return 0


def _numbers_the_columns(sheet: Sheet, row: int) -> bool:
    if row + 1 == len(sheet.rows) or not is_numbering(sheet.rows[row]):
        return False
    return text_of(cell_at(sheet, row + 1, 0)) != "2"


def _is_over_values(sheet: Sheet, anchor: _Anchor) -> bool:
    """A title such as "Sounding table" may happen to stand above the volumes, or above a trim."""
    below = [text_of(cell_at(sheet, r, anchor.column)) for r in range(anchor.row + 1, anchor.first)]
    return any(
        meaning(text) & {"volume", "other", "weight"} or is_number(text) or mark_in(text)
        for text in below
        if not tank_in(text) and text.strip("()") != str(anchor.column + 1) and len(text) < 25
    ) and any(cell != "" for cell in sheet.rows[anchor.first][: anchor.column])


def _strips(sheet: Sheet, anchors: list[_Anchor]) -> list[range]:
    """Tables that stand side by side, a blank column apart, may start on different rows."""
    filled = {column for row in sheet.rows for column, cell in enumerate(row) if cell != ""}
    cuts = [0]
    for gap in sorted({anchor.column - 1 for anchor in anchors} - filled):
        left = {a.first for a in anchors if cuts[-1] <= a.column < gap}
        if left and not {a.first for a in anchors if a.column == gap + 1} <= left:
            cuts.append(gap + 1)
    return [range(*ends) for ends in pairwise([*cuts, sheet.width])]


def _stacked(sheet: Sheet, anchors: list[_Anchor], columns: range) -> list[Band]:
    bands: list[Band] = []
    for anchor in sorted(anchors, key=lambda one: (one.first, one.column)):
        # A table beside the first may begin with blank cells.
        if bands and anchor.row < bands[-1].rows.start:
            bands[-1].gauges.setdefault(anchor.column, anchor.row)
            continue
        header, rows = range(anchor.row, anchor.first), range(anchor.first, len(sheet.rows))
        bands.append(Band(sheet, range(0), header, rows, columns, {anchor.column: anchor.row}))
    for band in bands:
        band.header = range(_header_top(band), band.header.stop)
    start = 0
    for band, following in zip(bands, [*bands[1:], None], strict=False):
        end = following.header.start if following else len(sheet.rows)
        while end > band.rows.start + 1 and not _is_last_row(band, end - 1):
            end -= 1
        band.titles, band.rows = range(start, band.header.start), range(band.rows.start, end)
        start = end
    return bands


def _is_last_row(band: Band, row: int) -> bool:
    """In a table split into feet and inches, or with a row for each trim, gauges may be blank."""
    gauges = [column + step for column in band.gauges for step in (0, 1)]
    first = text_of(cell_at(band.sheet, row, min(band.gauges)))
    if first[:1].isalpha() or tank_in(first):
        gauges = list(band.gauges)
    return is_row_of_figures(band.sheet, row, gauges, band.columns)


def _header_top(band: Band) -> int:
    top = min(band.gauges.values())
    while top and band.header.stop - top < _MOST_HEADER_ROWS and _is_caption_row(band, top - 1):
        top -= 1
    return top


def _is_caption_row(band: Band, row: int) -> bool:
    """Over the figures' columns it has only trims, sides, units, or several tanks."""
    gauges = [text_of(cell_at(band.sheet, row, column)) for column in band.gauges]
    texts = [
        text_of(cell)
        for column in band.columns
        if column > min(band.gauges)
        and column not in band.gauges
        and (cell := cell_at(band.sheet, row, column)) != ""
    ]
    if not texts or any(is_gauge(text) or (text and not axes_in(text)) for text in gauges):
        return False
    if all(map(tank_in, texts)):
        return len(texts) > len(band.gauges)
    if all(map(is_number, texts)):
        return len(texts) > 1
    return all(mark_in(text) or (meaning(text) & _CAPTIONS and not tank_in(text)) for text in texts)


def _has_gauges_across(band: Band) -> bool:
    """A corner such as "Trim / Ullage" does not say which runs down. No ship trims by 50."""
    column, row = min(band.gauges.items())
    across = numbers_in(band.sheet.rows[row][column + 1 :], ".")
    corner = text_of(band.sheet.rows[row][column])
    if len(across) < 2 or not axes_in(corner):
        return False
    return max(across) >= 50 and max(map(abs, band.figures(column)), default=0) <= 15


def _unnamed_band(sheet: Sheet) -> list[Band]:
    """The rows of figures under headings that are not known, to be mapped by hand."""

    def has_figures(row: int) -> bool:
        cells = [cell for cell in sheet.rows[row] if cell != ""]
        return sum(map(is_gauge, cells)) > max(1, len(cells) // 2)

    runs = [list(run) for full, run in groupby(range(len(sheet.rows)), has_figures) if full]
    runs = [run for run in runs if len(run) > 1]
    if not runs:
        return []
    first, last = runs[0][0], runs[-1][-1]
    left = next(c for c, cell in enumerate(sheet.rows[first + 1]) if is_gauge(cell))
    # A header of trims is mostly figures too.
    first += not is_gauge(cell_at(sheet, first, left))
    top = first
    while top and first - top < 2 and sum(cell != "" for cell in sheet.rows[top - 1]) > 1:
        top -= 1
    rows = range(first, last + 1)
    return [Band(sheet, range(top), range(top, first), rows, range(sheet.width), {})]
