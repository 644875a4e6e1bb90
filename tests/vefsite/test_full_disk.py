"""An installation on a small filesystem of its own, which is then filled."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest

from tests.support.faults import Ship, facts, kept_form, typed_entry
from tests.support.site import PASSWORD, Site, Visitor, environment, is_listening, running, wait_for
from vefsite.embedded.processes import free_port

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("full disk"), VEFSITE_WEB_WORKERS=1)
    site.data.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=256m,mode=700", "tmpfs", site.data]
    if subprocess.run(mount).returncode:
        pytest.skip("This user may not mount a filesystem")
    try:
        with site:
            site.token = site.add_admin("admin", PASSWORD)
            yield site
    finally:
        subprocess.run(["umount", "--lazy", site.data], check=True)


@pytest.fixture
def ship(site):
    ship = Ship(site)
    wait_for(ship.stored)
    return ship


@contextmanager
def filled(site, leaving=0):
    ballast = site.data / "ballast"
    try:
        with ballast.open("wb") as file:
            os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(site.data).free - leaving)
        yield
    finally:
        ballast.unlink()


def assert_refused(answer):
    assert answer.status_code == 507, answer.text
    assert "Nothing was saved" in answer.text and "disk is full" in answer.text


@pytest.mark.parametrize("leaving", [30 * 2**20, 0], ids=["nearly", "to the last byte"])
def test_writes_are_refused_while_reads_go_on(site, ship, leaving):
    program, browser = Visitor(site.url, site.token), Visitor(site.url).sign_in()
    entries, address = f"/api/v1/{ship.path}entries/", f"/{ship.path}load/add/"
    change = {"json": {"port": "Sines", "reason": "Misread"}, "headers": {"If-Match": "*"}}
    keyed = {"json": facts(13), "headers": {"Idempotency-Key": f"full {leaving}"}}
    with filled(site, leaving):
        health = program.get("/healthz")
        assert (health.status_code, health.json()) == (507, {"status": "disk full"})
        assert_refused(program.post(entries, **keyed))
        assert_refused(program.patch(f"{entries}{ship.acknowledged[1]}/", **change))
        assert_refused(page := browser.submit(address, typed_entry(14)))
        assert ship.served() == ship.calculated()
        assert browser.get(f"/{ship.path}").status_code == 200
        assert len(ship.entries()) == 12 and "Sines" not in program.get(entries).text
    assert program.get("/healthz").status_code == 200
    assert program.post(entries, **keyed).status_code == 201
    assert browser.post(address, data=kept_form(page), allow_redirects=False).status_code == 302
    assert len(ship.entries()) == 14


def test_a_nearly_full_installation_starts_and_lets_people_sign_in(site):
    site.stop()
    with filled(site, 30 * 2**20):
        site.start()
        assert Visitor(site.url).sign_in().get("/").status_code == 200


def test_the_full_disk_of_another_server_is_noticed_too(site, ship, tmp_path):
    port, key = free_port(), (site.data / "secret-key").read_text()
    variables = environment(
        **site.addresses, VEFSITE_DATA=tmp_path, VEFSITE_SECRET_KEY=key, VEFSITE_WEB_WORKERS=1
    )
    command = [sys.executable, "-m", "vefsite", "web", f"--port={port}"]
    program = Visitor(f"http://127.0.0.1:{port}", site.token)
    batch = {"entries": [facts(number) for number in range(100, 1000)]}
    with running(command, lambda: is_listening(port), env=variables):
        assert program.get("/healthz").status_code == 200
        with filled(site):
            # This one reaches PostgreSQL, which finds no room for it.
            assert_refused(program.post(f"/api/v1/{ship.path}entries/batch/", json=batch))
            wait_for(lambda: program.get("/healthz").status_code == 507)
            assert_refused(program.post(f"/api/v1/{ship.path}entries/", json=facts(13)))
            assert program.get(f"/api/v1/{ship.path}vef/").status_code == 200
        wait_for(lambda: program.get("/healthz").status_code == 200)
        assert program.post(f"/api/v1/{ship.path}entries/", json=facts(13)).status_code == 201
    assert len(ship.entries()) == 13
