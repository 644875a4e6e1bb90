import datetime

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from accounts.services import invite
from tests.support.cast import let_in
from vessels import grants
from vessels.access import visible_vessels
from vessels.models import Grant
from vessels.services import add_vessel


def test_an_invitation_opens_one_vessel_once_until_revoked(cast):
    add_vessel(cast.admin, name="Sister")
    invitation = grants.invite(cast.officer, cast.ship, invitee="Surveyors")
    grant = grants.accept(cast.inspector, invitation.secret)
    assert list(visible_vessels(cast.inspector)) == [cast.ship]
    with pytest.raises(ValidationError, match="has been used"):
        grants.accept(cast.inspector, invitation.secret)
    grants.revoke(cast.officer, grant)
    assert not visible_vessels(cast.inspector)


def test_links_and_access_expire(cast):
    let_in(cast, cast.inspector, until=timezone.localdate())
    invitation = grants.invite(cast.officer, cast.ship, invitee="Late")
    assert visible_vessels(cast.inspector)
    past = timezone.now() - datetime.timedelta(days=1)
    Grant.objects.update(link_expires_at=past)
    assert not grants.open_invitations(invitation.secret)
    Grant.objects.update(until=past.date())
    assert not visible_vessels(cast.inspector)


def test_an_inspector_is_an_inspector_of_another_company(cast):
    secret = grants.invite(cast.officer, cast.ship, invitee="Anyone").secret
    in_house = invite(cast.admin, name="In House", username="own", role="inspector").person
    for user, words in ((cast.outsider, "role"), (in_house, "another company")):
        with pytest.raises(ValidationError, match=words):
            grants.accept(user, secret)


def test_only_the_fleet_office_lets_terminals_in_and_only_known_partners_skip_the_link(cast):
    with pytest.raises(PermissionDenied):
        grants.invite(cast.officer, cast.ship, role="terminal", invitee="Port")
    sister = add_vessel(cast.admin, name="Sister")
    with pytest.raises(PermissionDenied):
        grants.invite(cast.admin, sister, cast.terminal)
    let_in(cast, cast.terminal)
    grants.invite(cast.admin, sister, cast.terminal)
    assert visible_vessels(cast.terminal).count() == 2
