"""The audit trail in words. An action is stored as "noun.verb", in no language."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import AuditEvent

NOUNS = {
    "access": _("Access"),
    "agreement": _("Agreement"),
    "company": _("Company"),
    "deadwood": _("Deadwood"),
    "document": _("Document"),
    "dose": _("Dose"),
    "doses": _("Doses"),
    "entry": _("Log entry"),
    "event": _("Dry dock or change"),
    "applicant": _("Request to join"),
    "inspector": _("Inspector"),
    "proposal": _("Inspector's proposal"),
    "instrument": _("Instrument"),
    "registeredinstrument": _("Register of instruments"),
    "letterhead": _("Address and logo"),
    "liquidrun": _("Liquid calibration"),
    "log": _("Log"),
    "person": _("Person"),
    "shore-figure": _("Shore figure"),
    "spheroidrun": _("Sphere or spheroid by measurement"),
    "survey": _("Survey"),
    "table": _("Capacity table"),
    "tank": _("Tank"),
    "tank-group": _("Group of tanks"),
    "token": _("API token"),
    "vessel": _("Vessel"),
}
VERBS = {
    "accepted": pgettext_lazy("audit", "accepted"),
    "added": pgettext_lazy("audit", "added"),
    "changed": pgettext_lazy("audit", "changed"),
    "corrected": pgettext_lazy("audit", "corrected"),
    "created": pgettext_lazy("audit", "created"),
    "declined": pgettext_lazy("audit", "declined"),
    "discarded": pgettext_lazy("audit", "discarded"),
    "granted": pgettext_lazy("audit", "granted"),
    "import-voided": pgettext_lazy("audit", "import voided"),
    "imported": pgettext_lazy("audit", "imported"),
    "invited": pgettext_lazy("audit", "invited"),
    "issued": pgettext_lazy("audit", "issued"),
    "link-made": pgettext_lazy("audit", "link made"),
    "password-set": pgettext_lazy("audit", "password set"),
    "put-in-force": pgettext_lazy("audit", "put in force"),
    "removed": pgettext_lazy("audit", "removed"),
    "returned": pgettext_lazy("audit", "returned"),
    "revoked": pgettext_lazy("audit", "revoked"),
    "saved": pgettext_lazy("audit", "saved"),
    "shut-out": pgettext_lazy("audit", "tokens and invitations ended"),
    "confirmed": pgettext_lazy("audit", "confirmed"),
    "unconfirmed": pgettext_lazy("audit", "confirmation taken back"),
    "signed": pgettext_lazy("audit", "signed"),
    "unlocked": pgettext_lazy("audit", "unlocked"),
    "voided": pgettext_lazy("audit", "voided"),
    "withdrawn": pgettext_lazy("audit", "withdrawn"),
    "named": pgettext_lazy("audit", "named"),
    "attached": pgettext_lazy("audit", "file attached"),
    "posted": pgettext_lazy("audit", "sent"),
    "two-step-on": pgettext_lazy("audit", "two-step sign-in on"),
    "two-step-off": pgettext_lazy("audit", "two-step sign-in off"),
}


@dataclass(frozen=True)
class TrailLine:
    event: AuditEvent

    @property
    def action(self) -> str:
        noun, _dot, verb = self.event.action.partition(".")
        return f"{NOUNS.get(noun, noun)}: {VERBS.get(verb, verb)}"

    @property
    def details(self) -> list[str]:
        stated = self.event.details.items()
        return [
            f"{n.replace('_', ' ')}: {_shown(value)}"
            for n, value in stated
            if n != "id" and value is not None
        ]


def _shown(value: Any) -> str:
    match value:
        case {"from": before, "to": after}:
            return f"{_shown(before)} → {_shown(after)}"
        case None | "" | []:
            return "–"
        case bool():
            return str(_("Yes") if value else _("No"))
        case list():
            return ", ".join(map(_shown, value))
    return str(value)
