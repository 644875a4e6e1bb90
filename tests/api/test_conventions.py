"""The factor is that of 17.9 Annex C."""

import datetime
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accounts import tokens
from accounts.api.throttling import PerToken
from accounts.models import ApiToken
from tests.support.cases import CASES, rows_of
from tests.support.cast import agree, let_in, log_case, log_entry
from tests.support.documents import issue_form
from vefsite.cli import main
from vefsite.embedded.folder import DataFolder
from vefsite.embedded.valkey import valkey
from vessels import records
from vessels.services import add_event, add_tanks, add_vessel
from voyages.models import Entry

JSON = "application/json"
ENTRY = {
    "direction": "load",
    "voyage": "1",
    "date": "2024-01-15",
    "unit": "bbl",
    "vessel_tcv": "1000.5",
}


@pytest.fixture
def api(cast, api_of):
    return api_of(cast.admin)


@pytest.fixture
def ship(cast):
    return f"/api/v1/vessels/{cast.ship.pk}"


def faults(response):
    return response.status_code, [(e["field"], e["code"]) for e in response.json()["errors"]]


def test_rows_posted_as_the_file_has_them_give_the_commands_json(api, capsys):
    vessel = api.post("/api/v1/vessels/", {"name": "New"}, JSON).json()
    assert vessel.items() >= {"name": "New", "imo": None}.items()
    url = f"/api/v1/vessels/{vessel['id']}"
    rows = rows_of("vef/api-annex-c.csv")
    for row in rows:
        assert api.post(f"{url}/entries/", {**row, "direction": "load"}, JSON).status_code == 201
        answer = api.get(f"{url}/vef/?direction=load&method=api").json()
        assert answer["voyages"][-1]["voyage"] == row["voyage"]
    main(["vef", str(CASES / "vef/api-annex-c.csv"), "--json"])
    assert (
        answer["vef"] == "1.0011" and json.loads(capsys.readouterr().out).items() >= answer.items()
    )
    assert api.post("/api/v1/calculations/vef/", {"entries": rows}, JSON).json() == answer
    assert api.get(f"{url}/vef/?method=iso-1").json()["vef"] == "1.0018"
    assert api.get(f"{url}/vef/?partial=true").json()["voyages"] == []


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"vessel_tcv": "NaN"}, ("vessel_tcv", "invalid")),
        ({"vessel_tcv": None}, ("vessel_tcv", "null")),
        ({"obq_rob": "2000"}, ("obq_rob", "invalid")),
        ({"shore_tvc": "1"}, ("shore_tvc", "unknown")),
    ],
)
def test_errors_name_the_field(api, ship, change, fault):
    assert faults(api.post(f"{ship}/entries/", {**ENTRY, **change}, JSON)) == (400, [fault])


def test_errors_outside_the_views_have_the_same_shape(api, ship):
    assert faults(Client().get(f"{ship}/")) == (401, [(None, "not-authenticated")])
    assert faults(api.get("/api/v1/nowhere/")) == (404, [(None, "not-found")])
    assert faults(api.post(f"{ship}/entries/", "[" * 9999, JSON)) == (400, [(None, "parse-error")])


def test_tokens_are_hashed_scoped_and_end(cast, api_of, ship):
    reader = api_of(cast.admin, can_write=False)
    assert faults(reader.post(f"{ship}/entries/", ENTRY, JSON)) == (
        403,
        [(None, "read-only-token")],
    )
    assert reader.post("/api/v1/calculations/vef/", {"entries": []}, JSON).status_code == 200
    token = ApiToken.objects.get()
    assert token.last_used_at and token.digest not in reader.defaults["HTTP_AUTHORIZATION"]
    ApiToken.objects.update(expires_on=timezone.localdate() - datetime.timedelta(days=1))
    assert reader.get(f"{ship}/").status_code == 401
    other = api_of(cast.officer)
    tokens.revoke(cast.admin, cast.officer.tokens.get())
    assert other.get(f"{ship}/").status_code == 401


@pytest.mark.django_db(transaction=True)
def test_concurrent_retries_make_one_entry_and_get_one_answer(api, ship):
    def post(body):
        try:
            return Client(**api.defaults).post(
                f"{ship}/entries/", body, JSON, headers={"Idempotency-Key": "k"}
            )
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(post, [ENTRY] * 5 + [dict(reversed(ENTRY.items()))]))
    assert (
        len({(a.status_code, a.content, a["ETag"]) for a in answers}) == Entry.objects.count() == 1
    )
    assert post({**ENTRY, "voyage": "2"}).status_code == 422


def test_a_change_needs_the_current_etag_and_a_reason(api, ship):
    made = api.post(f"{ship}/entries/", ENTRY, JSON)
    url, seen = f"{ship}/entries/{made.json()['id']}/", {"If-Match": f"W/{made['ETag']}"}
    assert api.patch(url, {"shore_tcv": "1000"}, JSON).status_code == 428
    assert faults(api.patch(url, {"voyage": "2"}, JSON, headers=seen)) == (
        400,
        [("reason", "invalid")],
    )
    assert api.patch(url, {"shore_tcv": "1000"}, JSON, headers=seen).json()["ratio"] == "1.00050"
    assert api.post(f"{url}void/", {"reason": "x"}, JSON, headers=seen).status_code == 412
    assert [v["entry"]["shore_tcv"] for v in api.get(f"{url}history/").json()["versions"]] == [
        "1000",
        None,
    ]
    assert api.delete(url).status_code == 405


