import datetime
import re
import string
from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from accounts.models import Role, User
from core.moved import names_moved_from
from core.precompiled import precompiled
from metrology import vef
from metrology.vef.slips import Slip, find_slips
from metrology.vef.voyages import SAME_VOYAGE, gather, name_key
from metrology.vef.window import IndexLine
from vessels.access import Right, require, rights
from vessels.models import Vessel
from voyages.deciding_lines import would_decide
from voyages.late_lines import DECIDING_LINE, SPOILING_LINE
from voyages.logs import FIELDS, entry_fact, log_of
from voyages.models import Agreement, Attachment, Direction, Entry, EntrySignature
from voyages.reasons import record_of
from voyages.recent import RecentLog
from voyages.spoiling_lines import would_spoil
from voyages.states import index_from, recent_states

T = TypeVar("T")


def log(user: User, vessel: Vessel) -> vef.Log:
    require(user, vessel, Right.READ_LOG)
    return log_of(vessel)


def recent_log(user: User, vessel: Vessel) -> RecentLog:
    require(user, vessel, Right.READ_LOG)
    return RecentLog.of(vessel)


def from_recent_log(user: User, vessel: Vessel, work: Callable[[RecentLog], T]) -> T:
    require(user, vessel, Right.READ_LOG)
    return RecentLog.apply(vessel, work)


def entries(user: User, vessel: Vessel) -> QuerySet[Entry]:
    """Voided ones too."""
    require(user, vessel, Right.READ_LOG)
    return vessel.entry_set.all()


def agreements(user: User, vessel: Vessel) -> QuerySet[Agreement]:
    require(user, vessel, Right.READ_LOG)
    return vessel.agreement_set.all()


def attachments(user: User, vessel: Vessel) -> QuerySet[Attachment]:
    require(user, vessel, Right.READ_LOG)
    return (
        Attachment.objects.filter(entry__vessel=vessel).select_related("added_by").defer("content")
    )


def submitted(user: User, vessel: Vessel, submission: str) -> Entry | None:
    """The entry that this very filled-in form has made already."""
    return entries(user, vessel).filter(submission=submission).first() if submission else None


def signature_count(user: User, vessel: Vessel) -> int:
    """Of entries. Signing one is the only change to a log that raises no revision."""
    require(user, vessel, Right.READ_LOG)
    return sum(count for _vessel, count in _signatures(vessel.pk))


@precompiled
def _signatures(vessel: Any) -> QuerySet[Any, Any]:
    signed = EntrySignature.objects.filter(entry__vessel=vessel).order_by()
    return signed.values_list("entry__vessel").annotate(Count("pk"))


def signing_right(user: User, vessel: Vessel) -> Right | None:
    """By which the user signs her entries: for the vessel, or as an inspector."""
    held = rights(user, vessel)
    return next((right for right in (Right.INSPECT, Right.SIGN_FOR_VESSEL) if right in held), None)


def require_signer(user: User, vessel: Vessel) -> Right:
    if right := signing_right(user, vessel):
        return right
    raise PermissionDenied


def awaits_signature(user: User, entry: Entry) -> bool:
    """Of this user's side, on the entry as it now stands."""
    right = signing_right(user, entry.vessel)
    signed = entry.signatures.filter(version=entry.version, by_inspector=right == Right.INSPECT)
    return right is not None and not entry.voided and not signed.exists()


def entry_defaults(user: User, vessel: Vessel, direction: str) -> dict[str, Any]:
    """What seldom changes from one voyage to the next. Never a quantity, basis or exclusion."""
    logged = entries(user, vessel).filter(voided=False)
    defaults: dict[str, Any] = {"date": timezone.localdate(), "unit": vessel.unit}
    last = logged.filter(direction=direction).first()
    if last:
        carried = ("unit", "gauging", "same_vcf", "officer", "inspection_company")
        defaults |= {name: getattr(last, name) for name in carried}
        defaults["voyage"] = next_number(last.voyage)
    loading = logged.filter(direction=Direction.LOAD).first()
    if direction == Direction.DISCHARGE and loading and (not last or last.date < loading.date):
        defaults |= {"voyage": loading.voyage, "cargo": loading.cargo}
    if user.role == Role.OFFICER:
        defaults["officer"] = user.name
    return defaults


