from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from accounts.forms import SignInForm
from accounts.views import admin, own, tokens, two_step

sign_in = LoginView.as_view(template_name="accounts/sign_in.html", authentication_form=SignInForm)

app_name = "accounts"
urlpatterns = [
    path("sign-in/", sign_in, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("join/<str:secret>/", own.join, name="join"),
    path("account/", own.account, name="account"),
    path("account/password/", own.password, name="password"),
    path("account/two-step/", two_step.switch, name="two-step"),
    path("account/tokens/", tokens.tokens_page, name="tokens"),
    path("account/tokens/<int:token_id>/revoke/", tokens.revoke, name="revoke-token"),
    path("people/", admin.people, name="people"),
    path("people/invite/", admin.invite, name="invite"),
    path("people/<int:person_id>/", admin.person, name="person"),
    path("people/<int:person_id>/link/", admin.reset_link, name="reset-link"),
    path("people/<int:person_id>/unlock/", admin.unlock, name="unlock"),
    path("company/", admin.company, name="company"),
    path("company/audit/", admin.audit_trail, name="audit"),
    path("companies/", admin.companies, name="companies"),
]
