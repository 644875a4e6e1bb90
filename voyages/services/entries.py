import hashlib
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import PurePath
from typing import Any, Unpack

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import User
from sheets.files import require_size
from sheets.problems import Unreadable
from vessels import records
from vessels.access import Right, require
from vessels.inspectors import require_independent
from vessels.models import Vessel
from vessels.selectors import TankGroups
from voyages import selectors
from voyages.inputs import EntryFacts
from voyages.late_lines import DECIDING_LINE, LATE_LINE, SPOILING_LINE
from voyages.models import Attachment, Entry
from voyages.models.entries import BATCH

# Judged by content, since a name proves nothing. SVG is left out because it can carry script.
_ATTACHABLE = (
    (rb"%PDF-", "application/pdf", (".pdf",)),
    (rb"\x89PNG\r\n", "image/png", (".png",)),
    (rb"\xff\xd8\xff", "image/jpeg", (".jpg", ".jpeg")),
    (rb"GIF8[79]a", "image/gif", (".gif",)),
    (rb"RIFF....WEBP", "image/webp", (".webp",)),
    (rb"II\*\x00|MM\x00\*", "image/tiff", (".tif", ".tiff")),
    (rb"....ftyp(heic|heix|mif1)", "image/heic", (".heic",)),
)


def add_entry(
    user: User,
    vessel: Vessel,
    submission: str = "",
    *,
    reason: str = "",
    insist_on_reason: bool = False,
    **facts: Unpack[EntryFacts],
) -> Entry:
    """A second call with the same `submission` returns the first call's entry.

    Where a line could be a way of steering the factor, pages `insist_on_reason`. Programs may go
    without, and the history then says that none was given.
    """
    require(user, vessel, Right.WRITE_LOG)
    entry = Entry(vessel=vessel, submission=submission, **_with_tanks(vessel, facts))
    entry.change_reason = reason.strip() or entry.change_reason
    if not submission and not insist_on_reason:
        return records.add(user, entry)
    with records.locked(vessel):
        if earlier := selectors.submitted(user, vessel, submission):
            return earlier
        if insist_on_reason:
            records.validate(entry)
            require_reasons(user, entry, reason)
        return records.add(user, entry)


def require_reasons(user: User, new: Entry, reason: str) -> None:
    """What `insist_on_reason` holds a new line to."""
    _require_comment(new.exclusion, new.comments)
    if not reason.strip() and (doubt := selectors.needs_reason(user, new)):
        raise _missing_reason(new, doubt)


def add_batch(user: User, vessel: Vessel, lines: Sequence[tuple[EntryFacts, str]]) -> list[Entry]:
    """Each line's facts with its reason. All of them are added, or none."""
    added = []
    faults: dict[str, list[ValidationError]] = {}
    with records.locked(vessel):
        batch = f"{BATCH}{vessel.revision}"
        for index, (facts, reason) in enumerate(lines):
            try:
                added.append(add_entry(user, vessel, f"{batch}:{index}", reason=reason, **facts))
            except ValidationError as error:
                faults |= {f"entries.{index}.{name}": e for name, e in error.error_dict.items()}
        if faults:
            raise ValidationError(faults)
    return added


def correct_entry(
    user: User,
    entry: Entry,
    version: int,
    reason: str,
    facts: EntryFacts,
    *,
    insist_on_reason: bool = False,
) -> Entry:
    is_newly_excluded = version == entry.version and facts.get("exclusion") != entry.exclusion
    if insist_on_reason and is_newly_excluded:
        _require_comment(facts.get("exclusion", ""), facts.get("comments", entry.comments))
    facts = _with_tanks(entry.vessel, facts)
    return records.correct(user, entry, version, reason, facts, insist_on_reason=insist_on_reason)


def shore_facts(shore_tcv: Decimal | None, basis: str) -> dict[str, Any]:
    """A late shore figure. Its basis defaults to "shore", which must not undo the officer's V."""
    return {"shore_tcv": shore_tcv, **({"basis": basis} if basis != Entry.Basis.SHORE else {})}


def sign_entry(user: User, entry: Entry, version: int) -> None:
    """Sign the version that the user saw. The caller has confirmed their password."""
    by_inspector = selectors.require_signer(user, entry.vessel) == Right.INSPECT
    if by_inspector:
        require_independent(user, entry.vessel)
    with records.locked(entry.vessel):
        records.require_unchanged(Entry.objects.get(pk=entry.pk), version)
        if entry.signatures.filter(signer=user, by_inspector=not by_inspector).exists():
            raise ValidationError(_("One person cannot sign for both sides."))
        signer = {"signer": user, "name": user.name, "company": user.company.name}
        _signature, is_new = entry.signatures.get_or_create(
            version=version, by_inspector=by_inspector, defaults=signer
        )
        if is_new:
            audit(user, "entry.signed", f"{entry.vessel}: {entry}", entry.vessel.company_id)


def attach(user: User, entry: Entry, file: "UploadedFile[Any]") -> Attachment:
    require(user, entry.vessel, Right.WRITE_LOG)
    try:
        require_size(file.size or 0)
    except Unreadable as error:
        raise ValidationError({"file": str(error)}) from None
    content, name = file.read(), (file.name or "")[-190:]
    kind = next((k for k in _ATTACHABLE if re.match(k[0], content, re.DOTALL)), None)
    if kind is None:
        message = _("Attach a PDF or a picture (JPEG, PNG, GIF, WebP, TIFF or HEIC).")
        raise ValidationError({"file": message})
    _mark, content_type, endings = kind
    details = {
        "name": name if PurePath(name).suffix.lower() in endings else name + endings[0],
        "content_type": content_type,
        "size": len(content),
        "content": content,
        "added_by": user,
    }
    with records.locked(entry.vessel):
        digest = hashlib.sha256(content).hexdigest()
        attachment, is_new = entry.attachments.get_or_create(sha256=digest, defaults=details)
        if is_new:
            audit(user, "entry.attached", f"{entry.vessel}: {entry}: {attachment}")
    return attachment


def _require_comment(exclusion: str, comments: str) -> None:
    """The other grounds speak for themselves."""
    if exclusion in (Entry.Exclusion.INACCURATE, Entry.Exclusion.AGREED) and not comments:
        raise ValidationError({"comments": _("Say why the voyage is excluded, and who agreed.")})


def _missing_reason(entry: Entry, doubt: str) -> ValidationError:
    if doubt == LATE_LINE:
        message = _(
            "This adds a line to voyage %(voyage)s, which is in the log already. It can move the "
            "VEF, so give the reason, or check the voyage number."
        )
    elif doubt == SPOILING_LINE:
        message = _(
            "This small line takes voyage %(voyage)s out of the VEF, or moves its ratio far. "
            "Check its shore figure, or give the reason."
        )
    elif doubt == DECIDING_LINE:
        message = _(
            "This line decides which voyage is excluded as the maiden voyage or the first after "
            "a dry dock. It can move the VEF, so give the reason."
        )
    else:
        message = _(
            "Voyage %(voyage)s is very small for this vessel. It can move the VEF, so give the "
            "reason."
        )
    return ValidationError({"reason": message % {"voyage": entry.voyage}})


def _with_tanks(vessel: Vessel, facts: EntryFacts) -> EntryFacts:
    """A group's name stands for its tanks as they are today."""
    if not facts.get("tanks"):
        return facts
    return {**facts, "tanks": TankGroups(vessel).expand(facts["tanks"])}
