import datetime
from urllib.parse import urlsplit

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.test import Client
from django.utils import timezone

from accounts import services
from accounts.models import AuditEvent, PasswordLink, User
from tests.support.cast import PASSWORD

NEW = "another made-up passphrase"
CHOSEN = {"new_password1": NEW, "new_password2": NEW}


def sign_in(username, password):
    return Client().post("/sign-in/", {"username": username, "password": password}).status_code


def path_of(url):
    return urlsplit(url).path


def test_five_wrong_passwords_lock_the_account_until_an_admin_unlocks_it(cast, client_of):
    attempts = [
        sign_in(name, "wrong") for name in ("officer", "Officer", "OFFICER", "officer", "officer")
    ]
    assert attempts == [200, 200, 200, 200, 429]
    assert sign_in("officer", PASSWORD) == 429
    assert sign_in("viewer", PASSWORD) == 302
    admin = client_of(cast.admin)
    assert "Locked out" in admin.get("/people/").text
    admin.post(f"/people/{cast.officer.pk}/unlock/")
    assert sign_in("Officer", PASSWORD) == 302


def test_an_invitation_works_once(cast, client_of, mailoutbox):
    details = {"name": "New Mate", "username": "Mate", "role": "officer", "email": "m@example.com"}
    link = client_of(cast.admin).post("/people/invite/", details).context["link"]
    assert not link.mailed and mailoutbox == []
    assert Client().post(path_of(link.url), CHOSEN).status_code == 302
    assert Client().get(path_of(link.url)).status_code == 404
    assert sign_in("mate", NEW) == 302
    assert User.objects.get(username="mate").company == cast.admin.company
    assert AuditEvent.objects.filter(action="person.invited", actor=cast.admin).exists()


def test_links_are_mailed_where_mail_is_configured(cast, settings, mailoutbox):
    settings.MAIL_IS_CONFIGURED = True
    link = services.invite(cast.admin, name="M", username="m", email="m@example.com")
    assert link.mailed and link.url in mailoutbox[0].body


def test_a_link_dies_when_replaced_expired_or_switched_off(cast, client):
    first, second = (path_of(services.reset_link(cast.admin, cast.officer).url) for _ in range(2))
    assert (client.get(first).status_code, client.get(second).status_code) == (404, 200)
    services.update_person(cast.admin, cast.officer, is_active=False)
    assert client.get(second).status_code == 404
    third = path_of(services.reset_link(cast.admin, cast.viewer).url)
    PasswordLink.objects.update(expires_at=timezone.now() - datetime.timedelta(seconds=1))
    assert client.get(third).status_code == 404


def test_a_password_change_needs_the_old_one_and_a_sound_new_one(cast, client_of):
    client = client_of(cast.officer)
    weak = {"old_password": PASSWORD, "new_password1": "password12", "new_password2": "password12"}
    assert "too common" in client.post("/account/password/", weak).text
    assert client.post("/account/password/", {**CHOSEN, "old_password": "no"}).status_code == 200
    assert (
        client.post("/account/password/", {**CHOSEN, "old_password": PASSWORD}).status_code == 302
    )
    assert (sign_in("officer", PASSWORD), sign_in("officer", NEW)) == (200, 302)


def test_switching_someone_off_ends_their_session(cast, client_of):
    client = client_of(cast.officer)
    services.update_person(cast.admin, cast.officer, is_active=False)
    assert client.get("/").status_code == 302


def test_the_last_admin_stays(cast):
    with pytest.raises(ValidationError, match="at least one admin"):
        services.update_person(cast.admin, cast.admin, role="viewer")
    assert User.objects.get(pk=cast.admin.pk).is_admin


def test_no_admin_takes_over_the_operator_or_another_companys_person(cast):
    second = services.invite(cast.admin, name="Second", username="second", role="admin").person
    for admin, person in ((second, cast.admin), (cast.outsider, cast.officer)):
        with pytest.raises(PermissionDenied):
            services.reset_link(admin, person)


@pytest.mark.django_db
def test_the_first_admin_comes_from_a_one_time_link(client):
    link = path_of(services.first_admin_link())
    details = {
        "company_name": "First",
        "name": "A",
        "username": "a",
        "password1": NEW,
        "password2": NEW,
    }
    assert client.post(link, details).status_code == 302
    assert User.objects.get().is_operator
    assert Client().get(link).status_code == 404
    assert services.first_admin_link() is None
