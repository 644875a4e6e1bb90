"""Bringing a file into a log: first a plan that changes nothing, then all of it or none."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import User
from core.bulk import copy_in
from core.errors import Conflict, Undecided
from sheets.collector import collector_paused
from sheets.files import read_sheets
from vessels import records
from vessels.access import Right, require
from vessels.layouts import memory_of, remember
from vessels.models import Vessel
from voyages.import_effects import effects_of_answers
from voyages.import_plans import COUNT, EXCLUDE, Choices, Plan, Planner, completion
from voyages.matching import Line, Outcome
from voyages.models import Entry
from voyages.models.entries import IMPORTED

__all__ = [
    "COUNT",
    "EXCLUDE",
    "IMPORTED",
    "Choices",
    "Line",
    "Outcome",
    "Plan",
    "plan_import",
    "preview_import",
    "run_import",
    "void_import",
]

_ROWS_AT_A_TIME = 2_000
# Of the whole time that a long import takes, in percent.
_OPENED, _READ = 10, 50

Progress = Callable[[int], None]


@collector_paused()
def plan_import(user: User, vessel: Vessel, content: bytes, choices: Choices) -> Plan:
    """Raises `Unreadable` if the file cannot be opened; other faults are in its report."""
    return _planner(user, vessel, content, choices).plan(choices)


@collector_paused()
def preview_import(
    user: User, vessel: Vessel, content: bytes, choices: Choices
) -> tuple[Plan, dict[tuple[str, str], str]]:
    """The plan, and the factors that each choice of each question would give."""
    planner = _planner(user, vessel, content, choices)
    plan = planner.plan(choices)
    return plan, effects_of_answers(planner, plan, choices)


@collector_paused()
def run_import(
    user: User,
    vessel: Vessel,
    name: str,
    content: bytes,
    choices: Choices,
    seen: str | None = None,
    progress: Progress = lambda percent: None,
) -> Plan:
    """`seen` is the key of the plan that the user approved on a page, where no question may be
    open. Raises `Unreadable` for any fault."""
    planner = _planner(user, vessel, content, choices)
    progress(_OPENED)
    plan = planner.read(choices)
    progress(_READ)
    with records.locked(vessel):
        report = planner.matched(plan, choices).file.report
        report.require_clear()
        if not plan.has_work:
            return plan
        if seen is not None and (seen != plan.key or report.questions):
            raise Conflict(_("The preview has changed. Check it again, then import."), "conflict")
        _require_decisions(plan)
        _write(user, plan, _("Imported from %(name)s") % {"name": name}, progress)
        audit(user, "log.imported", f"{vessel}: {name}", **plan.counts)
        remember(user, report)
    return plan


def void_import(user: User, entry: Entry, reason: str) -> int:
    """Void every entry that came in together with this one."""
    require(user, entry.vessel, Right.WRITE_LOG)
    if not entry.submission.startswith(IMPORTED) or not reason.strip():
        raise ValidationError(_("Only an import can be voided as a whole, and only with a reason."))
    vessel = entry.vessel
    with records.revising(vessel):
        count = vessel.entry_set.filter(submission=entry.submission, voided=False).update(
            voided=True,
            version=F("version") + 1,
            revision=vessel.revision,
            changed_by=user,
            changed_at=timezone.now(),
            change_reason=reason,
        )
        audit(user, "log.import-voided", vessel, entries=count)
    return count


def _planner(user: User, vessel: Vessel, content: bytes, choices: Choices) -> Planner:
    require(user, vessel, Right.WRITE_LOG)
    return Planner(vessel, read_sheets(content, choices.reading.encoding), memory_of(user))


def _require_decisions(plan: Plan) -> None:
    if undecided := plan.undecided:
        rows = ", ".join(str(line.row.line) for line in undecided[:20])
        message = _("Decide whether these rows count or are excluded: %(rows)s.")
        keys = {line.row.question for line in undecided}
        questions = [
            replace(question, assumed="") if question.option in keys else question
            for question in plan.file.report.questions
        ]
        raise Undecided(message % {"rows": rows}, questions)


def _write(user: User, plan: Plan, reason: str, progress: Progress) -> None:
    vessel = plan.vessel
    for line in plan.of(Outcome.COMPLETES):
        logged: Any = line.logged
        entry = Entry(pk=logged["pgh_obj"], vessel=vessel)
        records.correct(user, entry, logged["version"], reason, completion(line))
    entries = [line.entry for line in plan.of(Outcome.NEW)]
    with records.revising(vessel):
        stamp = {
            "revision": vessel.revision,
            "changed_by_id": user.pk,
            "changed_at": timezone.now(),
            "change_reason": reason,
            "submission": f"{IMPORTED}{vessel.revision}",
        }
        for entry in entries:
            vars(entry).update(stamp)
        for start in range(0, len(entries), _ROWS_AT_A_TIME):
            progress(_READ + (100 - _READ) * start // len(entries))
            copy_in(Entry, entries[start : start + _ROWS_AT_A_TIME])
