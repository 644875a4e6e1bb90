"""`vefsite vef`. Expected figures are those of 17.9 Annex C."""

import json

import pytest

from tests.support.cases import CASES
from tests.support.pdfs import text_of
from tests.support.site import vefsite
from vefsite.cli import main

ANNEX_C = str(CASES / "vef/api-annex-c.csv")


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
