"""Optional one-time codes (RFC 6238) at sign-in."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.audit import audit
from accounts.models import User


def is_on(user: User) -> bool:
    return _devices(user).filter(confirmed=True).exists()


def device_to_confirm(user: User) -> TOTPDevice:
    waiting = _devices(user).filter(confirmed=False).first()
    return waiting or TOTPDevice.objects.create(user=user, name="app", confirmed=False)


def turn_on(user: User, code: str) -> None:
    device = device_to_confirm(user)
    _verify(_devices(user).filter(pk=device.pk), code)
    _devices(user).filter(pk=device.pk).update(confirmed=True)
    audit(user, "person.two-step-on", user.username)


def turn_off(user: User) -> None:
    if is_on(user):
        audit(user, "person.two-step-off", user.username)
    _devices(user).delete()


def require_code(user: User, code: str) -> None:
    if not is_on(user):
        return
    if not code:
        raise ValidationError(
            {"code": _("Enter the code from your authenticator app, and your password again.")}
        )
    _verify(_devices(user).filter(confirmed=True), code)


def _devices(user: User) -> QuerySet[TOTPDevice]:
    return TOTPDevice.objects.filter(user=user)


def _verify(devices: QuerySet[TOTPDevice], code: str) -> None:
    # Locked, so that a code works once; and committed, so that each miss lengthens the wait.
    with transaction.atomic():
        is_right = any(d.verify_token(code.replace(" ", "")) for d in devices.select_for_update())
    if not is_right:
        message = _("The code is wrong, used or too soon after a wrong one. Wait for the next.")
        raise ValidationError({"code": message})
