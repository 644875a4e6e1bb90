"""Surveys and shore figures of release 0.1.0, upgraded. The fixture's README has the facts."""

import json
from pathlib import Path

import psycopg
import pytest
import requests

from tests.support.site import Site

FOLDER = Path(__file__).resolve().parents[1] / "fixtures" / "surveys-1"
TOKEN = json.loads((FOLDER / "secrets.json").read_text())["token"]


def test_the_rows_and_their_history_outlive_the_move(tmp_path):
    site = Site(tmp_path, VEFSITE_WEB_WORKERS=1)
    done = site.run("restore", FOLDER / "backup.zip")
    assert done.returncode == 0, done.stderr

    def call(method, path, body=None):
        headers = {"Authorization": f"Bearer {TOKEN}", "If-Match": "*"}
        url = f"{site.url}/api/v1/vessels/1/{path}"
        return requests.request(method, url, json=body, headers=headers).json()

    with site:
        assert call("POST", "shore-figures/1/accept/", {})["status"] == "accepted"
        assert call("GET", "entries/1/")["shore_tcv"] == "49"
        assert call("PATCH", "surveys/1/", {"port": "Other", "reason": "Wrong"})["version"] == 3
        assert call("POST", "surveys/1/entry/", {"residue": 2, "unit": "m3"})["id"] == 1
        history = "SELECT version FROM voyages_surveyversion WHERE id = 1 ORDER BY 1"
        assert site.sql(history) == [(1,), (2,), (3,)]
        for table in ("surveyversion", "shorefigure"):
            with pytest.raises(psycopg.errors.RaiseException, match="Cannot"):
                site.sql(f"DELETE FROM voyages_{table}")
