"""From a run to a certificate. The tank is upright and holds 10 L to the millimetre."""

import datetime
import io
from dataclasses import replace
from decimal import Decimal
from unittest.mock import patch

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from PIL import Image

from calibration import lookups
from calibration.forms.liquid import LiquidRunForm
from calibration.models import CapacityTable, Dose, LiquidRun, RegisteredInstrument
from calibration.services import register, runs, tables
from calibration.steps import steps_of
from core.errors import Conflict
from core.frozen import to_json
from metrology.tanks.liquid.procedure import operations_of
from metrology.tanks.liquid.sheet import capacity_table
from metrology.tanks.tables import Gauge, Table
from reports import selectors
from reports.kinds import Certificate
from reports.pdf.documents import draft_pdf
from reports.pdf.table_pages import pages_of
from reports.services.issuing import issue, issue_certificate
from reports.services.verifying import verify_here
from reports.verdicts import verdict_on
from tests.support.cast import let_in
from tests.support.documents import pdf_of, signed_by
from tests.support.pdfs import text_of
from tests.support.tanks import add_sphere, decimals
from vessels.services import add_tanks, add_vessel

HEADER = {"gauge_location": "Hatch", "reference_point": "Lip", "gauging_method": "Manual"}
HEADER["valid_until"] = datetime.date(2099, 1, 1)


@pytest.fixture
def tank(cast):
    site = add_vessel(cast.admin, name="Depot", kind="site")
    add_tanks(cast.admin, site, [{"name": "D1"}])
    return site.tanks.get()


@pytest.fixture
def kit(cast):
    paper = {
        "certificate": "C-7",
        "laboratory": "Made-up Lab",
        "valid_until": HEADER["valid_until"],
    }
    return [
        register.save_instrument(
            cast.calibrator,
            RegisteredInstrument(),
            kind=kind,
            description=f"Our {kind}",
            uncertainty=Decimal("0.1"),
            error_pct=Decimal(0) if kind == "meter" else None,
            factor=Decimal(1) if kind == "meter" else None,
            **paper,
        )
        for kind in ("meter", "tape", "thermometer")
    ]


@pytest.fixture
def run(cast, tank, kit):
    heights = dict.fromkeys(("reference_height_mm", "closing_reference_height_mm"), Decimal(2750))
    met = [one.code for one in operations_of("meter")]
    run = LiquidRun(tank=tank, technician="T", shape="upright", known_at_zero=True)
    runs.save(cast.calibrator, run, met=met, **heights)
    register.use_instruments(cast.calibrator, run, kit)
    for n in range(1, 6):
        add_dose(cast, run, Decimal(1000 * n), 100 * n)
    return run


def add_dose(cast, run, amount, level):
    read = dict.fromkeys(("standard_temp_c", "tank_temp_c", "ambient_temp_c"), Decimal(20))
    read |= dict.fromkeys(("height_mm", "second_height_mm"), Decimal(level))
    return runs.add_dose(cast.calibrator, run, amount=amount, flow_l_min=Decimal(200), **read)


def change(cast, run, **stated):
    run.refresh_from_db()
    runs.save(cast.calibrator, run, run.version, **stated)


def table_of(cast, run):
    table = runs.make_table(cast.calibrator, run)
    return tables.update_header(cast.calibrator, table, table.version, **HEADER)


def signed(cast, document):
    let_in(cast, cast.inspector, document.vessel)
    return signed_by(document, cast.calibrator, cast.inspector)


def verdict(cast, document):
    return verdict_on(selectors.documents(cast.admin, document.vessel).get(pk=document.pk))


def first_page(pdf):
    return text_of(pdf).partition("Page 1 of")[0]


def test_a_sound_run_states_its_uncertainty_and_traceability(cast, run, client_of):
    logo = io.BytesIO()
    Image.new("RGBA", (900, 300), "navy").save(logo, "PNG")
    sent = {"name": "Lab", "paper": "A4", "tolerance_pct": "0.3", "address": "1 Made-up Quay"}
    client_of(cast.admin).post(
        "/company/", sent | {"logo": SimpleUploadedFile("l.png", logo.getvalue())}
    )
    document = signed(cast, issue_certificate(cast.calibrator, table_of(cast, run)))
    text = first_page(pdf_of(document))
    # By hand: 2 x the root of 2.5² (meter), 6.45² (level), 0.5² (tape), 0.29² and 0.13².
    assert "uncertainty of that volume is 13.9 L (0.278 %) at k = 2" in text
    assert all(part in text for part in ("1 Made-up Quay", "C-7, Made-up Lab", "By filling"))
    assert not any(part in text for part in ("Departures", "Class validation", "not stated"))
    assert b"/Subtype /Image" in pdf_of(document) or b"/Subtype/Image" in pdf_of(document)
    assert verify_here(pdf_of(document)).follows and verdict(cast, document).code in (
        "current",
        "unconfirmed",
    )


