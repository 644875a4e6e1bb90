"""Logs with a column for each tank. Every figure is worked by hand."""

import pytest

from tests.sheets.test_log_questions import asked, figures, read

ROWS = """
1,2025-01-14,4000,3000,510,7510,7500
2,2025-02-14,4100,3100,420,7620,7610
3,2025-03-14,4200,3200,,7400,7390
4,2025-04-14,4300,3300,330,7930,7920
5,2025-05-14,4400,3400,240,8040,8030"""
TRUTH = [(7510, 7500), (7620, 7610), (7400, 7390), (7930, 7920), (8040, 8030)]


@pytest.mark.parametrize(
    "headings",
    [
        "1P,1S,2C,Total",
        "1P,1S,Slop P,Ship total (m3)",
        "COT 1 (P),COT 1 (S),Slop tank,Total TCV (m3)",
        "Tank 1 (m3),Tank 2 (m3),Tank 3 (m3),Ship (m3)",
    ],
)
def test_the_total_of_the_tanks_is_the_ships_figure(headings):
    file = read(f"Voy,Date,{headings},B/L (m3){ROWS}")
    assert (figures(file), asked(file)) == (TRUTH, {})


def test_a_total_that_its_tanks_do_not_give_is_asked_about():
    file = read("Voy,Date,1P,1S,2C,Total,B/L (m3)" + ROWS.replace("4100", "4010"))
    assert (figures(file), asked(file)) == (TRUTH, {"tanks": "as-written"})
    assert "rows 3." in file.report.questions[0].message
