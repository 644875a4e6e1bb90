from typing import Any

from accounts.models import AuditEvent, User


def audit(actor: User, action: str, subject: object, company_id: int = 0, **details: Any) -> None:
    """Add to the trail of the company whose data was touched; by default the actor's own."""
    AuditEvent.objects.create(
        company_id=company_id or actor.company_id,
        actor=actor,
        action=action,
        subject=str(subject),
        details=details,
    )
