"""`vefsite vef`. Expected figures are those of 17.9 Annex C."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.cases import CASES
from tests.support.pdfs import text_of
from tests.support.site import vefsite
from vefsite.cli import main

ANNEX_C = str(CASES / "vef/api-annex-c.csv")


def both_logs(ground, stated):
    """By hand: the five after the first give 2,500,250 / 2,500,000, and all six 1.0006."""
    rows = (
        f"{way},{n}{way[0].upper()},2024-0{n}-{day},bbl,{500_050 if n > 1 else 501_500},500000,"
        + ground * (n == 1 and way == stated)
        for n in range(1, 7)
        for way, day in (("load", 13), ("discharge", 23))
    )
    return "\n".join(["direction,voyage,date,unit,vessel_tcv,shore_tcv,exclusion", *rows])


def test_the_table_leads_with_the_factor(capsys):
    assert main(["vef", ANNEX_C]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "VEFL 1.0011 (vessel/shore) from 10 qualifying voyages"
    assert "7,784,507 / 7,776,157 = 1.00107" in lines


def test_json_has_the_published_fields(capsys):
    main(["vef", ANNEX_C, "--json", "--method", "iso-1", "--direction", "discharge"])
    result = json.loads(capsys.readouterr().out)
    assert (result["method"], result["vef"], result["qualifying"]) == ("iso-1", "1.0018", 9)
    assert result.keys() >= {"reason", "average_ratio", "low", "high", "warnings"}
    assert (
        result["voyages"][0].items()
        >= {"voyage": "35", "date": "2011-10-30", "ratio": "1.00414"}.items()
    )


def test_no_valid_vef_is_a_result(capsys):
    assert main(["vef", str(CASES / "vef/four-qualify.csv")]) == 0
    assert capsys.readouterr().out.startswith("No valid VEFL. 4 voyages qualify")


def test_the_pdf_needs_no_database_and_makes_no_data_folder(tmp_path):
    done = vefsite("vef", ANNEX_C, "--pdf", tmp_path / "form.pdf", VEFSITE_DATA=tmp_path / "data")
    assert (done.returncode, done.stderr) == (0, "")
    assert "1.0011" in text_of((tmp_path / "form.pdf").read_bytes())
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "Cannot read"),
        ("", "empty"),
        ("a,b\n1,2\n", "No column holds the vessel's quantity"),
        (
            "vessel_tcv,shore_tcv\n100,100\n100,x\n",
            "Row 3, column B (shore_tcv): “x” is not a number",
        ),
        ("date,vessel_tcv,shore_tcv\n03/04/2026,100,100\n", "--date-order mdy   (2026-03-04)"),
        ("vessel_tcv;shore_tcv\n1.001;1.000\n", "--decimal comma   (1001)"),
    ],
)
def test_unreadable_input_exits_2_and_says_why(tmp_path, capsys, content, message):
    if content is not None:
        (tmp_path / "log.csv").write_text(content)
    assert main(["vef", str(tmp_path / "log.csv")]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("ground", ["maiden", "after-dry-dock"])
@pytest.mark.parametrize(("stated", "asked"), [("load", "discharge"), ("discharge", "load")])
def test_a_ground_in_the_files_other_log_holds(tmp_path, capsys, ground, stated, asked):
    (tmp_path / "log.csv").write_text(both_logs(ground, stated))
    assert main(["vef", str(tmp_path / "log.csv"), "--direction", asked, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["vef"], result["qualifying"]) == ("1.0001", 5)


def test_an_import_of_one_log_names_the_ground_that_it_leaves_behind(cast, api_of):
    file = SimpleUploadedFile("log.csv", both_logs("maiden", "load").encode())
    address = f"/api/v1/vessels/{cast.ship.pk}/imports/"
    answer = api_of(cast.admin).post(address, {"file": file, "direction": "discharge"})
    assert "only if its log is imported too" in answer.text
