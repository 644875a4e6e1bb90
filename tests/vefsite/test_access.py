"""Who gets what from every route. A route missing from the table fails the test."""

import datetime
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from accounts.services import reset_link
from reports.services.rendering import add_file
from tests.support.cast import agree, let_in, log_entry
from tests.support.documents import issue_form
from vessels.grants import invite
from vessels.models import Upload
from vessels.services import add_event, add_tanks
from voyages.services.entries import attach

# The inspector and the terminal have been let in on the ship; the terminal not into its log.
ROLES = (
    "admin",
    "officer",
    "calibrator",
    "viewer",
    "inspector",
    "terminal",
    "unassigned",
    "outsider",
)
# One status per role, in the order above. A signed-out visitor is sent to sign in, unless PUBLIC.
ANYONE = "200 200 200 200 200 200 200 200"
PUBLIC = f"{ANYONE} 200"
ADMINS = "200 403 403 403 403 403 403 200"
OWN_ADMIN = "200 403 403 403 403 403 403 404"
OPERATOR = "200 403 403 403 403 403 403 403"
VIEWERS = "200 200 200 200 200 200 404 404"
READERS = "200 200 200 200 200 403 404 404"
WRITERS = "200 200 403 403 403 403 404 404"
MANAGERS = "200 403 403 403 403 403 404 404"

# Each route is tried with the methods named; a redirect after a POST counts as 200.
TABLE = {
    "health": ("GET", PUBLIC),
    "accounts:sign-in": ("GET POST", PUBLIC),
    "accounts:sign-out": ("POST", ANYONE),
    "accounts:join": ("GET POST", PUBLIC),
    "accounts:account": ("GET", ANYONE),
    "accounts:password": ("GET POST", ANYONE),
    "accounts:people": ("GET", ADMINS),
    "accounts:invite": ("GET POST", ADMINS),
    "accounts:person": ("GET POST", OWN_ADMIN),
    "accounts:reset-link": ("POST", OWN_ADMIN),
    "accounts:unlock": ("POST", OWN_ADMIN),
    "accounts:company": ("GET POST", ADMINS),
    "accounts:audit": ("GET", ADMINS),
    "accounts:companies": ("GET POST", OPERATOR),
    "vessels:add": ("GET POST", ADMINS),
    "vessels:edit": ("GET POST", MANAGERS),
    "vessels:tanks": ("GET", READERS),
    "vessels:add-tanks": ("GET POST", WRITERS),
    "vessels:edit-tank": ("GET POST", WRITERS),
    "vessels:events": ("GET", READERS),
    "vessels:add-event": ("GET POST", WRITERS),
    "vessels:correct-event": ("GET POST", WRITERS),
    "vessels:void-event": ("GET POST", WRITERS),
    "voyages:fleet": ("GET", ANYONE),
    "voyages:vessel": ("GET", VIEWERS),
    "voyages:log": ("GET", READERS),
    "voyages:entry": ("GET", READERS),
    "voyages:add-entry": ("GET POST", WRITERS),
    "voyages:correct-entry": ("GET POST", WRITERS),
    "voyages:void-entry": ("GET POST", WRITERS),
    "vessels:name-group": ("GET POST", WRITERS),
    "voyages:scopes": ("GET", READERS),
    "voyages:history": ("GET", READERS),
    "voyages:export-log": ("GET", READERS),
    "voyages:export-calculation": ("GET", READERS),
    "voyages:attachment": ("GET", READERS),
    "voyages:import": ("GET POST", WRITERS),
    # An upload is its owner's alone.
    "voyages:preview-import": ("GET POST", "404 200 403 403 403 403 404 404"),
    "voyages:void-import": ("GET POST", WRITERS),
    "voyages:agreements": ("GET", READERS),
    "voyages:add-agreement": ("GET POST", WRITERS),
    "voyages:correct-agreement": ("GET POST", WRITERS),
    "voyages:void-agreement": ("GET POST", WRITERS),
    "vessels:access": ("GET POST", WRITERS),
    "vessels:revoke": ("POST", WRITERS),
    "vessels:accept": ("GET", PUBLIC),
    "voyages:sign-entry": ("POST", "403 200 403 403 200 403 404 404"),
    "reports:inbox": ("GET", ANYONE),
    "reports:verify": ("GET POST", PUBLIC),
    "reports:authority": ("GET", PUBLIC),
    "reports:issue-form": ("GET POST", WRITERS),
    "reports:issue-log": ("GET POST", WRITERS),
    "reports:documents": ("GET", VIEWERS),
    # To a terminal, a document that is not signed does not exist.
    "reports:document": ("GET POST", "200 200 200 200 200 404 404 404"),
    "reports:pdf": ("GET", "200 200 200 200 200 404 404 404"),
    "reports:return": ("GET POST", "403 403 403 403 200 403 404 404"),
    "reports:withdraw": ("GET POST", "200 200 403 403 403 404 404 404"),
    "reports:retry": ("POST", "200 200 403 403 403 404 404 404"),
    "reports:draft-log": ("GET", READERS),
    "reports:draft-form": ("GET", READERS),
}


