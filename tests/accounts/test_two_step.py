"""Codes are worked out by the `cryptography` package's RFC 6238, not by the library in use."""

import base64
import time

import pytest
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.test import Client

from accounts import services, two_step
from tests.support.cast import PASSWORD

PAGE = "/account/two-step/"


@pytest.fixture
def code(cast, client_of):
    client = client_of(cast.officer)
    totp = TOTP(base64.b32decode(client.get(PAGE).context["key"]), 6, SHA1(), 30)
    now = time.time()
    first = totp.generate(now).decode()
    client.post(PAGE, {"password": "not the password", "code": first})
    assert not two_step.is_on(cast.officer)
    client.post(PAGE, {"password": PASSWORD, "code": first})
    assert two_step.is_on(cast.officer)
    return totp.generate(now + 30).decode()


def signs_in(**typed):
    data = {"username": "officer", "password": PASSWORD, **typed}
    return Client().post("/sign-in/", data).status_code == 302


def test_the_code_is_needed_and_works_once(code):
    assert not signs_in()
    assert not signs_in(code=code, password="not the password")
    assert signs_in(code=code)
    assert not signs_in(code=code)


def test_a_miss_makes_the_next_try_wait(code, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 3600
    assert not signs_in(code="x")
    assert not signs_in(code=code)


def test_it_is_turned_off_with_a_code(cast, code, client):
    client.post(PAGE, {"password": PASSWORD, "code": code})
    assert signs_in()


def test_a_reset_link_is_the_way_back_in(cast, code):
    link = services.recovery_link(cast.officer)
    Client().post(link, {"new_password1": PASSWORD, "new_password2": PASSWORD})
    assert signs_in()


def test_guessing_the_password_here_locks_the_account_too(cast, client_of):
    client = client_of(cast.officer)
    answers = [client.post(PAGE, {"password": f"guess {n}", "code": "1"}) for n in range(5)]
    assert [answer.status_code for answer in answers] == [200] * 4 + [429]
