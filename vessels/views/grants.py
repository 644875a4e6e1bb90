import datetime
from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from accounts.forms import RegistrationForm
from accounts.models import User
from accounts.requests import Request
from accounts.views.own import sign_in
from core.views import attempt, bind, done, form_page
from vessels import applicants, grants, inspectors
from vessels.access import Right, rights, vessel_view
from vessels.forms import GrantForm
from vessels.models import Vessel

_USUAL_ACCESS = datetime.timedelta(days=30)


@vessel_view(Right.INVITE)
def access_page(request: Request, vessel: Vessel) -> HttpResponse:
    def context() -> dict[str, Any]:
        confirmed = inspectors.confirmations_by_inspector(vessel)
        rows = [(g, confirmed.get(g.holder_id or 0)) for g in grants.grants(request.user, vessel)]
        return {"vessel": vessel, "tab": "access", "grants": rows}

    def save(form: GrantForm) -> HttpResponse:
        partner = form.cleaned_data.get("partner")
        invitation = grants.invite(request.user, vessel, partner, **form.values())
        if partner:
            return done(request, _("Access is granted."), "vessels:access", vessel.pk)
        return render(request, "vessels/access.html", {**context(), "invitation": invitation})

    form = bind(
        GrantForm,
        request,
        partners=grants.partners(request.user, vessel),
        terminals=Right.MANAGE in rights(request.user, vessel),
        initial={"until": timezone.localdate() + _USUAL_ACCESS},
    )
    return form_page(request, form, save, "vessels/access.html", submit=_("Invite"), **context())


@vessel_view(Right.INVITE)
@require_POST
def revoke(request: Request, vessel: Vessel, grant_id: int) -> HttpResponse:
    grants.revoke(request.user, get_object_or_404(grants.grants(request.user, vessel), pk=grant_id))
    return done(request, _("The access is revoked."), "vessels:access", vessel.pk)


@vessel_view(Right.MANAGE)
@require_POST
def confirm(request: Request, vessel: Vessel, grant_id: int) -> HttpResponse:
    grant = get_object_or_404(grants.grants(request.user, vessel), pk=grant_id)
    act = inspectors.withdraw_confirmation if "withdraw" in request.POST else inspectors.confirm
    return attempt(request, lambda: act(request.user, grant), "vessels:access", vessel.pk)


@require_POST
def answer_applicant(request: Request, applicant_id: int) -> HttpResponse:
    applicant = get_object_or_404(applicants.waiting_for(request.user), pk=applicant_id)
    act = applicants.admit if "admit" in request.POST else applicants.decline
    return attempt(request, lambda: act(request.user, applicant), "reports:inbox")


@login_not_required
@sensitive_post_parameters()
def accept(request: HttpRequest, invitation: str) -> HttpResponse:
    grant = grants.open_invitations(invitation).first()
    if grant is None:
        return render(request, "accounts/dead_link.html", status=404)
    user = request.user

    def save(form: forms.BaseForm) -> HttpResponse:
        if isinstance(form, RegistrationForm):
            details = form.values()
            try:
                sign_in(request, grants.accept_as_newcomer(invitation, **details))
            except grants.CompanyExists as exists:
                del details["company_name"]
                applicant = applicants.apply(invitation, exists.company, **details)
                return render(request, "vessels/applied.html", {"applicant": applicant})
        elif isinstance(user, User):
            grants.accept(user, invitation)
        message = _("You now have access to %(vessel)s.") % {"vessel": grant.vessel}
        return done(request, message, settings.LOGIN_REDIRECT_URL)

    form = bind(forms.Form if user.is_authenticated else RegistrationForm, request)
    return form_page(request, form, save, "vessels/accept.html", grant=grant, submit=_("Accept"))