def test_a_logo_must_be_a_picture(cast, client_of):
    sent = {"name": "New name", "paper": "A4", "tolerance_pct": "0.3"}
    page = client_of(cast.admin).post(
        "/company/", sent | {"logo": SimpleUploadedFile("l.png", b"<svg/>")}
    )
    cast.admin.company.refresh_from_db()
    assert "PNG or JPEG picture" in page.text and cast.admin.company.name != "New name"


def test_a_run_that_must_start_again_is_neither_certified_nor_put_in_force(cast, run, client_of):
    add_dose(cast, run, None, 510)
    add_dose(cast, run, Decimal(6000), 610)
    table = table_of(cast, run)
    with pytest.raises(ValidationError, match=r"Its run has failed. Dose 6: .* Start again"):
        issue_certificate(cast.calibrator, table, "We were in a hurry")
    with pytest.raises(ValidationError, match="Its run has failed"):
        tables.put_in_force(cast.admin, run.tank.vessel, [table], timezone.localdate())
    assert "cannot be certified" in client_of(cast.calibrator).get(run.get_absolute_url()).text
    assert "Its run has failed" in first_page(draft_pdf(Certificate.of(table), "A4"))


def test_a_leak_recorded_after_the_table_was_made_stops_its_certificate(cast, run):
    table = table_of(cast, run)
    change(cast, run, met=[], not_met=["no-leak"])
    with pytest.raises(ValidationError, match=r"§6\.2\.3"):
        issue_certificate(cast.calibrator, table)


def test_a_leak_recorded_after_signing_reaches_the_verdict(cast, run):
    document = signed(cast, issue_certificate(cast.calibrator, table_of(cast, run)))
    assert verdict(cast, document).level != "bad"
    change(cast, run, met=[], not_met=["no-leak"])
    assert verdict(cast, document).code == "leaked"


def test_a_certificate_is_not_signed_while_a_later_leak_stands(cast, run, client_of):
    document = signed_by(issue_certificate(cast.calibrator, table_of(cast, run)), cast.calibrator)
    let_in(cast, cast.inspector, document.vessel)
    change(cast, run, met=[], not_met=["no-leak"])
    assert 'name="seen"' not in client_of(cast.inspector).get(document.get_absolute_url()).text
    with pytest.raises(Conflict, match="failed since"):
        signed_by(document, cast.inspector)
    change(cast, run, not_met=[])
    assert 'name="seen"' in client_of(cast.inspector).get(document.get_absolute_url()).text


def test_a_record_corrected_after_signing_is_told_if_it_moves_a_row(cast, run):
    document = signed(cast, issue_certificate(cast.calibrator, table_of(cast, run)))
    change(cast, run, remarks="Sunny")
    assert verdict(cast, document).code == "unconfirmed"
    change(cast, run, closing_reference_height_mm=Decimal(2810))
    assert verdict(cast, document).code == "record-changed"
    change(cast, run, closing_reference_height_mm=Decimal(2750), meter_factor=Decimal("1.02"))
    assert verdict(cast, document).code == "record-changed"


def test_a_headers_instruments_do_not_pass_for_the_records(cast, tank, run):
    typed = {"instruments": "Laser scanner"}
    table = table_of(cast, run)
    table = tables.update_header(cast.calibrator, table, table.version, **typed)
    assert (
        "Laser" in dict(Certificate.of(table).items)["Further instruments, not in the calculation"]
    )
    table = table_of(cast, add_sphere(cast, tank, instruments="Tape 1"))
    with pytest.raises(ValidationError, match="Tape 1"):
        tables.update_header(cast.calibrator, table, table.version, **typed)


def test_a_spheres_corrected_circumference_reaches_its_certificate(cast, tank):
    run = add_sphere(cast, tank)
    table = table_of(cast, run)
    stated = {"reference_height": Decimal(500), "uncertainty_pct": Decimal("0.3")}
    table = tables.update_header(cast.calibrator, table, table.version, **stated)
    document = signed(cast, issue_certificate(cast.calibrator, table))
    assert verdict(cast, document).code != "record-changed"
    change(cast, run, equator_circumference_ft=run.equator_circumference_ft + Decimal("0.1"))
    assert verdict(cast, document).code == "record-changed"


