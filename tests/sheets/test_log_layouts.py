"""A known log, written in a random mixture of layouts, reads back as itself or asks."""

import pytest

from sheets.logs import LogOptions, read_log
from tests.support.log_layouts import Writer, as_read


def check(seed):
    writer = Writer(seed)
    file = read_log(writer.content(), LogOptions("load", both_logs=True))
    report = file.report
    truth = {end: [voyage.truth for voyage in voyages] for end, voyages in writer.logs.items()}
    has_sts = any(voyage[-1] for voyages in truth.values() for voyage in voyages)
    asked = {question.option.partition("-")[0] for question in report.questions}
    assert report.problems == [], writer
    if "date_order" in asked and not report.is_clear:
        return
    if writer.sts == "unknown" and has_sts:
        assert "groups" in asked, writer
        truth = {end: [(*voyage[:-1], False) for voyage in own] for end, own in truth.items()}
    assert as_read(file.rows) == truth, writer
    assert not any(list(report.cells.left_over(sheet)) for sheet in report.sheets), writer
    if not (has_sts and writer.sts != "basis") and not writer.has_old_row:
        assert asked <= {"date_order"}, writer


@pytest.mark.parametrize(
    "seeds", [range(start, start + 50) for start in range(0, 300, 50)], ids=str
)
def test_the_reader_returns_the_truth_or_asks(seeds):
    for seed in seeds:
        check(seed)
