"""Whether a PDF's signatures hold, from its bytes alone."""

import datetime
import io
import logging
from collections.abc import Sequence
from dataclasses import dataclass

from asn1crypto import x509
from cryptography.exceptions import InvalidSignature
from cryptography.x509 import load_der_x509_certificate
from django.utils.translation import gettext as _
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.validation import EmbeddedPdfSignature, SignatureCoverageLevel
from pyhanko.sign.validation import validate_pdf_signature as validate
from pyhanko_certvalidator import ValidationContext

# What goes wrong with a forged file is our finding, not an error to log.
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).setLevel(logging.CRITICAL)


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
    signatures = PdfFileReader(io.BytesIO(pdf)).embedded_regular_signatures
    if not signatures:
        return Signatures([], _("The document is not signed."))
    signers = [_signer(one, roots, one is signatures[-1], pdf) for one in signatures]
    if not all(signer.intact for signer in signers):
        return Signatures(signers, _("The file was changed, or added to, after it was signed."))
    return Signatures(signers)


def _signer(
    signature: EmbeddedPdfSignature, roots: list[x509.Certificate], is_last: bool, pdf: bytes
) -> Signer:
    # Judged as of signing, so that a certificate's expiry does not undo what it signed.
    moment = signature.self_reported_timestamp
    status = validate(signature, ValidationContext(trust_roots=roots, moment=moment))
    whole = status.coverage == SignatureCoverageLevel.ENTIRE_FILE
    only_signed_since = status.modification_level in (
        ModificationLevel.NONE,
        ModificationLevel.FORM_FILLING,
    )
    stamp = status.timestamp_validity
    intact = (
        status.intact
        and status.valid
        and (whole if is_last else only_signed_since)
        and (stamp is None or (stamp.intact and stamp.valid))
        and _is_as_written(signature, pdf)
    )
    names = status.signing_cert.subject.native
    # A certificate holds only the start of a long name.
    stated, certified = str(signature.sig_object.get("/Name", "")), names.get("common_name", "")
    return Signer(
        capacity=signature.field_name,
        name=stated if stated.startswith(certified) else certified,
        company=str(names.get("organization_name", "")),
        at=stamp.timestamp if stamp else moment,
        time_stamped=stamp is not None,
        remark=str(signature.sig_object.get("/Reason", "")),
        intact=intact,
        admission=str(signature.sig_object.get("/ContactInfo", "")),
        trusted=status.trusted if roots else None,
    )


def _is_as_written(signature: EmbeddedPdfSignature, pdf: bytes) -> bool:
    """No signature covers its own container, so check what can be checked there: zero padding,
    and the certificates that it carries."""
    _start, first, second, _length = signature.sig_object["/ByteRange"]
    written = signature.signed_data.dump().hex().upper().encode()
    _before, found, padding = pdf[first + 1 : second - 1].partition(written)
    if not found or padding.strip(b"0"):
        return False
    carried = [signature.signer_cert, *signature.other_embedded_certs]
    chain = [load_der_x509_certificate(certificate.dump()) for certificate in carried]
    try:
        for certificate in chain:
            for issuer in (other for other in chain if other.subject == certificate.issuer):
                certificate.verify_directly_issued_by(issuer)
    except InvalidSignature:
        return False
    return any(other.subject == chain[0].issuer for other in chain)
