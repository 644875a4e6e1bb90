"""Keeping documents' statuses true. As with factors, a reader who finds one behind checks it."""

import datetime

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from metrology.rules import EDITION
from reports.kinds import Contents, Issue, Present
from reports.models import Document, Notice, Proposal, Standing
from reports.pdf.documents import contents_of
from reports.services import notices
from vessels.models import Vessel
from vessels.records import locked
from voyages.logs import next_dated_fact

Status = Document.Status
_DAY = datetime.timedelta(days=1)
# After these, not even a fully signed document stands.
_SUPERSEDING = (Standing.CHANGED, Standing.REPLACED, Standing.MISIDENTIFIED)


def unchecked(documents: QuerySet[Document]) -> QuerySet[Document]:
    """Those whose vessel's record, or the rules, or the date, has moved on."""
    alive = (Status.RENDERING, Status.FAILED, Status.PENDING, Status.SIGNED)
    is_behind = (
        Q(checked_revision__lt=F("vessel__revision"))
        | Q(checked_rules__lt=EDITION)
        | Q(recheck_on__lte=timezone.localdate())
    )
    return documents.filter(is_behind, status__in=alive)


def vessels_to_review(documents: QuerySet[Document]) -> QuerySet[Vessel]:
    return Vessel.objects.filter(pk__in=unchecked(documents).values("vessel"))


def review_all(documents: QuerySet[Document]) -> None:
    for vessel in vessels_to_review(documents):
        review(vessel)


def review(vessel: Vessel) -> None:
    """Compare the vessel's documents with its record. Superseded is final."""
    if not unchecked(vessel.documents.all()).exists():
        return
    with locked(vessel):
        vessel.refresh_from_db()
        present = Present(vessel)
        # Latest first, since a newer document displaces an older only while it stands itself.
        for document in unchecked(vessel.documents.order_by("-pk")):
            _review(document, present)


def displace_earlier(document: Document) -> None:
    """For one that is newly signed. One that the log has overtaken displaces none."""
    if document.is_latest:
        earlier = _like(document).filter(pk__lt=document.pk, is_latest=True)
        earlier.update(is_latest=False, standing=Standing.DISPLACED)


def close_proposals(document: Document) -> None:
    waiting = document.proposals.filter(status=Proposal.Status.PENDING)
    waiting.update(status=Proposal.Status.LAPSED)


def _review(document: Document, present: Present) -> None:
    contents, before = contents_of(document), document.standing
    is_signed = document.status == Status.SIGNED
    standing, *besides = _standings(document, contents, present)
    if standing not in _SUPERSEDING and contents.rules < EDITION:
        today = contents.figure_today(present, Issue(document.issued_at, is_signed))
        if today is not None and today != document.figure:
            besides.insert(0, standing)
            standing, document.figure_today = Standing.RULES_CORRECTED, today
    newer = _like(document).filter(status=Status.SIGNED, is_latest=True, pk__gt=document.pk)
    if standing == Standing.CURRENT and newer.exists():
        standing = Standing.DISPLACED

    is_unsignable = standing in (Standing.RULES_CORRECTED, Standing.DATED_AHEAD)
    if standing in _SUPERSEDING or (is_unsignable and not is_signed):
        document.status, document.awaits = Status.SUPERSEDED, ""
    days = (next_dated_fact(present.log), contents.valid_until and contents.valid_until + _DAY)
    Document.objects.filter(pk=document.pk).update(
        standing=standing,
        is_latest=standing == Standing.CURRENT,
        figure_today=document.figure_today,
        standing_besides=[one for one in besides if one != Standing.CURRENT],
        checked_revision=present.vessel.revision,
        checked_rules=EDITION,
        recheck_on=min((d for d in days if d and d > timezone.localdate()), default=None),
    )
    if document.status == Status.SUPERSEDED:
        document.save(update_fields=["status", "awaits"])
        close_proposals(document)
        notices.tell_those_involved(document)
    elif standing == Standing.RULES_CORRECTED != before:
        notices.tell_those_involved(document, about=Notice.About.RULES_CORRECTED)


def _like(document: Document) -> QuerySet[Document]:
    """A copy without cargoes has other readers than the full one, so both can be the latest."""
    return Document.objects.filter(
        vessel=document.vessel_id, series=document.series, names_cargoes=document.names_cargoes
    )


def _standings(document: Document, contents: Contents, present: Present) -> list[Standing]:
    if contents.subject.is_misidentified(present.vessel):
        return [Standing.MISIDENTIFIED]
    found = contents.standings(present, Issue(document.issued_at, document.status == Status.SIGNED))
    if found[0] in _SUPERSEDING:
        return found
    if contents.is_dated_ahead(document.issued_at.date()):
        return [Standing.DATED_AHEAD, *found]
    if contents.valid_until and contents.valid_until < timezone.localdate():
        return [Standing.EXPIRED, *found]
    return found
