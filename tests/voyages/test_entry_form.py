from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from django.db import connection

from tests.support.cast import log_case, log_entry
from voyages.models import Entry
from voyages.selectors import next_number

TYPED = {
    "voyage": "35",
    "date": "30 Oct 2011",
    "port": "Ras Tanura",
    "unit": "bbl",
    "vessel_tcv": "849,442",
    "obq_rob": "840",
    "shore_tcv": "845100",
    "basis": "S",
    "token": "one form",
}


@pytest.fixture
def post(cast, client_of):
    client = client_of(cast.officer)

    def send(to="load/add", **changes):
        return client.post(f"/vessels/{cast.ship.pk}/{to}/", {**TYPED, **changes})

    return send


def test_figures_are_read_with_or_without_separators(post):
    assert post().status_code == 302
    entry = Entry.objects.get()
    assert (entry.net, str(entry.ratio), str(entry.date)) == (848_602, "1.00414", "2011-10-30")


@pytest.mark.parametrize(
    ("field", "typed", "complaint"),
    [
        ("vessel_tcv", "849,44", "decimal point"),
        ("vessel_tcv", "NaN", "not a number"),
        ("vessel_tcv", "1e999", "too large"),
        ("vessel_tcv", "-5", "above zero"),
        ("shore_tcv", "0", "above zero"),
        ("obq_rob", "900000", "less than the vessel TCV"),
        ("date", "03/04/2026", "2026-04-03 or 2026-03-04"),
        ("date", "2026-02-30", "no such day"),
    ],
)
def test_a_refused_entry_names_its_fault_and_keeps_what_was_typed(post, field, typed, complaint):
    response = post(**{field: typed})
    [error] = response.context["form"].errors[field]
    assert complaint in error
    assert not response.context["form"].non_field_errors()
    assert f'value="{typed}"' in response.text and 'value="Ras Tanura"' in response.text
    assert not Entry.objects.exists()


def test_a_likely_slip_is_questioned_and_then_allowed(post):
    asked = post(shore_tcv="84510")
    assert "Is a digit wrong?" in asked.text and not Entry.objects.exists()
    key = asked.context["form"].questions_key
    assert post(shore_tcv="8451", confirmed=key).status_code == 200
    assert post(shore_tcv="84510", confirmed=key).status_code == 302


def test_one_form_sent_twice_makes_one_entry_unless_it_was_retyped(post):
    assert [post().status_code, post().status_code] == [302, 302]
    assert Entry.objects.count() == 1
    post(voyage="36", date="2011-12-01")
    assert Entry.objects.count() == 2


@pytest.mark.django_db(transaction=True)
def test_one_form_sent_several_times_at_once_makes_one_entry(cast):
    def send(_):
        try:
            return log_entry(cast, type(cast.ship).objects.get(pk=cast.ship.pk), submission="k").pk
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(send, range(6)))) == 1


def test_the_shore_figure_may_come_later_but_a_correction_needs_a_reason(post):
    post(shore_tcv="")
    to = f"entries/{Entry.objects.get().pk}/correct"
    assert post(to, version=1).status_code == 302
    assert "Give the reason" in post(to, version=2, obq_rob="841").text
    assert post(to, version=2, obq_rob="841", reason="Misread").status_code == 302
    assert Entry.objects.get().net == 848_601


def test_the_second_of_two_editors_is_shown_the_conflict(post):
    post()
    to = f"entries/{Entry.objects.get().pk}/correct"
    post(to, version=1, obq_rob="850", reason="First")
    second = post(to, version=1, port="Juaymah", reason="Second")
    assert second.status_code == 409
    assert [(d.before, d.after) for d in second.context["conflict"]] == [("Ras Tanura", "Juaymah")]
    assert 'name="obq_rob" value="850"' in second.text
    assert 'value="Juaymah"' in second.text and 'name="version" value="2"' in second.text
    assert Entry.objects.values_list("port", "obq_rob").get() == ("Ras Tanura", Decimal(850))


def test_defaults_come_from_the_last_voyage(cast, client_of):
    log_case(cast, gauging="A", inspection_company="Surveyors", basis="V")

    def defaults(direction):
        form = (
            client_of(cast.officer).get(f"/vessels/{cast.ship.pk}/{direction}/add/").context["form"]
        )
        return {name: form[name].value() for name in form.fields}

    expected = {"voyage": "36", "gauging": "A", "inspection_company": "Surveyors", "basis": "S"}
    assert (
        defaults("load").items() >= {**expected, "officer": "Test Officer", "obq_rob": None}.items()
    )
    assert defaults("discharge").items() >= {"voyage": "35", "cargo": "Arab Med"}.items()


@pytest.mark.parametrize(
    ("last", "following"),
    [("9", "10"), ("009/05", "010/05"), ("2024-07", "2024-08"), ("V12L", "V13L"), ("A", "")],
)
def test_the_next_voyage_number(last, following):
    assert next_number(last) == following
