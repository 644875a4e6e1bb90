"""A grid seen as its bends: how far each cell lies off the line between its neighbours."""

import math
from collections.abc import Sequence
from decimal import Decimal

from metrology.tanks.audit.figures import in_halves, last_place
from metrology.tanks.tables import Grid

# A patch is this many rows to either side of its cell.
REACH = 2

# Two other positions on an axis, each with its share in the straight line through them.
Line = tuple[int, float, int, float]


def _lines(axis: Sequence[Decimal]) -> list[Line]:
    """Through the two neighbours of each position, or the next two at an end."""
    at, last = [float(value) for value in axis], len(axis) - 1
    found: list[Line] = []
    if len(set(at)) < len(at):
        return found
    for n in range(len(at) if last >= 2 else 0):
        a, b = (1, 2) if n == 0 else (n - 1, n - 2) if n == last else (n - 1, n + 1)
        share = (at[n] - at[a]) / (at[b] - at[a])
        found.append((a, 1 - share, b, share))
    return found


def _off(values: Sequence[float], n: int, line: Line) -> float:
    return values[n] - values[line[0]] * line[1] - values[line[2]] * line[3]


def _weight(line: Line, of: int, on: int) -> float:
    """How much the value at `of` counts in the bend at `on`, whose line this is."""
    return 1 if of == on else -line[1] if of == line[0] else -line[3] if of == line[2] else 0


class Surface:
    """Holes are NaN, which spreads to every bend that needs them and fails every comparison."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        cells = [cell for row in grid.rows for cell in row]
        self.place = last_place(cells)
        self.grain = 10.0**self.place * (5 if in_halves(cells, self.place) else 1)
        self.down, self.across = _lines(grid.heights), _lines(grid.axis)
        self.values = [[math.nan if c is None else float(c) for c in row] for row in grid.rows]
        self.bends = [
            [v - a * p - b * q for v, a, b in zip(row, self.values[m], self.values[n], strict=True)]
            for row, (m, p, n, q) in zip(self.values, self.down, strict=True)
        ]

    def bend(self, row: int, column: int, crosswise: bool) -> float:
        """`crosswise` takes away what the columns beside it bend, as they do at a knuckle."""
        bends = self.bends[row]
        return _off(bends, column, self.across[column]) if crosswise else bends[column]

    def off_its_row(self, row: int, column: int) -> float:
        return _off(self.values[row], column, self.across[column]) if self.across else math.nan

    def mends(
        self, row: int, column: int, error: float, limit: float, reach: int, crosswise: bool
    ) -> bool:
        """Whether taking `error` away leaves no bend over `limit` within `reach` columns."""
        edge, witnesses = int(crosswise), 0
        last = min(len(self.grid.axis) - edge - 1, column + reach)
        for c in range(max(edge, column - reach), last + 1):
            share = _weight(self.across[c], column, c) if crosswise else c == column
            for r in self._inner_rows(row):
                mend = error * share * _weight(self.down[r], row, r)
                left = abs(self.bend(r, c, crosswise) - mend)
                if left > limit:
                    return False
                witnesses += bool(left <= limit and share and r != row)
        # Holes, or a very short table, may have left nothing to judge by.
        return witnesses >= 2

    def smoothing(self, row: int, column: int, error: float) -> float:
        """How much less the column bends without the error."""
        bends = ((r, self.bends[r][column]) for r in self._inner_rows(row))
        return sum(
            abs(bend) - abs(bend - error * _weight(self.down[r], row, r))
            for r, bend in bends
            if not math.isnan(bend)
        )

    def _inner_rows(self, row: int) -> range:
        # An end row's bend only repeats its neighbour's.
        return range(max(1, row - REACH), min(len(self.bends) - 1, row + REACH + 1))

    def mended_row(self, row: int, column: int, error: float) -> list[float]:
        """Without its holes."""
        values = enumerate(self.values[row])
        return [value - error * (c == column) for c, value in values if not math.isnan(value)]

    def neighbours(self, row: int, column: int) -> list[float]:
        """The cells above and below, or the next two at an end."""
        a, _p, b, _q = self.down[row]
        return [self.values[a][column], self.values[b][column]]

    def increment(self, row: int, column: int) -> float:
        a, _p, b, _q = self.down[row]
        return abs(self.values[a][column] - self.values[b][column]) / abs(a - b)

    def is_end(self, row: int, column: int) -> bool:
        rows = self.grid.rows
        return not 0 < row < len(rows) - 1 or None in (rows[row - 1][column], rows[row + 1][column])

    def is_edge(self, row: int, column: int) -> bool:
        cells = self.grid.rows[row]
        return not 0 < column < len(cells) - 1 or None in (cells[column - 1], cells[column + 1])
