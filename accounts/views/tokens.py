import datetime

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts import tokens
from accounts.forms import TokenForm
from accounts.requests import Request
from core.views import bind, done, form_page

_PAGE = "accounts/tokens.html"


@never_cache
def tokens_page(request: Request) -> HttpResponse:
    context = {"tokens": tokens.tokens(request.user), "submit": _("Make the token")}

    def save(form: TokenForm) -> HttpResponse:
        return render(
            request, _PAGE, {**context, "secret": tokens.create(request.user, **form.values())}
        )

    initial = {"expires_on": timezone.localdate() + datetime.timedelta(days=365)}
    return form_page(request, bind(TokenForm, request, initial=initial), save, _PAGE, **context)


@require_POST
def revoke(request: Request, token_id: int) -> HttpResponse:
    tokens.revoke(request.user, get_object_or_404(tokens.tokens(request.user), pk=token_id))
    return done(request, _("The token is revoked."), "accounts:tokens")
