import datetime

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from accounts.models import User
from accounts.trail import TrailLine
from core.errors import Conflict
from tests.support.cast import log_entry
from vessels import services
from vessels.forms import VesselForm
from vessels.models import Event, Vessel


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [("9074728", "check digit"), ("907472", "seven digits"), ("9000003", "Consensus has this")],
)
def test_a_wrong_imo_number_is_explained(cast, client_of, typed, complaint):
    details = {"name": "New", "kind": "ship", "unit": "bbl", "imo": typed}
    assert complaint in client_of(cast.admin).post("/vessels/add/", details).text
    assert not Vessel.objects.filter(name="New").exists()


def test_an_imo_number_may_carry_its_prefix(cast, client_of):
    # 9×7 + 0×6 + 7×5 + 4×4 + 7×3 + 2×2 = 139
    details = {
        "name": "New",
        "kind": "ship",
        "unit": "bbl",
        "imo": "IMO 9074729",
        "capacity": "1,000",
    }
    client_of(cast.admin).post("/vessels/add/", details)
    assert Vessel.objects.values_list("imo", "capacity").get(name="New") == ("9074729", 1000)


def test_renaming_keeps_the_former_name_and_a_stale_edit_is_refused(cast):
    assert services.update_vessel(cast.admin, cast.ship, 1, name="Accord").former_names == [
        "Consensus"
    ]
    with pytest.raises(Conflict):
        services.update_vessel(cast.admin, cast.ship, 1, name="Discord")


def test_only_the_companys_officers_can_be_assigned(cast):
    with pytest.raises(ValidationError, match="officers"):
        services.add_vessel(cast.outsider, name="Thief", officers=[cast.officer])


def test_services_check_rights_themselves(cast):
    for user in (cast.viewer, cast.unassigned, cast.outsider):
        with pytest.raises(PermissionDenied):
            services.add_tanks(user, cast.ship, [{"name": "1P"}])


def test_tanks_come_all_or_none(cast, client_of):
    url = f"/vessels/{cast.ship.pk}/tanks/add/"
    client_of(cast.officer).post(url, {"name": "1P, 1S"})
    assert "1 p already" in client_of(cast.officer).post(url, {"name": "2P, 1 p"}).text
    assert [tank.name for tank in cast.ship.tanks.all()] == ["1P", "1S"]


@pytest.mark.parametrize(
    ("facts", "complaint"),
    [
        ({}, "needs the day it ended"),
        ({"end": datetime.date(2009, 1, 1)}, "ends before it starts"),
        ({"kind": "change"}, "what changed"),
    ],
)
def test_an_impossible_event_is_refused(cast, facts, complaint):
    with pytest.raises(ValidationError, match=complaint):
        services.add_event(cast.officer, cast.ship, start=datetime.date(2010, 1, 1), **facts)


def test_a_tow_keeps_the_barges_its_log_was_made_with(cast):
    barges = [services.add_vessel(cast.admin, name=name, kind="barge") for name in "ABC"]
    with pytest.raises(ValidationError, match="two or more"):
        services.add_vessel(cast.admin, name="Tow", kind="tow", barges=barges[:1])
    tow = services.add_vessel(cast.admin, name="Tow", kind="tow", barges=barges[:2])
    log_entry(cast, tow)
    with pytest.raises(ValidationError, match="these barges only"):
        services.update_vessel(cast.admin, tow, 1, barges=barges)


def test_a_tank_keeps_the_name_that_entries_know_it_by(cast):
    logged, other = services.add_tanks(cast.admin, cast.ship, [{"name": "1P"}, {"name": "1S"}])
    log_entry(cast, tanks=["1p"])
    services.name_tank_group(cast.admin, cast.ship, "Wing", [logged, other])
    with pytest.raises(ValidationError, match="lose their history"):
        services.update_tank(cast.admin, logged, 1, name="One port")
    with pytest.raises(ValidationError, match="group of tanks"):
        services.update_tank(cast.admin, other, 1, name="wing")
    assert services.update_tank(cast.admin, other, 1, name="One stbd").name == "One stbd"


def test_a_barge_of_a_tow_stays_a_barge(cast):
    barges = [services.add_vessel(cast.admin, name=name, kind="barge") for name in "AB"]
    services.add_vessel(cast.admin, name="Tow", kind="tow", barges=barges)
    with pytest.raises(ValidationError, match="barge of Tow"):
        services.update_vessel(cast.admin, barges[0], 1, kind="ship")


def test_an_officer_who_is_switched_off_can_stay_assigned(cast):
    User.objects.filter(role="officer").update(is_active=False)
    form = VesselForm(instance=cast.ship, company=cast.ship.company)
    assert list(form.fields["officers"].queryset) == [cast.officer]


def test_a_mistyped_year_is_refused_and_breaks_no_page_if_it_is_stored(cast, client_of):
    days = {"start": datetime.date(11, 5, 1), "end": datetime.date(2011, 5, 9)}
    with pytest.raises(ValidationError, match="year of 0011-05-01"):
        services.add_event(cast.officer, cast.ship, **days)
    log_entry(cast)
    Event.objects.create(vessel=cast.ship, revision=1, changed_by=cast.officer, **days)
    assert client_of(cast.officer).get(cast.ship.get_absolute_url()).status_code == 200


def test_the_audit_trail_says_what_changed(cast, client_of):
    services.update_vessel(cast.admin, cast.ship, 1, imo="9074729", name="Consensus")
    [line] = map(TrailLine, client_of(cast.admin).get("/company/audit/").context["page"])
    assert (line.action, line.details) == ("Vessel: changed", ["imo: 9000003 → 9074729"])
