import hashlib
import re
from decimal import Decimal
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import Role, User
from sheets.files import require_size
from sheets.problems import Unreadable
from vessels import records
from vessels.access import Right, require
from vessels.inspectors import require_independent
from vessels.models import Vessel
from vessels.selectors import TankGroups
from voyages.models import Attachment, Entry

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
    user: User, vessel: Vessel, submission: str = "", *, reason: str = "", **facts: Any
) -> Entry:
    """A second call with the same `submission` returns the first call's entry."""
    require(user, vessel, Right.WRITE_LOG)
    entry = Entry(vessel=vessel, submission=submission, **_with_tanks(vessel, facts))
    entry.change_reason = reason.strip() or entry.change_reason
    if not submission:
        return records.add(user, entry)
    with records.locked(vessel):
        return vessel.entry_set.filter(submission=submission).first() or records.add(user, entry)


def correct_entry(
    user: User, entry: Entry, version: int, reason: str, facts: dict[str, Any]
) -> Entry:
    return records.correct(user, entry, version, reason, _with_tanks(entry.vessel, facts))


def shore_facts(shore_tcv: Decimal | None, basis: str) -> dict[str, Any]:
    """A late shore figure. Its basis defaults to "shore", which must not undo the officer's V."""
    return {"shore_tcv": shore_tcv, **({"basis": basis} if basis != Entry.Basis.SHORE else {})}


def sign_entry(user: User, entry: Entry, version: int) -> None:
    """Sign the version that the user saw. The caller has confirmed their password."""
    by_inspector = user.role == Role.INSPECTOR
    require(user, entry.vessel, Right.INSPECT if by_inspector else Right.SIGN_FOR_VESSEL)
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


def _with_tanks(vessel: Vessel, facts: dict[str, Any]) -> dict[str, Any]:
    """A group's name stands for its tanks as they are today."""
    if not facts.get("tanks"):
        return facts
    return {**facts, "tanks": TankGroups(vessel).expand(facts["tanks"])}
