"""The sample fleet. Two ships carry the standards' worked examples; all else is made up."""

from contextlib import suppress
from importlib import import_module

from django.db import transaction

from accounts.models import Company, Role, User
from vefsite.demo import sign_ins
from vefsite.demo.documents import add_documents, let_guests_in
from vefsite.demo.fleet import add_fleet
from vefsite.demo.tanks import add_ship_tables, add_site
from vefsite.embedded import CannotStart
from vefsite.embedded.folder import DataFolder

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
    if not folder.read(sign_ins.FILE):
        raise CannotStart(
            f"{folder.path} holds a real installation, and the demo will not mix with it. "
            "Use `serve`, or set VEFSITE_DATA to another folder."
        )
    return sign_ins.current(folder)


@transaction.atomic
def _create(folder: DataFolder) -> None:
    people, made = {}, {}
    for username, (role, name, company_name) in _CAST.items():
        company, _created = Company.objects.get_or_create(name=company_name)
        person = User(username=username, role=role, name=name, company=company)
        person.is_operator = username == "admin"
        made[username] = sign_ins.make()
        _password, person.password = made[username]
        person.save()
        people[username] = person
    fleet = add_fleet(people)
    add_ship_tables(people["officer"], fleet["docked"])
    table = add_site(people["calibrator"])
    fleet["site"] = table.tank.vessel
    let_guests_in(people, fleet)
    # Without WeasyPrint's system libraries the rest of the demo still works.
    with suppress(OSError):
        import_module("weasyprint")
        add_documents(people, fleet, table)
    sign_ins.keep(folder, made)
