from collections.abc import Callable

from django.core.exceptions import ValidationError
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import Company, User
from core.queue import enqueue
from reports.kinds import Contents
from reports.models import Document
from reports.services.standing import review
from vessels.access import Right, require
from vessels.models import Vessel
from vessels.records import locked


def issue(user: User, vessel: Vessel, gather: Callable[[], Contents]) -> Document:
    """Freeze what `gather` finds while the vessel holds still, and have it rendered.

    The same contents issued again, while the first is still open, give that first document.
    """
    require(user, vessel, Right.SEE)
    with locked(vessel):
        contents = gather()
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
