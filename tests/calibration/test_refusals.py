"""What would give wrong volumes later is refused when it is entered."""

import datetime
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from calibration.forms.liquid import LiquidRunForm
from calibration.models import CapacityTable, Deadwood, LiquidRun
from calibration.services import runs, tables
from core.errors import Conflict
from tests.support.tanks import BOX, add_sphere
from vessels.services import add_tanks

DEADWOOD = {"effect": "displaces", "low": Decimal(0), "high": Decimal(10), "barrels": Decimal(20)}


@pytest.fixture
def table(cast):
    [tank] = add_tanks(cast.admin, cast.ship, [{"name": "1P"}])
    return tables.add_table(cast.admin, tank, BOX)


def test_a_successor_cannot_start_before_the_table_it_replaces(cast, table):
    tables.put_in_force(cast.admin, cast.ship, [table], datetime.date(2020, 2, 1))
    newer = tables.add_table(cast.admin, table.tank, replace(BOX, volume_unit="bbl"))
    with pytest.raises(ValidationError, match="in force from 2020-02-01"):
        tables.put_in_force(cast.admin, cast.ship, [newer], datetime.date(2020, 1, 31))
    assert tables.put_in_force(cast.admin, cast.ship, [newer], datetime.date(2020, 2, 1))


@pytest.mark.parametrize(
    ("lengths", "words"), [((150, 30, 200), "outside the tank"), ((5, 300, 200), "longer than")]
)
def test_impossible_lengths_for_the_wedge_formula(cast, table, lengths, words):
    names = ("gauge_from_aft_m", "tank_length_m", "ship_length_m")
    with pytest.raises(ValidationError, match=words):
        tables.update_header(cast.admin, table, 1, **dict(zip(names, lengths, strict=True)))


def test_a_table_that_someone_else_has_just_discarded(cast, table):
    tables.discard(cast.admin, CapacityTable.objects.get(pk=table.pk))
    with pytest.raises(Conflict, match="removed"):
        tables.discard(cast.admin, table)


@pytest.mark.parametrize("below", [0, 100])
def test_deadwood_that_displaces_more_than_there_is(cast, table, below):
    run = add_sphere(cast, table.tank, barrels_below_datum=Decimal(below))
    runs.save(cast.admin, Deadwood(run=run), name="Coil", shape="spread", **DEADWOOD)
    with pytest.raises(ValidationError, match="displaces more"):
        runs.make_table(cast.admin, run)


def test_a_table_says_when_its_field_record_has_moved_on(cast, table, client_of):
    run = add_sphere(cast, table.tank)
    made, client = runs.make_table(cast.admin, run), client_of(cast.admin)
    pages = (made.get_absolute_url(), f"/vessels/{cast.ship.pk}/tables/in-force/")
    assert not any("Make the table again" in client.get(page).text for page in pages)
    runs.save(cast.admin, run, 1, shell_temp_f=Decimal(90))
    assert all("Make the table again" in client.get(page).text for page in pages)


def test_a_figure_out_of_range_is_shown_as_it_was_read(cast, table):
    with translation.override("es"):
        form = LiquidRunForm({"meter_factor": "1.002"}, instance=LiquidRun(tank=table.tank))
        assert form.errors["meter_factor"] == ["Esto se lee como 1.002. Debe ser como máximo 1,1."]
