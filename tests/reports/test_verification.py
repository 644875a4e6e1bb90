import io
import json
import random

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import translation
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter

from reports import authority
from reports.kinds import VefForm
from reports.pdf.verification import examine
from reports.services.verifying import verify_here
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.pdfs import text_of
from tests.support.site import vefsite
from vessels import records


def test_each_answer_is_given_separately(cast, entries, signed):
    found = verify_here(pdf_of(signed))
    assert (found.intact, found.trusted, found.current, found.follows) == (True, True, True, True)
    assert [(s.name, s.company) for s in found.signers] == [
        ("Test Officer", "Fleet"),
        ("Test Inspector", "Surveyors"),
    ]
    records.void(cast.officer, entries[0], 1, "Twice")
    stranger = authority.as_der(authority.new_authority().certificate)
    found = verify_here(pdf_of(signed), stranger)
    assert (found.intact, found.trusted, found.current, found.follows) == (True, False, False, True)
    assert examine(bytes(signed.files.all()[1].content), []).missing_signatures == ["inspector"]
    assert not examine(bytes(signed.files.first().content), []).intact


def test_a_changed_byte_or_added_content_fails(signed):
    pdf = pdf_of(signed)
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    writer.add_stream_to_page(
        0, writer.add_object(generic.StreamObject(stream_data=b"0 0 99 99 re f"))
    )
    writer.write(drawn_over := io.BytesIO())
    forgeries = [drawn_over.getvalue(), pdf + b"\n", pdf[:-3], b"not a PDF"]
    padding = pdf.rindex(b"0000>")
    container = range(pdf.rindex(b"<", 0, padding), len(pdf[:padding].rstrip(b"0")))
    places = [at for at in random.Random(1).sample(range(len(pdf)), 25) if at not in container]
    forgeries += [
        pdf[:at] + bytes([pdf[at] ^ 1]) + pdf[at + 1 :] for at in (*places, padding, container[-9])
    ]
    assert not any(examine(forgery, []).intact for forgery in forgeries)


def test_a_figure_that_does_not_follow_fails_though_the_signatures_hold(cast, entries, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(VefForm, "results", lambda form: {"figure": "1.0000"})
        document = signed_by(issue_form(cast), cast.officer)
    found = examine(pdf_of(document), [])
    assert (found.intact, found.follows, found.figure, found.recomputed) == (
        True,
        False,
        "1.0000",
        "1.0011",
    )


def test_the_command_works_away_from_the_server(signed, tmp_path):
    (tmp_path / "form.pdf").write_bytes(pdf_of(signed))
    (tmp_path / "ca.crt").write_bytes(Client().get("/authority.crt").content)
    away = {"VEFSITE_DATA": tmp_path / "nothing here"}
    done = vefsite(
        "verify", tmp_path / "form.pdf", "--authority", tmp_path / "ca.crt", "--json", **away
    )
    expected = {
        "intact": True,
        "trusted": True,
        "current": None,
        "follows": True,
        "figure": "1.0011",
    }
    assert done.returncode == 0 and json.loads(done.stdout).items() >= expected.items()
    (tmp_path / "form.pdf").write_bytes(pdf_of(signed) + b"%")
    done = vefsite("verify", tmp_path / "form.pdf", **away)
    assert (done.returncode, done.stderr) == (1, "") and "after it was signed" in done.stdout


def test_the_public_page_tells_little_and_checks_an_upload(signed):
    page = Client().get(signed.public_url).text
    assert "1.0011" in page and "Test Inspector" in page and "Ras Tanura" not in page
    assert Client().get(signed.public_url[:-2] + "/").status_code == 404
    for content, intact in ((pdf_of(signed), True), (pdf_of(signed) + b" ", False)):
        answer = Client().post(signed.public_url, {"file": SimpleUploadedFile("a.pdf", content)})
        assert answer.context["findings"].intact == intact


def test_a_form_issued_in_spanish_is_signed_and_checked_in_english(cast, entries):
    with translation.override("es"):
        document = issue_form(cast)
    pdf = pdf_of(signed_by(document, cast.officer, cast.inspector))
    assert "1,0011" in text_of(pdf) and "Inspector independiente" in text_of(pdf)
    found = verify_here(pdf)
    assert (found.intact, found.trusted, found.current, found.follows) == (True, True, True, True)