def test_a_batch_is_all_or_nothing(api, ship):
    bad = api.post(
        f"{ship}/entries/batch/", {"entries": [ENTRY, {**ENTRY, "obq_rob": "5000"}]}, JSON
    )
    assert faults(bad) == (400, [("entries.1.obq_rob", "invalid")]) and not Entry.objects.exists()
    bad = api.post(f"{ship}/entries/batch/", {"entries": [ENTRY, {**ENTRY, "date": "x"}]}, JSON)
    assert faults(bad) == (400, [("entries.1.date", "invalid")])
    assert (
        len(api.post(f"{ship}/entries/batch/", {"entries": [ENTRY] * 2}, JSON).json()["entries"])
        == 2
    )


def test_the_feed_misses_nothing_that_changes_while_it_is_read(cast, api, ship):
    file = SimpleUploadedFile("log.xlsx", (CASES / "as-saved/ship-form.xlsx").read_bytes())
    assert (
        api.post(f"{ship}/imports/", {"file": file, "direction": "load"}).json()["vef"] == "1.0011"
    )
    copy, url = {}, f"{ship}/entries/?changed_since=0&limit=4"
    while url:
        page = api.get(url).json()
        if not copy:
            records.void(cast.admin, Entry.objects.get(pk=page["results"][0]["id"]), 1, "Twice")
        copy |= {entry["id"]: entry for entry in page["results"]}
        url = page["next"]
    assert {pk: e["voided"] for pk, e in copy.items()} == dict(
        Entry.objects.values_list("pk", "voided")
    )
    latest = max(copy.values(), key=lambda entry: entry["revision"])
    added = log_entry(cast)
    for since, expected in (
        (latest["revision"], [added.pk]),
        (latest["changed_at"], [latest["id"], added.pk]),
    ):
        assert [
            e["id"] for e in api.get(f"{ship}/entries/", {"changed_since": since}).json()["results"]
        ] == expected
    assert len(api.get(f"{ship}/entries/").json()["results"]) == 13


def test_a_terminal_gets_the_factor_but_nothing_of_the_log(cast, api_of, ship):
    log_case(cast, port="Secret Port")
    grant, api = let_in(cast, cast.terminal), api_of(cast.terminal)
    assert [v["name"] for v in api.get("/api/v1/vessels/?imo=9000003").json()["results"]] == [
        "Consensus"
    ]
    answer = api.get(f"{ship}/vef/")
    assert answer.json()["vef"] == "1.0011" and "one-terminal" in answer.text
    assert "Secret" not in answer.text and "845100" not in answer.text
    type(grant).objects.update(shares_log=True)
    assert "Secret Port" in api.get(f"{ship}/entries/").text


def test_lists_take_a_constant_number_of_queries(cast, api, ship):
    def grow(n):
        add_vessel(cast.admin, name=f"Ship {n}")
        add_tanks(cast.admin, cast.ship, [{"name": f"{n}P"}])
        add_event(
            cast.admin, cast.ship, start=datetime.date(2001, n, 1), end=datetime.date(2001, n, 2)
        )
        agree(cast, kind="alternate-method", grounds=str(n))
        log_entry(cast, voyage=str(n))
        issue_form(cast, as_of=datetime.date(2000, n, 1))

    def queries():
        counts = []
        for url in (
            "/api/v1/vessels/",
            *(f"{ship}/{p}/" for p in ("tanks", "events", "agreements", "entries", "documents")),
        ):
            assert api.get(url).json()["results"]
            with CaptureQueriesContext(connection) as captured:
                api.get(url)
            counts.append(len(captured))
        return counts

    grow(1)
    few = queries()
    for n in (2, 3, 4):
        grow(n)
    assert queries() == few


def test_the_rate_limit_is_per_token_and_gives_way_when_redis_is_down(
    cast, api, api_of, ship, settings, tmp_path, monkeypatch
):
    monkeypatch.setattr(PerToken, "paused_until", 0)
    (folder := DataFolder(tmp_path)).create()
    with valkey(folder) as (_server, settings.REDIS_URL):
        settings.API_REQUESTS_PER_MINUTE = 2
        answers = [api.get(f"{ship}/") for _ in range(3)]
        assert [answer.status_code for answer in answers] == [200, 200, 429]
        assert 1 <= int(answers[2]["Retry-After"]) <= 60
        assert api_of(cast.admin).get(f"{ship}/").status_code == 200
    assert api.get(f"{ship}/").status_code == 200


def test_a_retry_that_adds_the_missing_etag_is_not_answered_from_memory(cast, api, ship):
    address = f"{ship}/entries/{log_entry(cast).pk}/void/"
    sent = {"data": {"reason": "Twice"}, "content_type": "application/json"}
    key = {"Idempotency-Key": "void-1"}
    assert api.post(address, **sent, headers=key).status_code == 428
    assert api.post(address, **sent, headers={**key, "If-Match": '"1"'}).status_code == 200


@pytest.mark.parametrize(
    ("option", "words"), [({"dryrun": True}, "no such field"), ({"exclude_rows": 2}, "Row 2")]
)
def test_an_import_whose_option_would_be_ignored_is_refused(cast, api, ship, option, words):
    text = b"voyage,date,unit,vessel_tcv,shore_tcv\n1,2020-01-01,bbl,100,100\n"
    sent = {"file": SimpleUploadedFile("log.csv", text), "direction": "load", **option}
    answer = api.post(f"{ship}/imports/", sent)
    assert answer.status_code == 400 and words in answer.text
    assert not cast.ship.entry_set.exists()


def test_a_misspelt_parameter_is_refused_and_any_other_ignored(api, ship):
    assert "mean direction" in api.get(f"{ship}/vef/?directon=discharge").text
    assert api.get(f"{ship}/vef/?_=1234").status_code == 200
