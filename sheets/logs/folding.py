"""From lines to entries: subtotals and second units go, and lines that share a figure join."""

from functools import lru_cache

from lingo import gettext as _
from sheets.grid import Cell, is_blank, text_of
from sheets.logs.amounts import ZERO, Draft
from sheets.logs.headings import QUANTITIES, VESSEL_SIDE
from sheets.logs.layout import Part, listed
from sheets.logs.repeats import without_repeats
from sheets.logs.rows import COLUMNS
from sheets.logs.sums import adds_up, split_totals, sum_of
from sheets.problems import Question, Report
from sheets.samples import NEAR
from sheets.tables import line_of
from sheets.units import unit_named
from sheets.vocabulary import ideas, terms

# How many of the first unit can make one of the second, from LPG to bitumen.
_CONVERSIONS = {
    ("bbl", "m3"): (6.2, 6.4),
    ("bbl", "mt"): (5.5, 13),
    ("bbl", "lt"): (5.5, 13),
    ("m3", "mt"): (0.85, 2.1),
    ("m3", "lt"): (0.85, 2.1),
    ("mt", "lt"): (1.01, 1.025),
}


class Folder:
    def __init__(self, part: Part, wanted_unit: str, report: Report) -> None:
        self.part, self.log, self.report, self.wanted_unit = part, part.source, report, wanted_unit
        # Lines that add up those above them, to be checked once the entries are known.
        self.totals: list[Draft] = []
        self.labels = part.columns("port", "cargo")
        self.last_line = part.entries[-1].number
        self.merged = {
            (row + 1, left)
            for (top, left), (bottom, _right) in self.log.sheet.merged
            if left in part.columns(*QUANTITIES)
            for row in range(top + 1, min(bottom + 1, self.last_line))
        }

    def fold(self, drafts: list[Draft]) -> list[Draft]:
        if set(COLUMNS) <= set(self.log.headings):
            self.totals = [draft for draft in drafts if draft.line.is_summary]
            return [draft for draft in drafts if not draft.line.is_summary]
        groups, self.totals = split_totals(self.part, drafts)
        entries: list[Draft] = []
        for group in groups:
            if len(group) > 1:
                group = self._without_subtotal(self._in_one_unit(group))
                group = self._joined(self._without_asides(self._with_residue_lines(group)))
            self.totals += [
                draft for draft in group if draft.line.is_summary and not draft.lines[1:]
            ]
            entries += [draft for draft in group if not draft.line.is_summary or draft.lines[1:]]
        self.totals.sort(key=lambda total: total.line.number)
        return without_repeats(self.part, self._settle_loose(entries), self.report)

    def _in_one_unit(self, group: list[Draft]) -> list[Draft]:
        """Barrels on one line and tonnes on the next are one cargo, not two."""
        by_unit: dict[str, list[Draft]] = {}
        for draft in group:
            by_unit.setdefault(draft.unit, []).append(draft)
        kept = by_unit.get(self.wanted_unit) or by_unit[group[0].unit]
        twins = [
            draft
            for others in by_unit.values()
            if others is not kept and len(others) == len(kept)
            if all(_is_same_cargo(*pair) for pair in zip(kept, others, strict=True))
            for draft in others
        ]
        self._drop(twins, _("The same cargo in another unit"))
        return [draft for draft in group if draft not in twins]

    def _without_subtotal(self, group: list[Draft]) -> list[Draft]:
        """The voyage's total may stand under its grades or over them."""
        for total, others in ((group[-1], group[:-1]), (group[0], group[1:])):
            line = total.line
            is_marked = line.is_summary or self.part.is_bare(line)
            if not adds_up(total, others) or (len(others) == 1 and not is_marked):
                continue
            if len(others) == 1 and not line.is_summary and _is_second_bill(total, others[0]):
                continue
            # Two grades may happen to equal a third, but hardly on both sides.
            is_on_both = all(d.written and d.shore_tcv for d in (total, others[0]))
            if not (is_on_both or is_marked or is_blank(self.part.cell(line, "cargo"))):
                continue
            if all(sum_of(others, name) or not getattr(total, name) for name in QUANTITIES):
                self._drop([total], _("Subtotal of the voyage"))
                others[0].subtotals = (line,)
                return others
            for name in QUANTITIES:
                setattr(total, name, getattr(total, name) or sum_of(others, name))
            total.lines = [own for draft in others for own in draft.lines] + [line]
            total.faults += [fault for draft in others for fault in draft.faults]
            return [total]
        return group

    def _with_residue_lines(self, group: list[Draft]) -> list[Draft]:
        """ "Less OBQ" may stand on a line of its own, under the ship's figure."""
        kept = group[:1]
        for draft in group[1:]:
            above, said = kept[-1], ideas("log", line_of(draft.line.cells))
            is_small = draft.moved and above.vessel_tcv and draft.moved * 10 < above.vessel_tcv
            is_labelled = is_small and said & {"obq", "rob"} and not above.obq_rob
            if not draft.shore_tcv and (is_labelled or (draft.obq_rob and not draft.written)):
                above.obq_rob = (above.obq_rob or ZERO) + (draft.written or draft.obq_rob or ZERO)
                self._drop([draft], _("Taken as the OBQ or ROB of the row above"))
            else:
                kept.append(draft)
        return kept

    def _without_asides(self, group: list[Draft]) -> list[Draft]:
        """ "Of which", "in MT" or "less line fill" under a voyage is no further parcel of it."""
        if group[0].subtotals:
            # These lines have already been found to add up to the voyage.
            return group
        for draft in group[1:]:
            line = draft.line
            labels = (line.cells[column] for column in self.labels if line.continues)
            if not (label := next(filter(_is_aside, labels), "")):
                continue
            message = _(
                "Row %(row)s says “%(text)s”, so it may not add to the row above. If it is a "
                "deduction, take it off the figure above."
            )
            question = Question(
                self.part.own_id(f"aside-{line.number}"),
                message % {"row": line.number, "text": text_of(label)[:80]},
                (("above", _("Each is part of the voyage above")), ("skip", _("Leave them out"))),
                self.log.cells([line], self.part.columns(*QUANTITIES)),
                assumed="skip",
            )
            if self.report.ask(question) == "skip":
                self._drop([draft], _("Left out"))
                group = [other for other in group if other is not draft]
        return group

    def _joined(self, group: list[Draft]) -> list[Draft]:
        """One ship's figure may face several bills of lading, and one bill several grades."""
        clusters: list[tuple[Draft, list[Draft]]] = []
        for draft in group:
            joined = clusters and self._join(clusters[-1][0], clusters[-1][1][-1], draft)
            if joined:
                clusters[-1] = joined, [*clusters[-1][1], draft]
            else:
                clusters.append((draft, [draft]))
        entries = []
        for whole, members in clusters:
            if len(members) > 1 and (_off(whole) < NEAR or self._is_shared(members)):
                message = _("Rows %(rows)s share a figure, and make one entry.")
                rows = listed(line.number for line in whole.lines)
                self.report.notes.append(self.part.remark(message % {"rows": rows}, whole.line))
                entries.append(whole)
            else:
                entries += members
        return entries

    def _is_shared(self, members: list[Draft]) -> bool:
        return all(
            self._is_merged(draft, *QUANTITIES) or draft.moved is None for draft in members[1:]
        )

    def _is_merged(self, draft: Draft, *fields: str) -> bool:
        return any((draft.line.number, c) in self.merged for c in self.part.columns(*fields))

    def _join(self, whole: Draft, above: Draft, draft: Draft) -> Draft | None:
        if draft.unit != whole.unit or draft.faults or draft.shore_words:
            return None
        same_ship = draft.moved is None or draft.written == above.written == whole.written
        same_shore = draft.shore_tcv in (None, whole.shore_tcv)
        if same_ship and same_shore and (draft.moved is not None or _is_second_bill(draft, whole)):
            # Two equal bills against one ship's figure, if that brings them together.
            same_shore = False
        if same_ship == same_shore and whole.moved is not None:
            return None
        added = ("shore_tcv",) if same_ship else (*VESSEL_SIDE, "obq_rob")
        joined = Draft([*whole.lines, *draft.lines], unit=whole.unit, faults=whole.faults)
        joined.subtotals = whole.subtotals
        for name in QUANTITIES:
            is_added = name in added or whole.moved is None
            setattr(
                joined, name, sum_of([whole, draft], name) if is_added else getattr(whole, name)
            )
        if draft.moved is None or whole.moved is None or self._is_merged(draft, "shore_tcv"):
            return joined
        is_nearer = _off(joined) < _off(whole) and (same_ship or _off(whole) > NEAR / 5)
        return joined if is_nearer else None

    def _settle_loose(self, entries: list[Draft]) -> list[Draft]:
        """Figures with nothing to say whose they are."""
        loose = [
            d
            for d in entries
            if (d.line.continues or d.line.is_adrift) and self.part.is_bare(d.line)
        ]
        adrift = [draft for draft in loose if draft.line.is_adrift]
        # A lone line of figures under the last voyage is as likely a sum or a scribble.
        trailing = [d for d in loose if d not in adrift and d.line.number == self.last_line]
        if len(loose) - len(adrift) > len(trailing):
            trailing = []
        dropped = self._ask_whose(adrift, "stray-figures", can_join=False) + self._ask_whose(
            [draft for draft in loose if draft not in adrift],
            "bare-figures",
            can_join=True,
            joins=not trailing,
        )
        self._drop(dropped, _("No voyage number or date"))
        return [draft for draft in entries if draft not in dropped] if dropped else entries

    def _ask_whose(
        self, drafts: list[Draft], name: str, can_join: bool, joins: bool = False
    ) -> list[Draft]:
        """Those that are to be left out."""
        if not drafts:
            return []
        message = _("These rows have figures, but no voyage number or date: %(rows)s.")
        choices = [("above", _("Each is part of the voyage above"))] if can_join else []
        is_inside = drafts[0].line.number < self.last_line and any(_off(d) < NEAR for d in drafts)
        question = Question(
            self.part.own_id(name),
            message % {"rows": listed(draft.line.number for draft in drafts)},
            (*choices, ("skip", _("Leave them out"))),
            self.log.cells((draft.line for draft in drafts), self.part.columns(*QUANTITIES)),
            assumed="above"
            if joins
            else ""
            if is_inside and not self._is_below(drafts)
            else "skip",
        )
        return [] if self.report.ask(question) == "above" else drafts

    def _is_below(self, drafts: list[Draft]) -> bool:
        named = (li for li in reversed(self.part.entries) if not (li.is_adrift or li.continues))
        return drafts[0].line.number > next(named, drafts[0].line).number

    def _drop(self, drafts: list[Draft], reason: str) -> None:
        self.log.skip((line for draft in drafts for line in draft.lines), reason, self.report)


