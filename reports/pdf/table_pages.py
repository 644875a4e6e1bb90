"""A capacity table cut into pages of columns, as gaugers use it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from core.tags import unit
from lingo import decimal_mark
from metrology.rounding import places_of
from metrology.tanks.tables import Gauge, Grid, Holds, Table

ROWS = 50
# In points. A digit of Source Sans 3 is 0.497 em wide.
SIZE, LINE, WIDTH = 9, 12.8, 535
DIGIT = 0.497 * SIZE
_LEAST_WIDTH, _MOST_FOLDS, _FEWEST_ROWS = 30, 5, 3


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[str]
    width: float
    is_gauge: bool = False

    @property
    def css_width(self) -> str:
        return f"{self.width:.2f}pt"


@dataclass(frozen=True)
class Page:
    title: str
    columns: list[Column]


def pages_of(table: Table, uncertainties: Sequence[Decimal] = ()) -> Iterator[Page]:
    """Volumes folded into side-by-side columns, then the trim, list and wedge tables."""
    if not _trim_holds_the_volumes(table):
        columns = [
            *_gauges(table, table.heights, table.gauge),
            _column(unit(table.volume_unit), table.volumes),
            *([_column(f"± {unit(table.volume_unit)}", uncertainties)] if uncertainties else []),
        ]
        folds = max(1, min(_MOST_FOLDS, int(WIDTH / sum(column.width for column in columns))))
        title = _("Volumes on an even keel") if table.trim else _("Volumes")
        rows = _rows_for(len(table.heights), folds)
        for start in range(0, len(table.heights), rows * folds):
            starts = range(start, start + rows * folds, rows)
            yield _page(title, [(column, first) for first in starts for column in columns], rows)
    grids = (
        (table.trim, "trim", table.gauge),
        (table.heel, "list", table.gauge),
        (table.wedge, "wedge", Gauge.INNAGE),
    )
    for grid, name, gauge in grids:
        if grid:
            yield from _grid_pages(
                _grid_title(grid, name), _gauges(table, grid.heights, gauge), grid
            )


def _rows_for(count: int, folds: int) -> int:
    """In each column, so that the last page is not left with a row or two."""
    lengths = (ROWS, ROWS + 1, *range(ROWS - 1, ROWS // 2, -1))
    return next((rows for rows in lengths if not 0 < count % (rows * folds) < _FEWEST_ROWS), ROWS)


def _trim_holds_the_volumes(table: Table) -> bool:
    trim = table.trim
    if (
        not trim
        or trim.holds != Holds.VOLUME
        or 0 not in trim.axis
        or trim.heights != table.heights
    ):
        return False
    even_keel = trim.axis.index(Decimal(0))
    return tuple(row[even_keel] for row in trim.rows) == table.volumes


def _grid_pages(title: str, gauges: list[Column], grid: Grid) -> Iterator[Page]:
    places = places_of(*(cell for row in grid.rows for cell in row))
    heads = (f"{across.normalize():+f}" if across else "0" for across in grid.axis)
    values = [
        _column(head.replace("-", "−").replace(".", decimal_mark()), cells, places)
        for head, cells in zip(heads, zip(*grid.rows, strict=True), strict=True)
    ]
    widest = max(column.width for column in values)
    room = max(1, int((WIDTH - sum(column.width for column in gauges)) / widest))
    for left in range(0, len(values), room):
        columns = [
            *gauges,
            *(replace(column, width=widest) for column in values[left : left + room]),
        ]
        rows = _rows_for(len(grid.heights), 1)
        for first in range(0, len(grid.heights), rows):
            yield _page(title, [(column, first) for column in columns], rows)


def _grid_title(grid: Grid, name: str) -> str:
    what = {
        Holds.VOLUME: _("Wedge volumes in %(unit)s")
        if name == "wedge"
        else _("Volumes in %(unit)s"),
        Holds.LEVEL_CORRECTION: _("%(unit)s to add to the gauge"),
        Holds.VOLUME_CORRECTION: _("%(unit)s to add to the volume"),
    }[grid.holds] % {"unit": unit(grid.unit)}
    if name == "list":
        return f"{what}, " + _("by list in degrees (+ to starboard)")
    return f"{what}, " + _("by trim in %(unit)s (+ by the stern)") % {"unit": grid.axis_unit}


def _gauges(table: Table, heights: Sequence[Decimal], gauge: Gauge) -> list[Column]:
    name = _("Innage") if gauge == Gauge.INNAGE else _("Ullage")
    columns = [_column(f"{name} {table.height_unit}", heights)]
    if table.in_feet:
        feet, inches = zip(*(divmod(height, 12) for height in heights), strict=True)
        columns = [_column(f"{name} ft", feet), _column("in", inches)]
    return [replace(column, is_gauge=True) for column in columns]


def _column(heading: str, values: Sequence[Decimal | None], places: int | None = None) -> Column:
    places, mark = places_of(*values) if places is None else places, decimal_mark()
    cells = ["*" if value is None else f"{value:.{places}f}".replace(".", mark) for value in values]
    return Column(heading, cells, max((max(map(len, cells)) + 2) * DIGIT, _LEAST_WIDTH))


def _page(title: str, columns: list[tuple[Column, int]], rows: int) -> Page:
    stretch = WIDTH / sum(column.width for column, _first in columns)
    return Page(
        title,
        [
            Column(
                c.heading if first < len(c.cells) else "",
                c.cells[first : first + rows],
                c.width * stretch,
                c.is_gauge,
            )
            for c, first in columns
        ],
    )
