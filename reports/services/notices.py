from collections.abc import Iterable

from django.conf import settings
from django.db import transaction
from django.db.models import Q

from accounts.models import Role, User
from core import disk
from core.mail import try_to_mail
from core.queue import enqueue
from reports.models import Capacity, Document, Notice


def tell_next_signers(document: Document) -> None:
    vessel = document.vessel
    guests = vessel.grants.in_force().filter(role=Role.INSPECTOR).values("holder")
    people = {
        Capacity.VESSEL.value: vessel.officers.all(),
        Capacity.CALIBRATOR.value: vessel.company.people.filter(role=Role.CALIBRATOR),
        Capacity.INSPECTOR.value: User.objects.filter(pk__in=guests),
    }[document.awaits]
    tell(people.exclude(pk=document.issued_by_id), document)


def tell_those_involved(document: Document, but: User | None = None, about: str = "") -> None:
    involved = Q(pk=document.issued_by_id) | Q(pk__in=document.signatures.values("signer"))
    tell([person for person in User.objects.filter(involved) if person != but], document, about)


def mark_read(user: User, notices: Iterable[Notice]) -> None:
    if ids := [notice.pk for notice in notices]:
        with disk.unless_full():
            user.notices.filter(pk__in=ids).update(is_read=True)


def mail_waiting() -> None:
    """One try each: the notice is in the inbox whether or not the mail gets through."""
    waiting = Notice.objects.filter(awaits_mail=True).select_for_update(skip_locked=True)
    while True:
        with transaction.atomic():
            notice = waiting.last()
            if notice is None:
                return
            body = f"{notice}\n\n{settings.PUBLIC_URL}{notice.document.get_absolute_url()}"
            try_to_mail(notice.user.email, str(notice), body)
            Notice.objects.filter(pk=notice.pk).update(awaits_mail=False)


def tell(people: Iterable[User], document: Document, about: str = "") -> None:
    # Whoever it was waiting for, it no longer is.
    Notice.objects.filter(document=document, status=Document.Status.PENDING).delete()
    mail = settings.MAIL_IS_CONFIGURED
    Notice.objects.bulk_create(
        Notice(
            user=p,
            document=document,
            status=document.status,
            about=about,
            awaits_mail=mail and bool(p.email),
        )
        for p in people
        if p.is_active
    )
    if mail:
        enqueue("reports.tasks.mail")
