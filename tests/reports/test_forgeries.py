"""What a stranger can do to a genuine PDF with pyHanko and a key of their own making."""

import datetime
import io

import pytest
from asn1crypto import keys, x509
from cryptography import x509 as certificates
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from django.core.exceptions import ValidationError
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko.stamp import TextStampStyle
from pyhanko_certvalidator import ValidationContext
from pyhanko_certvalidator.registry import SimpleCertificateStore

from reports import authority
from reports.models import Signature
from reports.pdf import signatures
from reports.pdf.signature_checks import check_signatures
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.format_1 import AUTHORITY, SIGNED_PDF
from tests.support.pdfs import pdfsig
from tests.support.signing import local_time_stamper

OVER_THE_FACTOR = (640, 505, 800, 560)


def stranger(claimed_issuer=None):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name = certificates.Name.from_rfc4514_string("CN=Test Inspector,O=Surveyors")
    issuer = certificates.load_der_x509_certificate(claimed_issuer) if claimed_issuer else None
    day = datetime.timedelta(days=1)
    own = certificates.CertificateBuilder(
        issuer.subject if issuer else name, name, key.public_key(), 1, now - day, now + day
    ).sign(key, hashes.SHA256())
    secret = key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    carried = [x509.Certificate.load(claimed_issuer)] if claimed_issuer else []
    return signers.SimpleSigner(
        x509.Certificate.load(own.public_bytes(Encoding.DER)),
        keys.PrivateKeyInfo.load(secret),
        SimpleCertificateStore.from_certs(carried),
    )


def opened(pdf):
    return IncrementalPdfFileWriter(io.BytesIO(pdf))


def saved(writer):
    writer.write(out := io.BytesIO())
    return out.getvalue()


def countersigned(writer, name="inspector", signer=None):
    metadata = signers.PdfSignatureMetadata(name, subfilter=fields.SigSeedSubFilter.PADES)
    style = TextStampStyle(stamp_text="1.0091")
    signing = signers.PdfSigner(metadata, signer or stranger(), stamp_style=style)
    return signing.sign_pdf(writer).getvalue()


def field_of(writer, name):
    reference = next(fields.enumerate_sig_fields(writer, with_name=name))[2]
    writer.mark_update(reference)
    return reference.get_object()


def numbers(values):
    return generic.ArrayObject(map(generic.NumberObject, values))


def add_field(writer):
    fields.append_signature_field(writer, fields.SigFieldSpec("third", box=OVER_THE_FACTOR))


def add_annotation(writer):
    note = generic.DictionaryObject()
    note["/Subtype"], note["/Rect"] = generic.NameObject("/FreeText"), numbers(OVER_THE_FACTOR)
    note["/Contents"] = generic.TextStringObject("1.0091")
    writer.register_annotation(writer.find_page_for_modification(0)[0], writer.add_object(note))


def move_box(writer):
    field_of(writer, "inspector")["/Rect"] = numbers(OVER_THE_FACTOR)


def enlarge_box(writer):
    field_of(writer, "inspector")["/Rect"][3] = generic.NumberObject(560)


def hide_box(writer):
    field_of(writer, "inspector")["/F"] = generic.NumberObject(2)


def swap_appearance(writer):
    field_of(writer, "vessel")["/AP"]["/N"] = writer.add_object(generic.StreamObject({}, b""))


def overwrite(writer, reference, data):
    writer.objects[reference.generation, reference.idnum] = generic.StreamObject({}, data)


def redraw_appearance(writer):
    field = next(fields.enumerate_sig_fields(writer, with_name="vessel"))[2].get_object()
    overwrite(writer, field["/AP"].raw_get("/N"), b"0 0 99 99 re f")


def replace_attachment(writer):
    file = writer.root["/Names"]["/EmbeddedFiles"]["/Names"][1]
    data = file["/EF"]["/F"].data.replace(b"1.0011", b"1.0091")
    overwrite(writer, file["/EF"].raw_get("/F"), data)


def draw_on_page(writer):
    writer.add_stream_to_page(0, writer.add_object(generic.StreamObject({}, b"0 0 99 99 re f")))


def drop_first_signature(writer):
    del field_of(writer, "vessel")["/V"]


def ask_for_new_appearances(writer):
    writer.root["/AcroForm"]["/DA"] = generic.TextStringObject("/Helv 90 Tf")
    writer.update_container(writer.root["/AcroForm"])


CHANGES = {
    add_field: "form field was added",
    add_annotation: "note or drawing was added",
    move_box: "moved or resized",
    enlarge_box: "moved or resized",
    hide_box: "signature box was changed",
    swap_appearance: "signature box was changed",
    redraw_appearance: "signature box was changed",
    replace_attachment: "attached data was replaced",
    draw_on_page: "page was changed",
    drop_first_signature: "signature box was changed",
    ask_for_new_appearances: "after it was signed",
}


@pytest.fixture
def versions(signed):
    """As issued, with one signature, and finished."""
    return [bytes(file.content) for file in signed.files.all()]


