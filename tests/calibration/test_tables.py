"""Look-ups are worked by hand; factors are Annex C's, and tank 31's figures the thesis's."""

import datetime
import io
import json
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, transaction
from django.utils import timezone
from openpyxl import Workbook

from calibration.lookups import look_up
from calibration.models import CapacityTable
from calibration.pieces import Statement
from calibration.services import imports, runs, tables
from calibration.spheroid_working import SpheroidSheet
from core.errors import Conflict
from reports import selectors
from reports.kinds import Certificate
from reports.pdf.documents import draft_pdf
from reports.services.issuing import issue
from reports.services.verifying import verify_here
from sheets.capacity import read_tables
from sheets.problems import Unreadable
from surveys.table_changes import outlook
from tests.support.cases import CASES
from tests.support.cast import let_in, log_case
from tests.support.documents import pdf_of, signed_by
from tests.support.pdfs import pdfsig, poppler, text_of
from tests.support.tanks import BOX, add_sphere, decimals, grid
from vefsite.cli import main
from vefsite.demo.tanks import measure_tank_31
from vessels.services import add_tanks

DAY = datetime.date(2012, 1, 1)
HEADER = {
    **dict.fromkeys(
        ("gauge_location", "reference_point", "gauging_method", "reference_temperature", "method"),
        "Stated",
    ),
    **{"reference_height": 130, "uncertainty_pct": 1, "calibrated_on": DAY, "valid_until": DAY},
}
LEVELS = Statement(
    "trim-level", height_unit="mm", value_unit="mm", trim_unit="m", positive="head", applied="added"
)


@pytest.fixture
def tank(cast):
    return add_tanks(cast.admin, cast.ship, [{"name": "No. 1 Port"}])[0]


def ships_workbook():
    book = Workbook()
    for row in (
        ["Ullage", "Capacity"] * 2,
        ["MM", "M3"] * 2,
        ["1 PORT", None, "COT1S"],
        [0] * 4,
        [600, 80, 610, 90],
        [1400, 0, 1410, 10],
    ):
        book.active.append(row)
    trims = book.create_sheet("TRIM")
    for row in (
        ["1P", None, None, None, "1S"],
        ["ULLAGE", -2, 0, 0.5] * 2,
        [1400, 20, 0, -4] * 2,
        [600, 40, 0, "*"] * 2,
    ):
        trims.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def bring(cast, content, statements=None, names=None):
    return imports.run_import(
        cast.officer, cast.ship, read_tables(content), statements or {}, names or {}
    )


def test_a_workbook_of_many_tanks_comes_in_once_its_signs_are_stated(cast, tank):
    with pytest.raises(Unreadable) as asked:
        bring(cast, ships_workbook(), {1: replace(LEVELS, positive="", applied="")})
    assert [q.option for q in asked.value.questions] == ["parts.1.positive", "parts.1.applied"]
    port, starboard = bring(cast, ships_workbook(), {1: LEVELS})
    assert (port.tank, starboard.tank.name) == (tank, "1S")
    # One metre by the stern is the file's -1: 15 mm more ullage.
    assert look_up(port.table, Decimal(1000), trim=Decimal(1)).volume == Decimal("38.5")
    assert bring(cast, ships_workbook(), {1: LEVELS}) == [port, starboard]


def test_a_list_table_from_a_second_file_is_added_with_its_stated_signs(cast, tank):
    by_trim = Statement("trim-volumes", value_unit="m3", trim_unit="m", positive="stern")
    [first] = bring(cast, b"sounding_m,even,1.0\n0,0,0\n1,100,90\n", {0: by_trim}, {0: "1P"})
    tables.put_in_force(cast.officer, cast.ship, [first], DAY, already_in_use=True)
    by_list = Statement("list-level", value_unit="cm", positive="port", applied="subtracted")
    [second] = bring(cast, b"sounding_m,-1,1\n0,-4,2\n1,-4,2\n", {0: by_list}, {0: "1P"})
    assert look_up(second.table, *decimals(0.5, None, 1, 0.5)).volume == Decimal("46.8")
    assert (
        second.number == 2 and tables.put_in_force(cast.officer, cast.ship, [second], DAY) is None
    )