def routes(resolver=None, prefix="", parameters=()):
    for pattern in (resolver or get_resolver()).url_patterns:
        names = (*parameters, *pattern.pattern.regex.groupindex)
        if isinstance(pattern, URLResolver):
            space = f"{prefix}{pattern.namespace}:" if pattern.namespace else prefix
            yield from routes(pattern, space, names)
        else:
            yield f"{prefix}{pattern.name}", names


ROUTES = dict(routes())


@pytest.fixture
def ids(cast):
    day = datetime.date(2010, 1, 1)
    entry = log_entry(cast)
    document = issue_form(cast)
    add_file(document, b"%PDF-")
    let_in(cast, cast.terminal)
    return {
        "grant_id": let_in(cast, cast.inspector).pk,
        "invitation": invite(cast.admin, cast.ship, invitee="New").secret,
        "document_id": document.pk,
        "address": document.secret,
        "format": "csv",
        "upload_id": Upload.objects.create(owner=cast.officer, name="log", content=b"a,b").pk,
        "attachment_id": attach(cast.admin, entry, SimpleUploadedFile("a.pdf", b"%PDF-1.7")).pk,
        "agreement_id": agree(cast, kind="alternate-method").pk,
        "vessel_id": cast.ship.pk,
        "direction": "load",
        "person_id": cast.viewer.pk,
        "secret": urlsplit(reset_link(cast.admin, cast.viewer).url).path.split("/")[2],
        "entry_id": entry.pk,
        "tank_id": add_tanks(cast.admin, cast.ship, [{"name": "1P"}])[0].pk,
        "event_id": add_event(cast.admin, cast.ship, start=day, end=day).pk,
    }


def answer(user, method, url):
    with transaction.atomic():
        client = Client()
        if user:
            client.force_login(user, settings.AUTHENTICATION_BACKENDS[-1])
        response = client.generic(method, url)
        transaction.set_rollback(True)
    return response


def status(response):
    if response.status_code != 302:
        return str(response.status_code)
    return "sign-in" if "?next=" in response.url else "200"


def test_every_route_is_in_the_table():
    assert set(ROUTES) == set(TABLE)


@pytest.mark.parametrize("route", TABLE)
def test_each_role_gets_its_status(cast, ids, route):
    methods, expected = TABLE[route]
    url = reverse(route, kwargs={name: ids[name] for name in ROUTES[route]})
    wanted = dict(zip((*ROLES, "nobody"), [*expected.split(), "sign-in"], strict=False))
    for method in methods.split():
        answers = {role: answer(getattr(cast, role, None), method, url) for role in wanted}
        assert {role: status(response) for role, response in answers.items()} == wanted, method
        for secret in (b"Consensus", b"Test Officer"):
            assert secret not in answers["outsider"].content or expected == PUBLIC
        assert b"Rival Secret" not in answers["admin"].content


@pytest.mark.parametrize(
    "route",
    [
        route
        for route, names in ROUTES.items()
        if "vessel_id" in names and names[-1].endswith("_id") and len(names) > 1
    ],
)
def test_a_record_cannot_be_reached_through_ones_own_vessel(cast, ids, route):
    ids["vessel_id"] = cast.rival_ship.pk
    url = reverse(route, kwargs={name: ids[name] for name in ROUTES[route]})
    for method in TABLE[route][0].split():
        assert answer(cast.outsider, method, url).status_code in (403, 404)
