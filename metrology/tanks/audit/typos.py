"""Single wrong figures in a column of volumes.

A wrong figure makes one increment too large and the next too small by as much. A knuckle, a
deck or a stringer changes the increments too, but never gives back what it took.
"""

from collections.abc import Iterator

from metrology.tanks.audit.column import Column
from metrology.tanks.audit.figures import is_slip

# The least error worth a finding: a share of the increment, and a multiple of the rounding.
_LEAST_SHARE, _ROUNDINGS = 0.02, 2.1
# An error must be this many times the local scatter, and what is left once it is mended.
_SCATTERS, _CLEARER = 4, 5
# A fit is close when what is left is this many times smaller than the error.
_CLOSE = 20
# Where the shape is changing too fast to predict, an error must be this share of the increment.
_GROSS_SHARE = 0.15
# An end row has one neighbour. It is suspect if its slope is this many times that one's,
_END_SLOPE = 2
# and then wrong if a slip explains it, or if it is out by this share of the tank.
_END_SHARE = 0.25


def typos(column: Column) -> dict[int, float]:
    """The error of each row that has one."""
    found: dict[int, float] = {}
    errors = [(row, error) for row in _suspects(column) if (error := _error(column, row))]
    # A wrong figure makes its neighbours look wrong too, but less so.
    for row, error in sorted(errors, key=lambda one: -_sharpness(column, one[0])):
        if row - 1 not in found and row + 1 not in found:
            found[row] = error
    last = len(column.slopes)
    if last >= 3:
        for row, inward in ((0, 1), (last, -1)):
            is_clear = row + inward not in found and row + 2 * inward not in found
            if is_clear and (error := _at_an_end(column, row, inward)):
                found[row] = error
    return found


def _sharpness(column: Column, row: int) -> float:
    return abs(column.slopes[row - 1] - column.slopes[row])


def _suspects(column: Column) -> Iterator[int]:
    """A quick pass: rows that lie off the line between their neighbours."""
    slopes, lengths = column.slopes, column.lengths
    for row in range(1, len(slopes)):
        below, above = slopes[row - 1], slopes[row]
        off = abs(below - above) * min(lengths[row - 1], lengths[row])
        if off > 2 * column.grain and abs(below - above) > _LEAST_SHARE * abs(below + above) / 2:
            yield row


def _error(column: Column, row: int) -> float:
    low, high = column.lengths[row - 1 : row + 1]
    span = 2 * low * high / (low + high)
    increment = abs(column.gain(row - 1) + column.gain(row)) / (low + high) * span
    least = max(_LEAST_SHARE * increment, _ROUNDINGS * column.grain)
    noise = _SCATTERS * column.scatter(row - 1, row) * span
    # In a noisy table most rows are suspects, and nearly all are cleared here.
    stands_out = 2 * abs(_off_the_line(column, row)) > noise
    for judge in (_between_trends, _beyond_both_sides, _beside_a_knuckle) if stands_out else ():
        error = judge(column, row, increment)
        if abs(error) > max(least, noise) and abs(error) > _ROUNDINGS * column.rounding(row):
            return error
    error = _against_a_fall(column, row)
    return error if abs(error) > least and abs(error) > _ROUNDINGS * column.rounding(row) else 0


def _fitted(
    column: Column, row: int, line: tuple[int, int], checks: list[int], times: float
) -> float:
    """The error, if mending it puts both increments, and `checks`, on the trend of two steps."""

    def excess(step: int) -> float:
        return column.slopes[step] - column.trend(*line, step)

    low, high = column.lengths[row - 1 : row + 1]
    below, above = excess(row - 1) * low, excess(row) * high
    if below * above >= 0:
        return 0
    error = (below * high - above * low) / (low + high)
    left = max([abs(below + above) / 2, *(abs(excess(step)) * min(low, high) for step in checks)])
    return error if abs(error) > times * (left - column.grain / 2) else 0


def _between_trends(column: Column, row: int, _increment: float) -> float:
    if len(column.steps(row - 2, row + 1)) < 2 or not (checks := column.steps(row - 3, row + 2)):
        return 0
    error = _fitted(column, row, (row - 2, row + 1), checks, _CLEARER)
    # Rounding can hide that the slope only steps from one value to another.
    turn = (column.slopes[row + 1] - column.slopes[row - 2]) * min(
        column.lengths[row - 1 : row + 1]
    )
    return error if abs(error) > min(abs(turn) / 2, _CLEARER * column.grain) else 0


