"""Tests of a reading against the figures: volumes move smoothly along gauge, trim and list."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from sheets.capacity.pieces import Piece

Figures = Sequence[Decimal]
# The share of steps that must agree, which leaves room for mistyped figures.
_MOST = 0.75


def mostly(facts: Iterable[bool]) -> bool:
    """False if there is nothing to go by."""
    listed = list(facts)
    return bool(listed) and sum(listed) >= _MOST * len(listed)


def reversals(figures: Figures) -> int:
    """The steps that go against the general direction.

    >>> reversals([Decimal(n) for n in (9, 7, 7, 8, 3)])
    1
    """
    steps = [b > a for a, b in pairwise(figures) if a != b]
    return min(sum(steps), len(steps) - sum(steps))


def like_volumes(figures: Figures) -> bool:
    """Never negative, and rising or falling all the way."""
    moves = sum(a != b for a, b in pairwise(figures))
    if not moves or min(figures) < 0:
        return False
    return moves * 2 >= len(figures) - 1 and reversals(figures) <= (1 - _MOST) * moves


def holds_volumes(piece: Piece) -> bool:
    """A tank holds much the same at any trim, whereas corrections grow with it."""
    columns = [column for i in range(len(piece.axis) or 1) if len(column := piece.column(i)) > 1]
    if not columns or not all(map(like_volumes, columns)):
        return False
    return 0 in piece.axis or min(map(max, columns)) * 3 > max(map(max, columns)) * 2


def holds_corrections(piece: Piece) -> bool:
    columns = [piece.column(index) for index in range(len(piece.axis))]
    has_zero_column = 0 in piece.axis and not any(columns[piece.axis.index(Decimal(0))])
    return has_zero_column or sum(value < 0 for column in columns for value in column) > 1


def runs_on(lines: Sequence[Figures]) -> bool:
    """Each line of a matrix goes on from the line before, by a step like those beside it."""

    def joins(before: Figures, after: Figures) -> bool:
        steps = [before[-1] - before[-2], *(b - a for a, b in pairwise(after[:2]))]
        step = after[0] - before[-1]
        low, high = sorted(steps)[0], sorted(steps)[-1]
        slack = max(abs(low), abs(high)) / 3
        return bool(slack) and low - slack <= step <= high + slack

    pairs = [(a, b) for a, b in pairwise(lines) if len(a) > 1 and b and a[-1] != a[0]]
    return mostly(joins(before, after) for before, after in pairs)


def zigzags_across(piece: Piece) -> bool:
    """At most gauges the figures go up and down along the axis: a column has the wrong heading."""

    def turns(values: Figures) -> int:
        noise = (max(values) - min(values)) / 20
        steps = [b > a for a, b in pairwise(values) if abs(b - a) > noise]
        return sum(a != b for a, b in pairwise(steps))

    rows = [[v for v in values if v is not None] for _height, values in piece.rows]
    return mostly(turns(row) > 1 for row in rows if len(set(row)) > 1)


def has_odd_column(piece: Piece) -> bool:
    """Beside volumes on an even keel stands a column far too small to be volumes."""
    if 0 not in piece.axis or not like_volumes(even := piece.column(piece.axis.index(Decimal(0)))):
        return False
    return any(
        max(piece.column(i), default=max(even)) * 4 < max(even) for i in range(len(piece.axis))
    )


def has_one_sign_on_both_sides(piece: Piece) -> bool:
    """Trim by the head moves the liquid the other way, so its correction has the other sign."""
    if not piece.axis[0] < 0 < piece.axis[-1]:
        return False
    ends = [(values[0], values[-1]) for _height, values in piece.rows]
    return mostly(a * b > 0 for a, b in ends if a and b)
