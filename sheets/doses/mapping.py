"""Which column of a field record holds what: by its heading, then tested against its figures."""

from itertools import accumulate, pairwise

from openpyxl.utils import get_column_letter

from lingo import gettext as _
from sheets.doses.headings import AMOUNTS, FIELDS, meaning, role_words
from sheets.grid import is_blank
from sheets.mapping import UNUSED, Column
from sheets.problems import Question, Report
from sheets.samples import Figures, Sample, agree
from sheets.tables import Table
from sheets.vocabulary import ideas

# Two readings of one level differ by a millimetre or two, never by a share of the tank.
_SAME_LEVEL = 0.01
_METER_STEPS = "meter-steps"
_LEAST_ROWS_TO_JUDGE = 6


class Mapper:
    def __init__(self, table: Table, report: Report) -> None:
        self.table, self.report = table, report
        self.sample = Sample(list(table.rows.values()))
        self.mapping: dict[str, int] = {}
        self.passed: dict[int, str] = {}
        # The meter's column gives each dose, and not the running total.
        self.has_meter_steps = False

    def map(self) -> None:
        columns = range(len(self.table.headings))
        by_hand = {
            c: role for c in columns if (role := self.report.stated(_key(c), (*FIELDS, UNUSED)))
        }
        self.mapping = {role: column for column, role in by_hand.items() if role != UNUSED}
        self.passed = dict.fromkeys(by_hand, _("Left out"))
        hidden = self.table.sheet.hidden_columns
        for column in sorted(set(columns) - by_hand.keys(), key=lambda c: (c in hidden, c)):
            name = meaning(self.table.headings[column])
            if name and self.mapping.get(name) not in by_hand:
                self._place(column, name)
        if self.mapping.keys() >= {*AMOUNTS}:
            is_by_hand = self.mapping["measure_l"] in by_hand
            del self.mapping["meter_l" if is_by_hand else "measure_l"]
        if "height_mm" in self.mapping and self.mapping.keys() & AMOUNTS:
            self._test_amounts(set(by_hand))
            self._refuse_if_folded(set(by_hand))
            for column in columns:
                if column not in (*self.mapping.values(), *self.passed):
                    self._settle_spare(column)

    def columns(self) -> list[Column]:
        roles = {column: name for name, column in self.mapping.items()}
        table, offered = self.table, tuple(role_words().items())
        return [
            Column(_key(index), table.sheet.name, index, heading, roles.get(index, ""), offered)
            for index, heading in enumerate(table.headings)
            if heading or any(row[index] != "" for row in self.sample.rows)
        ]

    def _place(self, column: int, name: str) -> None:
        first = self.mapping.setdefault(name, column)
        if first == column or name not in ("height_mm", "meter_l"):
            return
        earlier, later = self.sample.figures(first), self.sample.figures(column)
        if len(earlier) > 2 and agree(earlier[1:], later[:-1], 0):
            self.mapping[name] = column
            self._pass_over_start(first, name)
        elif name == "height_mm" and column not in self.table.sheet.hidden_columns:
            top = max(filter(None, earlier), default=0)
            if not any(later) or agree(earlier, later, max(top * _SAME_LEVEL, 2)):
                self.mapping.setdefault("second_height_mm", column)

    def _pass_over_start(self, column: int, name: str) -> None:
        self.passed[column] = _("The reading before each dose, which is the one after the last")
        if start := self.sample.figures(column)[0]:
            message = _(
                "%(column)s starts at %(start)s, not at 0. Give that as the run's starting "
                "reading or height: it is not taken from the file."
            )
            shown = {"column": self._name(column), "start": f"{start:.10g}"}
            choices = (("stated", _("The run has it")),)
            cells = self.table.column_cells(column)
            self.report.ask(Question(f"start-{name}", message % shown, choices, cells, "stated"))

    def _test_amounts(self, by_hand: set[int]) -> None:
        """A meter's readings only rise. The volumes of single doses do not go on rising."""
        name = "meter_l" if "meter_l" in self.mapping else "measure_l"
        column, other = self.mapping[name], AMOUNTS[name == "meter_l"]
        figures = list(filter(None, self.sample.figures(column)))
        rises = sum(b > a for a, b in pairwise(figures))
        if name == "meter_l" and "step" in ideas("dose", self.table.headings[column]):
            self.has_meter_steps = True
            return
        if column in by_hand or len(figures) < _LEAST_ROWS_TO_JUDGE:
            return
        if rises < len(figures) - 1 if name == "measure_l" else rises * 2 > len(figures):
            return
        message = _("Is %(column)s a running total, or the volume of each dose?")
        question = Question(
            "amounts",
            message % {"column": self._name(column)},
            (
                ("meter_l", _("A meter's running total")),
                (_METER_STEPS, _("Each dose, by the meter")),
                ("measure_l", _("Each dose, by proving measures")),
            ),
            self.table.column_cells(column),
            # A meter and a measure are corrected differently, so this is never assumed.
            is_lasting=True,
        )
        choice = self.report.ask(question)
        self.has_meter_steps = choice == _METER_STEPS
        if ("meter_l" if self.has_meter_steps else choice) == other:
            self.mapping[other] = self.mapping.pop(name)

    def _refuse_if_folded(self, by_hand: set[int]) -> None:
        """Reading only the left half of a record would make a table of half the tank."""
        headings, own = self.table.headings, self.mapping["height_mm"]
        last = max(filter(None, self.sample.figures(own)), default=0)
        for column in {*range(own + 1, len(headings))} - by_hand - {*self.mapping.values()}:
            if headings[column] == headings[own] and (self.sample.figures(column)[0] or 0) > last:
                message = _("The doses go on in this column. Put them under the others.")
                self.report.problems.append(self.table.remark(message, self.table.top + 1, column))

    def _settle_spare(self, column: int) -> None:
        cells = [row[column] for row in self.table.rows.values() if not is_blank(row[column])]
        figures, said = self.sample.figures(column), ideas("dose", self.table.headings[column])
        if not cells or "time" in said:
            self.passed[column] = _("No bearing on the table")
        elif "worked_out" in said or any(
            agree(figures, same, 0.06) for same in self._derived(column)
        ):
            self.passed[column] = _("Worked out from the other columns")
        elif not any(figures):
            if len(set(cells)) > 1 or len(cells) < len(self.table.rows):
                message = _("%(column)s is not used, and says “%(text)s”. Does that change a dose?")
                self._ask(column, message % {"column": self._name(column), "text": cells[0]}, ())
            self.passed[column] = _("No bearing on the table")
        else:
            message = _("%(column)s holds figures that are not used. What are they?")
            self._ask(column, message % {"column": self._name(column)}, FIELDS[1:])

    def _derived(self, column: int) -> list[Figures]:
        """Row numbers, steps and running totals of amounts and heights, mean dips and ullages."""
        found: list[Figures] = [[float(n + 1) for n in range(len(self.sample.rows))]]
        for name in self.mapping.keys() & {*AMOUNTS, "height_mm"}:
            figures = [figure or 0 for figure in self.sample.figures(self.mapping[name])]
            found += [
                [*figures],
                [*accumulate(figures)],
                [b - a for a, b in pairwise([0, *figures])],
            ]
        heights, ullages = (
            self.sample.figures(self.mapping["height_mm"]),
            self.sample.figures(column),
        )
        if "second_height_mm" in self.mapping:
            pairs = zip(heights, self.sample.figures(self.mapping["second_height_mm"]), strict=True)
            found.append([(a + b) / 2 if a and b else a for a, b in pairs])
        top = (heights[0] or 0) + (ullages[0] or 0)
        return [*found, [top - (height or 0) for height in heights]]

    def _ask(self, column: int, message: str, roles: tuple[str, ...]) -> None:
        words = _("Use it as: %(role)s")
        question = Question(
            f"unused-{get_column_letter(column + 1)}",
            message,
            ((UNUSED, _("Leave it out")), *((r, words % {"role": role_words()[r]}) for r in roles)),
            self.table.column_cells(column),
            assumed=UNUSED,
            is_lasting=bool(roles),
        )
        self.passed[column] = _("Left out")
        if (role := self.report.ask(question)) in roles:
            for replaced in self.mapping.keys() & (AMOUNTS if role in AMOUNTS else {role}):
                self.passed[self.mapping.pop(replaced)] = _("Another column is read instead")
            self.mapping[role] = column

    def _name(self, column: int) -> str:
        heading, letter = self.table.headings[column][:60], get_column_letter(column + 1)
        return f"“{heading}” ({letter})" if heading else letter


def _key(column: int) -> str:
    return f"column-{get_column_letter(column + 1)}"
