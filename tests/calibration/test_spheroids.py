"""Expected values are a sphere's closed form, hand calculations, and the tank 31 thesis's."""

import math
from copy import copy
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import translation

from calibration.forms.spheroids import SpheroidRunForm
from calibration.models import SpheroidRun
from calibration.services import runs
from calibration.spheroid_working import SpheroidSheet
from tests.support.tanks import add_sphere
from vefsite.demo.tanks import measure_tank_31
from vessels.services import add_tanks

# On a sphere of radius 60 in, 24 in above the bottom, the radius is 48 in (3, 4, 5).
DRIP_BAR = {
    "drip_circumference_ft": Decimal("25.132741229"),
    **{"drip_plate_in": 0, "drip_rcv": 60, "drip_ldb": 48},
    **{"drip_north_in": 30, "drip_east_in": 29.5, "drip_south_in": 30, "drip_west_in": 30.5},
    "datum_above_base_in": 6,
}
# A sphere of radius 5 m holds 523.599 m³.
METRIC = {
    "units": "metric",
    "arcs_mm": [[0, 10_000, 5000, 5000, 0]],
    "equator_circumference_m": "31.478758",
    "equator_plate_mm": "10",
}


@pytest.fixture
def tank(cast):
    return add_tanks(cast.admin, cast.ship, [{"name": "S1"}])[0]


def test_both_drawing_radii_and_the_switch_come_from_the_profile(cast, tank):
    record = add_sphere(cast, tank, equator_drawing_radius_ft=None, **DRIP_BAR).as_record()
    assert (record.equator.drawing_radius_ft, record.drip_bar.drawing_radius_ft) == (5, 4)
    assert record.switch_height == 42
    sheet = SpheroidSheet(record)
    assert sheet.warnings == []
    assert sheet.top.total == pytest.approx(4 / 3 * math.pi * 60**3 / 9702, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"drip_west_in": None}, "drip_west_in"),
        ({"datum_above_base_in": None}, "datum_above_base_in"),
        ({"drip_height_in": 24}, "drip_height_in"),
        ({"datum_above_base_in": 31}, "drip_north_in"),
        ({"datum_above_base_in": 30}, "drip_north_in"),
        (dict.fromkeys(SpheroidRun._DRIP_HEIGHTS), "drip_height_in"),
        ({"equator_drawing_radius_ft": None, "equator_height_in": 121}, "equator_height_in"),
    ],
)
def test_heights_that_give_no_radius_are_refused(cast, tank, changes, field):
    with pytest.raises(ValidationError) as refusal:
        add_sphere(cast, tank, **{**DRIP_BAR, **changes})
    assert list(refusal.value.message_dict) == [field]


def test_tank_31s_record_and_departures(cast, tank):
    sheet = SpheroidSheet(measure_tank_31(cast.calibrator, tank).as_record())
    particulars = dict(sheet.particulars)
    assert particulars["Datum above the base capacity line"] == "11.11 in"
    assert particulars["Drip bar above the base capacity line"].endswith("mean 69 in")
    assert particulars["Fittings"].endswith("Sump. Together +0.545 bbl")
    # Its fifth arc reaches 160.2715197 + 94.2738534 in.
    assert "typed as 246.93 in, but the profile has 254.55 in" in sheet.departures[0]
    assert any("switch at 74 in" in text for text in sheet.departures)
    printed = render_to_string("reports/pdf/_spheroid_record.html", {"sheet": sheet})
    assert all(part in printed for part in ("1.0003424", "0.9981066", "Manhole", "5,355.57"))


