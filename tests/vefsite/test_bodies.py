"""Request bodies as the real server receives them: in chunks, over HTTP/2, cut off, too large."""

import json
import socket
import subprocess
from urllib.parse import urlencode, urlsplit

import pytest
from urllib3 import encode_multipart_formdata

from tests.support.faults import Ship, facts, typed_entry
from tests.support.site import PASSWORD, Site, Visitor

pytestmark = pytest.mark.slow

JSON = {"Content-Type": "application/json"}
FORM = "application/x-www-form-urlencoded"
LOG = b"voyage,date,unit,vessel_tcv,shore_tcv\n900,2020-01-01,bbl,100100,100000\n"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("bodies"), VEFSITE_WEB_WORKERS=1) as site:
        site.token = site.add_admin("admin", PASSWORD)
        yield site


@pytest.fixture
def ship(site):
    return Ship(site)


@pytest.fixture
def program(site):
    return Visitor(f"{site.url}/api/v1/", site.token)


@pytest.fixture(scope="module")
def browser(site):
    return Visitor(site.url).sign_in()


def chunks(body, size=7):
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    return (body[start : start + size] for start in range(0, len(body), size))


def entry_form(browser):
    fields = {"csrfmiddlewaretoken": browser.cookies["csrftoken"], **typed_entry(50)}
    # Last, so that a cut leaves a valid form with a wrong figure.
    fields["shore_tcv"] = fields.pop("shore_tcv")
    return fields


def test_a_chunked_patch_is_saved(ship, program):
    address = f"{ship.path}entries/{ship.acknowledged[1]}/"
    change = chunks({"port": "Sines", "reason": "Misread"})
    answer = program.patch(address, data=change, headers={**JSON, "If-Match": "*"})
    assert answer.status_code == 200
    assert program.get(address).json()["port"] == "Sines"


def test_a_body_of_unstated_length_over_http2_is_saved(site, ship, program):
    address = f"{ship.path}entries/{ship.acknowledged[1]}/"
    headers = (
        f"Authorization: Bearer {site.token}",
        "Content-Type: application/json",
        "If-Match: *",
    )
    command = ["curl", "--disable", "--noproxy", "*", "--http2-prior-knowledge", "--fail"]
    command += [*(f"-H{header}" for header in headers), "-XPATCH", "-T-", program.url + address]
    subprocess.run(command, input=b'{"port": "Sines", "reason": "Misread"}', check=True)
    assert program.get(address).json()["port"] == "Sines"


def test_an_idempotency_key_goes_by_the_body_however_it_is_sent(ship, program):
    address, headers = f"{ship.path}entries/", {**JSON, "Idempotency-Key": "chunked"}
    assert program.post(address, data=chunks(facts(50)), headers=headers).status_code == 201
    again = program.post(address, json=facts(50), headers=headers)
    assert (again.status_code, again.headers["Idempotent-Replayed"]) == (201, "true")
    assert program.post(address, data=chunks(facts(52)), headers=headers).status_code == 422


def test_a_chunked_upload_is_imported_once(ship, program):
    def send(content):
        body, kind = encode_multipart_formdata({"direction": "load", "file": ("log.csv", content)})
        headers = {"Content-Type": kind, "Idempotency-Key": "upload"}
        return program.post(f"{ship.path}imports/", data=chunks(body), headers=headers)

    assert send(LOG).ok
    assert send(LOG).headers["Idempotent-Replayed"] == "true"
    assert send(LOG.replace(b"900", b"901")).status_code == 422
    assert [number for number, _id in ship.entries()[12:]] == [900]


def test_a_chunked_form_is_taken_only_if_its_end_can_be_seen(ship, browser):
    def send(body, kind):
        options = {"headers": {"Content-Type": kind}, "allow_redirects": False}
        return browser.post(f"/{ship.path}load/add/", data=chunks(body), **options).status_code

    assert send(urlencode(entry_form(browser)).encode(), FORM) == 411
    body, kind = encode_multipart_formdata(entry_form(browser))
    assert send(body[: body.rindex(b"800000") + 5], kind) == 400
    assert len(ship.entries()) == 12
    assert send(body, kind) == 302
    assert len(ship.entries()) == 13


@pytest.mark.parametrize("body", [b"", b'{"port": "Sines", "reason": "Misr'])
def test_json_whose_chunks_break_off_is_refused(site, ship, body):
    head = (
        f"PATCH /api/v1/{ship.path}entries/{ship.acknowledged[1]}/ HTTP/1.1\r\nHost: localhost\r\n"
        f"Authorization: Bearer {site.token}\r\nContent-Type: application/json\r\nIf-Match: *\r\n"
        "Transfer-Encoding: chunked\r\n\r\n"
    )
    chunk = b"%x\r\n%s\r\n" % (len(body), body) if body else b""
    with socket.create_connection(("127.0.0.1", urlsplit(site.url).port), 60) as client:
        client.sendall(head.encode() + chunk + b"broken\r\n")
        assert client.makefile("rb").readline().split()[1] == b"400"


def test_a_form_shorter_than_its_stated_length_is_not_saved(site, ship, browser):
    fields = {**entry_form(browser), "confirmed": "on"}
    fields["port"] = fields.pop("port")
    body = urlencode(fields)
    cookies = "; ".join(map("=".join, browser.cookies.items()))
    head = (
        f"POST /{ship.path}load/add/ HTTP/1.1\r\nHost: localhost\r\nCookie: {cookies}\r\n"
        f"Content-Type: {FORM}\r\nContent-Length: {len(body)}\r\n\r\n"
    )
    with socket.create_connection(("127.0.0.1", urlsplit(site.url).port), 60) as client:
        client.sendall((head + body[:-6]).encode())
        client.shutdown(socket.SHUT_WR)
        client.recv(1)
    # Sent again, as by someone whose link came back.
    assert browser.submit(f"/{ship.path}load/add/", fields).status_code == 302
    query = "SELECT port FROM voyages_entry WHERE vessel_id = %s AND voyage = '50'"
    assert site.sql(query, ship.id) == [(fields["port"],)]


@pytest.mark.parametrize("size", [32 * 2**20 + 1, 64 * 2**20 + 1])
def test_the_size_limits_hold_for_chunks(program, size):
    body = json.dumps({"name": "Padded", "unit": "bbl"}).encode().ljust(size)
    answer = program.post("vessels/", data=chunks(body, 2**20), headers=JSON)
    assert (answer.status_code, answer.json()["errors"][0]["code"]) == (413, "too-large")
