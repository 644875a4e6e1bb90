import re
import signal
import subprocess
import sys
from urllib.request import urlopen

import psycopg
import pytest

from tests.support.site import Site, environment, is_alive, wait_for


def manage(site, *arguments):
    command = [sys.executable, "manage.py", *arguments]
    done = subprocess.run(
        command, env=environment(**site.variables), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_an_installation_from_first_start_through_a_hard_kill_to_ctrl_c(tmp_path):
    (private := tmp_path / "private folder").mkdir(mode=0o700)
    with Site(private) as site:
        link = re.search(r"http\S+/join/\S+", site.output)[0]
        assert b"Create the first admin" in urlopen(link).read()
        assert private.stat().st_mode & 0o777 == site.data.stat().st_mode & 0o777 == 0o700
        with pytest.raises(psycopg.OperationalError, match="password"):
            psycopg.connect(site.addresses["DATABASE_URL"], password="wrong")
        second = site.run("serve", "--port", "0")
        assert second.returncode == 1 and "already running" in second.stderr
        manage(site, "shell", "-c", "User.objects.create_superuser('kept', 'x', name='Kept')")

        # Frozen children cannot react to their parent's death, so the next start must end them.
        first_processes = site.descendants()
        for process in first_processes:
            process.suspend()
        site.process.kill()
        site.process.wait()
        site.start()
        assert not any(map(is_alive, first_processes))
        assert "/join/" not in site.output
        assert site.sql("SELECT username FROM accounts_user") == [("kept",)]

        processes = site.descendants()
        assert site.stop() == 0
        wait_for(lambda: not any(map(is_alive, processes)), 10)
    assert "[X] 0001_initial" in manage(site, "showmigrations", "voyages")
    refused = site.run("demo", "--port", "0")
    assert refused.returncode == 1 and "real installation" in refused.stderr


def test_a_port_in_use_is_explained(demo, tmp_path):
    done = Site(tmp_path).run("serve", "--port", demo.url.rpartition(":")[2])
    assert done.returncode == 1 and "--port" in done.stderr and "Traceback" not in done.stderr


def test_a_child_that_dies_is_started_again(demo):
    scheduler = demo.child("beat")
    scheduler.send_signal(signal.SIGKILL)
    assert wait_for(lambda: demo.child("beat") not in (None, scheduler))