def test_a_header_is_held_against_the_closing_reference_height_too(cast, run):
    change(cast, run, reference_height_mm=None)
    table = table_of(cast, run)
    with pytest.raises(ValidationError, match="field record's, 2,750"):
        tables.update_header(cast.calibrator, table, table.version, reference_height=Decimal(2800))


@pytest.mark.parametrize(
    ("stated", "words"),
    [({"nominal_capacity_l": 19_000}, "reaches 5,000 L"), ({"shape": "horizontal"}, "Table 1")],
)
def test_a_run_is_held_against_its_nominal_capacity_and_the_plan(cast, run, stated, words):
    change(cast, run, **stated)
    assert words in " ".join(Certificate.of(table_of(cast, run)).departures)


@pytest.mark.parametrize(
    "edit",
    [
        {"reference_height": Decimal(50)},
        {"method": "Liquid calibration, NC 1068"},
        {"reference_temperature": "15 °C"},
        {"datum_elevation": Decimal(3)},
    ],
)
def test_a_spheroids_header_cannot_contradict_its_record(cast, tank, edit):
    table = runs.make_table(cast.calibrator, add_sphere(cast, tank))
    with pytest.raises(ValidationError, match="make the table again"):
        tables.update_header(cast.calibrator, table, table.version, **edit)


def test_a_departure_needs_a_reason_and_stands_on_page_1(cast, run, client_of):
    change(cast, run, met=run.met[1:], not_met=["prefilled"])
    table, client = table_of(cast, run), client_of(cast.calibrator)
    url = f"{table.get_absolute_url()}certify/"
    assert "Not met (§4.1)" in client.post(url, {"reason": " "}).text
    assert not CapacityTable.objects.get(pk=table.pk).is_frozen
    client.post(url, {"reason": "Stood full for 20 hours"})
    document = signed(cast, run.tank.vessel.documents.get())
    for text in (first_page(pdf_of(document)), verdict(cast, document).headline):
        assert "Not met (§4.1)" in text and "Stood full for 20 hours" in text


def test_a_program_may_give_no_reason_and_page_1_says_so(cast, run):
    change(cast, run, met=[])
    document = signed_by(issue_certificate(cast.calibrator, table_of(cast, run)))
    assert "No reason given" in first_page(pdf_of(document))


@pytest.mark.parametrize(
    "edit",
    [
        {"reference_temperature": "15 C"},
        {"reference_temperature": "20 °F"},
        {"reference_temperature": ""},
        {"reference_height": Decimal(2800)},
        {"calibrated_on": datetime.date(2020, 1, 1)},
        {"uncertainty_pct": Decimal("0.01")},
    ],
)
def test_what_the_calculation_used_is_not_edited_apart_from_it(cast, run, edit):
    table = table_of(cast, run)
    with pytest.raises(ValidationError, match="make the table again"):
        tables.update_header(cast.calibrator, table, table.version, **edit)
    CapacityTable.objects.filter(pk=table.pk).update(**edit)
    with pytest.raises(ValidationError, match="differs from the calculation"):
        issue_certificate(cast.calibrator, table)


def test_the_same_temperature_may_be_worded_otherwise(cast, run):
    table = table_of(cast, run)
    tables.update_header(cast.calibrator, table, table.version, reference_temperature="68 F (20 C)")
    assert issue_certificate(cast.calibrator, table).number.startswith("CAL")


def as_first_edition(cast, run, **header):
    """As release 0.1.0 made and signed it."""
    record = replace(run.as_record(), instruments=())
    details = {
        "reference_height": 2750,
        "reference_temperature": "20 °C",
        "calibrated_on": run.date,
    }
    table = tables.add_table(
        cast.calibrator,
        run.tank,
        capacity_table(record, 1),
        liquid=to_json(record),
        **details | header,
    )
    document = issue(
        cast.calibrator, run.tank.vessel, lambda: replace(Certificate.of(table), rules=1)
    )
    with patch("reports.services.standing.EDITION", 1), patch.object(Certificate, "faults", []):
        return table, signed(cast, document)


@pytest.mark.parametrize("fault", ["start again", "header"])
def test_an_unsound_certificate_of_the_first_edition_says_so(cast, run, fault):
    if fault == "start again":
        add_dose(cast, run, None, 510)
    edit = {"reference_temperature": "15 C"} if fault == "header" else {}
    _table, document = as_first_edition(cast, run, **edit)
    found = verify_here(pdf_of(document))
    assert found.follows and verdict(cast, document).code == found.verdict.code == "unsound"


