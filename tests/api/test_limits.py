"""No list in a request is without a limit."""

import pytest
from django.core.exceptions import ValidationError

from tests.support.cast import log_entry
from vessels.services import add_vessel, update_vessel

ENTRY = {"direction": "load", "voyage": "1", "date": "2024-01-01", "unit": "bbl", "vessel_tcv": "9"}


def names(count):
    return [f"T{n}" for n in range(count)]


@pytest.mark.parametrize(
    ("path", "body", "field", "most"),
    [
        ("{ship}/entries/", {**ENTRY, "tanks": names(201)}, "tanks", 200),
        ("{ship}/entries/", {**ENTRY, "tanks": ",".join(names(201))}, "tanks", 200),
        ("", {"name": "A", "former_names": names(201)}, "former_names", 200),
        ("", {"name": "A", "officers": names(1001)}, "officers", 1000),
        ("", {"name": "A", "barges": [1] * 1001}, "barges", 1000),
        ("{ship}/events/", {"start": "2024-01-01", "changes": ["tables"] * 1001}, "changes", 1000),
        ("{ship}/transfers/active-tank/", {**ENTRY, "static": ["1"] * 1001}, "static", 1000),
    ],
)
def test_a_long_list_is_refused_by_name(cast, api_of, path, body, field, most):
    url = "/api/v1/vessels/" + path.format(ship=cast.ship.pk)
    answer = api_of(cast.admin).post(url, body, content_type="application/json")
    [error] = answer.json()["errors"]
    assert (answer.status_code, error["field"], error["code"]) == (400, field, "max-length")
    assert error["message"] == f"This lists {most + 1} items. The most is {most}."


def test_pages_and_services_have_the_same_limit(cast, client_of):
    assert len(log_entry(cast, tanks=names(200)).tanks) == 200
    with pytest.raises(ValidationError, match="The most is 200"):
        log_entry(cast, tanks=names(201))
    with pytest.raises(ValidationError, match="The most is 200"):
        add_vessel(cast.admin, name="A", former_names=names(201))
    page = client_of(cast.admin).get(cast.ship.get_absolute_url(), {"tanks": ",".join(names(201))})
    assert "The most is 200" in page.text


def test_renaming_with_a_full_list_of_former_names_says_what_to_do(cast):
    vessel = add_vessel(cast.admin, name="A", former_names=names(200))
    with pytest.raises(ValidationError, match="Remove one"):
        update_vessel(cast.admin, vessel, 1, name="B")