def test_a_new_table_restarts_the_history_after_showing_it_but_a_first_one_does_not(
    cast, tank, client_of
):
    log_case(cast)
    first = tables.add_table(cast.officer, tank, BOX, valid_until=timezone.localdate())
    assert outlook(cast.officer, cast.ship, [first], DAY, already_in_use=False).restarts_history
    assert tables.put_in_force(cast.officer, cast.ship, [first], DAY, already_in_use=True) is None
    let_in(cast, cast.terminal)
    page = client_of(cast.terminal).get("/").text
    assert cast.ship.name in page and "Certificate expiring" not in page
    client = client_of(cast.officer)
    assert "Certificate expiring" in client.get("/").text

    second = tables.add_table(cast.officer, tank, replace(BOX, volumes=decimals(0, 51, 102)))
    url, asked = f"/vessels/{cast.ship.pk}/tables/in-force/", {"tables": second.pk, "date": DAY}
    shown = client.post(url, asked)
    assert "VEFL 1.0011 → <strong>No valid VEF" in shown.text and not cast.ship.event_set.exists()
    client.post(url, {**asked, "confirmed": shown.context["shown"]["key"]})
    assert list(cast.ship.event_set.values_list("changes", "start")) == [(["tables"], DAY)]
    assert list(tank.tables.values_list("state", flat=True)) == ["in-force", "superseded"]


def test_tank_31_with_its_fittings_and_temperature(cast, tank):
    top = SpheroidSheet(measure_tank_31(cast.calibrator, tank).as_record()).top
    assert (round(top.shell, 2), round(top.deadwood, 3), round(top.thermal, 2)) == (
        5355.57,
        0.545,
        1.27,
    )


def test_a_certificate_is_signed_frozen_recomputed_and_superseded(cast, tank, tmp_path):
    let_in(cast, cast.inspector)
    stored = runs.make_table(cast.calibrator, add_sphere(cast, tank))
    with pytest.raises(ValidationError, match="Gauge location"):
        issue(cast.calibrator, cast.ship, lambda: Certificate.freezing(stored))
    tables.update_header(cast.calibrator, stored, 1, **HEADER)
    document = signed_by(
        issue(cast.calibrator, cast.ship, lambda: Certificate.freezing(stored)),
        cast.calibrator,
        cast.inspector,
    )
    assert pdfsig(pdf_of(document), tmp_path).count("Signature is Valid") == 2
    # 4/3 π 60³ / 9702
    assert (verify_here(pdf_of(document)).follows, document.figure) == (True, "93.26 bbl")
    with pytest.raises(Conflict, match="never changes"):
        tables.update_header(cast.calibrator, stored, 2, notes="Late")
    with pytest.raises(DatabaseError, match="pgtrigger"), transaction.atomic():
        CapacityTable.objects.update(data={})
    forged = replace(
        Certificate.of(stored), table=replace(stored.table, volumes=stored.table.volumes[::-1])
    )
    assert not forged.results()["rows_follow"]

    for table in (stored, tables.copy_table(cast.calibrator, stored)):
        tables.put_in_force(cast.calibrator, cast.ship, [table], DAY)
    assert selectors.documents(cast.admin, cast.ship).get().status == "superseded"


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_every_row_is_printed_and_every_page_names_tank_and_page(cast, tank, paper):
    heights = range(0, 3000, 10)
    trim = grid(
        "level-correction",
        "mm",
        range(-1, 12),
        *[[-12.5, None, *range(11)]] * 60,
        heights=heights[:60],
    )
    table = replace(
        BOX,
        heights=decimals(*heights),
        volumes=decimals(*(h * 1.001 for h in range(300))),
        trim=trim,
    )
    table = replace(table, volumes=tuple(round(volume, 3) for volume in table.volumes))
    pdf = draft_pdf(Certificate.of(tables.add_table(cast.admin, tank, table)), paper)
    pages = poppler("pdftotext", pdf, "-layout").split("\f")[:-1]
    assert len(pages) == 1 + 2 + 2
    assert all(f"Page {n} of 5" in page and "No. 1 Port" in page for n, page in enumerate(pages, 1))
    assert set(map(str, table.volumes)) <= set(text_of(pdf).split()) and "-12.5" in text_of(pdf)


