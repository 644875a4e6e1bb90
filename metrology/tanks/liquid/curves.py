"""Curves through points whose x rises, for use between the first point and the last.

Release 0.1.0 made its tables with SciPy, and a certificate is recomputed when it is verified. So
the operations are in SciPy's order, which gives the same last bit: do not simplify them.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise

Curve = Callable[[float], float]


def linear(xs: Sequence[float], ys: Sequence[float]) -> Curve:
    """
    >>> linear([0, 4, 8], [0, 10, 30])(6)
    20.0
    """

    def at(x: float) -> float:
        i = _interval(xs, x)
        share = 1 / (xs[i + 1] - xs[i])
        return ys[i] * (share * (xs[i + 1] - x)) + ys[i + 1] * (share * (x - xs[i]))

    return at


def pchip(xs: Sequence[float], ys: Sequence[float]) -> Curve:
    """Cubic pieces that never overshoot their points (Fritsch and Butland's slopes).

    >>> pchip([0, 1, 2], [0, 1, 4])(0.5)
    0.3125
    """
    widths = [right - left for left, right in pairwise(xs)]
    chords = [(high - low) / width for (low, high), width in zip(pairwise(ys), widths, strict=True)]
    slopes = _slopes(widths, chords)

    def at(x: float) -> float:
        i = _interval(xs, x)
        bend = (slopes[i] + slopes[i + 1] - 2 * chords[i]) / widths[i]
        square, cube = (chords[i] - slopes[i]) / widths[i] - bend, bend / widths[i]
        s = float(x - xs[i])
        return ys[i] + slopes[i] * s + square * (s * s) + cube * (s * s * s)

    return at


def _interval(xs: Sequence[float], x: float) -> int:
    """The last point belongs to the last interval."""
    return bisect_right(xs, x, 1, len(xs) - 1) - 1


def _slopes(widths: list[float], chords: list[float]) -> list[float]:
    if len(chords) == 1:
        return chords * 2
    inner = [_inner_slope(*h, *m) for h, m in zip(pairwise(widths), pairwise(chords), strict=True)]
    first = _end_slope(widths[0], widths[1], chords[0], chords[1])
    last = _end_slope(widths[-1], widths[-2], chords[-1], chords[-2])
    return [first, *inner, last]


def _inner_slope(h0: float, h1: float, m0: float, m1: float) -> float:
    """The weighted harmonic mean of the chords either side; level at a peak or beside a flat."""
    if _sign(m0) * _sign(m1) <= 0:
        return 0.0
    w0, w1 = 2 * h1 + h0, h1 + 2 * h0
    return 1 / ((w0 / m0 + w1 / m1) / (w0 + w1))


def _end_slope(h0: float, h1: float, m0: float, m1: float) -> float:
    """That of the parabola through the three nearest points, held back where it would overshoot."""
    slope = ((2 * h0 + h1) * m0 - h0 * m1) / (h0 + h1)
    if _sign(slope) != _sign(m0):
        return 0.0
    if _sign(m0) != _sign(m1) and abs(slope) > 3 * abs(m0):
        return 3 * m0
    return slope


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)
