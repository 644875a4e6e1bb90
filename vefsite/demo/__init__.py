"""The sample fleet. Two ships carry the standards' worked examples; all else is made up."""

import json
import secrets
from contextlib import suppress
from importlib import import_module

from django.db import transaction

from accounts.models import Company, Role, User
from vefsite.demo.documents import add_documents, let_guests_in
from vefsite.demo.fleet import add_fleet
from vefsite.demo.tanks import add_ship_tables, add_site
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder

_SIGN_INS = "demo-sign-ins.json"
_OPERATOR = "Demo Tankers (made up)"
_CAST = {
    "admin": (Role.ADMIN, "Demo Fleet Manager", _OPERATOR),
    "officer": (Role.OFFICER, "Demo Chief Officer", _OPERATOR),
    "inspector": (Role.INSPECTOR, "Demo Inspector", "Demo Inspections (made up)"),
    "calibrator": (Role.CALIBRATOR, "Demo Calibrator", _OPERATOR),
    "terminal": (Role.TERMINAL, "Demo Terminal Clerk", "Demo Terminal (made up)"),
    "outsider": (Role.ADMIN, "Demo Outsider", "Other Shipping (made up)"),
}


def ensure_demo(folder: DataFolder) -> dict[str, str]:
    """Make the sample data on the first start. Returns each person's password."""
    if not User.objects.exists():
        _create(folder)
    if not folder.read(_SIGN_INS):
        raise CannotStart(
            f"{folder.path} holds a real installation, and the demo will not mix with it. "
            "Use `serve`, or set VEFSITE_DATA to another folder."
        )
    hashes = dict(User.objects.values_list("username", "password"))
    return {
        name: password if hashes.get(name) == hashed else "(changed since the first start)"
        for name, (password, hashed) in json.loads(folder.read(_SIGN_INS)).items()
    }


@transaction.atomic
def _create(folder: DataFolder) -> None:
    people, sign_ins = {}, {}
    for username, (role, name, company_name) in _CAST.items():
        company, _created = Company.objects.get_or_create(name=company_name)
        person = User(username=username, role=role, name=name, company=company)
        person.is_operator = username == "admin"
        password = secrets.token_hex(7)
        person.set_password(password)
        person.save()
        people[username], sign_ins[username] = person, (password, person.password)
    fleet = add_fleet(people)
    add_ship_tables(people["officer"], fleet["docked"])
    table = add_site(people["calibrator"])
    fleet["site"] = table.tank.vessel
    let_guests_in(people, fleet)
    # Without WeasyPrint's system libraries the rest of the demo still works.
    with suppress(OSError):
        import_module("weasyprint")
        add_documents(people, fleet, table)
    folder.write(_SIGN_INS, json.dumps(sign_ins))
