"""Figures that stand twice in a voyage: a whole row, a corrected bill, or the OBQ on each grade."""

from collections import defaultdict
from operator import itemgetter

from lingo import gettext as _
from sheets.logs.amounts import ZERO, Draft
from sheets.logs.headings import QUANTITIES
from sheets.logs.layout import Part, listed
from sheets.problems import Question, Report


def without_repeats(part: Part, drafts: list[Draft], report: Report) -> list[Draft]:
    voyages: dict[object, list[Draft]] = defaultdict(list)
    names = part.columns("voyage", "date")
    if names:
        name_of = itemgetter(*names)
        for draft in drafts:
            voyages[name_of(draft.line.cells)].append(draft)
    groups = [group for group in voyages.values() if len(group) > 1]
    dropped = _repeated_rows(part, groups, report)
    part.source.skip((li for d in dropped for li in d.lines), _("Repeats another row"), report)
    _repeated_residues(part, [[d for d in group if d not in dropped] for group in groups], report)
    return [draft for draft in drafts if draft not in dropped]


def _repeated_rows(part: Part, groups: list[list[Draft]], report: Report) -> set[Draft]:
    """Of two rows with one ship's figure, the later has the bill as it was last issued."""
    earlier, are_grades = [], True
    for group in groups:
        last = {draft.moved: draft for draft in group}
        for draft in (d for d in group if d.moved and d is not last[d.moved]):
            later = last[draft.moved]
            earlier.append(draft if later.shore_tcv or not draft.shore_tcv else later)
            cargoes = {part.cell(one.line, "cargo") for one in (draft, later)}
            are_grades &= (draft.moved or ZERO) % 10 == 0 and (
                len(cargoes) > 1 or draft.shore_tcv != later.shore_tcv
            )
    if not earlier:
        return set()
    message = _("These rows have the same ship's figure as another row of their voyage: %(rows)s.")
    question = Question(
        part.own_id("repeated-rows"),
        message % {"rows": listed(draft.line.number for draft in earlier)},
        (
            ("once", _("Leave them out, and read the other")),
            ("each", _("Each row is a cargo of its own")),
        ),
        part.source.cells((draft.line for draft in earlier), part.columns(*QUANTITIES)),
        assumed="each" if are_grades else "once",
    )
    return set() if report.ask(question) == "each" else set(earlier)


def _repeated_residues(part: Part, groups: list[list[Draft]], report: Report) -> None:
    groups = [group for group in groups if len(group) > 1 and group[0].obq_rob]
    alike = [g for g in groups if all(d.obq_rob == g[0].obq_rob and not d.net for d in g)]
    if len(alike) < 2 or len(alike) < len(groups):
        return
    further = [draft for group in alike for draft in group[1:]]
    question = Question(
        part.own_id("repeated-obq"),
        _("Each grade of a voyage has the same OBQ or ROB. Is it the whole ship's?"),
        (("once", _("Yes, take it off once")), ("each", _("No, each grade has its own"))),
        part.source.cells((draft.line for draft in further), part.columns("obq_rob")),
        # The same figure on every row of the file is a habit, and proves nothing.
        assumed="once" if len({group[0].obq_rob for group in alike}) > 2 else "each",
        is_lasting=True,
    )
    if report.ask(question) == "once":
        for draft in further:
            draft.obq_rob = ZERO