def test_a_metric_run_through_the_api(cast, tank, api_of):
    api, ship = api_of(cast.calibrator), f"/api/v1/vessels/{cast.ship.pk}"

    def post(path, body):
        return api.post(f"{ship}/{path}/", body, "application/json")

    run = post("spheroid-runs", {"tank": tank.pk, **METRIC}).json()
    assert (run["equator_plate_mm"], run["equator_plate_in"]) == ("10", "0.393700787")
    assert run["arcs_mm"] == [["0", "10000", "5000", "5000", "0"]]
    address = f"{ship}/spheroid-runs/{run['id']}/"
    assert api.patch(address, run, "application/json", headers={"If-Match": "*"}).status_code == 200
    ladder = {"name": "Ladder", "shape": "spread", "effect": "displaces", "run": run["id"]}
    assert (
        post("deadwood", {**ladder, "low_mm": 0, "high_mm": 9000, "m3": "0.1"}).status_code == 201
    )
    sheet = api.get(f"{address}sheet/").json()
    assert (sheet["total_m3"], sheet["departures"]) == ("523.499", [])
    table = post(f"spheroid-runs/{run['id']}/table", {}).json()
    assert (table["capacity"], table["volume_unit"], table["height_unit"]) == (
        "523.499",
        "m3",
        "mm",
    )

    unstated = {name: value for name, value in METRIC.items() if name != "units"}
    no_plate = {name: value for name, value in METRIC.items() if name != "equator_plate_mm"}
    for body, named in (
        (unstated, "state the units"),
        ({**METRIC, "equator_plate_in": 1}, "equator_plate_in differ"),
        ({**METRIC, "equator_plate_mm": 300}, "254"),
        ({**METRIC, "arcs_mm": [[0, 1e9, 1, 1, 0]]}, "arcs"),
        (no_plate, "required"),
    ):
        refused = post("spheroid-runs", {"tank": tank.pk, **body})
        assert refused.status_code == 400 and named in refused.text
    in_inches = api.get(f"{ship}/spheroid-runs/{add_sphere(cast, tank).pk}/").json()
    assert in_inches["units"] == "inches" and "equator_plate_mm" not in in_inches


def test_a_metric_run_on_the_page(cast, tank, client_of):
    client = client_of(cast.calibrator)
    start = reverse("calibration:start-spheroid", args=[cast.ship.pk, tank.pk])
    assert "Equator: circumference, m" in client.get(f"{start}?units=metric").text
    typed = {
        **{"units": "metric", "date": "2024-01-01", "step_mm": 10, "metal": "steel"},
        **{"arcs": "0 10000 5000 5000 0", "equator_circumference_ft": "31.478758"},
        **{"equator_plate_in": "10", "shell_temp_f": "20"},
        **{"barrels_below_datum": "1", "datum_elevation_in": "254"},
    }
    assert "at most 254" in client.post(start, {**typed, "equator_plate_in": "300"}).text
    # 524.599 × (1 + 3 × 6.2e-6 × 8)
    page = client.post(start, typed, follow=True).text
    assert "524.677 m³" in page and "bbl" not in page
    run = tank.spheroid_runs.get()
    assert (run.shell_temp_f, run.datum_elevation_in) == (68, 10)
    table = runs.make_table(cast.calibrator, run)
    assert (table.reference_temperature, table.datum_elevation) == ("20 °C", 254)

    edit = reverse("calibration:edit-spheroid", args=[cast.ship.pk, run.pk])
    assert 'value="31.478758"' in client.get(edit).text
    assert 'value="0.393700787"' in client.get(f"{edit}?units=inches").text
    pipe = {"name": "Pipe", "shape": "upright", "effect": "adds", "low": 0, "high": 254}
    add = reverse("calibration:add-deadwood", args=[cast.ship.pk, run.pk])
    client.post(add, {**pipe, "diameter": "50.8"})
    assert list(run.deadwood.values_list("high", "diameter")) == [(10, 2)]


@pytest.mark.parametrize("language", ["en", "es"])
def test_changing_units_keeps_the_tank(cast, tank, language):
    run = measure_tank_31(cast.calibrator, tank)
    with translation.override(language):
        shown = SpheroidRunForm(instance=run, initial={"units": "metric"})
        typed = {field.name: "" if field.value() is None else field.value() for field in shown}
        form = SpheroidRunForm(typed, instance=copy(run))
        assert form.is_valid(), form.errors
    runs.save(cast.calibrator, run, run.version, **form.values())
    # 5,357.39 bbl of 0.158987295 m³; the slices are not the same ones.
    assert float(runs.make_table(cast.calibrator, run).capacity) == pytest.approx(851.757, abs=0.01)
