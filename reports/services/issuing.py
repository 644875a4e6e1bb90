"""Issuing: what a document says is gathered and frozen while its vessel holds still."""

import datetime
from collections.abc import Callable
from typing import Required, TypedDict, Unpack

from django.core.exceptions import ValidationError
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import Company, User
from calibration.models import CapacityTable
from core.queue import enqueue
from metrology import vef
from reports.kinds import Certificate, Contents, Protest, SequentialLog, SurveyReport, VefForm
from reports.models import Document
from reports.services.standing import review
from surveys.models import Survey
from transfers.inputs import StatedTransfer
from vessels.access import Right, require
from vessels.models import Vessel
from vessels.records import locked


class Letter(TypedDict, total=False):
    addressee: Required[str]
    port: str
    cargo: str
    remarks: str


def issue_vef_form(
    user: User, vessel: Vessel, query: vef.Query, *, withhold: bool = False
) -> Document:
    require(user, vessel, VefForm.ISSUER)
    with locked(vessel):
        return freeze(user, vessel, VefForm.of_vessel(vessel, query, withhold))


def issue_log(
    user: User, vessel: Vessel, direction: str, start: datetime.date | None, end: datetime.date
) -> Document:
    require(user, vessel, SequentialLog.ISSUER)
    with locked(vessel):
        return freeze(user, vessel, SequentialLog.of(vessel, direction, start, end))


def issue_protest(
    user: User, vessel: Vessel, transfer: StatedTransfer, **letter: Unpack[Letter]
) -> Document:
    require(user, vessel, Protest.ISSUER)
    with locked(vessel):
        return freeze(user, vessel, Protest.of(user, vessel, transfer, **letter))


def issue_certificate(
    user: User, table: CapacityTable, reason: str = "", *, insist_on_reason: bool = False
) -> Document:
    """Departures from the procedure need a reason. Programs may go without, and page 1 says so."""
    vessel = table.tank.vessel
    require(user, vessel, Certificate.ISSUER)
    with locked(vessel):
        contents = Certificate.freezing(table, reason)
        if insist_on_reason and contents.departures and not contents.reason:
            raise ValidationError({"reason": _("Say why the table can be certified all the same.")})
        return freeze(user, vessel, contents)


def issue_survey(user: User, survey: Survey) -> Document:
    require(user, survey.vessel, SurveyReport.ISSUER)
    with locked(survey.vessel):
        return freeze(user, survey.vessel, SurveyReport.of(survey))


def issue(user: User, vessel: Vessel, gather: Callable[[], Contents]) -> Document:
    """For contents of a program's own making."""
    require(user, vessel, Right.SEE)
    with locked(vessel):
        return freeze(user, vessel, gather())


def freeze(user: User, vessel: Vessel, contents: Contents) -> Document:
    """Number the contents, and have them rendered. Hold the vessel from before gathering them.

    The same contents issued again, while the first is still open, give that first document.
    """
    require(user, vessel, contents.ISSUER)
    if contents.is_dated_ahead(timezone.localdate()):
        message = _("A document cannot be issued for %(date)s, which is later than tomorrow.")
        raise ValidationError(message % {"date": contents.last_day}, code="dated-ahead")
    review(vessel)
    frozen = {
        "kind": contents.KIND,
        "contents": contents.as_json(),
        "language": translation.get_language(),
    }
    waiting = (Document.Status.RENDERING, Document.Status.PENDING)
    if same := vessel.documents.filter(status__in=waiting, **frozen).first():
        return same
    document = vessel.documents.create(
        company_id=vessel.company_id,
        number=_next_number(vessel.company_id, contents.PREFIX),
        series=contents.series,
        title=contents.title,
        figure=contents.results()["figure"],
        names_cargoes=contents.names_cargoes,
        revision=vessel.revision,
        # Behind from the start: a form as of an earlier date may not be the latest.
        checked_revision=0,
        issued_by=user,
        awaits=contents.SIGNERS[0],
        **frozen,
    )
    audit(user, "document.issued", f"{vessel}: {document}")
    enqueue("reports.tasks.render", document.pk)
    return document


def _next_number(company_id: int, prefix: str) -> str:
    """Without gaps: documents are never deleted, and the company's row is held meanwhile."""
    Company.objects.select_for_update(no_key=True).get(pk=company_id)
    start = f"{prefix}-{timezone.localdate().year}-"
    count = Document.objects.filter(company=company_id, number__startswith=start).count()
    return f"{start}{count + 1:04}"
