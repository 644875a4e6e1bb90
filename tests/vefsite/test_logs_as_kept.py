"""Logs as ships keep them, through `vefsite vef`. tests/cases/README.md gives their source."""

import json
import shlex

import pytest

from tests.support.cases import CASES, rows_of
from vefsite.cli import main

FOLDER = CASES / "logs-as-kept"
# Cells with no figure in them: these are refused, and the message names the first.
REFUSED = {"uncached-obq.xlsx": "Row 2, column E", "obq-error.xls": "Row 3, column E"}
# What the question must point at.
ASKED = {
    "load-type.csv": "G4",
    "forty.xlsx": "Log!AN9",
    "qualifies-no.csv": "G4",
    "status-col.csv": "G4",
    "remark-ship-figs.csv": "G4",
    "footnote-star.csv": "A10",
    "struck-rows.xlsx": "Log!A4",
    "hidden-column.xlsx": "Log!D1:D9",
    "gsv-plus-water.csv": "D1:D9",
    "ship-total-repeated.csv": "E2:F2",
    "kg.csv": "C1:D1",
    "half-converted-dates.xlsx": "Log!B2",
    "stray-cell-other-sheet.xlsx": "Notes!XFD1",
}


def answer(capsys, name, *flags):
    assert main(["vef", str(FOLDER / name), "--json", *flags]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("case", rows_of("logs-as-kept/expected.csv"), ids=lambda c: c["file"])
def test_each_is_read_rightly_and_only_doubtful_ones_ask(case, capsys):
    name, flags = case["file"], shlex.split(case["args"])
    if name in REFUSED:
        assert main(["vef", str(FOLDER / name), *flags]) == 2
        assert REFUSED[name] in capsys.readouterr().err
        return
    result = answer(capsys, name, *flags)
    assert (result["vef"], result["qualifying"]) == (case["vef"], int(case["qualifying"]))
    if name in ASKED:
        assert ASKED[name] in result["questions"][0]["cells"]
    else:
        assert result["questions"] == []


@pytest.mark.parametrize("path", sorted((CASES / "vef").glob("*-*.csv")), ids=lambda p: p.name)
def test_a_clean_file_raises_no_question(path, capsys):
    assert answer(capsys, path)["questions"] == []


def test_a_discharge_port_beside_a_bill_of_lading_is_still_a_load_log(capsys):
    main(["vef", str(FOLDER / "load-log-disport-col.csv")])
    assert capsys.readouterr().out.startswith("VEFL 1.0011")


def test_an_answer_settles_its_question(capsys):
    [question] = answer(capsys, "load-type.csv")["questions"]
    assert question["assumed"] == "vessel-basis" and "count" in question["choices"]
    result = answer(capsys, "load-type.csv", "--answer", f"{question['id']}=count")
    assert (result["qualifying"], result["questions"]) == (8, [])


def test_with_no_likelier_reading_the_command_stops_and_names_the_question(capsys):
    assert main(["vef", str(FOLDER / "two-ships-stacked.csv"), "--json"]) == 2
    printed = capsys.readouterr()
    [question] = json.loads(printed.out)["questions"]
    assert (question["id"], question["assumed"]) == ("vessel", None)
    assert "Question vessel" in printed.err and "--vessel 'MT Beta'" in printed.err


def test_a_wrong_choice_is_refused_and_an_unknown_question_is_pointed_out(capsys):
    assert main(["vef", str(FOLDER / "kg.csv"), "--answer", "convert=maybe"]) == 2
    assert "“maybe” is not one of the choices" in capsys.readouterr().err
    warnings = answer(capsys, "kg.csv", "--answer", "conver=as-written")["warnings"]
    assert any("no question “conver”" in warning["message"] for warning in warnings)
