"""Telling the lines that add up other lines, whatever they call themselves."""

from decimal import Decimal

from sheets.logs.amounts import ZERO, Draft
from sheets.logs.layout import Part

Key = tuple[int, int]


def split_totals(part: Part, drafts: list[Draft]) -> tuple[list[list[Draft]], list[Draft]]:
    """The lines of each voyage, its own subtotal among them, and the totals over several."""
    groups: list[list[Draft]] = []
    totals: list[Draft] = []
    sums, voyage = _RunningSums(), None
    if _heads_the_rest(part, drafts):
        totals, drafts = drafts[:1], drafts[1:]
    for index, draft in enumerate(drafts):
        line, name = draft.line, voyage_of(part, draft)
        group = groups[-1] if groups else []
        is_unnamed = line.is_summary or line.continues or line.is_adrift
        if is_unnamed and group and adds_up(draft, [d for d in group if d.unit == draft.unit]):
            group.append(draft)
            continue
        heads_grades = line.is_summary and any(
            d.line.continues or (voyage != name == voyage_of(part, d) and not d.line.is_summary)
            for d in drafts[index + 1 : index + 2]
        )
        if (line.is_summary and not heads_grades) or sums.include(draft, part.is_bare(line)):
            totals.append(draft)
            sums.note_total()
            continue
        if name != voyage or not groups:
            groups.append([])
            sums.close_voyage()
        groups[-1].append(draft)
        voyage = name
        if not heads_grades:
            sums.add(draft)
    return groups, totals


def voyage_of(part: Part, draft: Draft) -> object:
    line = draft.line
    name = part.cell(line, "voyage") or line.section.voyage or part.cell(line, "date")
    return draft if line.is_adrift or name == "" else name


def adds_up(total: Draft, lines: list[Draft]) -> bool:
    """On each side where both have figures."""
    sides = [
        (own, theirs)
        for name in ("written", "shore_tcv")
        if (own := getattr(total, name)) and (theirs := sum_of(lines, name))
    ]
    return bool(sides) and all(is_same(*side) for side in sides)


def sum_of(drafts: list[Draft], name: str) -> Decimal | None:
    values = [value for draft in drafts if (value := getattr(draft, name)) is not None]
    return sum(values, ZERO) if values else None


def is_same(one: Decimal, other: Decimal) -> bool:
    """But for the rounding of a few addends."""
    return abs(one - other) <= min(Decimal(2), one / 10_000)


def _heads_the_rest(part: Part, drafts: list[Draft]) -> bool:
    return len(drafts) > 3 and part.is_bare(drafts[0].line) and adds_up(drafts[0], drafts[1:])


class _RunningSums:
    def __init__(self) -> None:
        self.vessel = self.shore = self.largest = ZERO
        # The sums up to the end of each earlier voyage, and how many voyages that makes.
        self.ends: dict[Key, int] = {}
        self.at_last_total: Key | None = None

    def add(self, draft: Draft) -> None:
        written = draft.written or ZERO
        self.vessel += written
        self.shore += draft.shore_tcv or ZERO
        self.largest = max(self.largest, written)

    def note_total(self) -> None:
        self.at_last_total = round(self.vessel), round(self.shore)

    def close_voyage(self) -> None:
        self.ends.setdefault((round(self.vessel), round(self.shore)), len(self.ends))

    def include(self, draft: Draft, is_bare: bool) -> bool:
        """Is this the sum of the last few voyages, or of the first few?"""
        vessel, shore, voyages = draft.written or ZERO, draft.shore_tcv or ZERO, len(self.ends)
        if is_bare and voyages > 2 and vessel > 2 * self.largest and vessel * 2 > self.vessel:
            return True
        # Round figures may add up by chance, and a row that names a voyage deserves more doubt.
        if voyages < 2 or not (is_bare or (vessel > 1000 and shore % 100)):
            return False
        start = round(self.vessel - vessel), round(self.shore - shore)
        if start == self.at_last_total:
            # A quarter may have had one voyage only.
            return True
        last = self.ends.get(start, voyages)
        first = self.ends.get((round(vessel), round(shore)), 0)
        least = 2 + (is_bare and not draft.line.continues and not draft.line.is_adrift)
        return voyages - last >= least or first >= least
