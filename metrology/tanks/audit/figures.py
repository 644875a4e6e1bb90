"""What the digits of a table say: how it was rounded, and what a slip of the hand could give."""

import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice

_SAMPLE = 100
# No table is rounded to tens or more unless that leaves its largest figure three digits.
_LEAST_DIGITS = 3


def last_place(figures: Sequence[Decimal | None]) -> int:
    """The power of ten to which the figures were rounded.

    One figure with a further digit does not count: its decimal point may have slipped.

    >>> last_place([Decimal(figure) for figure in ("10.5", "1.16", "12.7", "13.8", "15")])
    -1
    """
    distinct = list(dict.fromkeys(filter(None, figures)))
    if not distinct:
        return 0
    # An odd stride, lest every figure taken be a round one.
    sample = distinct[:: _stride(len(distinct))]
    places = sorted(int(figure.normalize().as_tuple().exponent) for figure in sample)
    coarsest = max(0, max(figure.adjusted() for figure in sample) + 1 - _LEAST_DIGITS)
    return min(places[1 if len(places) > 3 else 0], coarsest)


def _stride(count: int) -> int:
    stride = count // _SAMPLE + 1
    while math.gcd(stride, 10) > 1:
        stride += 1
    return stride


def in_halves(figures: Sequence[Decimal | None], place: int) -> bool:
    """Whether the decimals, but for one, end in 0 or 5, as in corrections to half a millimetre."""
    half = Decimal(5).scaleb(place)
    others = (figure for figure in figures if figure and figure % half)
    return place < 0 and len(list(islice(others, 2))) < 2


def is_slip(figure: Decimal, place: int, expected: float, within: float) -> bool:
    """Whether one slip of the hand turns something near `expected` into `figure`.

    >>> is_slip(Decimal(920), 0, 290, 1), is_slip(Decimal(920), 0, 345, 1)
    (True, False)
    """
    return any(abs(meant - expected) <= within for meant in _meant(figure, place))


def _meant(figure: Decimal, place: int) -> Iterable[float]:
    value = float(figure)
    yield from (-value, value * 10, value / 10, value * 100, value / 100, value * 1e3, value / 1e3)
    digits = f"0{round(abs(value) / 10.0**place)}"
    yield from (math.copysign(int(other) * 10.0**place, value) for other in _retyped(digits))


def _retyped(digits: str) -> Iterator[str]:
    for at in range(len(digits)):
        head, tail = digits[:at], digits[at + 1 :]
        yield from (head + digit + tail for digit in "0123456789")
        yield head + tail
        if tail:
            yield head + tail[0] + digits[at] + tail[1:]
