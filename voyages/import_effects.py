"""What each answer to a file's questions would make of the VEF."""

from dataclasses import replace

from django.utils.translation import gettext as _

from lingo import number
from voyages.import_plans import Choices, Plan, Planner

# Each choice means reading the whole file again, so a long log gets few of them worked out.
_MOST_ROWS_READ = 12_000
_MOST_CHOICES = 80


def effects_of_answers(
    planner: Planner, plan: Plan, choices: Choices
) -> dict[tuple[str, str], str]:
    """By question and choice, with the other questions answered or assumed as they are."""
    report, effects = plan.file.report, {}
    rows = sum(len(sheet.rows) for sheet in planner.sheets) + len(planner.versions)
    room = min(_MOST_ROWS_READ // max(rows, 1), _MOST_CHOICES)
    for question in (*report.questions, *report.answered):
        if not 1 < len(question.choices) <= room:
            continue
        room -= len(question.choices)
        for value, _words in question.choices:
            answers = {**choices.reading.answers, question.option: value}
            tried = planner.plan(
                replace(choices, reading=replace(choices.reading, answers=answers))
            )
            if tried.file.report.is_clear:
                effects[question.option, value] = _factors(tried)
    return effects


def _factors(plan: Plan) -> str:
    shown = []
    for result in map(plan.result, plan.directions):
        if result.vef is None:
            shown.append(_("no valid %(name)s") % {"name": result.name})
        else:
            figures = {"name": result.name, "vef": number(result.vef, 4)}
            text = _("%(name)s %(vef)s from %(count)d voyages")
            shown.append(text % {**figures, "count": len(result.qualifying)})
    return ", ".join(shown)
