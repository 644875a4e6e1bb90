"""Rules and rights that services hold whoever calls them, as the manual states them."""

import datetime
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from accounts import tokens
from core.errors import Conflict
from reports.services import signing
from tests.support.cast import agree, let_in, log_entry
from tests.support.documents import issue_form, signed_by
from transfers import services as shore_figures
from transfers.checks import check
from vessels.services import add_event, add_tanks, add_vessel, name_tank_group, update_vessel
from voyages.services.agreements import correct_agreement
from voyages.services.entries import sign_entry

DAY, LATER = datetime.date(2011, 12, 1), datetime.date(2012, 6, 1)


def test_a_token_is_revoked_only_by_its_owner_or_their_admin(cast):
    secret = tokens.create(cast.officer, name="Own")
    token = tokens.use(secret)
    for stranger in (cast.viewer, cast.outsider):
        with pytest.raises(PermissionDenied):
            tokens.revoke(stranger, token)
    tokens.revoke(cast.admin, token)
    assert tokens.use(secret) is None
    with pytest.raises(ValidationError, match="has passed"):
        tokens.create(cast.officer, name="Late", expires_on=DAY)


@pytest.mark.parametrize(
    ("facts", "words"),
    [
        ({"end": LATER, "next_voyage_unlogged": True, "next_voyage_confirmed": True}, "only one"),
        ({"kind": "change", "end": LATER, "changes": ["tables"]}, "one date only"),
    ],
)
def test_an_event_that_contradicts_itself_is_refused(cast, facts, words):
    with pytest.raises(ValidationError, match=words):
        add_event(cast.officer, cast.ship, start=DAY, **facts)


def test_dry_docks_cannot_overlap(cast):
    add_event(cast.officer, cast.ship, start=DAY, end=LATER)
    with pytest.raises(ValidationError, match="overlaps"):
        add_event(cast.officer, cast.ship, start=datetime.date(2011, 1, 1), end=LATER)


def test_an_agreement_names_one_voyage_also_when_corrected(cast):
    for day in (DAY, LATER):
        log_entry(cast, date=day)
    with pytest.raises(ValidationError, match="2012-06-01, 2011-12-01"):
        agree(cast, kind="exclude-voyage", voyage="36")
    agreement = agree(cast, kind="exclude-voyage", voyage="36", voyage_date=DAY)
    with pytest.raises(ValidationError, match="no such voyage"):
        correct_agreement(cast.officer, agreement, 1, "Misheard", {"voyage": "37"})
    with pytest.raises(PermissionDenied):
        correct_agreement(cast.viewer, agreement, 1, "Misheard", {"voyage_date": LATER})
    moved = correct_agreement(cast.officer, agreement, 1, "Misheard", {"voyage_date": LATER})
    assert moved.voyage_date == LATER


def test_a_vessel_stays_afloat_and_her_groups_hold_her_own_tanks(cast):
    with pytest.raises(ValidationError, match="cannot become a shore site"):
        update_vessel(cast.admin, cast.ship, 1, kind="site")
    own = add_tanks(cast.admin, cast.ship, [{"name": "1P"}])
    theirs = add_tanks(cast.outsider, cast.rival_ship, [{"name": "2P"}])
    with pytest.raises(ValidationError, match="tank 1 p already"):
        name_tank_group(cast.officer, cast.ship, "1 p", own)
    with pytest.raises(ValidationError, match="this vessel's tanks"):
        name_tank_group(cast.officer, cast.ship, "Wings", theirs)


def test_an_entry_is_signed_only_by_officer_or_inspector(cast):
    entry = log_entry(cast)
    for user in (cast.admin, cast.viewer, cast.inspector):
        with pytest.raises(PermissionDenied):
            sign_entry(user, entry, 1)


def test_a_shore_figure_is_posted_once_and_answered_once(cast):
    let_in(cast, cast.terminal)
    stated = {"voyage": "36", "date": DAY, "unit": "bbl", "shore_tcv": Decimal(800_000)}
    figure, again = (shore_figures.post(cast.terminal, cast.ship, **stated) for _ in range(2))
    assert figure == again
    with pytest.raises(ValidationError, match="Choose the one log entry"):
        shore_figures.accept(cast.officer, figure, None)
    shore_figures.decline(cast.officer, figure, "Not ours")
    with pytest.raises(Conflict, match="already answered"):
        shore_figures.accept(cast.officer, figure, None)


def test_a_check_needs_a_net_quantity_and_every_barge(cast):
    a, b = (add_vessel(cast.admin, name=name, kind="barge") for name in "AB")
    tow = add_vessel(cast.admin, name="Tow", kind="tow", barges=[a, b])
    stated = {"direction": "load", "vessel_tcv": Decimal(100), "shore_tcv": Decimal(100)}
    with pytest.raises(ValidationError, match="less than the vessel TCV"):
        check(cast.admin, tow, {**stated, "obq_rob": Decimal(100)})
    with pytest.raises(ValidationError, match="each barge"):
        check(cast.admin, tow, {**stated, "barges": {a.pk: Decimal(100)}})


def test_only_an_inspector_reserves_or_returns_and_says_why(cast):
    let_in(cast, cast.inspector)
    document = signed_by(issue_form(cast))
    with pytest.raises(PermissionDenied):
        signed_by(document, cast.officer, remark="Doubt", with_reservation=True)
    signed_by(document, cast.officer)
    with pytest.raises(ValidationError, match="what your reservation is"):
        signed_by(document, cast.inspector, with_reservation=True)
    with pytest.raises(PermissionDenied):
        signing.send_back(cast.officer, document, "Mine")
    with pytest.raises(ValidationError, match="Give the reason"):
        signing.send_back(cast.inspector, document, " ")
    signing.send_back(cast.inspector, document, "Incomplete")
    assert document.status == "returned"


def test_a_signed_document_cannot_be_withdrawn(cast):
    let_in(cast, cast.inspector)
    document = signed_by(issue_form(cast), cast.officer, cast.inspector)
    with pytest.raises(Conflict, match="not fully signed"):
        signing.withdraw(cast.officer, document, "Changed my mind")
