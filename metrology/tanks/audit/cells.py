"""Single wrong cells in a grid, told from their neighbours in both directions.

A knuckle bends the columns beside a cell too, or bends one row only. A wrong cell bends three
rows of one column, and mending it leaves the whole patch smooth.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

from metrology.rounding import from_float
from metrology.tanks.audit.figures import is_slip
from metrology.tanks.audit.findings import Fault
from metrology.tanks.audit.surface import REACH, Surface
from metrology.tanks.tables import Grid, Holds

# The least error worth a finding: a multiple of the rounding, and a share of the increment.
_ROUNDINGS, _LEAST_SHARE = 2.5, 0.02
# An error must be this many times what is left in the patch once it is mended.
_CLEARER = 5
# A fit is close when what is left is this many times smaller than the error.
_CLOSE = 20
# A volume must be out by this share of its increment, or by more than any column adds to the next.
_GROSS = 0.5
# A correction must be out by a share of itself: in a calm inner column, and elsewhere. The
# steepest trim or list can meet a knuckle in one row, and the others in none.
_CALM_SHARE, _ROUGH_SHARE = 0.1, 0.25
# It must also matter beside the largest of its row.
_ROW_SHARE = 0.04
# A correction this many times all others near it is of a different order. Twice the trim can
# give four times the correction.
_SWOLLEN = 5


def wrong_cells(grid: Grid) -> Iterator[tuple[int, Fault]]:
    """Each with its column. The grid has no height twice."""
    if len(grid.heights) < 4:
        return
    surface = Surface(grid)
    judge = _volume_error if grid.holds == Holds.VOLUME else _correction_error
    errors = [(*cell, error) for cell in _suspects(surface) if (error := judge(surface, *cell))]
    taken: set[tuple[int, int]] = set()
    # A wrong cell makes its neighbours look wrong too, but mending those helps less.
    for row, column, error in sorted(errors, key=lambda one: -surface.smoothing(*one)):
        if (row, column) in taken or (figure := grid.rows[row][column]) is None:
            continue
        taken.update(product(_around(row), _around(column)))
        expected = from_float(float(figure) - error, max(0, -surface.place))
        figures = {"volume": figure, "expected": expected}
        yield column, Fault(grid.heights[row], "mistyped", abs(error), figures)


def _around(middle: int) -> range:
    return range(middle - REACH, middle + REACH + 1)


def _suspects(surface: Surface) -> Iterator[tuple[int, int]]:
    """A quick pass: the cells that bend at all."""
    least = _ROUNDINGS * surface.grain
    for row, bends in enumerate(surface.bends):
        for column, bend in enumerate(bends):
            if abs(bend) > least and abs(bend) > _LEAST_SHARE * surface.increment(row, column):
                yield row, column


@dataclass(frozen=True)
class _Guess:
    """That a cell is out by `error`, and the tests of it."""

    surface: Surface
    row: int
    column: int
    error: float

    @property
    def meant(self) -> float:
        return self.surface.values[self.row][self.column] - self.error

    def mends(self, reach: int, crosswise: bool = False) -> bool:
        limit = abs(self.error) / _CLEARER + self.surface.grain / 2
        return abs(self.error) > _ROUNDINGS * self.surface.grain and self.surface.mends(
            self.row, self.column, self.error, limit, reach, crosswise
        )

    def row_agrees(self, times: float) -> bool:
        off = self.surface.off_its_row(self.row, self.column)
        return abs(off - self.error) * times < abs(self.error)

    def is_borne_out(self) -> bool:
        """By its digits and its row. Where one side is missing, the bends are not enough."""
        surface = self.surface
        figure = surface.grid.rows[self.row][self.column]
        within = max(surface.grain, abs(self.error) / (2 * _CLEARER))
        if figure is None or not is_slip(figure, surface.place, self.meant, within):
            return False
        if surface.is_end(self.row, self.column):
            return self.row_agrees(_CLEARER)
        return not surface.across or self.row_agrees(2)


def _crosswise(surface: Surface, row: int, column: int) -> _Guess | None:
    """At a knuckle, the bends of the columns on both sides say what this one's should be."""
    if len(surface.across) < 4 or surface.is_edge(row, column):
        return None
    guess = _Guess(surface, row, column, surface.bend(row, column, crosswise=True))
    return guess if guess.mends(REACH, crosswise=True) and guess.is_borne_out() else None


