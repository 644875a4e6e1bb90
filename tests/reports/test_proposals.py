"""An inspector's own calculation.

Six voyages of 100,000 bbl ashore: five at 1.0010 and voyage 6 at 1.0028 give 1.0013.
"""

import datetime
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from core.errors import Conflict
from reports import selectors
from reports.services import proposals
from reports.services.proposals import Exclusion
from reports.verdicts import verdict_on
from tests.support.cast import let_in, log_entry, log_recent
from tests.support.documents import issue_form, pdf_of, signed_by
from tests.support.pdfs import text_of
from vessels import records

DAY = datetime.timedelta(days=1)


@pytest.fixture
def sixth(cast):
    let_in(cast, cast.inspector)
    log_recent(cast)
    figures = {"vessel_tcv": Decimal(100_380), "shore_tcv": Decimal(100_000)}
    return log_entry(cast, voyage="6", date=timezone.localdate() - 4 * DAY, **figures)


@pytest.fixture
def form(cast, sixth):
    return signed_by(issue_form(cast, as_of=timezone.localdate() - 2 * DAY), cast.officer)


@pytest.fixture
def proposal(cast, form, sixth):
    return proposals.propose(cast.inspector, form, [Exclusion("6", sixth.date, "Heavy swell")])


def test_an_accepted_proposal_becomes_an_agreement_and_a_new_form(cast, form, proposal):
    assert (form.figure, proposal.figure) == ("1.0013", "1.0010")
    assert not cast.ship.agreement_set.exists() and list(selectors.waiting_for(cast.officer)) == [
        form
    ]
    with pytest.raises(PermissionDenied):
        proposals.accept(cast.inspector, proposal)
    # A voyage since the form's date must not get into the agreed figure.
    log_entry(cast, voyage="7", date=timezone.localdate())

    agreed = proposals.accept(cast.officer, proposal)
    assert proposals.accept(cast.officer, proposal) == agreed
    form.refresh_from_db()
    assert (form.status, agreed.figure, agreed.title) == ("superseded", "1.0010", form.title)
    assert "an agreement has been recorded" in verdict_on(form).headline
    assert (
        f"Agreed on {timezone.localdate()} by Test Officer, Fleet; Test Inspector, Surveyors to "
        "exclude voyage 6: Heavy swell"
    ) in text_of(pdf_of(signed_by(agreed, cast.officer, cast.inspector)))
    assert "Your proposal was accepted" in {n.news for n in selectors.notices(cast.inspector)}


def test_a_declined_proposal_changes_nothing_and_the_inspector_is_told(cast, form, proposal):
    proposals.decline(cast.officer, proposal, "The sea was calm")
    assert selectors.notices(cast.inspector).first().news == "Your proposal was declined"
    with pytest.raises(Conflict, match="no longer open"):
        proposals.accept(cast.officer, proposal)
    assert signed_by(form, cast.inspector).status == "signed"


def test_a_proposal_lapses_when_the_form_changes_or_is_signed(cast, form, sixth, proposal):
    second = proposals.propose(cast.inspector, form, [Exclusion("6", sixth.date, "Other words")])
    records.correct(cast.officer, sixth, 1, "Typo", {"obq_rob": Decimal(0)})
    for one in (proposal, second):
        with pytest.raises(Conflict, match="no longer open"):
            proposals.accept(cast.officer, one)
    assert not cast.ship.agreement_set.exists()


def test_the_vessel_can_still_agree_after_a_reservation(cast, form, proposal):
    signed_by(form, cast.inspector, remark="Voyage 6", own_figure=Decimal("1.0010"))
    assert proposals.accept(cast.officer, proposal).figure == "1.0010"


def test_a_proposal_needs_a_listed_voyage_and_a_reason(cast, form, sixth):
    for unticked, words in (
        ([], "at least one"),
        ([Exclusion("6", sixth.date, " ")], "reason for voyage 6"),
        ([Exclusion("60", sixth.date, "Swell")], "not on the form"),
    ):
        with pytest.raises(ValidationError, match=words):
            proposals.propose(cast.inspector, form, unticked)
    with pytest.raises(PermissionDenied):
        proposals.propose(cast.officer, form, [Exclusion("6", sixth.date, "Swell")])


def test_the_calculation_fills_in_a_reservation(cast, form, sixth, client_of):
    key = f"{sixth.date} 6"
    typed = {"offered": key, f"reason {key}": "Heavy swell", "reserve": ""}
    url = f"{form.get_absolute_url()}own-calculation/"
    initial = client_of(cast.inspector).post(url, typed, follow=True).context["form"].initial
    assert (initial["own_figure"], initial["remark"]) == (
        "1.0010",
        "I exclude voyage 6 (Heavy swell).",
    )
