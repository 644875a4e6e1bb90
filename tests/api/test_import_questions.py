"""Questions about a log over REST. The factors are the cases' expected values."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.cases import CASES
from vessels.services import add_vessel


@pytest.fixture
def send(cast, api_of):
    def post(name, vessel=None, user=None, **fields):
        content = name if isinstance(name, bytes) else (CASES / "logs-as-kept" / name).read_bytes()
        route = f"/api/v1/vessels/{(vessel or cast.ship).pk}/imports/"
        return api_of(user or cast.admin).post(
            route, {"file": SimpleUploadedFile("a", content), **fields}
        )

    return post


def test_it_goes_on_with_what_is_assumed_and_says_so(send, cast):
    answer = send("load-type.csv", direction="load").json()
    [question] = answer["questions"]
    assert (answer["vef"], question["cells"], question["assumed"]) == (
        "1.0010",
        ["G4", "G7"],
        "vessel-basis",
    )
    assert cast.ship.entry_set.filter(basis="V").count() == 2
    assert send("load-type.csv", direction="load").json()["questions"] == []


@pytest.mark.parametrize("form", ["vessel=MT Alfa", json.dumps({"vessel": "MT Alfa"})])
def test_with_nothing_to_assume_it_refuses_until_answered(send, cast, form):
    refused = send("two-ships-stacked.csv", direction="load")
    assert (refused.status_code, refused.json()["questions"][0]["id"]) == (400, "vessel")
    assert not cast.ship.entry_set.exists()
    assert send("two-ships-stacked.csv", direction="load", answers=form).json()["vef"] == "1.0011"


def test_a_vessel_finds_her_own_voyages_among_several_ships(send, cast):
    answer = send(
        "two-ships-stacked.csv", add_vessel(cast.admin, name="Alfa"), direction="load"
    ).json()
    assert (answer["vef"], answer["counts"]["new"], answer["questions"]) == ("1.0011", 8, [])


def test_a_remark_must_be_decided_by_answer_or_in_the_older_way(send, cast):
    refused = send("remark-ship-figs.csv", direction="load").json()
    assert [(q["id"], q["assumed"]) for q in refused["questions"]] == [
        ("row-4", None),
        ("row-7", None),
    ]
    sent = {"direction": "load", "answers": ["row-4=count"], "doubtful_rows": "exclude"}
    assert send("remark-ship-figs.csv", **sent).json()["questions"] == []
    assert list(cast.ship.entry_set.filter(basis="V").values_list("voyage", flat=True)) == ["6"]


def test_with_no_direction_both_logs_come_in(send, cast):
    assert send("op-loaded-disch.csv", direction="load", dry_run=True).json()["counts"]["new"] == 8
    answer = send("op-loaded-disch.csv").json()
    assert answer["factors"] == {"load": "1.0011", "discharge": "0.9987"}
    assert cast.ship.entry_set.filter(direction="discharge").count() == 8
    assert (
        send(b"voyage,date,unit,net,shore_tcv\n1,2020-01-01,bbl,9,9").json()["questions"][0]["id"]
        == "direction"
    )


def test_answers_are_remembered_for_one_company_once_imported(send, cast):
    sent = {"direction": "load", "answers": "marked-G-sts=count"}
    send("load-type.csv", dry_run=True, **sent)
    assert send("load-type.csv", direction="load", dry_run=True).json()["questions"]
    send("load-type.csv", **sent)

    sister = send("load-type.csv", add_vessel(cast.admin, name="Sister"), direction="load").json()
    assert sister["questions"] == [] and "marked-G-sts=count was taken" in sister["notes"][0]
    rival = send("load-type.csv", cast.rival_ship, cast.outsider, direction="load").json()
    assert [question["id"] for question in rival["questions"]] == ["marked-G-sts"]


def test_an_answer_about_groups_holds_until_a_new_value_appears(send):
    def asked(second, **fields):
        rows = (f"{n},2025-0{n}-14,1001,1000,{second if n % 2 else 'aa'}" for n in range(1, 7))
        content = "\n".join(["Voy,Date,Ship bbl,B/L bbl,Zzz", *rows]).encode()
        return [question["id"] for question in send(content, **fields).json()["questions"]]

    assert asked("bb", answers="groups-E=ignore") == []
    assert asked("bb") == []
    assert asked("cc") == ["groups-E"]
