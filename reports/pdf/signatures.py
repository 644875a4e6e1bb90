"""PAdES signatures, each appended to the file so that the earlier ones stay valid."""

import io
from collections.abc import Mapping
from typing import Any

from asn1crypto import keys, x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.content import PdfContent
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.layout import AxisAlignment, BoxConstraints, SimpleBoxLayoutRule
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.sign.general import SigningError
from pyhanko.stamp import StaticStampStyle
from pyhanko_certvalidator.registry import SimpleCertificateStore

from reports.authority import Credentials, as_der, trusted_pem
from reports.models import Capacity, Signature
from reports.pdf.rendering import as_pdf, lay_out_on_one_page
from reports.pdf.signature_checks import check_signatures
from reports.pdf.time_stamps import CheckedTimeStamper

Box = tuple[int, tuple[int, int, int, int]]


def with_signature_fields(pdf: bytes, boxes: Mapping[Capacity, Box]) -> bytes:
    """All fields must exist before the first signature. Each says "draft" until it is filled."""
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    for capacity, (page, box) in boxes.items():
        spec = fields.SigFieldSpec(capacity.value, on_page=page, box=box)
        fields.append_signature_field(writer, spec)
        field = _field(writer, capacity)
        notice = writer.import_page_as_xobject(_appearance(field, None))
        field["/AP"] = generic.DictionaryObject({generic.NameObject("/N"): notice})
    writer.write(out := io.BytesIO())
    return out.getvalue()


def signed(pdf: bytes, signature: Signature, credentials: Credentials) -> bytes:
    """Raises ValidationError rather than return a file that would not verify."""
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    if not any(fields.enumerate_sig_fields(writer, filled_status=True)):
        _lock_after_last_box(writer)
    metadata = signers.PdfSignatureMetadata(
        field_name=signature.capacity,
        name=_unmistakable(signature.name),
        reason=_unmistakable(str(signature.said)) or None,
        contact_info=signature.admission or None,
        md_algorithm="sha256",
        subfilter=fields.SigSeedSubFilter.PADES,
    )
    # pyHanko's own text stamp would bring in a font that is not embedded, and has no Greek.
    style = StaticStampStyle(
        border_width=0,
        background=_Page(_appearance(_field(writer, signature.capacity), signature)),
        background_layout=SimpleBoxLayoutRule(AxisAlignment.ALIGN_MID, AxisAlignment.ALIGN_MID),
    )
    url = settings.TIMESTAMP_URL
    clock = CheckedTimeStamper(url, timeout=10) if url else None
    signer = signers.PdfSigner(metadata, _signer(credentials), timestamper=clock, stamp_style=style)
    try:
        result: bytes = signer.sign_pdf(writer, existing_fields_only=True).getvalue()
    # As when a time stamp outgrows the room that the server's first one measured out.
    except SigningError as error:
        raise ValidationError(
            _("Nothing was signed. Try again. %(cause)s") % {"cause": error}
        ) from error
    _require_sound(result)
    return result


def _unmistakable(text: str) -> str:
    """In a PDF's own encoding these letters are a byte-order mark, and would garble the rest."""
    return f" {text}" if text.startswith(("þÿ", "ÿþ", "ï»¿")) else text


def _lock_after_last_box(writer: IncrementalPdfFileWriter) -> None:
    """Tells other readers to allow no change once it is signed. They would count the lock itself
    as a change if it came after the first signature."""
    *_earlier, (_name, _value, last) = fields.enumerate_sig_fields(writer)
    lock = fields.FieldMDPSpec(fields.FieldMDPAction.ALL).as_sig_field_lock()
    lock["/P"] = generic.NumberObject(fields.MDPPerm.NO_CHANGES.value)
    last.get_object()["/Lock"] = writer.add_object(lock)
    writer.mark_update(last)


def _require_sound(pdf: bytes) -> None:
    refusal = _("Nothing was signed, because the signed file would not verify. %(cause)s")
    try:
        checked = check_signatures(pdf, as_der(trusted_pem()))
    # What cannot be read makes the parsers raise nearly anything.
    except Exception as error:
        raise ValidationError(refusal % {"cause": _("It cannot be read back.")}) from error
    if checked.fault:
        raise ValidationError(refusal % {"cause": checked.fault})
    if not all(signer.trusted for signer in checked.signers):
        cause = _("This installation does not trust a signer's certificate. Tell its operator.")
        raise ValidationError(refusal % {"cause": cause})


def _signer(credentials: Credentials) -> signers.SimpleSigner:
    own, *chain = (x509.Certificate.load(c.public_bytes(Encoding.DER)) for c in credentials.chain)
    key = credentials.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    store = SimpleCertificateStore.from_certs(chain)
    return signers.SimpleSigner(own, keys.PrivateKeyInfo.load(key), store)


def _field(writer: IncrementalPdfFileWriter, name: str) -> Any:
    return next(fields.enumerate_sig_fields(writer, with_name=str(name)))[2].get_object()


def _appearance(field: Any, signature: Signature | None) -> PdfFileReader:
    x1, y1, x2, y2 = map(int, field["/Rect"])
    context = {"signature": signature, "size": f"{x2 - x1}pt {y2 - y1}pt"}
    pages = lay_out_on_one_page("reports/pdf/signature.html", context)
    if len(pages.pages) > 1:
        raise ValidationError(_("The remark does not fit the signature's box. Shorten it."))
    return PdfFileReader(io.BytesIO(as_pdf(pages)))


class _Page(PdfContent):
    """The first page of a PDF in memory, as a stamp's content."""

    def __init__(self, source: PdfFileReader) -> None:
        super().__init__()
        self.source = source

    def render(self) -> bytes:
        page: Any = self._ensure_writer.import_page_as_xobject(self.source)
        self.resources.xobject["/Stamp"] = page
        x1, y1, x2, y2 = page.get_object()["/BBox"]
        self.box = BoxConstraints(width=abs(x2 - x1), height=abs(y2 - y1))
        return b"/Stamp Do"
