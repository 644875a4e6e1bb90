"""Columns of figures that were not chosen: each is explained by the data, or asked about."""

from itertools import pairwise

from lingo import gettext as _
from sheets.figures import is_quantity
from sheets.grid import is_blank
from sheets.logs.headings import QUANTITIES, VESSEL_SIDE, Meaning, described, role_words
from sheets.logs.layout import Part
from sheets.logs.mapping import is_set_aside, stated_ratio_fits
from sheets.logs.tanks import check_tanks
from sheets.mapping import UNUSED
from sheets.problems import Question, Report
from sheets.samples import NEAR, Figures, Sample, agree, less, misfit, ratios
from sheets.vocabulary import ideas

_ADD = "add-to-"
_LEFT_ON_BOARD = {"obq", "rob", "residue", "old", "gross"}


class Rivals:
    def __init__(self, part: Part, sample: Sample, report: Report) -> None:
        self.part, self.log, self.sample, self.report = part, part.source, sample, report

    def settle(self) -> None:
        """May change the part's mapping, by what the data or the user says."""
        part, log = self.part, self.log
        check_tanks(part, self.report)
        taken = {*part.columns(*part.mapping), *log.by_hand, *log.tanks}
        spare = [c for c in range(log.span.start, len(log.headings)) if c not in taken]
        parcels = self._parcels([c for c in spare if c in log.meanings])
        beside = self._summary_beside()
        for column in spare:
            if column in beside:
                part.passed[column] = _("Totals or summary")
                continue
            found, said = log.meanings.get(column), ideas("log", log.headings[column])
            if found and found.field in QUANTITIES and not self._holds_words(column):
                self._settle_rival(column, found, column in parcels)
            elif not found and self._holds_quantities(column) and "qualifies" not in said:
                self._settle_unknown(column, said)
        self._settle_misnamed()
        read = (self.net(), self.total(self.vessel_field), self.total("shore_tcv"))
        part.copies = [
            column
            for column in spare
            if column in part.passed and any(agree(self.sample.figures(column), f, 1) for f in read)
        ]
        self._test_whether_net()

    @property
    def vessel_field(self) -> str:
        return "vessel_tcv" if "vessel_tcv" in self.part.mapping else "net"

    def total(self, field: str) -> Figures:
        columns = self.part.columns(field)
        return self.sample.sums(columns) if columns else []

    def net(self) -> Figures:
        if "vessel_tcv" in self.part.mapping and (self.total("obq_rob") or not self.total("net")):
            return less(self.total("vessel_tcv"), self.total("obq_rob"))
        return self.total("net")

    def _summary_beside(self) -> range:
        """Labels such as "Average ratio" and their figures, past an empty column."""
        log, rows = self.log, self.sample.rows
        last, width = max(self.part.columns(*self.part.mapping)), len(log.headings)
        gaps = (
            c for c in range(last + 1, width) if not log.headings[c] and not any(r[c] for r in rows)
        )
        block = range(next(gaps, width), width)
        labels = {row[c] for row in rows for c in block if "summary" in ideas("log", str(row[c]))}
        return block if len(labels) > 1 else range(0)

    def _holds_words(self, column: int) -> bool:
        cells = [row[column] for row in self.sample.rows if not is_blank(row[column])]
        return bool(cells) and all(str(cell)[:1].isalpha() for cell in cells)

    def _holds_quantities(self, column: int) -> bool:
        """Not a flag of 0 and 1, which is judged with the columns of words."""
        figures = [figure for figure in self.sample.figures(column) if figure is not None]
        cells = [row[column] for row in self.sample.rows if not is_blank(row[column])]
        return len(figures) * 2 > len(cells) and not {*figures} <= {0, 1, 2}

    def _settle_misnamed(self) -> None:
        """Figures under "Slop tank" or "Previous cargo" name no tank or cargo: they may be OBQ."""
        part, log = self.part, self.log
        for column in log.columns_of("cargo", "tanks", "voyage"):
            field, said = log.meanings[column].field, ideas("log", log.headings[column])
            is_mapped = part.mapping.get(field) == column
            if column in log.by_hand or column in log.tanks or (is_mapped and field == "voyage"):
                continue
            if said & _LEFT_ON_BOARD and self._holds_quantities(column):
                if is_mapped:
                    del part.mapping[field]
                self._settle_unknown(column, said)

    def _parcels(self, spare: list[int]) -> set[int]:
        """Columns such as "B/L 2" or a second grade, if the cargo adds up only with them."""
        meanings, sides = self.log.meanings, []
        for field in (self.vessel_field, "shore_tcv"):
            chosen = self.part.mapping[field]
            kind = (field, meanings[chosen].end, meanings[chosen].measure)
            further = [
                column
                for column in spare
                if (meanings[column].field, meanings[column].end, meanings[column].measure) == kind
                and not is_set_aside(self.part, column)
                and misfit(self.sample.figures(column), self.sample.figures(chosen)) > NEAR / 2
                and "total" not in ideas("log", self.log.headings[chosen])
            ]
            sides.append([chosen, *further])
        alone = misfit(*(self.sample.sums(side[:1]) for side in sides))
        summed = misfit(*map(self.sample.sums, sides))
        # A second bill may be small and rare, so each row that has one must come nearer.
        vessel, first = self.net(), sides[1][0]
        rows = zip(vessel, self.sample.figures(first), self.sample.sums(sides[1]), strict=True)
        moves = [
            abs(v - whole) < abs(v - one) / 2
            for v, one, whole in rows
            if v and one and whole and whole != one
        ]
        is_nearer = summed < alone / 2 or (bool(moves) and all(moves) and not sides[0][1:])
        are_grades = min(map(len, sides)) > 1 and summed < NEAR / 2
        return {*sides[0][1:], *sides[1][1:]} if is_nearer or are_grades else set()

    def _settle_rival(self, column: int, found: Meaning, is_parcel: bool) -> None:
        field = found.field if found.field in self.part.mapping else self.vessel_field
        field = found.field if found.field == "obq_rob" else field
        if not is_parcel and (reason := self._why_not(column, found, field)):
            self.part.passed[column] = reason
            return
        used = self.log.name_of(self.part.mapping.get(field, column))
        if is_parcel:
            message = _("Vessel and shore agree if %(column)s is added to %(used)s. Is that right?")
        elif column in self.log.sheet.hidden_columns:
            message = _("%(column)s is hidden, and has other figures than %(used)s. What is it?")
        else:
            message = _("%(column)s could stand for the same as %(used)s. What is it?")
        text = message % {"column": self.log.name_of(column), "used": used}
        assumed = _ADD + field if is_parcel or self._sheet_adds(column, field) else UNUSED
        self._ask(column, text, (field, _ADD + field), assumed)

    def _why_not(self, column: int, found: Meaning, field: str) -> str:
        part, figures = self.part, self.sample.figures(column)
        chosen = self.log.meanings.get(part.mapping.get(field, -1), found)
        if found.end not in ("", part.end) and (part.has_both_ends or chosen.end == part.end):
            return _("From the other end of the voyage")
        if not any(is_quantity(line.cells[column]) for line in part.entries):
            return _("No figures")
        if field not in part.mapping:
            return ""
        if found.unit != chosen.unit and (found.unit and chosen.unit):
            return _("The same quantity in another unit")
        is_lesser = found.basis not in ("", "tcv", chosen.basis)
        if is_lesser or (found.medium and chosen.medium not in ("", found.medium)):
            return _("The same quantity on another basis")
        parts = [
            c for c, one in self.log.meanings.items() if one.is_component and one.unit == found.unit
        ]
        is_whole = "total" in ideas("log", self.log.headings[part.mapping[field]]) or agree(
            self.sample.sums(parts), self.total(field), 1
        )
        if found.is_component and is_whole:
            return _("Part of the OBQ or ROB, which is read whole")
        if any(agree(figures, other, 0.001) for other in (self.total(field), self.net())):
            return _("The same figures are read from another column")
        is_part = all(
            own <= whole
            for own, whole in zip(figures, self.total(field), strict=True)
            if own and whole
        )
        if is_part and "total" in ideas("log", self.log.headings[part.mapping[field]]):
            return _("Part of a total that is read whole")
        return ""

    def _sheet_adds(self, column: int, field: str) -> bool:
        """Do the sheet's own nets or ratios come out only with this column added to the field?"""
        before = self._sheet_agrees()
        addends = self.part.addends.setdefault(field, [])
        addends.append(column)
        after = self._sheet_agrees()
        addends.pop()
        return after and not before

    def _sheet_agrees(self) -> bool:
        net, shore = self.net(), self.total("shore_tcv")
        if self.part.mapping.keys() >= {*VESSEL_SIDE} and self.total("obq_rob"):
            return agree(net, self.total("net"), 1)
        return stated_ratio_fits(self.part, self.sample, net, shore) or any(
            agree(self.sample.figures(column), _minus(*pair), 1)
            for column, heading in enumerate(self.log.headings)
            if "difference" in ideas("log", heading)
            for pair in ((net, shore), (shore, net))
        )

    def _settle_unknown(self, column: int, said: frozenset[str]) -> None:
        if "water" in said:
            return self._settle_water(column, said)
        if reason := self._why_no_quantity(column, said):
            self.part.passed[column] = reason
            return
        is_small = self.sample.size(column) * 5 < self.sample.size(self.part.mapping["shore_tcv"])
        if is_small:
            residue = _ADD + "obq_rob" if "obq_rob" in self.part.mapping else "obq_rob"
            roles = (residue, _ADD + self.vessel_field, _ADD + "shore_tcv")
        else:
            roles = (self.vessel_field, "shore_tcv", _ADD + "shore_tcv")
        proven = (
            role for role in roles if is_small and self._sheet_adds(column, role.removeprefix(_ADD))
        )
        message = _("%(column)s holds figures that are not used. What are they?")
        self._ask(
            column, message % {"column": self.log.name_of(column)}, roles, next(proven, UNUSED)
        )

    def _why_no_quantity(self, column: int, said: frozenset[str]) -> str:
        figures = self.sample.figures(column)
        net, shore = self.net(), self.total("shore_tcv")
        present = [figure for figure in figures if figure is not None]
        is_counting = {abs(b - a) for a, b in pairwise(present)} <= {0, 1}
        if said & {"serial", "number"} or (is_counting and len({*present}) > 2):
            return _("Reference numbers")
        if said & {"property", "vcf", "capacity", "nominated"}:
            return _("Not a quantity of cargo")
        if self.part.has_both_ends and described(
            Meaning(""), self.log.headings[column]
        ).end not in (
            "",
            self.part.end,
        ):
            return _("From the other end of the voyage")
        pairs = ((net, shore), (shore, net))
        if (
            said & {"difference", "percent", "error", "running"}
            or ("corrected" in said and self._has_vef_applied(column))
            or any(agree(figures, _minus(*pair), 1) for pair in pairs)
            or any(agree(figures, ratios(*pair), 0.0006) for pair in pairs)
            or any(agree(figures, same, 1) for same in (net, shore))
            or agree(figures, _minus(self.total(self.vessel_field), net), 1)
        ):
            return _("Worked out from the other columns")
        return ""

    def _has_vef_applied(self, column: int) -> bool:
        """A column headed "corrected" may as well hold amended figures."""
        factors = [one for one in ratios(self.sample.figures(column), self.net()) if one]
        is_one_factor = len(factors) > 2 and max(factors) - min(factors) < 0.0001
        return is_one_factor or "vef" in self.log.headings[column].casefold()

    def _settle_water(self, column: int, said: frozenset[str]) -> None:
        """TCV is GSV and free water."""
        is_ashore = bool(said & {"shore", "bill", "outturn"})
        field, other = self.vessel_field, "shore_tcv"
        field, other = (other, field) if is_ashore else (field, other)
        own, theirs = (self.log.meanings[self.part.mapping[name]] for name in (field, other))
        found = described(Meaning(""), self.log.headings[column])
        if self.part.has_both_ends and found.end not in ("", self.part.end):
            self.part.passed[column] = _("From the other end of the voyage")
        elif own.basis == "tcv" or (found.unit and own.unit and found.unit != own.unit):
            self.part.passed[column] = _("Free water, which the TCV includes")
        else:
            waters = [h for h in self.log.headings if "water" in ideas("log", h)]
            is_needed = own.basis == "gsv" and (theirs.basis == "tcv" or len(waters) == 2)
            message = _(
                "%(column)s is free water, which a TCV includes. Is it in %(used)s already?"
            )
            shown = {"column": self.log.name_of(column)}
            shown["used"] = self.log.name_of(self.part.mapping[field])
            assumed = _ADD + field if is_needed or self._sheet_adds(column, field) else UNUSED
            self._ask(column, message % shown, (_ADD + field,), assumed)

    def _ask(self, column: int, message: str, roles: tuple[str, ...], assumed: str) -> None:
        words = {
            role: (_("Add it to: %(role)s") if role.startswith(_ADD) else _("Use it as: %(role)s"))
            % {"role": role_words()[role.removeprefix(_ADD)]}
            for role in roles
        }
        question = Question(
            self.log.layout_id("figures", column),
            message,
            ((UNUSED, _("Leave it out")), *words.items()),
            self.log.table.column_cells(column),
            assumed,
            is_lasting=True,
        )
        role, part = self.report.ask(question), self.part
        if role.startswith(_ADD):
            part.addends.setdefault(role.removeprefix(_ADD), []).append(column)
        elif role in roles:
            if role in part.mapping:
                part.passed[part.mapping[role]] = _("Another column is read instead")
            part.mapping[role] = column
            self.log.meanings[column] = described(Meaning(role), self.log.headings[column])
        else:
            part.passed[column] = _("Left out")

    def _test_whether_net(self) -> None:
        """ "Ship's figure" beside an OBQ may have it taken off already. The ratios tell."""
        part, field = self.part, self.vessel_field
        if part.mapping.keys() >= {*VESSEL_SIDE} or "obq_rob" not in part.mapping:
            return
        column, other = part.mapping[field], "net" if field == "vessel_tcv" else "vessel_tcv"
        if column in self.log.by_hand or self._sheet_agrees():
            return
        self._rename(field, other)
        is_other = self._sheet_agrees()
        self._rename(other, field)
        notes = (ideas("log", note.text) for note in (*self.log.titles, *self.log.notes))
        is_said = field != "net" and any(
            said & {"obq", "rob"} and said & {"net", "less"} and not said & {"deny", "ratio"}
            for said in notes
        )
        # "Ship ex OBQ": the heading speaks of it, in words that do not tell which way.
        heading = self.log.headings[column]
        headed = ideas("log", heading)
        is_said |= (
            field != "net"
            and bool(headed & {"obq", "rob"})
            and not headed & {"with", "deny", "gross"}
            and "+" not in heading
        )
        # "Ship loaded": the trade means net by it, but with no gross column it may be the gross.
        is_bare = field == "net" and not headed & {"net", "less", "obq", "rob"}
        if is_other or is_said:
            message = _(
                "The sheet's own ratios, differences or notes do not fit the heading of "
                "%(column)s. Is the OBQ or ROB already taken off these figures?"
            )
            # A sheet may as well have forgotten the OBQ, so a heading that is plain about it holds.
            assumed = field if "gross" in headed else other
        elif is_bare and any(self.total("obq_rob")):
            message, assumed = _("Is the OBQ or ROB already taken off %(column)s?"), field
        else:
            return
        question = Question(
            self.log.layout_id("net", column),
            message % {"column": self.log.name_of(column)},
            (("net", _("Yes, they are net")), ("vessel_tcv", _("No, take it off"))),
            self.log.table.column_cells(column),
            assumed=assumed,
            is_lasting=True,
        )
        if self.report.ask(question) == other:
            self._rename(field, other)

    def _rename(self, field: str, other: str) -> None:
        self.part.mapping[other] = self.part.mapping.pop(field)
        self.part.addends[other] = self.part.addends.pop(field, [])


def _minus(these: Figures, those: Figures) -> Figures:
    return [a - b if a and b else None for a, b in zip(these, those, strict=True)]