def _volume_error(surface: Surface, row: int, column: int) -> float:
    """Finer errors are left to the check of each column, which knows its scatter."""
    is_edge, increment = surface.is_edge(row, column), surface.increment(row, column)
    calm = _Guess(surface, row, column, surface.bends[row][column])
    is_inside = not (is_edge or surface.is_end(row, column))
    is_calm = calm.mends(1) and (is_inside or calm.row_agrees(_CLOSE) or calm.is_borne_out())
    if not (guess := calm if is_calm else _crosswise(surface, row, column)) or guess.meant < 0:
        return 0
    least = _GROSS * increment
    if not is_edge:
        mended = surface.mended_row(row, column, guess.error)
        least = min(least, max(abs(b - a) for a, b in pairwise(mended)))
    return guess.error if abs(guess.error) > max(least, _LEAST_SHARE * increment) else 0


def _correction_error(surface: Surface, row: int, column: int) -> float:
    guess = _Guess(surface, row, column, surface.bends[row][column])
    if _dwarfs_its_patch(guess):
        return guess.error
    if surface.is_end(row, column):
        return guess.error if _is_wrong_at_an_end(guess) else 0
    if surface.is_edge(row, column):
        is_calm = _is_alone_in_its_row(guess)
        if is_calm and _is_spike(guess, _ROUGH_SHARE) and guess.is_borne_out():
            return guess.error
    elif guess.mends(1) and _is_spike(guess, _CALM_SHARE):
        return guess.error
    elif (other := _crosswise(surface, row, column)) and _is_spike(other, _ROUGH_SHARE):
        return other.error
    elif guess.row_agrees(_CLEARER) and _is_spike(guess, _ROUGH_SHARE) and guess.mends(0):
        return guess.error
    return _wrong_sign(surface, row, column)


def _is_alone_in_its_row(guess: _Guess) -> bool:
    """Where other columns bend too, the liquid has met a knuckle, the floor or the deck."""
    others = (b for c, b in enumerate(guess.surface.bends[guess.row]) if c != guess.column)
    return guess.mends(1) and not any(abs(bend) > abs(guess.error) / _CLEARER for bend in others)


def _is_spike(guess: _Guess, share: float) -> bool:
    """A correction may step or turn anywhere, but does not leave its course for one row."""
    surface, row, column = guess.surface, guess.row, guess.column
    value = surface.values[row][column]
    if any((value - other) / guess.error < 1 / 2 for other in surface.neighbours(row, column)):
        return False
    largest = max(map(abs, surface.mended_row(row, column, guess.error)))
    if surface.is_edge(row, column) and largest <= _ROUNDINGS * surface.grain:
        return False
    return abs(guess.error) > max(share * abs(guess.meant), _ROW_SHARE * largest)


def _is_wrong_at_an_end(guess: _Guess) -> bool:
    """Corrections fade or swell as the tank fills or empties, but not in one column alone."""
    value = guess.meant + guess.error
    is_negated = abs(value + guess.meant) <= guess.surface.grain + abs(value) / _CLOSE
    times = _SWOLLEN if guess.surface.is_edge(guess.row, guess.column) else 2
    return (
        (is_negated or abs(value) > times * abs(guess.meant))
        and _is_alone_in_its_row(guess)
        and _is_spike(guess, _ROUGH_SHARE)
        and guess.is_borne_out()
    )


def _dwarfs_its_patch(guess: _Guess) -> bool:
    surface, row, column = guess.surface, guess.row, guess.column
    most = abs(surface.values[row][column]) / _SWOLLEN
    if surface.is_end(row, column) and surface.is_edge(row, column):
        return False
    if any(abs(other) >= most for other in surface.neighbours(row, column)):
        return False
    rows = (r for r in _around(row) if 0 <= r < len(surface.values))
    cells = ((r, c) for r in rows for c in _around(column) if 0 <= c < len(surface.grid.axis))
    others = [abs(surface.values[r][c]) for r, c in cells if (r, c) != (row, column)]
    has_scale = any(other > _ROUNDINGS * surface.grain for other in others)
    return has_scale and not any(other >= most for other in others)


def _wrong_sign(surface: Surface, row: int, column: int) -> float:
    """Even in a rough patch, the cells above, below and beside may all want the other sign."""
    value = surface.values[row][column]
    if abs(value) <= surface.grain:
        return 0
    low, high = sorted(-other / value for other in surface.neighbours(row, column))
    fits = 1 / _SWOLLEN < low < 1 + _GROSS and high > 1 - _GROSS
    return 2 * value if fits and _Guess(surface, row, column, 2 * value).row_agrees(2) else 0
