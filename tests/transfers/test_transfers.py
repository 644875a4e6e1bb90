"""Factors are Annex C's, or the one ratio that a made-up log repeats."""

import datetime
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from core.errors import Conflict
from reports import selectors
from reports.models import Document
from reports.services.verifying import verify_here
from tests.support.cast import let_in, log_case, log_entry
from tests.support.documents import pdf_of, signed_by
from tests.support.pdfs import text_of
from tests.voyages.test_scopes import five
from transfers import checks
from transfers import services as shore_figures
from vessels import records
from vessels.services import add_vessel

OUTTURN = {"direction": "load", "voyage": "36", "date": datetime.date(2011, 12, 3), "unit": "bbl"}


def test_a_tow_without_a_vef_uses_each_barges_own(cast):
    a, b = (add_vessel(cast.admin, name=name, kind="barge") for name in "AB")
    tow = add_vessel(cast.admin, name="Tow", kind="tow", barges=[a, b])
    five(cast, a, 100_200)
    five(cast, b, 99_900)
    nets = {a.pk: Decimal(50_100), b.pk: Decimal(49_950)}
    stated = {
        "direction": "load",
        "vessel_tcv": Decimal(100_050),
        "shore_tcv": Decimal(100_000),
        "barges": nets,
    }
    assert [part.corrected for part in checks.check(cast.admin, tow, stated).parts] == [50_000] * 2
    with pytest.raises(ValidationError, match="add up to 100,050"):
        checks.check(cast.admin, tow, {**stated, "vessel_tcv": Decimal(100_051)})
    five(cast, tow, 100_050)
    assert [part.vessel for part in checks.check(cast.admin, tow, stated).parts] == ["Tow"]


def test_from_an_entry_over_tolerance_to_a_signed_protest(cast, client_of):
    log_case(cast)
    entry = log_entry(cast, shore_tcv=Decimal(805_000), port="Sines")
    client = client_of(cast.officer)
    page = client.get(f"{entry.get_absolute_url()}check/", follow=True)
    assert "Over the tolerance" in page.text
    client.post(
        f"/vessels/{cast.ship.pk}/transfers/protest/?{page.request['QUERY_STRING']}",
        {"addressee": "Port"},
    )
    letter = signed_by(Document.objects.get(), cast.officer)
    # 800,800 / 1.0011 = 799,920.09
    assert letter.status == "signed" and "−5,079.91 bbl (−0.631 %)" in text_of(pdf_of(letter))
    assert verify_here(pdf_of(letter)).follows
    records.correct(cast.officer, entry, 1, "Amended B/L", {"shore_tcv": Decimal(800_000)})
    assert selectors.documents(cast.admin, cast.ship).get().status == "superseded"


@pytest.mark.parametrize(
    ("page", "extra", "words"),
    [
        (
            "ship-to-ship",
            {
                "role": "daughter",
                "other_vessel": "Mother",
                "other_net": "100,000",
                "other_vef": "1",
            },
            "100,000 bbl",
        ),
        ("active-tank", {"static": "30,000\n45000"}, "25,000 bbl"),
        ("active-tank", {"static": "130,000"}, "static tanks alone"),
    ],
)
def test_the_other_transfer_pages(cast, client_of, page, extra, words):
    log_case(cast)
    query = {**OUTTURN, "vessel_tcv": "100,110", **extra}
    assert (
        words
        in client_of(cast.viewer).get(f"/vessels/{cast.ship.pk}/transfers/{page}/", query).text
    )


def test_a_terminals_figure_waits_and_never_silently_replaces(cast):
    let_in(cast, cast.terminal)
    entry = log_entry(cast, shore_tcv=None)
    first, second = (
        shore_figures.post(cast.terminal, cast.ship, **OUTTURN, shore_tcv=Decimal(figure))
        for figure in (800_000, 800_500)
    )
    assert cast.ship.entry_set.get().shore_tcv is None
    shore_figures.accept(cast.officer, first, None)
    with pytest.raises(Conflict, match="already has the shore figure 800,000"):
        shore_figures.accept(cast.officer, second, entry.pk)
    shore_figures.accept(cast.officer, second, entry.pk, replaces=2)
    entry.refresh_from_db()
    assert (entry.shore_tcv, entry.change_reason) == (800_500, "Shore figure from Port")


def test_a_figure_in_another_unit_or_for_two_grades_is_not_guessed_at(cast):
    let_in(cast, cast.terminal)
    entries = [log_entry(cast, shore_tcv=None, cargo=cargo) for cargo in "AB"]
    figure = shore_figures.post(
        cast.terminal, cast.ship, **{**OUTTURN, "unit": "m3"}, shore_tcv=Decimal(9)
    )
    for entry_id, words in ((None, "Choose the one"), (entries[0].pk, "in m³")):
        with pytest.raises(ValidationError, match=words):
            shore_figures.accept(cast.officer, figure, entry_id)


def test_a_terminals_figure_does_not_make_a_vessel_basis_count(cast):
    let_in(cast, cast.terminal)
    entry = log_entry(cast, shore_tcv=None, basis="V")
    figure = shore_figures.post(cast.terminal, cast.ship, **OUTTURN, shore_tcv=Decimal(800_000))
    shore_figures.accept(cast.officer, figure, None)
    entry.refresh_from_db()
    assert (entry.shore_tcv, entry.basis) == (800_000, "V")


def test_one_grade_of_a_full_cargo_is_checked_as_a_full_cargo(cast, client_of):
    def is_part_cargo():
        page = client_of(cast.officer).get(f"{first.get_absolute_url()}check/", follow=True)
        return page.context["results"][0].parts[0].factor.similar_pct is not None

    first = log_entry(cast, capacity_pct=Decimal(48))
    assert is_part_cargo()
    log_entry(cast, capacity_pct=Decimal(47))
    assert not is_part_cargo()


def test_the_officer_sees_a_terminals_slip_and_the_terminal_sees_the_answer(cast, client_of):
    let_in(cast, cast.terminal)
    log_entry(cast, shore_tcv=None)
    figure = shore_figures.post(cast.terminal, cast.ship, **OUTTURN, shore_tcv=Decimal(80_000))
    page = client_of(cast.officer).get(f"/vessels/{cast.ship.pk}/shore-figures/").text
    assert "10.01000" in page and "is a digit wrong" in page  # 800,800 / 80,000
    shore_figures.decline(cast.officer, figure, "A nought is missing")
    assert "A nought is missing" in client_of(cast.terminal).get("/inbox/").text


def test_one_grade_of_a_full_cargo_is_no_part_cargo_and_the_check_repeats_doubts(cast, api_of):
    ship = add_vessel(cast.admin, name="Ship", capacity=Decimal(200_000))
    five(cast, ship, 100_200)
    grade = {"voyage": "36", "date": datetime.date(2025, 6, 1), "vessel_tcv": Decimal(95_000)}
    for cargo in ("Jet", "Gasoil"):
        log_entry(cast, ship, cargo=cargo, shore_tcv=None, **grade)
    stated = grade | {"direction": "load", "unit": "bbl", "shore_tcv": "95000"}
    url = f"/api/v1/vessels/{ship.pk}/transfers/check/"
    [part] = api_of(cast.admin).post(url, stated, "application/json").json()["parts"]
    assert part["vef_source"] == "whole" and "No recent voyage" in part["cautions"][0]
