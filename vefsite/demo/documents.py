from accounts.models import User
from calibration.models import CapacityTable
from reports.kinds import Certificate, VefForm
from reports.models import Document
from reports.services.issuing import issue
from reports.services.rendering import render
from reports.services.signing import sign
from vessels import grants, inspectors
from vessels.models import Vessel
from voyages.logs import log_of, query_for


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
    issue(people["calibrator"], fleet["site"], lambda: Certificate.freezing(table))
    for vessel, signers in (("annex-c", [officer, people["inspector"]]), ("docked", [officer])):
        sign_as(signers, _issue_form(officer, fleet[vessel]))


def sign_as(signers: list[User], document: Document) -> None:
    render(document.pk)
    for signer in signers:
        sign(signer, document, document.files.latest("id").sha256)


def _issue_form(user: User, vessel: Vessel) -> Document:
    query = query_for(log_of(vessel), "load")
    return issue(user, vessel, lambda: VefForm.of_vessel(vessel, query))
