"""A precompiled query must answer as the queryset that it was built from."""

import datetime
from unittest.mock import patch

import pytest
from django.db import connection
from django.db.models import F
from django.http import Http404
from django.utils import timezone

from core.precompiled import Among, columns, for_each, instance, precompiled
from tests.support.cast import let_in
from vessels.access import vessel_for
from vessels.models import Vessel


def test_it_is_built_once_and_takes_new_arguments_each_time(cast):
    built = []

    @precompiled
    def named(ids, name):
        built.append(1)
        return Vessel.objects.filter(Among("pk", ids), name=name).values_list(*columns(Vessel))

    both = [cast.ship.pk, cast.rival_ship.pk]
    [row] = named(both, "Rival Secret")
    assert vars(instance(Vessel, row)) | {"_state": 0} == vars(cast.rival_ship) | {"_state": 0}
    assert named(both[:1], "Rival Secret") == named([], "Consensus") == named(both, "' OR 1") == []
    assert named(both[1:], "Rival Secret") == [row]
    # Once for a list of one, and once for any other.
    assert built == [1, 1]


def test_the_server_keeps_its_plan_and_constants_stay_as_they_are(cast):
    @precompiled
    def odd(pk):
        found = Vessel.objects.filter(pk=pk).exclude(name="100%s ' %")
        return found.annotate(rest=(F("pk") - F("pk") + 7) % 4).values_list("rest")

    assert [odd(cast.ship.pk) for _ in range(4)] == [[(3,)]] * 4
    with connection.cursor() as cursor:
        cursor.execute("SELECT statement FROM pg_prepared_statements")
        assert any("'100%s '' %'" in text for (text,) in cursor)


def test_a_guests_access_still_ends_with_the_day(cast):
    today = timezone.localdate()
    let_in(cast, cast.inspector, until=today)
    assert vessel_for(cast.inspector, cast.ship.pk) == cast.ship
    tomorrow = today + datetime.timedelta(days=1)
    with patch.object(timezone, "localdate", return_value=tomorrow), pytest.raises(Http404):
        vessel_for(cast.inspector, cast.ship.pk)


@pytest.mark.parametrize("is_direct", [True, False])
def test_each_argument_gets_its_own_rows(cast, monkeypatch, is_direct):
    names = for_each(lambda pk: Vessel.objects.filter(pk=pk).values_list("name"))
    assert names([cast.ship.pk]) == [[(cast.ship.name,)]]
    monkeypatch.setattr(connection.connection, "is_direct", is_direct)
    assert names([cast.rival_ship.pk, 0, cast.ship.pk]) == [
        *([(cast.rival_ship.name,)], [], [(cast.ship.name,)])
    ]