def recent_values(user: User, vessel: Vessel, *names: str) -> dict[str, list[str]]:
    rows = list(entries(user, vessel).values(*names)[:100])
    return {name: sorted({row[name] for row in rows} - {""}) for name in names}


def slips(user: User, entry: Entry) -> list[Slip]:
    vessel = entry.vessel
    others = entries(user, vessel).filter(direction=entry.direction, voided=False)
    others = others.exclude(pk=entry.pk)
    # Only the latest, those of its day and its namesakes can raise a question.
    numbers = others.order_by().values_list("voyage", flat=True)
    # The database cannot compare numbers as we do, but it can drop those that lack a digit.
    digits = set(entry.voyage) & set(string.digits)
    numbers = numbers.filter(*(Q(voyage__contains=digit) for digit in digits))
    namesakes = {number for number in numbers if name_key(number) == name_key(entry.voyage)}
    near = Q(pk=others.values("pk")[:1]) | Q(date=entry.date) | Q(voyage__in=namesakes)
    facts = [entry_fact(vessel, values) for values in others.filter(near).values(*FIELDS)]
    capacity = vessel.capacity_in(entry.unit)
    return list(
        find_slips(entry_fact(vessel, entry.facts()), facts, capacity, timezone.localdate())
    )


def needs_reason(user: User, entry: Entry) -> str:
    """The doubt about a line that is about to be added, or has just been; else ""."""
    require(user, entry.vessel, Right.READ_LOG)
    if entry.comments or entry.change_reason:
        return ""
    others = index_from(entry.vessel, entry.date - SAME_VOYAGE)
    own = IndexLine(entry.date, entry.voyage, entry.direction, entry.exclusion, 0)
    known = recent_states(entry.vessel, entry.date, sorted([*others, own], reverse=True))
    states = [state for state in known.all if state != entry]
    if doubt := record_of(states).doubt_about(entry):
        return doubt
    if would_spoil(entry, states):
        return SPOILING_LINE
    return DECIDING_LINE if would_decide(entry, others) else ""


def voyage_share(entry: Entry) -> Decimal | None:
    """Of capacity. One grade of a full cargo is no part cargo."""
    share = logged_share(entry.vessel, entry.direction, entry.voyage, entry.date)
    return entry.share if share is None and entry.voided else share


def logged_share(
    vessel: Vessel, direction: str, voyage: str, date: datetime.date
) -> Decimal | None:
    """Of capacity, for all a voyage's lines. Callers have checked the user's rights."""
    voyages = gather(one for one in log_of(vessel).entries if one.direction == direction)
    share = next((v.capacity_pct for v in voyages if v.is_numbered(voyage, date)), None)
    return share and min(share, Decimal(100))


def next_number(number: str) -> str:
    """The voyage number after this one. The count may come before the year.

    >>> [next_number(number) for number in ("V012/05", "12-2025", "2025-12", "V9L")]
    ['V013/05', '13-2025', '2025-13', 'V10L']
    """
    match = re.match(r"[^0-9]*([0-9]{1,3})(/[0-9]+|-(19|20)[0-9]{2})$", number) or re.search(
        r"([0-9]+)[^0-9]*$", number
    )
    if match is None:
        return ""
    following = str(int(match[1]) + 1).zfill(len(match[1]))
    return number[: match.start(1)] + following + number[match.end(1) :]


# Hidden from the type checker, which would take any name for one of these.
if not TYPE_CHECKING:
    __getattr__ = names_moved_from(__name__)
