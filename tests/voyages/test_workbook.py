"""LibreOffice must reach the factors of cases/vef/expected.csv from our formulas."""

import datetime
import io
from dataclasses import replace
from decimal import Decimal

from openpyxl import load_workbook

from metrology.vef import Agreement, AgreementKind, Direction, Entry, Log, Query, calculate
from sheets.logs import LogOptions, read_log
from tests.support.cases import CASES, entries_of, rows_of
from tests.support.office import convert
from voyages.workbook import VEF_CELL, calculation_workbook


def workbook(entries, method="api", name="Ship"):
    result = calculate(Log(tuple(entries)), Query(datetime.date(2026, 1, 1), method=method))
    return calculation_workbook(name, result)


def test_libreoffice_recomputes_every_case_and_follows_an_edit(tmp_path):
    expected = {}
    for row in rows_of("vef/expected.csv"):
        path = tmp_path / f"{row['case']}-{row['method']}.xlsx"
        path.write_bytes(workbook(entries_of(row["case"]), row["method"]))
        expected[path] = float(row["vef"]) if row["vef"] else "No valid VEF"

    # Five voyages of 1,000,946 against 1,000,000; raising one by 500 gives 1.001046.
    edited = load_workbook(tmp_path / "double-rounding-api.xlsx")
    edited["VEF"]["F9"] = 1_001_446
    edited.save(tmp_path / "edited.xlsx")
    expected[tmp_path / "edited.xlsx"] = 1.0011

    # Six voyages 3 % over, admitted by agreement, and a lone one that stays out.
    day = datetime.date(2024, 1, 1)
    gross = [Entry(str(n), Decimal(103 if n else 110), Decimal(100)) for n in range(7)]
    agreed = Agreement(AgreementKind.ADMIT_GROSS_ERRORS, Direction.LOAD, day, "All", "Tables")
    result = calculate(Log(tuple(gross), (), (agreed,)), Query(day))
    (tmp_path / "admitted.xlsx").write_bytes(calculation_workbook("Ship", result))
    expected[tmp_path / "admitted.xlsx"] = 1.03

    # By hand, the ratios as logged average 1.00144. Those of the rounded m3 give 1.00145.
    pairs = [(10049, 10031), (10546, 10527), (10551, 10543), (9355, 9337), (9591, 9582)]
    small = tuple(Entry(str(v), Decimal(v), Decimal(s), unit="bbl") for v, s in pairs)
    result = calculate(Log(small), Query(day, method="api-alternate", restate_in="m3"))
    (tmp_path / "restated.xlsx").write_bytes(calculation_workbook("Barge", result))
    expected[tmp_path / "restated.xlsx"] = 1.0014

    converted = convert(tmp_path, "xlsx", *expected)
    found = [load_workbook(path, data_only=True)["VEF"][VEF_CELL].value for path in converted]
    assert dict(zip(expected, found, strict=True)) == expected


def test_text_that_looks_like_a_formula_stays_text():
    entries = [replace(entry, port="=1+1") for entry in entries_of("band-edge")]
    cell = load_workbook(io.BytesIO(workbook(entries)))["VEF"]["C9"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_log_saved_by_libreoffice_as_xls_or_ods_reads_the_same(tmp_path):
    original = CASES / "as-saved/ship-form.xlsx"
    expected = read_log(original.read_bytes(), LogOptions()).rows
    assert len(expected) == 13
    for kind in ("xls", "ods"):
        [path] = convert(tmp_path, kind, original)
        assert read_log(path.read_bytes(), LogOptions()).rows == expected
