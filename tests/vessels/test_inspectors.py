"""Who can pass for an independent inspector, and what is left of a leaver's invitations."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.test import Client
from django.urls import reverse

from accounts import services, tokens
from accounts.models import Company, PasswordLink, User
from tests.support.cast import PASSWORD, let_in
from vessels import applicants, grants, inspectors
from vessels.access import visible_vessels
from vessels.models import Applicant

NEWCOMER = {"company_name": "New Surveys", "name": "New Surveyor", "username": "new", "email": ""}


@pytest.fixture
def invitation(cast):
    User.objects.filter(pk=cast.officer.pk).update(email="mate@example.com")
    return grants.invite(cast.officer, cast.ship, invitee="Surveyors")


def register(invitation, **changes):
    typed = NEWCOMER | {"password1": PASSWORD, "password2": PASSWORD} | changes
    return Client().post(invitation.url, typed)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"email": "Mate+survey@example.com"}, "address of their own"),
        ({"username": "mate@example.com"}, "address of their own"),
        ({"email": "mate@example.com", "company_name": "Surveyors"}, "address of their own"),
        ({"name": "OFFICER, Test"}, "has that name"),
        ({"name": "Capt. TestOfficer"}, "has that name"),
        ({"name": "Test \N{CYRILLIC CAPITAL LETTER O}fficer"}, "has that name"),
        ({"company_name": "Fleet Ltd."}, "another company than the vessel"),
    ],
)
def test_an_officer_cannot_take_up_his_own_invitation(invitation, typed, words):
    people = User.objects.count()
    assert words in register(invitation, **typed).text
    assert (User.objects.count(), Applicant.objects.count()) == (people, 0)
    assert register(invitation).status_code == 302


def test_an_invitation_to_ones_own_address_is_refused(cast, invitation):
    with pytest.raises(ValidationError, match="address of their own"):
        grants.invite(cast.officer, cast.ship, invitee="Surveyors", email="mate@example.com")


def test_a_second_surveyor_joins_the_company_with_its_consent(cast, invitation, client_of):
    companies = Company.objects.count()
    assert (
        "has to agree" in register(invitation, company_name="SURVEYORS, S.A.", username="New").text
    )
    assert not User.objects.filter(username="new") and not grants.open_invitations(
        invitation.secret
    )
    applicant = Applicant.objects.get()
    with pytest.raises(PermissionDenied):
        applicants.admit(cast.admin, applicant)

    colleague = client_of(cast.inspector)
    assert "New Surveyor" in colleague.get("/inbox/").text
    colleague.post(f"/applicants/{applicant.pk}/", {"admit": ""})
    person = User.objects.get(username="new")
    assert (person.company, person.role) == (cast.inspector.company, "inspector")
    assert person.check_password(PASSWORD) and list(visible_vessels(person)) == [cast.ship]
    assert Company.objects.count() == companies


def test_a_company_with_an_admin_decides_through_them_and_may_decline(cast, invitation):
    member = services.invite(cast.outsider, name="Member", username="m", role="inspector").person
    register(invitation, company_name="Rival")
    assert not applicants.waiting_for(member)
    applicants.decline(cast.outsider, applicants.waiting_for(cast.outsider).get())
    assert cast.ship.grants.get().state == "revoked" and not User.objects.filter(username="new")


def test_no_company_can_be_renamed_into_a_namesake(cast):
    with pytest.raises(ValidationError, match="has that name"):
        services.update_company(cast.outsider, name="The Surveyors Ltd")
    services.update_company(cast.outsider, name="Rival Ltd")


def test_only_the_fleet_office_confirms_and_only_under_those_names(cast):
    grant = let_in(cast, cast.inspector)
    with pytest.raises(PermissionDenied):
        inspectors.confirm(cast.officer, grant)
    inspectors.confirm(cast.admin, grant)
    assert list(inspectors.confirmations_by_inspector(cast.ship)) == [cast.inspector.pk]
    assert not inspectors.confirmations_by_inspector(cast.rival_ship)
    User.objects.filter(pk=cast.inspector.pk).update(name="Someone Else")
    assert not inspectors.confirmations_by_inspector(cast.ship)


def test_a_leavers_invitations_and_tokens_end_for_good(cast, invitation, client_of):
    grants.accept(cast.inspector, grants.invite(cast.officer, cast.ship, invitee="Friend").secret)
    token = tokens.create(cast.officer, name="His")
    typed = {"name": cast.officer.name, "role": "officer"}
    page = client_of(cast.admin).post(
        reverse("accounts:person", args=[cast.officer.pk]), typed, follow=True
    )
    assert "People whom Test Officer let in" in page.text and "Test Inspector" in page.text
    services.update_person(cast.admin, cast.officer, is_active=True)
    assert tokens.use(token) is None and not grants.open_invitations(invitation.secret)


def test_an_invitation_outlasts_a_crew_change_but_not_its_makers_role(cast, invitation):
    cast.ship.officers.clear()
    assert grants.open_invitations(invitation.secret)
    services.update_person(cast.admin, cast.officer, role="viewer")
    assert not grants.open_invitations(invitation.secret)


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": "viewer"}])
def test_password_links_end_with_the_admin_who_made_them(cast, change):
    second = services.invite(cast.admin, name="Second", username="second", role="admin").person
    services.reset_link(second, cast.viewer)
    services.update_person(cast.admin, second, **change)
    assert not PasswordLink.objects.filter(user=cast.viewer)
