"""Cutting a band into blocks: each has its own gauges, and the columns that go with them."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from sheets.capacity.bands import Band
from sheets.capacity.headings import GAUGE_ROLES, VALUE_ROLES, Heading, Role
from sheets.capacity.words import GAUGES, gauge_in, unknown_words
from sheets.gauges import LENGTHS, VOLUMES, convert_length, parse_inches, unit_of, units_named
from sheets.grid import text_of

# The unit that a gauge's second column is in, if its heading does not say.
_SMALLER = {"ft": "in", "m": "cm", "cm": "mm"}


@dataclass(frozen=True)
class GaugeColumns:
    """One column, or two: feet and inches, or metres and centimetres."""

    whole: Heading
    part: Heading | None = None

    @property
    def headings(self) -> list[Heading]:
        return [self.whole, self.part] if self.part else [self.whole]

    @property
    def gauge(self) -> str:
        return "" if self.whole.role == Role.GAUGE else str(self.whole.role)

    @property
    def whole_unit(self) -> str:
        return length_unit(self.whole)

    @property
    def unit(self) -> str:
        if self.part:
            return length_unit(self.part) or _SMALLER.get(self.whole_unit, "")
        return "in" if self.in_feet else self.whole_unit

    @property
    def in_feet(self) -> bool:
        if self.part:
            return self.whole_unit == "ft"
        cells = (cell for cell in self.whole.band.cells(self.whole.index) if cell not in ("", "0"))
        first = next(cells, "")
        has_feet = bool(text_of(first).strip("0123456789 /")) and parse_inches(first) is not None
        is_metric = self.whole_unit in ("mm", "cm", "m")
        return has_feet and not is_metric


@dataclass
class Block:
    band: Band
    columns: range
    headings: list[Heading]

    def having(self, *roles: Role | None) -> list[Heading]:
        return [heading for heading in self.headings if heading.role in roles]

    @property
    def gauges(self) -> list[GaugeColumns]:
        """The one to read by comes first: the last before the figures, unless the user chose."""
        parts = {heading.index - 1: heading for heading in self.having(Role.GAUGE_PART)}
        found = [GaugeColumns(one, parts.get(one.index)) for one in self.having(*GAUGE_ROLES)]
        values = min((one.index for one in self.having(*VALUE_ROLES)), default=self.columns.stop)
        return sorted(
            found,
            key=lambda gauge: (
                gauge.whole.is_hidden,
                gauge.whole.index > values,
                not (gauge.whole.is_mapped_by_hand or gauge.whole.index in self.band.gauges),
                abs(values - gauge.whole.index),
            ),
        )


def length_unit(heading: Heading) -> str:
    """The lowest line first: under a merged "Sounding (m, cm)", each column has its own."""
    return next(filter(None, (unit_of(text, LENGTHS) for text in reversed(heading.own))), "")


def find_blocks(band: Band, headings: list[Heading]) -> list[Block]:
    _mark_gauges(band, headings)
    starts = _starts(headings)
    cuts = [band.columns.start, *starts[1:], band.columns.stop] if starts else []
    return [
        Block(band, range(left, right), [one for one in headings if left <= one.index < right])
        for left, right in pairwise(cuts)
    ]


def _mark_gauges(band: Band, headings: list[Heading]) -> None:
    for before, heading in zip([None, *headings], headings, strict=False):
        if heading.role is not None:
            continue
        follows = before and before.role in GAUGE_ROLES and before.index == heading.index - 1
        if before and follows and _is_only_a_length(heading):
            if _is_part(before, heading):
                heading.role = Role.GAUGE_PART
            elif length_unit(heading):
                heading.role = Role(gauge_in(heading.text) or before.role or Role.GAUGE)
        if heading.role is None and heading.index in band.gauges:
            own = next((text for text in reversed(heading.own) if gauge_in(text)), "")
            heading.role = Role(gauge_in(own) or Role.GAUGE)


def _is_only_a_length(heading: Heading) -> bool:
    is_plain = not heading.ideas - {*GAUGES, "filler"} and not unknown_words(heading.text)
    return is_plain and not heading.mark and not units_named(heading.text, VOLUMES)


def _is_part(whole: Heading, part: Heading) -> bool:
    """Whole feet or metres, then fewer than twelve inches or a hundred centimetres."""
    large, small = length_unit(whole), length_unit(part)
    if gauge_in(part.text) not in ("", whole.role) or not large or not small:
        return False
    if (large, small) == ("ft", "in"):
        return max(part.band.figures(part.index), default=0) <= 12
    wholes, parts = whole.band.figures(whole.index), part.band.figures(part.index)
    ratio = convert_length(Decimal(1), large, small)
    is_whole = all(figure == int(figure) for figure in wholes)
    return ratio in (10, 100, 1000) and is_whole and max(parts, default=0) < ratio


def _starts(headings: list[Heading]) -> list[int]:
    """Gauges with no volumes of their own belong to the block beside them."""

    def may_hold_values(heading: Heading) -> bool:
        if heading.role is not None:
            return heading.role in VALUE_ROLES
        return heading.has_figures and not heading.ideas & {"other", "weight", "temperature"}

    order = [one for one in headings if one.role in GAUGE_ROLES or may_hold_values(one)]
    gauges = [one for one in order if one.role in GAUGE_ROLES]
    if not gauges:
        return []
    if order[0] not in gauges and order[-1] in gauges and "volume" in order[0].ideas:
        # The volumes come first, so a block ends with its gauges.
        return [0, *(b.index for a, b in pairwise(order) if a in gauges and b not in gauges)]
    last = max((one.index for one in order if one not in gauges), default=0)
    later = [b for a, b in pairwise(order) if b in gauges[1:] and a not in gauges]
    return [gauges[0].index, *(one.index for one in later if one.index < last)]
