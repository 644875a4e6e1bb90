"""Behind nginx with TLS, told nothing but its public address. All of it is on loopback."""

import json
import os
import re
import shutil
import socket
import subprocess
from contextlib import contextmanager
from email import message_from_bytes
from types import SimpleNamespace

import pytest

from tests.support.pdfs import text_of
from tests.support.site import PASSWORD, Site, is_listening, running, wait_for
from vefsite.embedded.processes import free_port

pytestmark = pytest.mark.slow

HOST = "ledger.test"
CONFIGURATION = """
daemon off;
master_process off;
pid nginx.pid;
events {{}}
http {{
    access_log off;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    scgi_temp_path scgi;
    uwsgi_temp_path uwsgi;
    server {{
        listen 127.0.0.1:{plain};
        listen 127.0.0.1:{secure} ssl;
        ssl_certificate certificate.pem;
        ssl_certificate_key key.pem;
        location / {{
            proxy_pass http://127.0.0.1:{inner};
            proxy_set_header Host $http_host;
            proxy_set_header X-Forwarded-Proto $scheme;
        }}
    }}
}}
"""


@contextmanager
def nginx(folder, **ports):
    certify = (
        "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -keyout key.pem -out certificate.pem "
        f"-subj /CN={HOST} -addext subjectAltName=DNS:{HOST}"
    )
    subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
    (folder / "nginx.conf").write_text(CONFIGURATION.format(**ports))
    program = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
    assert program, "nginx is not installed"
    command = [program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
    with running(command, lambda: is_listening(ports["secure"])):
        yield


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proxy")
    # The public port is held while the site starts, or one of its servers might be given it.
    with socket.create_server(("127.0.0.1", 0)) as reserved:
        secure, inner = reserved.getsockname()[1], free_port()
        with Site(folder, port=inner, VEFSITE_URL=f"https://{HOST}:{secure}") as site:
            site.token = site.add_admin("admin", PASSWORD)
            site.certificate, site.plain = folder / "certificate.pem", free_port()
            reserved.close()
            with nginx(folder, plain=site.plain, secure=secure, inner=inner):
                yield site


@pytest.fixture
def fetch(site, tmp_path):
    """curl, which checks the certificate and keeps cookies by a browser's rules."""

    def call(address, *options):
        command = [
            *("curl", "--disable", "--silent", "--show-error", "--include", "--max-time", "120"),
            *("--noproxy", "*", "--connect-to", "::127.0.0.1:", "--cacert", site.certificate),
            *("--cookie", tmp_path / "cookies", "--cookie-jar", tmp_path / "cookies"),
            *options,
            site.url + address if address.startswith("/") else address,
        ]
        done = subprocess.run(command, capture_output=True)
        assert done.returncode == 0, done.stderr
        head, _, body = done.stdout.partition(b"\r\n\r\n")
        first, _, headers = head.partition(b"\r\n")
        status = int(first.split()[1])
        return SimpleNamespace(status=status, headers=message_from_bytes(headers), body=body)

    return call


def sign_in(fetch, origin):
    token = re.search(rb'name="csrfmiddlewaretoken" value="(\w+)"', fetch("/sign-in/").body)[1]
    form = {"csrfmiddlewaretoken": token.decode(), "username": "admin", "password": PASSWORD}
    fields = (part for item in form.items() for part in ("--data-urlencode", "=".join(item)))
    return fetch("/sign-in/", "--header", f"Origin: {origin}", *fields)


def test_signing_in_passes_csrf_and_sets_only_secure_cookies(site, fetch):
    assert fetch("/account/").status == 302
    answer = sign_in(fetch, site.url)
    assert answer.status == 302
    cookies = {line.partition("=")[0]: line for line in answer.headers.get_all("Set-Cookie")}
    assert {"csrftoken", "sessionid"} <= cookies.keys()
    assert all("; Secure" in line for line in cookies.values())
    assert fetch("/account/").status == 200


def test_a_form_from_another_origin_is_refused(site, fetch):
    assert sign_in(fetch, "https://other.test").status == 403
    assert sign_in(fetch, site.url.replace("https:", "http:")).status == 403


def test_browsers_are_told_to_keep_to_https(fetch):
    assert "max-age=31536000" in fetch("/sign-in/").headers["Strict-Transport-Security"]


def test_a_foreign_host_is_refused(fetch):
    assert fetch("/sign-in/", "--header", "Host: other.test").status == 400


def test_plain_http_is_redirected_to_the_public_address(site, fetch):
    answer = fetch(f"http://{HOST}:{site.plain}/sign-in/?next=/inbox/")
    assert answer.status == 301
    assert answer.headers["Location"] == f"{site.url}/sign-in/?next=/inbox/"


def test_a_pdf_names_the_public_address_and_verifies_there(site, fetch):
    bearer = ("--header", f"Authorization: Bearer {site.token}")

    def api(path, **body):
        sending = ("--header", "Content-Type: application/json", "--data", json.dumps(body))
        answer = fetch(f"/api/v1/{path}", *bearer, *(sending if body else ()))
        assert answer.status in (200, 201), answer.body
        return json.loads(answer.body)

    vessel = f"vessels/{api('vessels/', name='Consensus', unit='bbl')['id']}"
    figures = {"unit": "bbl", "vessel_tcv": "800900", "shore_tcv": "800000"}
    api(f"{vessel}/entries/", direction="load", voyage="1", date="2011-12-01", **figures)
    document = api(f"{vessel}/documents/vef-form/", direction="load")
    link = wait_for(lambda: api(f"{vessel}/documents/{document['id']}/")["pdf"])
    assert link.startswith(f"{site.url}/")
    address = document["verification_url"]
    assert address.startswith(f"https://{HOST}:")
    assert address in text_of(fetch(link, *bearer).body)
    assert document["number"].encode() in fetch(address).body


def test_djangos_deployment_check_is_clean(site):
    assert "no issues" in site.manage("check", "--deploy", "--fail-level", "WARNING")
