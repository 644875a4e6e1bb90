from base64 import b32encode

import segno
from django import forms
from django.http import HttpResponse
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from accounts import two_step
from accounts.forms import TwoStepForm
from accounts.requests import Request
from core.views import bind, done, form_page


def switch(request: Request) -> HttpResponse:
    user = request.user
    form = bind(TwoStepForm, request, asker=request)

    def turn_off(form: forms.Form) -> HttpResponse:
        two_step.require_code(user, form.cleaned_data["code"])
        two_step.turn_off(user)
        return done(request, _("Two-step sign-in is off."), "accounts:account")

    def turn_on(form: forms.Form) -> HttpResponse:
        two_step.turn_on(user, form.cleaned_data["code"])
        return done(request, _("Two-step sign-in is on."), "accounts:account")

    if two_step.is_on(user):
        return form_page(request, form, turn_off, title=_("Turn off two-step sign-in"))
    device = two_step.device_to_confirm(user)
    return form_page(
        request,
        form,
        turn_on,
        "accounts/two_step.html",
        title=_("Turn on two-step sign-in"),
        key=b32encode(device.bin_key).decode(),
        qr=mark_safe(segno.make(device.config_url).svg_inline(scale=4, light="#fff")),
    )
