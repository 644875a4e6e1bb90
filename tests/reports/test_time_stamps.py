"""Signing against OpenSSL's RFC 3161 responder on loopback, and against spoilt replies."""

import datetime
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from asn1crypto import tsp
from django.core.exceptions import ValidationError
from pyhanko.sign.signers import pdf_signer

from reports import authority
from reports.pdf.signature_checks import check_signatures
from reports.services.verifying import verify_here
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.pdfs import pdfsig
from tests.support.signing import time_stamp_reply


@pytest.fixture
def server(tmp_path, settings):
    """Its `answer` turns a query into the reply's body."""

    class Responder(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.server.answer(self.rfile.read(int(self.headers["Content-Length"])))
            self.send_response(self.server.status)
            self.send_header("Content-Type", self.server.content_type)
            self.end_headers()
            self.wfile.write(body)

    with HTTPServer(("127.0.0.1", 0), Responder) as server:
        server.answer = lambda query: time_stamp_reply(tmp_path, query)
        server.status, server.content_type = 200, "application/timestamp-reply"
        settings.TIMESTAMP_URL = f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


def test_signatures_carry_the_servers_time(cast, entries, server, tmp_path):
    document = signed_by(issue_form(cast), cast.officer, cast.inspector)
    found = verify_here(pdf_of(document))
    assert found.intact and found.trusted and all(one.time_stamped for one in found.signers)
    assert abs(found.signers[0].at - document.issued_at) < datetime.timedelta(minutes=10)
    assert pdfsig(pdf_of(document), tmp_path).count("Signature is Valid") == 2


def test_a_stamp_granted_with_modifications_is_taken(cast, entries, server):
    """RFC 3161, section 2.4.2: status 1 comes with a token too."""
    honest, granted = server.answer, bytes.fromhex("3003020100")
    server.answer = lambda query: honest(query).replace(granted, granted[:-1] + b"\x01", 1)
    assert verify_here(pdf_of(signed_by(issue_form(cast), cast.officer))).signers[0].time_stamped


def test_a_bad_reply_refuses_the_signature_and_stores_nothing(cast, entries, server, tmp_path):
    document, honest = signed_by(issue_form(cast)), server.answer

    def refused(words):
        with pytest.raises(ValidationError, match=f"time-stamp server {words}"):
            signed_by(document, cast.officer)
        assert (document.signatures.count(), document.files.count()) == (0, 1)

    def answering_another(**changes):
        def answer(query):
            request = tsp.TimeStampReq.load(query)
            for name, value in changes.items():
                request[name] = value
            return honest(request.dump(force=True))

        return answer

    def badly_signed(query):
        reply = honest(query)
        return reply[:-1] + bytes([reply[-1] ^ 1])

    other_data = {"hash_algorithm": {"algorithm": "sha256"}, "hashed_message": bytes(32)}
    for server.answer in (
        lambda query: b"",
        lambda query: b"<html>Sign in to use this network</html>",
        lambda query: honest(query)[:200],
        lambda query: bytes.fromhex("30053003020100"),  # "Granted", with no token.
        badly_signed,
        answering_another(message_imprint=other_data),
        answering_another(nonce=1),
        answering_another(cert_req=False),
    ):
        refused("did not send a valid time stamp")
    server.answer = lambda query: time_stamp_reply(tmp_path, query, digests="sha512")
    refused("refused")
    server.answer, server.status, server.content_type = lambda query: b"Oops", 500, "text/plain"
    refused("answered with HTTP error 500")
    server.shutdown()
    server.server_close()
    refused("did not answer")


def test_a_time_stamp_far_from_the_signatures_own_time_is_refused(
    cast, entries, server, monkeypatch
):
    class Ahead(datetime.datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.datetime.now(tz) + datetime.timedelta(days=3)

    monkeypatch.setattr(pdf_signer, "datetime", Ahead)
    with pytest.raises(ValidationError, match="more than a day"):
        signed_by(issue_form(cast), cast.officer)


def test_a_time_stamp_altered_afterwards_is_named(cast, entries, server):
    pdf = pdf_of(signed_by(issue_form(cast), cast.officer))
    policy = b"06032A0304"  # 1.2.3.4, inside the token
    at = pdf.rindex(policy)
    altered = pdf[:at] + b"06032A0305" + pdf[at + len(policy) :]
    assert (
        "time stamp" in check_signatures(altered, authority.as_der(authority.trusted_pem())).fault
    )
