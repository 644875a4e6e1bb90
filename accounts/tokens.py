import datetime
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.audit import audit
from accounts.models import ApiToken, User
from core import disk
from core.precompiled import columns, precompiled, with_related
from core.secrets import digest, new_secret

# Noting every use would turn each read into a write.
_LAST_USE_PRECISION = datetime.timedelta(minutes=1)


def tokens(user: User) -> QuerySet[ApiToken]:
    """One's own; for an admin, the whole company's."""
    found = ApiToken.objects.select_related("user")
    return found.filter(user__company=user.company_id) if user.is_admin else found.filter(user=user)


@transaction.atomic
def create(user: User, **details: Any) -> str:
    """Returns the secret, which is not kept."""
    secret = f"vef_{new_secret()}"
    token = ApiToken(user=user, digest=digest(secret), **details)
    if not token.is_live:
        raise ValidationError({"expires_on": _("That day has passed.")})
    token.save()
    audit(user, "token.created", token, can_write=token.can_write)
    return secret


@transaction.atomic
def revoke(user: User, token: ApiToken) -> None:
    if not tokens(user).filter(pk=token.pk).exists():
        raise PermissionDenied
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit(user, "token.revoked", token, owner=token.user.username)


@precompiled
def _with_user(digest: Any) -> QuerySet[Any, Any]:
    return (
        ApiToken.objects.filter(digest=digest)
        .order_by()
        .values_list(*columns(ApiToken), *columns(User, "user__"))
    )


def use(secret: str) -> ApiToken | None:
    if not (rows := _with_user(digest(secret))):
        return None
    token = with_related(ApiToken, "user", User, rows[0])
    if not token.is_live or not token.user.is_active:
        return None
    now = timezone.now()
    if not token.last_used_at or now - token.last_used_at > _LAST_USE_PRECISION:
        with disk.unless_full():
            ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token
