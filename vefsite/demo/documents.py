from accounts.models import User
from calibration.models import CapacityTable
from reports.models import Document
from reports.services.issuing import issue_certificate, issue_vef_form
from reports.services.rendering import render
from reports.services.signing import sign
from vessels import grants, inspectors
from vessels.models import Vessel
from voyages.logs import query_today


def let_guests_in(people: dict[str, User], fleet: dict[str, Vessel]) -> None:
    for guest, vessel, shares_log in (
        ("inspector", "annex-c", True),
        ("inspector", "docked", True),
        ("inspector", "site", True),
        ("terminal", "annex-c", True),
        ("terminal", "pending", False),
    ):
        person = people[guest]
        details = {"role": person.role, "invitee": person.name, "shares_log": shares_log}
        invitation = grants.invite(people["admin"], fleet[vessel], None, **details)
        grant = grants.accept(person, invitation.secret)
        if guest == "inspector":
            inspectors.confirm(people["admin"], grant)


def add_documents(people: dict[str, User], fleet: dict[str, Vessel], table: CapacityTable) -> None:
    officer = people["officer"]
    # Left for a worker to render, and for the demo's calibrator to sign.
    issue_certificate(people["calibrator"], table)
    for vessel, signers in (("annex-c", [officer, people["inspector"]]), ("docked", [officer])):
        query = query_today(fleet[vessel], "load")
        sign_as(signers, issue_vef_form(officer, fleet[vessel], query))


def sign_as(signers: list[User], document: Document) -> None:
    render(document.pk)
    for signer in signers:
        sign(signer, document, document.files.latest("id").sha256)
