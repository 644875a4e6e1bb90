"""The made-up people and vessels that the application's tests share."""

import datetime
from decimal import Decimal
from types import SimpleNamespace

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from accounts.models import Company, Role, User
from tests.support.cases import facts_of
from vessels import grants
from vessels.models import Vessel
from voyages.services.agreements import add_agreement
from voyages.services.entries import add_entry

PASSWORD = "made-up test passphrase"


def make_cast():
    fleet, surveyors, port, rival = (
        Company.objects.create(name=name) for name in ("Fleet", "Surveyors", "Port", "Rival")
    )
    people = {
        "admin": (Role.ADMIN, fleet),
        "officer": (Role.OFFICER, fleet),
        "unassigned": (Role.OFFICER, fleet),
        "calibrator": (Role.CALIBRATOR, fleet),
        "viewer": (Role.VIEWER, fleet),
        "inspector": (Role.INSPECTOR, surveyors),
        "terminal": (Role.TERMINAL, port),
        "outsider": (Role.ADMIN, rival),
    }
    cast = SimpleNamespace(
        **{
            name: User.objects.create(
                username=name,
                name=f"Test {name.title()}",
                role=role,
                company=company,
                password=make_password(PASSWORD),
                is_operator=name == "admin",
            )
            for name, (role, company) in people.items()
        }
    )
    cast.ship = Vessel.objects.create(company=fleet, name="Consensus", imo="9000003")
    cast.ship.officers.add(cast.officer)
    cast.rival_ship = Vessel.objects.create(company=rival, name="Rival Secret")
    return cast


def log_case(cast, case="api-annex-c", vessel=None, **changes):
    return [
        add_entry(cast.admin, vessel or cast.ship, **{"direction": "load", **facts, **changes})
        for facts in facts_of(case)
    ]


def log_entry(cast, vessel=None, **changes):
    facts = {
        "direction": "load",
        "voyage": "36",
        "date": datetime.date(2011, 12, 1),
        "unit": "bbl",
        "vessel_tcv": Decimal(800_900),
        "obq_rob": Decimal(100),
        "shore_tcv": Decimal(800_000),
    }
    return add_entry(cast.admin, vessel or cast.ship, **{**facts, **changes})


def log_recent(cast):
    """Five loadings at 1.0010, the last ten days ago."""
    quantities = {"vessel_tcv": Decimal(100_200), "shore_tcv": Decimal(100_000)}
    days = (timezone.localdate() - datetime.timedelta(days=10 * n) for n in range(5, 0, -1))
    return [log_entry(cast, voyage=str(n), date=d, **quantities) for n, d in enumerate(days, 1)]


def agree(cast, **facts):
    facts = {
        "date": datetime.date(2012, 1, 1),
        "parties": "Owner, charterer",
        "grounds": "Swell",
        **facts,
    }
    return add_agreement(cast.officer, cast.ship, **facts)


def let_in(cast, guest, vessel=None, **details):
    details = {"role": guest.role, "invitee": guest.name, **details}
    return grants.accept(guest, grants.invite(cast.admin, vessel or cast.ship, **details).secret)
