"""A stock Django and DRF project with one endpoint: a token look-up, then one query.

It shares nothing with the product but the web server and the database, where it has a schema of
its own. Run as a module, it makes its tables and prints a token.
"""

import os
import secrets

import dj_database_url
import django
from django.conf import settings

_database = dj_database_url.parse(os.environ["DATABASE_URL"])
_database["OPTIONS"] = {"options": "-c search_path=yardstick", "pool": __name__ != "__main__"}
settings.configure(
    SECRET_KEY=secrets.token_urlsafe(),
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    DATABASES={"default": _database},
    INSTALLED_APPS=[
        *(f"django.contrib.{app}" for app in ("auth", "contenttypes", "sessions", "messages")),
        "rest_framework",
        "rest_framework.authtoken",
    ],
    # As `django-admin startproject` writes it.
    MIDDLEWARE=[
        "django.middleware.security.SecurityMiddleware",
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.middleware.common.CommonMiddleware",
        "django.middleware.csrf.CsrfViewMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
        "django.contrib.messages.middleware.MessageMiddleware",
        "django.middleware.clickjacking.XFrameOptionsMiddleware",
    ],
    REST_FRAMEWORK={
        "DEFAULT_AUTHENTICATION_CLASSES": ["rest_framework.authentication.TokenAuthentication"],
        "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    },
)
django.setup()

from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import connection, models
from django.urls import path
from rest_framework.authtoken.models import Token
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response


class Vessel(models.Model):
    name = models.CharField()

    class Meta:
        app_label, db_table, managed = "yardstick", '"public"."vessels_vessel"', False

    def __str__(self) -> str:
        return self.name


@api_view()
def bare(request: Request, pk: int) -> Response:
    return Response({"name": Vessel.objects.get(pk=pk).name})


urlpatterns = [path("api/bare/<int:pk>/", bare)]
application = get_wsgi_application()

if __name__ == "__main__":
    connection.cursor().execute("CREATE SCHEMA yardstick")
    call_command("migrate", verbosity=0)
    print(Token.objects.create(user=User.objects.create(username="benchmark")).key)