@lru_cache(maxsize=2**10)
def _is_aside(label: Cell) -> bool:
    found = terms("log", text_of(label))
    if found and found[0].ideas & {"less", "of_which"}:
        return True
    # A unit alone would have been read as one; after a short word it is "in MT".
    word, _space, rest = text_of(label).partition(" ")
    return len(word) < 3 and word.isalpha() and bool(unit_named(rest))


def _is_second_bill(draft: Draft, above: Draft) -> bool:
    """A shore figure alone is no repeat of the one above if the ship's figure has room for it."""
    if draft.moved is not None or not (draft.shore_tcv and above.shore_tcv and above.moved):
        return False
    return float((above.shore_tcv + draft.shore_tcv) / above.moved) < 1 + NEAR


def _off(draft: Draft) -> float:
    if not draft.moved or not draft.shore_tcv or draft.moved < 0:
        return float("inf")
    ratio = float(draft.moved / draft.shore_tcv)
    return max(ratio, 1 / ratio) - 1


def _is_same_cargo(one: Draft, other: Draft) -> bool:
    if (other.unit, one.unit) in _CONVERSIONS:
        one, other = other, one
    low, high = _CONVERSIONS.get((one.unit, other.unit), (0, 0))
    return bool(one.moved and other.moved and low < one.moved / other.moved < high)
