"""Stored text of any kind exports, prints, signs and mails."""

import io
import re

import pytest
from lxml import etree
from openpyxl import load_workbook

from core.mail import try_to_mail
from reports.services.verifying import verify_here
from tests.support.bidi import shown
from tests.support.cases import CASES
from tests.support.cast import let_in, log_case
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.pdfs import pdfsig, poppler, text_of
from tests.support.site import vefsite

ODD = "a\uffff\ufffe\x01\x0b\x0c\x1b\x7f\x85\x9b\u2028\u2029\u2067\u202eb"


def name_everything(cast, text):
    let_in(cast, cast.inspector)
    log_case(cast, port=text, cargo=text, comments=text)
    for one in (cast.ship, cast.officer, cast.officer.company):
        one.name = text
        one.save()


def last_line(pdf):
    """The words of the first page's last line, by their place from the left."""
    page = poppler("pdftotext", pdf, "-bbox", "-l", "1")
    found = re.findall(r'xMin="([\d.]+)".*yMax="([\d.]+)">(.*)</word>', page)
    bottom = max(float(y) for _x, y, _word in found)
    return [w for _x, w in sorted((float(x), w) for x, y, w in found if float(y) > bottom - 5)]


@pytest.mark.parametrize("text", [ODD, "þÿ x", "ï»¿ x"], ids=ascii)
def test_it_is_signed_as_typed_and_verifies(cast, text, tmp_path):
    name_everything(cast, text)
    pdf = pdf_of(signed_by(issue_form(cast), cast.officer, cast.inspector, remark=text))
    found = verify_here(pdf)
    assert (found.intact, found.trusted, found.follows, found.vessel) == (True, True, True, text)
    assert (found.signers[0].name, found.signers[0].remark.strip()) == (text, text)
    assert pdfsig(pdf, tmp_path).count("Signature is Valid") == 2
    assert etree.fromstring(poppler("pdfinfo", pdf, "-meta").strip().encode()) is not None


@pytest.mark.parametrize("name", ["Star\u202e", "Star\u2067", "Star\u200f", "الخليج"], ids=ascii)
def test_a_name_does_not_turn_the_footer_around(cast, name, settings):
    settings.PUBLIC_URL = "10.1.2.3"
    name_everything(cast, name)
    document = signed_by(issue_form(cast))
    words = last_line(pdf_of(document))
    assert (words[0], words[4]) == (document.number, document.public_url)
    assert "IMO 9000003" in text_of(pdf_of(document))


def test_every_export_opens(cast, client_of):
    name_everything(cast, ODD)
    client, vessel = client_of(cast.admin), f"/vessels/{cast.ship.pk}"
    for address in (f"{vessel}/load/log.xlsx", f"{vessel}/calculation.xlsx", "/fleet.xlsx"):
        response = client.get(address)
        assert response["Content-Disposition"].isprintable()
        assert load_workbook(io.BytesIO(response.content)).active.max_row > 1
    assert ODD in client.get(f"{vessel}/load/log.csv").text
    assert "a\ufffd\ufffd b" in text_of(client.get(f"{vessel}/load/log.pdf").content)


def test_mail_goes_out_or_is_given_up(settings, mailoutbox):
    settings.MAIL_IS_CONFIGURED = True
    assert try_to_mail("a@example.com", f"To {ODD}\r\nBcc: b", "אב\u202e: 2011-10-30 now\ud800")
    assert mailoutbox[0].subject == "To a\ufffd\ufffd b Bcc: b"
    assert shown(mailoutbox[0].body) == "בא: 2011-10-30 now\ufffd"
    assert not try_to_mail("a@example.com\nBcc: b", "Subject", "Body")


def test_the_command_line_takes_any_bytes_and_any_terminal(tmp_path):
    log = tmp_path / "log\udcff.csv"
    log.write_text((CASES / "vef/api-annex-c.csv").read_text().replace("\n35,", "\n王35,"))
    outputs = ("--pdf", tmp_path / "out.pdf", "--xlsx", tmp_path / "out.xlsx")
    done = vefsite("vef", log, "--vessel", "Pe\udcf1a", *outputs, PYTHONIOENCODING="ascii")
    assert done.returncode == 0 and "?35" in done.stdout, done.stderr
    assert "Pe\ufffda" in text_of((tmp_path / "out.pdf").read_bytes())
    assert load_workbook(tmp_path / "out.xlsx")["VEF"]["A1"].value == "VEFL: Pe\ufffda"
