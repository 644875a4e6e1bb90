from typing import Any

from axes.utils import reset as reset_attempts
from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth.forms import AuthenticationForm, SetPasswordMixin
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from accounts import two_step
from accounts.models import ApiToken, Company, Letterhead, User
from accounts.requests import Request
from core.forms import ModelForm

_ROLES_HELP = _(
    "Admins run the fleet. Officers keep the logs of the vessels assigned to them. Calibrators "
    "make capacity tables. Viewers read. Inspectors and terminals see only vessels they are "
    "invited to."
)


class InviteForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = User
        fields = ["name", "username", "email", "role"]
        help_texts = {"role": _ROLES_HELP}


class PersonForm(ModelForm):
    class Meta(InviteForm.Meta):
        fields = ["name", "email", "role", "is_active"]


class CompanyForm(ModelForm):
    address = forms.CharField(
        label=_("Address"),
        max_length=300,
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Calibration certificates print it, with the logo."),
    )
    logo = forms.FileField(label=_("Logo, as a PNG or JPEG"), required=False)
    without_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    class Meta(ModelForm.Meta):
        model = Company
        fields = ["name", "paper", "tolerance_pct"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        found = Letterhead.objects.filter(company=self.instance).first() or Letterhead()
        self.initial["address"] = found.address
        if not found.logo:
            del self.fields["without_logo"]


class NewCompanyForm(ModelForm):
    company_name = forms.CharField(label=_("Company name"), max_length=120)
    field_order = ["company_name"]

    class Meta(ModelForm.Meta):
        model = User
        fields = ["name", "username", "email"]


class RegistrationForm(SetPasswordMixin, NewCompanyForm):
    """A new person in a new company, choosing their own password."""

    password1, password2 = SetPasswordMixin.create_password_fields()

    def clean(self) -> dict[str, Any] | None:
        self.validate_passwords()
        return super().clean()

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        self.validate_password_for_user(self.instance)

    def values(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            **super().values(),
            "company_name": data["company_name"],
            "password": data["password1"],
        }


class PasswordConfirmationForm(forms.Form):
    """Proof that the person at the keyboard is the one signed in. Failures count to a lock-out."""

    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
    )

    def __init__(self, *args: Any, asker: Request, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = asker

    def clean_password(self) -> str:
        username = self.request.user.username
        if not authenticate(
            self.request, username=username, password=self.cleaned_data["password"]
        ):
            raise ValidationError(_("That is not your password."))
        reset_attempts(username=username)
        return ""


class TokenForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = ApiToken
        fields = ["name", "can_write", "expires_on"]


def _code_field(**options: Any) -> forms.CharField:
    attrs = {"autocomplete": "one-time-code", "inputmode": "numeric"}
    return forms.CharField(label=_("Code"), max_length=8, widget=forms.TextInput(attrs), **options)


class SignInForm(AuthenticationForm):
    code = _code_field(required=False, help_text=_("Only if you have turned on two-step sign-in."))

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        two_step.require_code(user, self.cleaned_data.get("code", ""))


class TwoStepForm(PasswordConfirmationForm):
    """Asks for the password, so that a browser left open cannot lock its owner out."""

    code = _code_field()
