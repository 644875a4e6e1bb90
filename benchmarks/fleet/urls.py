"""The product, plus the yardstick: a token is checked and one query is made."""

from django.urls import path
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response

from vefsite.urls import urlpatterns as product
from vessels.models import Vessel


@api_view()
def bare(request: Request, pk: int) -> Response:
    return Response({"name": Vessel.objects.get(pk=pk).name})


urlpatterns = [path("api/bare/<int:pk>/", bare), *product]
