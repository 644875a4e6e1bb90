"""Recomputing through a real Valkey and a real Celery worker."""

import signal
from contextlib import contextmanager

import pytest
from django.db import connection

from core import queue
from tests.support.cast import log_case, log_entry
from tests.support.site import wait_for
from vefsite.celery import app
from vefsite.cli import commands
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.processes import Child
from vefsite.embedded.valkey import valkey
from voyages import factors

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    folder = DataFolder(tmp_path_factory.mktemp("queue"))
    folder.create()
    with valkey(folder) as (server, url), pytest.MonkeyPatch.context() as patch:
        patch.setenv("CELERY_BROKER_URL", url)
        yield server, url
        app.pool.force_close_all()


@pytest.fixture
def server(broker, settings, monkeypatch):
    settings.REDIS_URL = broker[1]
    monkeypatch.setattr(queue, "_paused_until", 0)
    return broker[0]


@contextmanager
def worker(server, monkeypatch):
    address = "postgresql://{USER}:{PASSWORD}@{HOST}:{PORT}/{NAME}".format(
        **connection.settings_dict
    )
    monkeypatch.setenv("DATABASE_URL", address)
    monkeypatch.setenv("VEFSITE_SECRET_KEY", "for this test only")
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "vefsite.settings")
    with Child("worker", commands.worker("celery"), server.folder):
        yield


def stored_load_factor():
    return factors.current().filter(direction="load", vef__isnull=False).first()


def test_the_worker_stores_the_factor_of_each_change(cast, server, monkeypatch):
    log_case(cast)
    assert stored_load_factor() is None
    with worker(server, monkeypatch):
        assert str(wait_for(stored_load_factor).vef) == "1.0011"
        log_entry(cast)
        assert wait_for(stored_load_factor).qualifying == 11


@pytest.mark.parametrize("fault", [signal.SIGSTOP, signal.SIGKILL])
def test_saving_works_with_the_queue_down_and_the_sweep_catches_up(
    cast, server, monkeypatch, fault
):
    server.process.send_signal(fault)
    assert len(log_case(cast)) == 13
    server.process.kill()
    server.stop()
    server.start()
    server.wait_until_ready()
    monkeypatch.setattr(queue, "_paused_until", 0)
    with worker(server, monkeypatch):
        queue.enqueue("voyages.tasks.sweep")
        assert str(wait_for(stored_load_factor).vef) == "1.0011"
