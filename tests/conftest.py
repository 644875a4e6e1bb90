import shutil

import dj_database_url
import pytest
from django.conf import settings
from django.db.backends.postgresql.operations import DatabaseOperations
from django.test import Client
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from playwright.sync_api import expect, sync_playwright

from accounts import tokens
from tests.support.cast import make_cast
from tests.support.site import Site
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.postgres import postgres

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
hypothesis_settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Servers are slow to start, so the tests that share one run in the same process."""
    for item in items:
        uses_demo = "demo" in getattr(item, "fixturenames", ())
        item.add_marker(pytest.mark.xdist_group("demo" if uses_demo else item.path.stem))


@pytest.fixture(scope="session")
def django_db_modify_db_settings(tmp_path_factory):
    """A PostgreSQL of our own for each test process, whatever the environment names."""
    folder = DataFolder(tmp_path_factory.mktemp("database"))
    folder.create()
    flush = DatabaseOperations.execute_sql_flush
    with postgres(folder, "fsync=off") as (_server, url), pytest.MonkeyPatch.context() as patch:
        address = dj_database_url.parse(url)
        keys = ("NAME", "USER", "PASSWORD", "HOST", "PORT")
        settings.DATABASES["default"].update({key: address[key] for key in keys})
        # The permanent record refuses TRUNCATE, with which Django cleans up after a test.
        lift_triggers = "SET LOCAL session_replication_role = replica"
        patch.setattr(
            DatabaseOperations,
            "execute_sql_flush",
            lambda ops, sql: flush(ops, [lift_triggers, *sql]),
        )
        yield


@pytest.fixture
def cast(db):
    return make_cast()


@pytest.fixture
def client_of(client):
    def signed_in(user):
        client.force_login(user, settings.AUTHENTICATION_BACKENDS[-1])
        return client

    return signed_in


@pytest.fixture
def api_of(db):
    def with_token(user, can_write=True):
        secret = tokens.create(user, name="test", can_write=can_write)
        return Client(headers={"Authorization": f"Bearer {secret}"})

    return with_token


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """`vefsite demo` with all its real processes. Tests that change data add their own vessel."""
    variables = {"VEFSITE_API_RATE": 10**6, "VEFSITE_WEB_WORKERS": 1, "VEFSITE_SWEEP_SECONDS": 10}
    with Site(tmp_path_factory.mktemp("demo site"), "demo", **variables) as site:
        yield site


@pytest.fixture(scope="module")
def chromium():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))))
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def browse(chromium, demo):
    """Opens a browser for a demo user. Script errors and CSP violations fail the test."""
    contexts, faults = [], []

    def as_user(username=None, **options):
        contexts.append(chromium.new_context(base_url=demo.url, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda m: "Content Security" in m.text and faults.append(m.text))
        if username:
            page.goto("/sign-in/")
            page.locator("[name=username]").fill(username)
            page.locator("[name=password]").fill(demo.passwords[username])
            with page.expect_navigation():
                page.keyboard.press("Enter")
        return page

    yield as_user
    for context in contexts:
        context.close()
    assert faults == []
