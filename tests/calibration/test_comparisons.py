"""Expected values are those of the thesis's tables 24 and 25, and hand calculations."""

from dataclasses import replace

import pytest
from django.urls import reverse

from calibration.services.tables import add_table
from metrology.tanks.tables import Gauge, Table
from tests.support.cases import rows_of
from tests.support.pdfs import text_of
from tests.support.tanks import BOX, decimals
from vessels.services import add_tanks


@pytest.fixture
def add(cast):
    [tank] = add_tanks(cast.admin, cast.ship, [{"name": "31"}])
    return lambda table, **header: add_table(cast.admin, tank, table, **header)


def tank_31(name):
    rows = [decimals(*row.values()) for row in rows_of(f"tanks/tank31-{name}.csv")]
    return Table(Gauge.INNAGE, "in", "bbl", *zip(*rows, strict=True))


def test_tank_31_row_by_row_in_the_api_on_the_page_and_in_print(cast, add, api_of, client_of):
    a, b = add(tank_31("measured-as-printed")), add(tank_31("liquid"))
    address = f"/api/v1/vessels/{cast.ship.pk}/tables/{a.pk}/compare/?other={b.pk}"
    rows = {row["height"]: row for row in api_of(cast.admin).get(address).json()["rows"]}
    assert [rows[h]["difference_pct"] for h in ("2", "50", "357")] == ["0.272", "-0.660", "-0.866"]
    # Table 25's totals at 41 and 42 in: 606.879514 - 592.822617, and 602.93 - 589.43.
    increments = [rows["42"][n] for n in ("a_increment", "b_increment", "increment_difference")]
    assert increments == ["14.0569", "13.5000", "-0.5569"]

    client, args = client_of(cast.admin), [cast.ship.pk, a.pk]
    page = client.get(reverse("calibration:compare", args=args), {"with": b.pk, "page": 4}).text
    assert "5,369.5542" in page and "606.8795" not in page
    text = text_of(client.get(reverse("reports:comparison", args=args), {"with": b.pk}).content)
    assert all(part in text for part in ("−0.866 %", "606.8795", "5369.5542", "135 in"))


def test_rows_across_units_and_tables_that_do_not_overlap(cast, add, api_of, client_of):
    a = add(BOX)
    b = add(Table(Gauge.INNAGE, "m", "l", decimals(0, 2), decimals(0, 250_000)))
    address = f"/api/v1/vessels/{cast.ship.pk}/tables/{a.pk}/compare/?other={b.pk}"
    first, _middle, last = api_of(cast.admin).get(address).json()["rows"]
    assert (first["a_increment"], first["difference_pct"]) == (None, None)
    assert (last["b_increment"], last["difference"], last["difference_pct"]) == (
        *("62.500", "25.000", "20.000"),
    )
    apart = add(Table(Gauge.INNAGE, "m", "l", decimals(5, 6), decimals(0, 1)))
    address = reverse("reports:comparison", args=[cast.ship.pk, a.pk])
    answer = client_of(cast.admin).get(address, {"with": apart.pk}, follow=True)
    assert "no heights in common" in answer.text


@pytest.mark.parametrize(
    ("temperature", "height", "said"),
    [("68 °F", 2, []), ("15 °C", 2, ["15 °C"]), ("20 C", 3, ["reference heights differ"])],
)
def test_a_comparison_says_what_differs_besides_the_tank(
    cast, add, api_of, temperature, height, said
):
    ullages = replace(BOX, gauge=Gauge.ULLAGE, volumes=BOX.volumes[::-1])
    a = add(ullages, reference_temperature="20 °C", reference_height=2000)
    larger = replace(ullages, volumes=decimals(101, 50, 0))
    b = add(larger, reference_temperature=temperature, reference_height=1000 * height)
    address = f"/api/v1/vessels/{cast.ship.pk}/tables/{a.pk}/compare/?other={b.pk}"
    cautions = api_of(cast.admin).get(address).json()["cautions"]
    assert all(part in one for part, one in zip(said, cautions, strict=True))
