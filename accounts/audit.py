from collections.abc import Mapping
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


def changes(item: object, stated: Mapping[str, Any]) -> dict[str, Any]:
    """As details for the trail. Call it before the values are set."""
    before = {name: getattr(item, name) for name in stated}
    return {n: {"from": before[n], "to": new} for n, new in stated.items() if new != before[n]}