def test_a_liquid_calibration_through_the_api(cast, tank, api_of):
    api, ship = api_of(cast.calibrator), f"/api/v1/vessels/{cast.ship.pk}"

    def post(path, body):
        return api.post(f"{ship}/{path}/", body, "application/json").json()

    run = post("liquid-runs", {"tank": tank.pk, "reference_temp_c": "15"})["id"]
    file = SimpleUploadedFile("doses.csv", (CASES / "tanks/meter-doses.csv").read_bytes())
    assert (
        api.post(f"{ship}/liquid-runs/{run}/import/", {"file": file}).json()["sheet"][-1][
            "volume_l"
        ]
        == "39266.30"
    )
    made = post(f"liquid-runs/{run}/table", {})
    assert api.get(f"{ship}/tables/{made['id']}/lookup/?volume=39266").json()["gauge"] == "2500"
    assert api.get(f"{ship}/tables/{made['id']}/audit/").json() == {"findings": []}
    typed = post(
        "tables",
        {
            "tank": tank.pk,
            "gauge": "innage",
            "height_unit": "m",
            "volume_unit": "m3",
            "rows": [[0, 0], [2.5, 40]],
        },
    )
    assert (
        api.get(f"{ship}/tables/{made['id']}/compare/?other={typed['id']}").json()[
            "top_difference_pct"
        ]
        == "1.835"
    )
    assert post(
        "tables/in-force", {"tables": [made["id"]], "date": "2024-01-01", "already_in_use": False}
    )["restarts_history"]
    file = SimpleUploadedFile("ship.xlsx", ships_workbook())
    answer = api.post(
        f"{ship}/tables/import/", {"file": file, "parts": json.dumps([{}, vars(LEVELS)])}
    )
    assert [table["capacity"] for table in answer.json()["tables"]] == ["80", "90"]


def test_the_commands(capsys, tmp_path):
    def answer(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    liquid = answer("liquid", CASES / "tanks/meter-doses.csv", "--reference-temp", 15)
    assert liquid["sheet"][0].items() >= {"height_mm": "52", "volume_l": "196.28"}.items()
    assert liquid["table"][-1] == {"height_mm": "2500", "volume_l": "39266"}
    compared = answer(
        "compare", CASES / "tanks/tank31-measured-as-printed.csv", CASES / "tanks/tank31-liquid.csv"
    )
    assert (compared["top_difference_pct"], compared["findings"]["b"][0]["height"]) == (
        "-0.866",
        "135",
    )
    (tmp_path / "doses.csv").write_text(
        "meter_l,standard_temp_c,tank_temp_c,height_mm\n10,20,20,5\n9,20,20,9\n"
    )
    assert main(["liquid", str(tmp_path / "doses.csv")]) == 2
    assert "Row 3, column A (meter_l)" in capsys.readouterr().err


def test_the_command_gives_a_repeated_warning_once(tmp_path, capsys):
    doses = "".join(f"{100 * n},20,20,{5 * n}\n" for n in range(1, 5))
    (tmp_path / "doses.csv").write_text(f"meter_l,standard_temp_c,tank_temp_c,height_mm\n{doses}")
    assert main(["liquid", str(tmp_path / "doses.csv")]) == 0
    [line] = [line for line in capsys.readouterr().out.splitlines() if "moved by 5 mm" in line]
    assert line.startswith("Warning: Doses 2, 3, 4: ")


@pytest.mark.parametrize(
    ("flags", "lowest", "is_warned"),
    [([], "0", True), (["--known-at-zero"], "0", False), (["--no-known-at-zero"], "100", False)],
)
def test_the_command_says_when_it_infers_the_row_at_zero(
    tmp_path, capsys, flags, lowest, is_warned
):
    doses = "".join(f"{1000 * n},20,20,{100 * n}\n" for n in range(1, 5))
    (tmp_path / "doses.csv").write_text(f"meter_l,standard_temp_c,tank_temp_c,height_mm\n{doses}")
    main(["liquid", str(tmp_path / "doses.csv"), "--shape", "upright", "--json", *flags])
    answer = json.loads(capsys.readouterr().out)
    assert answer["table"][0]["height_mm"] == lowest
    assert ("zero-inferred" in {one["code"] for one in answer["warnings"]}) == is_warned
