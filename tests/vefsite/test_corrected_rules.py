"""An installation of release 0.1.0, upgraded. The fixture's README gives its figures."""

import json
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest

from tests.support.site import Site, vefsite

FOLDER = Path(__file__).resolve().parents[1] / "fixtures" / "rules-1"
SECRETS = json.loads((FOLDER / "secrets.json").read_text())


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("upgraded"), VEFSITE_WEB_WORKERS=1)
    done = site.run("restore", FOLDER / "backup.zip")
    assert done.returncode == 0, done.stderr
    with site:
        yield site


def get(site, path):
    headers = {"Authorization": f"Bearer {SECRETS['token']}"}
    with urlopen(Request(f"{site.url}/api/v1/vessels/1/{path}", headers=headers)) as answer:
        return json.load(answer) if "json" in answer.headers["Content-Type"] else answer.read()


@pytest.fixture(scope="module")
def documents(site):
    return {one["id"]: one for one in get(site, "documents/")["results"]}


def page_of(site, document):
    with urlopen(f"{site.url}/v/{document['verification_url'].split('/')[-2]}/") as answer:
        return answer.read().decode()


def test_the_stored_factor_is_not_served_again(site):
    assert get(site, "vef/?direction=discharge")["vef"] == "1.0001"


def test_each_document_stands_by_todays_rules(documents):
    stands = {n: (d["status"], d["is_latest"], d["figure_today"]) for n, d in documents.items()}
    assert stands == {
        1: ("signed", False, "1.0001"),
        2: ("signed", True, None),
        3: ("signed", False, None),
        4: ("signed", True, None),
        5: ("signed", True, None),
        # By the 20 % cargoes alone: 99,900 / 0.9990 - 101,000.
        6: ("signed", False, "-1000 bbl"),
        7: ("superseded", False, "1.0001"),
        8: ("pending", True, None),
    }
    codes = [documents[n]["verdict"]["code"] for n in (1, 3, 6, 7)]
    assert codes == ["rules-corrected", "dated-ahead", "rules-corrected", "rules-corrected"]


def test_the_page_says_what_todays_rules_give_and_the_signers_are_told_once(site, documents):
    assert "It says 1.0006, and today&#x27;s rules give 1.0001" in page_of(site, documents[1])
    assert "rules give the same" in page_of(site, documents[2])
    told = site.sql(
        "SELECT document_id, username FROM reports_notice JOIN accounts_user u ON user_id = u.id "
        "WHERE about = 'rules-corrected' ORDER BY 1, 2"
    )
    assert told == [(1, "inspector"), (1, "officer"), (6, "officer")]


def test_every_kind_still_verifies_by_its_own_rules(site, tmp_path):
    for number, today in ((1, "1.0001"), (4, "1.0000"), (5, ""), (6, "-1000 bbl")):
        (tmp_path / "copy.pdf").write_bytes(get(site, f"documents/{number}/pdf/"))
        done = site.run("verify", tmp_path / "copy.pdf", "--json")
        found = json.loads(done.stdout)
        assert (done.returncode, found["follows"], found["rules"]) == (0, True, 1)
        assert found["figure_today"] == today


def test_away_from_the_server_the_command_admits_what_it_cannot_see(tmp_path):
    done = vefsite("verify", FOLDER / "vefd.pdf", VEFSITE_DATA=tmp_path)
    assert done.returncode == 0 and "yes 1.0006" in done.stdout
    assert "edition 1 of the rules" in done.stdout and "cannot be told from the file" in done.stdout


def test_inviters_are_taken_from_the_trail_and_a_leaver_is_shut_out(site, documents):
    assert documents[1]["signatures"][1]["admission"].startswith("Invited by Test Officer.")
    with pytest.raises(HTTPError, match="404"):
        urlopen(f"{site.url}/invitation/{SECRETS['leavers_invitation']}/")
    assert site.sql("SELECT count(*) FROM vessels_grant WHERE revoked_at IS NOT NULL") == [(1,)]
    assert site.sql("SELECT name FROM accounts_apitoken WHERE revoked_at IS NULL") == [("test",)]
