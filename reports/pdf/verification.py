"""Examining a signed PDF from its bytes alone. Nothing here touches the network or a database."""

import datetime
import io
import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from asn1crypto import x509
from cryptography.exceptions import InvalidSignature
from cryptography.x509 import load_der_x509_certificate
from django.utils.translation import gettext as _
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import ModificationLevel
from pyhanko.sign.validation import EmbeddedPdfSignature, SignatureCoverageLevel
from pyhanko.sign.validation import validate_pdf_signature as validate
from pyhanko_certvalidator import ValidationContext

from reports.kinds import KINDS
from reports.pdf.documents import ATTACHMENT, FORMAT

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


@dataclass
class Findings:
    """Separate answers; None where one could not be established."""

    intact: bool = False
    signers: list[Signer] = field(default_factory=list)
    missing_signatures: list[str] = field(default_factory=list)
    trusted: bool | None = None
    current: bool | None = None
    follows: bool | None = None
    status: str | None = None
    number: str | None = None
    kind: str | None = None
    title: str | None = None
    vessel: str | None = None
    figure: str | None = None
    recomputed: str | None = None
    address: str | None = None
    problems: list[str] = field(default_factory=list)


def examine(pdf: bytes, authorities: Sequence[bytes]) -> Findings:
    """`authorities` are trusted certificates in DER. With none, trust stays unknown."""
    findings = Findings()
    roots = [x509.Certificate.load(authority) for authority in authorities]
    for step in (
        lambda: _check_signatures(pdf, roots, findings),
        lambda: _recompute(pdf, findings),
    ):
        try:
            step()
        # A damaged PDF makes its parser raise nearly anything.
        except Exception:
            findings.problems.append(_("The file is damaged, or was not issued by VEF Ledger."))
    findings.problems = list(dict.fromkeys(findings.problems))
    return findings


def _check_signatures(pdf: bytes, roots: list[x509.Certificate], findings: Findings) -> None:
    signatures = PdfFileReader(io.BytesIO(pdf)).embedded_regular_signatures
    if not signatures:
        findings.problems.append(_("The document is not signed."))
        return
    findings.signers = [_signer(one, roots, one is signatures[-1], pdf) for one in signatures]
    findings.intact = all(signer.intact for signer in findings.signers)
    findings.trusted = all(signer.trusted for signer in findings.signers) if roots else None
    if not findings.intact:
        findings.problems.append(_("The file was changed, or added to, after it was signed."))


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


def _recompute(pdf: bytes, findings: Findings) -> None:
    data = _attached_data(pdf)
    if data["format"] > FORMAT or data["kind"] not in KINDS:
        findings.problems.append(_("A later release of VEF Ledger made this document. Upgrade."))
        return
    findings.number, findings.kind, findings.title = data["number"], data["kind"], data["title"]
    findings.address, findings.figure = data["address"], data["results"]["figure"] or None
    contents = KINDS[data["kind"]].from_json(data["inputs"])
    results = contents.results()
    findings.vessel, findings.recomputed = contents.subject.name, results["figure"] or None
    findings.follows = all(results.get(name) == value for name, value in data["results"].items())
    if not findings.follows:
        findings.problems.append(_("The stated figures do not follow from the attached data."))
    present = {signer.capacity for signer in findings.signers}
    findings.missing_signatures = [c.value for c in contents.SIGNERS if c not in present]


def _attached_data(pdf: bytes) -> Any:
    names = PdfFileReader(io.BytesIO(pdf)).root["/Names"]["/EmbeddedFiles"]["/Names"]
    files = (names[index] for index in range(1, len(names), 2))
    return json.loads(next(file for file in files if file["/UF"] == ATTACHMENT)["/EF"]["/F"].data)
