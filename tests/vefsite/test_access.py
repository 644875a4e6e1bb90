"""Who gets what from every route, pages and API alike."""

import datetime
from dataclasses import replace
from decimal import Decimal
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from accounts import tokens
from accounts.services import reset_link
from calibration.models import Deadwood, Dose, Instrument, LiquidRun
from calibration.services.tables import add_table, put_in_force
from reports.services.rendering import add_file
from surveys.services.surveys import add_survey
from tests.support.cast import agree, let_in, log_entry
from tests.support.documents import issue_form
from tests.support.tanks import BOX, SURVEY, add_sphere
from tests.vefsite.access_table import PUBLIC, ROLES, TABLE
from transfers import services as shore_figures
from vessels.applicants import apply
from vessels.grants import invite
from vessels.models import Upload
from vessels.services import add_event, add_tanks, name_tank_group
from voyages.services.entries import attach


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
    tokens.create(cast.viewer, name="Viewer's")
    tanks = add_tanks(cast.admin, cast.ship, [{"name": "1P"}])
    stated = {"voyage": "1", "date": day, "unit": "bbl", "shore_tcv": Decimal(1)}
    put_in_force(cast.admin, cast.ship, [add_table(cast.admin, tanks[0], BOX)], day, True)
    # Each row has the same id, so that one `row_id` serves all their routes.
    liquid = LiquidRun.objects.create(tank=tanks[0])
    Dose.objects.create(pk=1, run=liquid, amount=1, height_mm=1)
    Instrument.objects.create(pk=1, run=liquid, kind="tape")
    sphere = add_sphere(cast, tanks[0])
    Deadwood.objects.create(pk=1, run=sphere, shape="spread", low=0, high=1, barrels=1)
    return {
        "kind": "cargo",
        "survey_id": add_survey(cast.admin, cast.ship, {"1P": {"gauge": Decimal(0)}}, **SURVEY).pk,
        "table_id": add_table(cast.admin, tanks[0], replace(BOX, volume_unit="l")).pk,
        "liquid_id": liquid.pk,
        "spheroid_id": sphere.pk,
        "row_id": 1,
        "stage": "closing",
        "instrument_id": cast.admin.company.instruments.create(certificate_pdf=b"%PDF-").pk,
        "token_id": cast.viewer.tokens.get().pk,
        "group_id": name_tank_group(cast.admin, cast.ship, "Wing", tanks).pk,
        "figure_id": shore_figures.post(cast.terminal, cast.ship, **stated).pk,
        "grant_id": let_in(cast, cast.inspector).pk,
        "invitation": invite(cast.admin, cast.ship, invitee="New").secret,
        "applicant_id": apply(
            invite(cast.admin, cast.ship, invitee="Second").secret,
            cast.inspector.company,
            name="Second Surveyor",
            username="second",
            email="",
            password="",
        ).pk,
        "proposal_id": document.proposals.create(proposed_by=cast.inspector, exclusions=[]).pk,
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
        "tank_id": tanks[0].pk,
        "event_id": add_event(cast.admin, cast.ship, start=day, end=day).pk,
    }


# The API calls each route's own id "pk".
API_IDS = {
    "tanks": "tank_id",
    "tank-groups": "group_id",
    "surveys": "survey_id",
    "tables": "table_id",
    "liquid-runs": "liquid_id",
    "spheroid-runs": "spheroid_id",
    **dict.fromkeys(("doses", "instruments", "deadwood"), "row_id"),
    "events": "event_id",
    "entries": "entry_id",
    "void-import": "entry_id",
    "agreements": "agreement_id",
    "attachments": "attachment_id",
    "shore-figures": "figure_id",
    "documents": "document_id",
}


def address(route, ids):
    own = next((name for start, name in API_IDS.items() if route.startswith(f"api:{start}")), "")
    return reverse(
        route, kwargs={name: ids[own if name == "pk" else name] for name in ROUTES[route]}
    )


def answer(user, method, url):
    with transaction.atomic():
        client = Client()
        if user and url.startswith("/api/"):
            secret = tokens.create(user, name="test", can_write=True)
            client = Client(headers={"Authorization": f"Bearer {secret}"})
        elif user:
            client.force_login(user, settings.AUTHENTICATION_BACKENDS[-1])
        response = client.generic(method, url)
        transaction.set_rollback(True)
    return response


def status(response):
    if response.status_code == 401 or "?next=" in response.get("Location", ""):
        return "sign-in"
    return "200" if response.status_code in (201, 204, 302, 400, 428) else str(response.status_code)


def test_every_route_is_in_the_table():
    assert set(ROUTES) == set(TABLE)


@pytest.mark.parametrize("route", TABLE)
def test_each_role_gets_its_status(cast, ids, route):
    for methods, expected in TABLE[route].items():
        wanted = dict(zip((*ROLES, "nobody"), [*expected.split(), "sign-in"], strict=False))
        for method in methods.split():
            url = address(route, ids)
            answers = {role: answer(getattr(cast, role, None), method, url) for role in wanted}
            assert {role: status(response) for role, response in answers.items()} == wanted, method
            for secret in (b"Consensus", b"Test Officer"):
                assert secret not in answers["outsider"].content or expected == PUBLIC
            assert b"Rival Secret" not in answers["admin"].content


def test_no_record_can_be_reached_through_ones_own_vessel(cast, ids):
    ids["vessel_id"] = cast.rival_ship.pk
    nested = [
        r
        for r, names in ROUTES.items()
        if "vessel_id" in names[:-1] and names[-1].endswith(("_id", "pk"))
    ]
    answers = {
        (route, method): answer(cast.outsider, method, address(route, ids)).status_code
        for route in nested
        for method in " ".join(TABLE[route]).split()
    }
    assert len(answers) > 30
    assert {key: code for key, code in answers.items() if code not in (403, 404)} == {}