def test_an_unsound_certificate_is_not_signed(cast, run):
    add_dose(cast, run, None, 510)
    unsound = Certificate.of(table_of(cast, run))
    with pytest.raises(Conflict, match="Its run has failed"):
        signed_by(issue(cast.calibrator, run.tank.vessel, lambda: unsound), cast.calibrator)


def test_rows_of_the_first_edition_that_were_not_known_are_owned_up_to(cast, run):
    change(cast, run, meter_start_l=Decimal(0), known_at_zero=None)
    for dose in run.doses.all():
        Dose.objects.filter(pk=dose.pk).update(amount=dose.amount + 3000)
    table, document = as_first_edition(cast, run)
    assert verify_here(pdf_of(document)).follows
    assert "today's rules give other rows" in verdict(cast, document).headline
    with pytest.raises(ValidationError, match="Make the table again"):
        issue_certificate(cast.calibrator, table)
    assert runs.make_table(cast.calibrator, run).table.heights[0] == 100


def test_the_record_prints_as_annex_b_and_the_sheet_as_table_c3(cast, run, client_of):
    change(cast, run, record_number="R-12", province="Matanzas", siting="buried")
    text = text_of(client_of(cast.calibrator).get(f"{run.get_absolute_url()}record.pdf").content)
    wanted = ("R-12", "Matanzas", "Buried", "0.000011", "§6.1.3", "Table C.3", "(14) (15)")
    assert [part for part in wanted if part not in text] == []


def test_the_uncertainty_of_a_delivery_on_the_page_and_in_the_api(cast, run, client_of, api_of):
    table = table_of(cast, run)
    path = f"{table.get_absolute_url()}uncertainty/?start=400&end=200"
    # By hand: 2 x the root of 1² (meter), twice 6.45² (levels), twice 0.29² and 0.05².
    assert "2,000 ± 18.4 L" in client_of(cast.admin).get(path).text
    found = api_of(cast.admin).get(f"/api/v1{path}").json()
    assert (found["delivery"]["expanded"], len(found["rows"])) == ("18.4", 51)
    assert api_of(cast.admin).get(f"/api/v1{path}0000").status_code == 400


def test_the_register_is_the_companys_own(cast, kit, client_of):
    url = kit[0].get_absolute_url()
    assert client_of(cast.outsider).get(url).status_code == 404
    assert [client_of(u).get(url).status_code for u in (cast.officer, cast.inspector)] == [403, 403]


def test_a_renewed_certificate_changes_no_run_and_drops_the_old_file(cast, run, kit, client_of):
    meter, client = kit[0], client_of(cast.calibrator)
    register.save_instrument(cast.calibrator, meter, 1, SimpleUploadedFile("c.pdf", b"%PDF-1.4"))
    assert client.get(f"/instruments/{meter.pk}.pdf").content == b"%PDF-1.4"
    register.save_instrument(cast.calibrator, meter, 2, certificate="C-8", factor=Decimal("1.001"))
    assert client.get(f"/instruments/{meter.pk}.pdf").status_code == 404
    assert run.instruments.get(kind="meter").certificate == "C-7"


def test_a_meter_brings_its_factor_and_another_factor_is_a_departure(cast, tank, kit):
    register.save_instrument(cast.calibrator, kit[0], 1, factor=Decimal("1.001"))
    run = runs.save(cast.calibrator, LiquidRun(tank=tank))
    for _twice in range(2):
        register.use_instruments(cast.calibrator, run, kit)
    assert (run.meter_factor, run.instruments.count()) == (Decimal("1.001"), 3)


def test_a_run_is_typed_and_shown_in_inches_and_barrels(cast, tank, client_of):
    client = client_of(cast.calibrator)
    start = f"{tank.get_absolute_url()}liquid/?units=barrels"
    form = client.get(start).context["form"]
    typed = {field.name: field.value() for field in form if field.value() not in (None, False)}
    url = client.post(start, typed | {"shape": "upright", "reference_height_mm": "100.125"}).url
    for n in range(1, 4):
        read = {"standard_temp_c": "60", "tank_temp_c": "60"}
        client.post(url, {"amount": 50 * n, "height_mm": 5 * n, **read})
    run = tank.liquid_runs.get()
    assert '<td class="n">150</td>' in client.get(url).text
    assert 'value="100.125"' in client.get(f"{url}edit/").text
    table = runs.make_table(cast.calibrator, run)
    assert (table.reference_temperature, table.reference_height) == ("60 °F", Decimal("100.125"))
    assert table.table.volume_at(Decimal("7.25")) == pytest.approx(
        Decimal("72.5"), abs=Decimal("0.02")
    )