def trusted():
    return authority.as_der(authority.trusted_pem())


def faults(pdf):
    return [check_signatures(pdf, authorities).fault for authorities in ([], trusted())]


def test_a_signature_or_time_stamp_in_a_field_of_its_own_is_refused(versions, tmp_path):
    for pdf in (*versions[1:], SIGNED_PDF.read_bytes()):
        add_field(writer := opened(pdf))
        forgery = countersigned(writer, "third")
        assert all("not in one of the document's own boxes" in f for f in faults(forgery))
        found = check_signatures(forgery, [])
        assert not any(one.intact or one.capacity == "third" for one in found.signers)
        stamper = signers.PdfTimeStamper(local_time_stamper(tmp_path))
        stamped = stamper.timestamp_pdf(opened(pdf), "sha256").getvalue()
        assert all("time stamp was added" in fault for fault in faults(stamped))


def test_each_change_is_named_whether_or_not_a_signature_follows_it(versions):
    _issued, half, finished = versions
    for change, words in CHANGES.items():
        forgeries = []
        for pdf in (half, finished):
            change(writer := opened(pdf))
            forgeries.append(saved(writer))
        change(writer := opened(half))
        forgeries += [countersigned(writer), countersigned(opened(forgeries[0]))]
        for forgery in forgeries:
            assert words in check_signatures(forgery, []).fault, change.__name__


def test_removing_the_form_does_not_hide_a_revision(versions):
    writer = opened(versions[2])
    del writer.root["/AcroForm"]
    writer.update_root()
    assert all("form field was added or removed" in fault for fault in faults(saved(writer)))


def test_a_box_moved_before_the_first_signature_is_refused(versions):
    move_box(writer := opened(versions[0]))
    assert all("moved or resized" in fault for fault in faults(countersigned(writer, "vessel")))


def test_boxes_are_signed_in_their_order(versions):
    assert all("wrong order" in fault for fault in faults(countersigned(opened(versions[0]))))


def test_a_stranger_cannot_fill_the_last_box(versions):
    assert all("different authorities" in f for f in faults(countersigned(opened(versions[1]))))
    posing = countersigned(opened(versions[1]), signer=stranger(claimed_issuer=trusted()[0]))
    assert all("certificate" in fault and "altered" in fault for fault in faults(posing))


def test_the_authority_may_be_replaced_between_two_signatures(cast, entries):
    document = signed_by(issue_form(cast), cast.officer)
    authority.new_authority()
    pdf = pdf_of(signed_by(document, cast.inspector))
    found = check_signatures(pdf, trusted())
    assert not found.fault and [one.trusted for one in found.signers] == [True, True]
    # Without both certificates, this cannot be told from a stranger's signature.
    for authorities in ([], trusted()[:1]):
        assert "different authorities" in check_signatures(pdf, authorities).fault


def test_the_last_signature_locks_the_file_for_other_readers(versions, tmp_path):
    """pyHanko's stock policy and poppler stand for other readers."""

    def allowed(pdf):
        found = PdfFileReader(io.BytesIO(pdf)).embedded_signatures[:2]
        return [validate_pdf_signature(one, ValidationContext([])).docmdp_ok for one in found]

    assert allowed(versions[2]) == [True, True]
    assert pdfsig(versions[2], tmp_path).count("Signature is Valid") == 2
    last = PdfFileReader(io.BytesIO(versions[2])).embedded_signatures[-1]
    assert last.docmdp_level == fields.MDPPerm.NO_CHANGES
    assert last.fieldmdp.action == fields.FieldMDPAction.ALL
    assert not allowed(countersigned(opened(versions[2]), "invisible"))[1]


def test_files_of_the_first_release_verify_and_can_still_be_signed(cast):
    old, then = SIGNED_PDF.read_bytes(), AUTHORITY.read_text()
    assert not check_signatures(old, []).fault
    assert all(one.trusted for one in check_signatures(old, authority.as_der(then)).signers)
    authority.Authority.objects.create(certificate=then)
    reader = PdfFileReader(io.BytesIO(old))
    half = old[: sum(list(reader.embedded_signatures[0].byte_range)[2:])]
    issued = half[: half.index(b"%%EOF\n", reader.xrefs.get_startxref_for_revision(1)) + 6]

    def sign(pdf, capacity, user):
        signature = Signature(capacity=capacity, name=user.name, company=user.company.name)
        return signatures.signed(pdf, signature, authority.credentials_of(user))

    for pdf in (half, sign(issued, "vessel", cast.officer)):
        found = check_signatures(sign(pdf, "inspector", cast.inspector), trusted())
        assert not found.fault and [one.trusted for one in found.signers] == [True, True]


def test_a_file_that_would_fail_the_check_is_never_returned(cast, versions):
    draw_on_page(writer := opened(versions[1]))
    signature = Signature(capacity="inspector", name="Test Inspector", company="Surveyors")
    with pytest.raises(ValidationError, match=r"Nothing was signed.*page was changed"):
        signatures.signed(saved(writer), signature, authority.credentials_of(cast.inspector))
