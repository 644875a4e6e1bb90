"""The cases of `tables-as-kept`, through the API. Their source is in tests/cases/README.md."""

import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calibration.models import CapacityTable
from tests.support.cases import CASES
from vessels.services import add_tanks

FOLDER = CASES / "tables-as-kept"
EXPECTED = [json.loads(line) for line in (FOLDER / "expected.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_a_table_as_kept_is_read_right_or_asked_about(cast, api_of, case):
    api, tables = api_of(cast.officer), f"/api/v1/vessels/{cast.ship.pk}/tables"
    add_tanks(cast.admin, cast.ship, [{"name": name} for name in case.get("vessel_has", [])])

    def post(name, **fields):
        file = SimpleUploadedFile(name, (FOLDER / name).read_bytes())
        return api.post(
            f"{tables}/import/", {"file": file, "tanks": case.get("tanks", []), **fields}
        )

    if "after" in case:
        assert post(case["after"]).status_code == 201
    response = post(case["file"], parts=json.dumps(case.get("parts", [])))
    answer = response.json()
    if case["accept"] == "right-or-asked" and response.status_code == 400:
        assert {error["code"] for error in answer["errors"]} == {"ambiguous"}
        assert all(question["cells"] and question["choices"] for question in answer["questions"])
        return
    assert response.status_code == 201, answer
    assert case["accept"] != "right" or answer["questions"] == []
    first = f"{tables}/{answer['tables'][0]['id']}"
    assert len(answer["tables"]) == case.get("tables", 1)
    assert not CapacityTable.objects.filter(tank__name__in=case.get("not_on", []))
    if "lookup" in case:
        volume = api.get(f"{first}/lookup/?{case['lookup']}").json().get("volume")
        assert (volume and Decimal(volume)) == (case["volume"] and Decimal(str(case["volume"])))
    if "findings" in case:
        assert bool(api.get(f"{first}/audit/").json()["findings"]) == case["findings"]
