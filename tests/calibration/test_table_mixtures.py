"""The truth is the formula that the tables were written from, in `table_layouts`."""

from decimal import Decimal
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from calibration.pieces import base_table, with_grid
from calibration.statements import groups_of
from metrology.tanks.lookup import volume_from_gauge
from sheets.capacity import read_tables
from tests.support.table_layouts import REFERENCE_CM, Writer


def read(written):
    """Each tank's table, and the questions beyond what any user of such a file must state."""
    known = {"value_unit": "m3", "trim_unit": "m", "positive": written.positive, "applied": "added"}
    answers = {f"parts.{n}.{name}": choice for n in range(6) for name, choice in known.items()}
    groups = groups_of((file := read_tables(written.content)).pieces, {}, file.report)
    for index, group in enumerate(groups):
        is_list = group.sample.along == "list"
        answers[f"parts.{index}.part"] = "list-volume" if is_list else "trim-volumes"
    file = read_tables(written.content, answers=answers)
    groups, tables = groups_of(file.pieces, {}, file.report), {}
    assert not file.report.problems
    for group in groups if file.report.is_clear else ():
        for piece in group.pieces:
            table = tables.get(piece.tank) or base_table(piece, group.stated)
            tables[piece.tank] = with_grid(table, piece, group.stated) if piece.axis else table
    return tables, file.report


def assert_true(written, tables):
    assert sorted(tables) == [tank.key for tank in written.tanks]
    for tank in written.tanks:
        table = tables[tank.key]
        assert (table.height_unit, len(table.heights)) == ("cm", len(written.innages))
        for innage in written.innages:
            gauge = Decimal(innage if table.gauge == "innage" else REFERENCE_CM - innage)
            for trim in written.trims or [Decimal(0)]:
                assert volume_from_gauge(table, gauge, trim).volume == tank.volume(innage, trim)
            for angle in written.lists:
                listed = volume_from_gauge(table, gauge, heel=Decimal(angle)).volume
                assert listed == tank.volume(innage) + tank.list_correction(angle)


@settings(max_examples=150)
@given(st.integers(0, 2**32).map(Random))
def test_the_reader_returns_the_truth_or_asks(random):
    written = Writer(random).write()
    tables, report = read(written)
    if report.is_clear:
        assert_true(written, tables)
    else:
        assert all(question.choices and question.cells for question in report.questions)


def test_it_seldom_needs_to_ask():
    reports = [read(Writer(Random(seed)).write())[1] for seed in range(60)]
    assert sum(bool(report.questions) for report in reports) <= 3