@pytest.mark.parametrize("count", [251, 252, 501, 1001, 2501])
def test_no_page_of_a_table_holds_a_row_or_two(count):
    figures = tuple(map(Decimal, range(count)))
    pages = list(pages_of(Table(Gauge.INNAGE, "mm", "l", figures, figures)))
    rows = [sum(len(c.cells) for c in page.columns if c.is_gauge) for page in pages]
    assert sum(rows) == count and min(rows) > 2


def test_an_ullage_table_is_compared_from_its_own_reference_height(cast, tank):
    def stored(gauge, heights, volumes, reference_height):
        table = Table(gauge, "mm", "l", decimals(*heights), decimals(*volumes))
        return tables.add_table(cast.admin, tank, table, reference_height=reference_height)

    by_innage = stored(Gauge.INNAGE, (0, 2000), (0, 20_000), 2500)
    by_ullage = stored(Gauge.ULLAGE, (700, 2700), (20_000, 0), 2700)
    for pair in ((by_innage, by_ullage), (by_ullage, by_innage)):
        assert lookups.compare(*pair).top_difference_pct == 0


def test_a_meter_that_is_removed_takes_its_factor_along(cast, tank, kit):
    register.save_instrument(cast.calibrator, kit[0], 1, factor=Decimal("1.0018"))
    run = runs.save(cast.calibrator, LiquidRun(tank=tank))
    register.use_instruments(cast.calibrator, run, kit)
    runs.remove(cast.calibrator, run.instruments.get(kind="tape"))
    assert LiquidRun.objects.get().meter_factor == Decimal("1.0018")
    runs.remove(cast.calibrator, run.instruments.get(kind="meter"))
    assert LiquidRun.objects.get().meter_factor == 1


def test_a_spheroids_corrected_date_reaches_its_table(cast, tank):
    run = add_sphere(cast, tank, date=datetime.date(2024, 12, 1))
    first = runs.make_table(cast.calibrator, run)
    change(cast, run, date=datetime.date(2024, 12, 10))
    assert Certificate.of(first).is_outdated
    assert runs.make_table(cast.calibrator, run).calibrated_on == datetime.date(2024, 12, 10)


def test_a_failure_that_is_recorded_after_signing_reaches_the_certificate(cast, run):
    document = signed(cast, issue_certificate(cast.calibrator, table_of(cast, run)))
    add_dose(cast, run, None, 480)
    assert verdict(cast, document).code == "run-failed"


def test_a_step_with_a_no_or_a_faulty_dose_is_not_ticked(cast, run):
    assert not any(step.needs_a_look for step in steps_of(run))
    change(cast, run, met=[code for code in run.met if code != "paste"], not_met=["paste"])
    add_dose(cast, run, None, 480)
    assert [step.name for step in steps_of(run) if step.needs_a_look] == ["conditions", "doses"]


def test_a_certificate_gives_the_method_that_its_table_was_made_by(cast, run):
    table = table_of(cast, run)
    tables.update_header(cast.calibrator, table, table.version, method="Strapping, ISO 7507-1")
    assert "NC 1068" in dict(Certificate.of(table).items)["Method and standard"]


def test_on_the_pages_an_upright_tanks_row_at_zero_is_the_calibrators_to_state(
    cast, tank, client_of
):
    client, blank = client_of(cast.calibrator), LiquidRunForm(instance=LiquidRun(technician="T"))
    typed = {field.name: field.value() for field in blank if field.value() not in (None, False)}
    address = reverse("calibration:start-liquid", args=[tank.vessel_id, tank.pk])
    client.post(address, typed | {"shape": "upright", "meter_start_l": 0, "start_volume_l": 0})
    run = LiquidRun.objects.get()
    for n in range(1, 6):
        add_dose(cast, run, Decimal(1000 * n), 100 * n)
    assert capacity_table(run.as_record()).heights[0] == 100

    address = reverse("calibration:liquid-stage", args=[tank.vessel_id, run.pk, "closing"])
    client.post(address, {"version": run.version, "known_at_zero": True})
    assert capacity_table(LiquidRun.objects.get().as_record()).volume_at(Decimal(50)) == 500


def test_a_row_at_zero_that_is_only_inferred_is_a_departure(cast, run):
    change(cast, run, known_at_zero=None)
    document = signed(cast, issue_certificate(cast.calibrator, table_of(cast, run)))
    assert "assumes a flat bottom" in first_page(pdf_of(document))