def _beyond_both_sides(column: Column, row: int, increment: float) -> float:
    """One slope is above those on either side and the other is below them."""
    outer = [column.slopes[step] for step in column.steps(row - 2, row + 1)]
    if len(outer) < 2:
        return 0
    pair = sorted((row - 1, row), key=column.slopes.__getitem__)
    under = (min(outer) - column.slopes[pair[0]]) * column.lengths[pair[0]]
    over = (column.slopes[pair[1]] - max(outer)) * column.lengths[pair[1]]
    if min(under, over) <= max(_GROSS_SHARE * increment, max(under, over) / _CLEARER, column.grain):
        return 0
    return _off_the_line(column, row)


def _beside_a_knuckle(column: Column, row: int, increment: float) -> float:
    """One side alone gives the trend, so the fit must be close or the digits bear it out."""
    for near, away in ((row - 2, -1), (row + 1, 1)):
        if not column.steps(near + 2 * away):
            continue
        line, checks = (near, near + away), [near + 2 * away]
        if not (error := _fitted(column, row, line, checks, _CLEARER)):
            continue
        is_gross = abs(error) > _GROSS_SHARE * increment
        if is_gross and _fitted(column, row, line, checks, _CLOSE):
            return error
        # In the last place, some slip or other explains any figure.
        if abs(error) > _CLEARER * column.grain and _is_slip(
            column, row, error, abs(error) / _CLOSE
        ):
            return error
    return 0


def _against_a_fall(column: Column, row: int) -> float:
    """The volume falls on one side of the row, and the other side makes up for it."""
    falling, rising = sorted((row - 1, row), key=column.slopes.__getitem__)
    if (fall := -column.gain(falling)) <= 0:
        return 0
    outer = [column.slopes[step] for step in column.steps(row - 2, row + 1)]
    if not outer or min(outer) < 0 or fall > column.gain(rising):
        return 0
    surplus = (
        column.gain(rising) - column.slopes[_beyond(column, row, rising)] * column.lengths[rising]
    )
    lost = fall + min(outer) * column.lengths[falling]
    return _off_the_line(column, row) if surplus > lost / 2 else 0


def _beyond(column: Column, row: int, step: int) -> int:
    """The next step outwards from `step`, or, at an end, the next on the row's other side."""
    return (column.steps(row + 1, row - 2) if step == row else column.steps(row - 2, row + 1))[0]


def _off_the_line(column: Column, row: int) -> float:
    low, high = column.lengths[row - 1 : row + 1]
    return (column.slopes[row - 1] - column.slopes[row]) * low * high / (low + high)


def _at_an_end(column: Column, row: int, inward: int) -> float:
    """Tanks narrow at their ends, and an end row may take in all that lies beyond the gauge."""
    step = min(row, row + inward)
    near, next_ = step + inward, step + 2 * inward
    if min(column.slopes[near], column.slopes[next_]) < 0:
        return 0
    length, slope = column.lengths[step], column.slopes[step]
    usual = max(0.0, column.trend(near, next_, step))
    error = inward * (usual - slope) * length
    if slope < 0:
        return error if abs(error) > _ROUNDINGS * column.grain else 0
    widest = max(usual, column.slopes[near], column.slopes[next_])
    noise = _ROUNDINGS * column.rounding(row) * max(1, length / column.lengths[near])
    noise += _SCATTERS * column.scatter(step, step) * length
    if not column.figures[row] or (slope - _END_SLOPE * widest) * length <= noise:
        return 0
    # A tank that narrows may gain anything up to the usual increment, so a large error is
    # given more room.
    within = max(column.rounding(row), min(widest * length, abs(error) / _CLOSE))
    is_gross = abs(error) > _END_SHARE * abs(column.values[1] - column.values[-2])
    return error if is_gross or _is_slip(column, row, error, within) else 0


def _is_slip(column: Column, row: int, error: float, within: float) -> bool:
    expected = column.sign * (column.values[row] - error)
    return is_slip(column.figures[row], column.place, expected, max(within, column.grain))
