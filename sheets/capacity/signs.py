"""Which side each column of a grid is for. Only the file's own words decide it, never a guess."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from sheets.capacity.words import AXIS_OF, OPPOSITE, SIDES, only


@dataclass(frozen=True)
class Label:
    """A column's figure, the side named with it, and the side named in a caption right above."""

    figure: Decimal
    own_side: str = ""
    caption_side: str = ""

    @property
    def side(self) -> str:
        return self.own_side or self.caption_side


@dataclass(frozen=True)
class Signs:
    """The columns' figures, in their order. The other fields are a piece's."""

    figures: tuple[Decimal, ...]
    is_signed: bool = False
    positive_sides: tuple[str, ...] = ()
    has_conflict: bool = False


def read_signs(
    labels: Sequence[Label], convention: frozenset[str], ask_first_side: Callable[[], str]
) -> Signs:
    """`convention` holds the sides that a caption calls positive.

    >>> labels = [Label(Decimal(1), caption_side="head"), Label(Decimal(0)), Label(Decimal(1))]
    >>> [int(figure) for figure in read_signs(labels, frozenset(), str).figures]
    [-1, 0, 1]
    """
    if any(label.figure < 0 for label in labels):
        return _by_printed_sign(labels, convention)
    printed = tuple(label.figure for label in labels)
    named = [label for label in labels if label.figure]
    if all(label.side for label in named):
        return _signed(labels, [label.side for label in named])
    cut = _cut(labels)
    first, second = ({one.side for one in run} - {""} for run in (named[:cut], named[cut:]))
    if len(first) > 1 or len(second) > 1 or (first and first == second):
        return Signs(printed, has_conflict=True)
    side = only(first) or OPPOSITE.get(only(second), "")
    if not side and cut == len(named):
        return _as_printed(printed, convention)
    # Until it is answered any side will do, since nothing is imported.
    side = side or ask_first_side() or "head"
    return _signed(labels, [side] * cut + [OPPOSITE[side]] * (len(named) - cut))


def _by_printed_sign(labels: Sequence[Label], convention: frozenset[str]) -> Signs:
    printed = tuple(label.figure for label in labels)
    named = [label for label in labels if label.figure]
    worded = [label for label in named if label.side]
    votes = {label.side if label.figure > 0 else OPPOSITE[label.side] for label in worded}
    if len(votes | convention) == 1 and all(label.own_side for label in named):
        return _signed(labels, [label.side for label in named])
    # A lone "Trim by the stern" over a negative figure may speak for that column, or for the
    # whole grid. Only a caption that covers just the negative columns shows which.
    negative = [label for label in named if label.figure < 0]
    is_lone = len({label.side for label in worded}) == 1 and not any(w.own_side for w in worded)
    covers_them = worded == negative and 1 < len(negative) < len(named)
    if is_lone and not convention and not covers_them and any(one.side for one in negative):
        return Signs(printed, has_conflict=True)
    return _as_printed(printed, convention | votes)


def _as_printed(figures: tuple[Decimal, ...], positive: frozenset[str]) -> Signs:
    if any(OPPOSITE[side] in positive for side in positive):
        return Signs(figures, has_conflict=True)
    return Signs(figures, positive_sides=tuple(sorted(positive)))


def _signed(labels: Sequence[Label], sides: list[str]) -> Signs:
    """`sides` are those of the columns that are not zero."""
    signs = iter(1 if side == SIDES[AXIS_OF[side]][0] else -1 for side in sides)
    figures = (abs(one.figure) * next(signs) if one.figure else Decimal(0) for one in labels)
    return Signs(tuple(figures), is_signed=True)


def _cut(labels: Sequence[Label]) -> int:
    """Among figures printed with no sign, zero aside, how many belong to the first side."""
    named = [label for label in labels if label.figure]
    figures = [label.figure for label in named]
    zero = next((i for i, label in enumerate(labels) if not label.figure), 0)
    if 0 < zero < len(named):
        return zero
    cuts = [
        cut for cut in range(1, len(named)) if _is_run(figures[:cut]) and _is_run(figures[cut:])
    ]
    sided = [index for index, label in enumerate(named) if label.side]
    changes = [b for a, b in pairwise(sided) if named[a].side != named[b].side]
    if changes and changes[0] in cuts and (sided[0] == 0 or len(cuts) == 1):
        return changes[0]
    return cuts[0] if len(cuts) == 1 and len(set(figures)) < len(figures) else len(named)


def _is_run(figures: list[Decimal]) -> bool:
    steps = list(pairwise(figures))
    return all(a < b for a, b in steps) or all(a > b for a, b in steps)
