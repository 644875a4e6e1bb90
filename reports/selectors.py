from collections.abc import Sequence
from typing import Any

from django.db.models import F, Q, QuerySet

from accounts.models import Role, User
from reports.kinds import KINDS
from reports.models import Capacity, Document, Notice, Proposal
from reports.services.standing import review, review_all
from transfers.selectors import shore_figures_to_answer
from vessels import applicants
from vessels.access import Right, precompiled_for_user, require, rights, visible_vessels
from vessels.models import Vessel

_SIGNS_AS = {
    Right.SIGN_FOR_VESSEL: Capacity.VESSEL,
    Right.CERTIFY: Capacity.CALIBRATOR,
    Right.INSPECT: Capacity.INSPECTOR,
}
_TURNS: dict[str, str] = {
    Role.OFFICER: Capacity.VESSEL,
    Role.CALIBRATOR: Capacity.CALIBRATOR,
    Role.INSPECTOR: Capacity.INSPECTOR,
}


def documents(user: User, vessel: Vessel) -> QuerySet[Document]:
    """With their statuses brought up to date."""
    require(user, vessel, Right.SEE)
    review(vessel)
    found = vessel.documents.defer("contents").prefetch_related("signatures")
    if Right.READ_LOG in rights(user, vessel):
        return found
    was_signed = found.filter(signatures__capacity=Capacity.INSPECTOR)
    return was_signed.filter(kind__in=["vef-form", "no-vef-statement"])


def load_contents(listed: Sequence[Document]) -> None:
    """In one query, for those of a list whose verdict or warnings need them."""
    needing = {d.pk: d for d in listed if d.is_open or KINDS[d.kind].HAS_CAUTIONS}
    for pk, contents in Document.objects.filter(pk__in=needing).values_list("pk", "contents"):
        needing[pk].contents = contents


def may_read(user: User, document: Document) -> bool:
    """Cargoes and ports are the operator's commercial secrets."""
    return not document.names_cargoes or Right.READ_LOG in rights(user, document.vessel)


def require_issuer(user: User, document: Document) -> None:
    require(user, document.vessel, KINDS[document.kind].ISSUER)


def capacity_of(user: User, document: Document) -> Capacity | None:
    held = (c for right, c in _SIGNS_AS.items() if right in rights(user, document.vessel))
    return next((capacity for capacity in held if capacity in KINDS[document.kind].SIGNERS), None)


def waiting_for(user: User) -> QuerySet[Document]:
    """What the user can sign now; for the fleet office, all that is unfinished."""
    found = Document.objects.filter(vessel__in=visible_vessels(user).values("pk"))
    review_all(found)
    found = found.defer("contents").select_related("vessel").prefetch_related("signatures")
    if user.role == Role.ADMIN:
        return found.filter(status__in=[Document.Status.PENDING, Document.Status.FAILED])
    return _awaiting(user, found)


def inbox_count(user: User) -> int:
    """Documents with news or awaiting the user, and shore figures and newcomers to answer."""
    return len(_inbox_keys(user))


@precompiled_for_user
def _inbox_keys(user: User) -> QuerySet[Any, Any]:
    documents = Notice.objects.filter(user=user.pk, is_read=False).order_by().values("document")
    parts: list[QuerySet[Any]] = [shore_figures_to_answer(user).order_by().values(key=-F("pk"))]
    # Each part has keys of its own, since the union counts equal keys once.
    parts.append(applicants.waiting_for(user).order_by().values(key=-F("pk") - 2**40))
    if user.role in _TURNS:
        visible = Document.objects.filter(vessel__in=visible_vessels(user).values("pk"))
        parts.append(_awaiting(user, visible).order_by().values("pk"))
    return documents.distinct().union(*parts)


def _awaiting(user: User, found: QuerySet[Document]) -> QuerySet[Document]:
    turn = Q(status=Document.Status.PENDING, awaits=_TURNS.get(user.role, "nobody"))
    if user.role == Role.OFFICER:
        turn |= Q(pk__in=Proposal.objects.filter(status=Proposal.Status.PENDING).values("document"))
    return found.filter(turn)


def notices(user: User) -> QuerySet[Notice]:
    """A signer is told even after their access has ended."""
    review_all(Document.objects.filter(signatures__signer=user))
    own = user.notices.select_related("document__vessel").defer("document__contents")
    return own.prefetch_related("document__signatures")


def previous_signed(document: Document) -> Document | None:
    earlier = document.vessel.documents.filter(series=document.series, pk__lt=document.pk)
    return earlier.filter(signatures__capacity=Capacity.INSPECTOR).defer("contents").first()
