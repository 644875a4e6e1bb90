"""Everyday administration: people, the company, the audit trail."""

from copy import copy

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts import selectors, services
from accounts.forms import CompanyForm, InviteForm, NewCompanyForm, PersonForm
from accounts.letterheads import set_letterhead
from accounts.namesakes import company_named
from accounts.requests import Request
from accounts.trail import TrailLine
from core.views import bind, done, form_page, page_of

_FORM = "accounts/admin_form.html"


def people(request: Request) -> HttpResponse:
    page = page_of(request, selectors.people(request.user))
    return render(request, "accounts/people.html", {"page": page})


def invite(request: Request) -> HttpResponse:
    selectors.require_admin(request.user)
    return form_page(
        request,
        bind(InviteForm, request),
        lambda form: _show_link(request, services.invite(request.user, **form.values())),
        _FORM,
        title=_("Invite a person"),
        submit=_("Make the invitation link"),
        cancel=reverse("accounts:people"),
    )


def person(request: Request, person_id: int) -> HttpResponse:
    found = get_object_or_404(selectors.people(request.user), pk=person_id)

    def save(form: PersonForm) -> HttpResponse:
        services.update_person(request.user, found, **form.values())
        still_admin = found != request.user or form.instance.is_admin
        to = "accounts:people" if still_admin else settings.LOGIN_REDIRECT_URL
        if still_admin and found.is_active and not form.instance.is_active:
            message = _(
                "%(name)s can no longer sign in. Their tokens and open invitations are ended."
            )
            return done(request, message % {"name": found.name}, "accounts:person", found.pk)
        return done(request, _("Saved."), to)

    form = bind(PersonForm, request, instance=copy(found))
    return form_page(
        request,
        form,
        save,
        "accounts/person.html",
        title=found.name,
        cancel=reverse("accounts:people"),
        guests=selectors.let_in_by(request.user, found),
    )


@require_POST
def reset_link(request: Request, person_id: int) -> HttpResponse:
    found = get_object_or_404(selectors.people(request.user), pk=person_id)
    return _show_link(request, services.reset_link(request.user, found))


@require_POST
def unlock(request: Request, person_id: int) -> HttpResponse:
    services.unlock(request.user, get_object_or_404(selectors.people(request.user), pk=person_id))
    return done(request, _("The account is unlocked."), "accounts:people")


def company(request: Request) -> HttpResponse:
    selectors.require_admin(request.user)

    def save(form: CompanyForm) -> HttpResponse:
        sent = form.cleaned_data
        with transaction.atomic():
            services.update_company(request.user, **form.values())
            set_letterhead(
                request.user,
                sent["address"],
                sent["logo"],
                without_logo=sent.get("without_logo", False),
            )
        return done(request, _("Saved."), "accounts:company")

    form = bind(CompanyForm, request, instance=copy(request.user.company))
    return form_page(request, form, save, _FORM, title=_("Company"))


def companies(request: Request) -> HttpResponse:
    existing = selectors.companies(request.user)

    def save(form: NewCompanyForm) -> HttpResponse:
        name = form.cleaned_data["company_name"]
        # The operator's programs may make namesakes, as they could in release 0.1.0.
        if company_named(name):
            raise ValidationError({"company_name": _("Another company here has that name.")})
        return _show_link(request, services.add_company(request.user, name, **form.values()))

    return form_page(
        request,
        bind(NewCompanyForm, request),
        save,
        "accounts/companies.html",
        title=_("Add a company and its first admin"),
        submit=_("Make the invitation link"),
        companies=existing,
    )


def audit_trail(request: Request) -> HttpResponse:
    page = page_of(request, selectors.audit_trail(request.user))
    return render(request, "accounts/audit.html", {"page": page, "lines": map(TrailLine, page)})


def _show_link(request: Request, link: services.SentLink) -> HttpResponse:
    context = {"link": link, "mail_tried": settings.MAIL_IS_CONFIGURED and link.person.email}
    return render(request, "accounts/link.html", context)
