"""Whether a PDF's signatures hold, from its bytes alone."""

import datetime
import io
import logging
from collections.abc import Sequence
from dataclasses import dataclass

from asn1crypto import x509
from django.utils.translation import gettext as _
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.fields import enumerate_sig_fields
from pyhanko.sign.validation import EmbeddedPdfSignature, SignatureCoverageLevel
from pyhanko.sign.validation import validate_pdf_signature as validate
from pyhanko.sign.validation.status import PdfSignatureStatus
from pyhanko_certvalidator import ValidationContext

from reports.pdf.certificates import accept_any_name, issuing_key
from reports.pdf.revisions import History, changed_after_signing

# What goes wrong with a forged file is our finding, not an error to log.
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).setLevel(logging.CRITICAL)
accept_any_name()

# A time stamp lies outside what is signed, so anyone could put in one of another date.
_MOST_CLOCK_ERROR = datetime.timedelta(days=1)


@dataclass(frozen=True)
class Signer:
    capacity: str
    name: str
    company: str
    at: datetime.datetime | None
    time_stamped: bool
    remark: str
    intact: bool
    trusted: bool | None
    # Who invited an inspector and who confirmed them, in the words of their signature's box.
    admission: str = ""


@dataclass(frozen=True)
class Signatures:
    signers: list[Signer]
    # Why the file is not intact, in a sentence; empty if it is.
    fault: str = ""


def check_signatures(pdf: bytes, authorities: Sequence[bytes]) -> Signatures:
    """`authorities` are trusted certificates in DER. With none, trust stays unknown."""
    roots = [x509.Certificate.load(authority) for authority in authorities]
    reader = PdfFileReader(io.BytesIO(pdf))
    history = History(reader)
    if not history.was_ever_signed():
        return Signatures([], _("The document is not signed."))
    checks = [
        _Check.of(EmbeddedPdfSignature(reader, field, name), roots)
        for name, value, field in enumerate_sig_fields(reader, True)
        if name in history.boxes and value.get_object().get("/Type") != "/DocTimeStamp"
    ]
    fault = _fault(checks, history, pdf)
    return Signatures([check.signer(not fault, bool(roots)) for check in checks], fault)


@dataclass(frozen=True)
class _Check:
    """One signature, and what pyHanko makes of it."""

    signature: EmbeddedPdfSignature
    status: PdfSignatureStatus
    issuing_key: bytes | None

    @classmethod
    def of(cls, signature: EmbeddedPdfSignature, roots: list[x509.Certificate]) -> "_Check":
        # Judged as of signing, so that a certificate's expiry does not undo what it signed.
        context = ValidationContext(trust_roots=roots, moment=signature.self_reported_timestamp)
        key = issuing_key(signature.signer_cert, signature.other_embedded_certs)
        return cls(signature, validate(signature, context), key)

    def signer(self, intact: bool, knows_trust: bool) -> Signer:
        names, details = self.status.signing_cert.subject.native, self.signature.sig_object
        # A certificate holds only the start of a long name.
        stated, certified = str(details.get("/Name", "")).strip(), names.get("common_name", "")
        stamp = self.status.timestamp_validity
        return Signer(
            capacity=self.signature.field_name,
            name=stated if stated.startswith(str(certified)) else str(certified),
            company=str(names.get("organization_name", "")),
            at=stamp.timestamp if stamp else self.signature.self_reported_timestamp,
            time_stamped=stamp is not None,
            remark=str(details.get("/Reason", "")),
            intact=intact,
            admission=str(details.get("/ContactInfo", "")),
            trusted=self.status.trusted if knows_trust else None,
        )

    def container_fault(self, pdf: bytes) -> str:
        """No signature covers its own container, so check what can be checked there."""
        _start, first, second, _length = self.signature.sig_object["/ByteRange"]
        written = self.signature.signed_data.dump().hex().upper().encode()
        _before, found, padding = pdf[first + 1 : second - 1].partition(written)
        if not found or padding.strip(b"0"):
            return changed_after_signing()
        if self.issuing_key is None:
            return _("A signer's certificate was altered, or is not from the authority it names.")
        stamp, stated = self.status.timestamp_validity, self.signature.self_reported_timestamp
        if stamp and not (stamp.intact and stamp.valid):
            return _("A signature's time stamp is not valid.")
        if stamp and stated and abs(stamp.timestamp - stated) > _MOST_CLOCK_ERROR:
            return _("A time stamp differs from its signature's own time by more than a day.")
        return ""


def _fault(checks: list[_Check], history: History, pdf: bytes) -> str:
    if not all(check.status.intact and check.status.valid for check in checks):
        return changed_after_signing()
    if fault := history.fault():
        return fault
    if not checks or not _cover_the_file([check.status for check in checks]):
        return changed_after_signing()
    for check in checks:
        if fault := check.container_fault(pdf):
            return fault
    # Anyone can sign an empty box. Only trust tells a stranger from a new authority.
    issuers = {check.issuing_key for check in checks}
    if len(issuers) > 1 and not all(check.status.trusted for check in checks):
        return _(
            "The signatures come from different authorities, so one may be a stranger's. "
            "If the installation changed its authority, check with its current certificate file."
        )
    return ""


def _cover_the_file(statuses: list[PdfSignatureStatus]) -> bool:
    *earlier, last = statuses
    return last.coverage == SignatureCoverageLevel.ENTIRE_FILE and all(
        status.modification_level == ModificationLevel.FORM_FILLING for status in earlier
    )
