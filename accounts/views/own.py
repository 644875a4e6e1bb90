"""A person's own account: joining and passwords."""

from django.conf import settings
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from accounts import selectors, services, two_step
from accounts.forms import RegistrationForm
from accounts.models import User
from accounts.requests import Request
from core.views import bind, done, form_page


def sign_in(request: HttpRequest, user: User) -> None:
    """For someone who has just chosen their password."""
    login(request, user, settings.AUTHENTICATION_BACKENDS[-1])


@login_not_required
@sensitive_post_parameters()
def join(request: HttpRequest, secret: str) -> HttpResponse:
    link = selectors.live_links(secret).first()
    if link is None:
        return render(request, "accounts/dead_link.html", status=404)
    if link.user is None:
        return _first_admin(request, secret)
    person = link.user

    def save(form: "SetPasswordForm[User]") -> HttpResponse:
        services.set_password_by_link(secret, person, form.cleaned_data["new_password1"])
        sign_in(request, person)
        return done(request, _("Your password is set."), settings.LOGIN_REDIRECT_URL)

    return form_page(
        request,
        bind(SetPasswordForm, request, user=person),
        save,
        title=_("Choose your password"),
        lead=_("Your username is %(username)s.") % {"username": person.username},
    )


def _first_admin(request: HttpRequest, secret: str) -> HttpResponse:
    def save(form: RegistrationForm) -> HttpResponse:
        sign_in(request, services.create_first_admin(secret, **form.values()))
        return done(request, _("Welcome. Start by adding a vessel."), settings.LOGIN_REDIRECT_URL)

    form = bind(RegistrationForm, request)
    return form_page(request, form, save, title=_("Create the first admin"), submit=_("Create"))


@sensitive_post_parameters()
def password(request: Request) -> HttpResponse:
    def save(form: PasswordChangeForm) -> HttpResponse:
        services.change_password(request.user, form.cleaned_data["new_password1"])
        update_session_auth_hash(request, request.user)
        return done(request, _("Your password is changed."), "accounts:account")

    form = bind(PasswordChangeForm, request, user=request.user)
    return form_page(request, form, save, title=_("Change your password"))


def account(request: Request) -> HttpResponse:
    return render(request, "accounts/account.html", {"has_two_step": two_step.is_on(request.user)})
