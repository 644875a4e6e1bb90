"""The product as its users run it: real commands, real processes."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import psycopg
import requests

CHECKOUT = Path(__file__).resolve().parents[2]
PASSWORD = "made-up test passphrase"


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "Waited in vain"
        time.sleep(0.1)
    return found


def environment(**extra):
    foreign = ("VEFSITE_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
    return inherited | {name: str(value) for name, value in extra.items()}


def vefsite(*arguments, **variables):
    command = [sys.executable, "-m", "vefsite", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=environment(**variables))


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(command, is_ready, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            wait_for(lambda: process.poll() is not None or is_ready())
            assert process.poll() is None
            yield process
        finally:
            process.terminate()


class Visitor(requests.Session):
    """A program, given a token; otherwise a browser without scripts."""

    def __init__(self, url, token=None):
        super().__init__()
        self.url, self.trust_env = url, False
        if token:
            self.headers["Authorization"] = f"Bearer {token}"

    def request(self, method, path, **options):
        return super().request(method, self.url + path, timeout=120, **options)

    def submit(self, path, fields, **options):
        fields = {"csrfmiddlewaretoken": self.cookies["csrftoken"], **fields}
        return self.post(path, data=fields, allow_redirects=False, **options)

    def sign_in(self, username="admin"):
        self.get("/sign-in/")
        answer = self.submit("/sign-in/", {"username": username, "password": PASSWORD})
        assert answer.status_code == 302, answer.text
        return self


class Site:
    launcher = (sys.executable, "-m", "vefsite")
    cwd = None

    def __init__(self, folder, command="serve", port=0, **variables):
        self.data = folder / "data"
        self.output_path = folder / "output.txt"
        self.arguments = [command, "--port", str(port)]
        self.variables = {"VEFSITE_DATA": self.data, "VEFSITE_SWEEP_SECONDS": 2, **variables}

    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.stop()

    def start(self):
        with self.output_path.open("w") as output:
            self.process = subprocess.Popen(
                [*self.launcher, *self.arguments],
                cwd=self.cwd,
                stdout=output,
                stderr=output,
                env=environment(**self.variables),
            )
        wait_for(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, 180)
        assert self.process.poll() is None, self.output
        self.url = re.search(r"running at (\S+)/", self.output)[1]
        self.passwords = dict(re.findall(r"^  (\w+) +(\w+)$", self.output, re.MULTILINE))
        return self

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(90)

    @property
    def output(self):
        return self.output_path.read_text()

    @property
    def addresses(self):
        return json.loads((self.data / "addresses.json").read_text())

    def run(self, *arguments):
        return vefsite(*arguments, **self.variables)

    def manage(self, *arguments):
        command = [sys.executable, CHECKOUT / "manage.py", *arguments]
        variables = environment(**self.variables)
        done = subprocess.run(command, capture_output=True, text=True, env=variables, timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def add_admin(self, username, password):
        """Returns an API token of theirs."""
        script = (
            "from accounts import models, tokens\n"
            f"user = models.User.objects.create_superuser({username!r}, {password!r}, name='T')\n"
            "print(tokens.create(user, name='test', can_write=True))"
        )
        return self.manage("shell", "--command", script).split()[-1]

    def sql(self, query, *values):
        with psycopg.connect(self.addresses["DATABASE_URL"]) as connection:
            return connection.execute(query, values or None).fetchall()

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def child(self, word):
        """The direct child whose command line holds `word`."""
        for child in filter(is_alive, psutil.Process(self.process.pid).children()):
            with suppress(psutil.NoSuchProcess):
                if word in " ".join(child.cmdline()):
                    return child
        return None
