"""Odd text through the whole site."""

import json
import re

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.bidi import shown
from tests.support.cast import log_case
from voyages.models import Entry


def test_a_name_does_not_reorder_a_page(cast, client_of):
    log_case(cast, port="Ras\u202e")
    cast.ship.name, cast.ship.former_names = "Star\u202e", ["אב", "12"]
    cast.ship.save()
    page = client_of(cast.admin).get(cast.ship.get_absolute_url()).text
    text = re.sub(r"<[^>]*>", "", page)
    assert "Star" in text and "Ras" in text and "\u202e" not in text
    [line] = [line for line in text.splitlines() if "אב" in line]
    assert "בא, 12" in shown(line)


def test_half_a_character_in_a_form_is_refused(cast, client_of):
    kind = "text/plain; charset=utf-7"
    response = client_of(cast.admin).generic("GET", "/?search=%2B2AA-", CONTENT_TYPE=kind)
    assert response.status_code == 400 and "utf-7" in response.text


def test_half_a_character_in_json_is_refused(cast, api_of):
    body, address = json.dumps({"unit": "\ud800"}), f"/api/v1/vessels/{cast.ship.pk}/entries/"
    response = api_of(cast.admin).post(address, body, "application/json")
    assert response.status_code == 400
    assert "unit" in [error["field"] for error in response.json()["errors"]]


def test_half_a_character_in_a_file_is_imported_as_a_sign(cast, api_of):
    log = (
        b"voyage,date,vessel tcv,obq,shore tcv,unit,comments\n1,2020-01-01,1001,0,1000,bbl,a+2AA-b"
    )
    sent = {"file": SimpleUploadedFile("log.csv", log), "direction": "load", "encoding": "utf-7"}
    response = api_of(cast.admin).post(f"/api/v1/vessels/{cast.ship.pk}/imports/", sent)
    assert response.status_code == 201 and Entry.objects.get().comments == "a\ufffdb"
