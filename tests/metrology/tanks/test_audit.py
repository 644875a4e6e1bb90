"""Sound tanks come from geometry, and each fault is put in by hand, so the truth is known."""

import csv
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from random import Random

import pytest

from metrology.tanks.audit import audit
from metrology.tanks.tables import Gauge, Table
from tests.support.tank_tables import sound_table, spoiled, with_figure
from tests.support.tanks import decimals, grid

CASES = Path(__file__).parents[2] / "cases" / "tables-as-kept"
HEIGHTS = range(0, 201, 20)


def table_of(heights, volumes, gauge=Gauge.INNAGE, **grids):
    return Table(gauge, "cm", "m3", decimals(*heights), decimals(*volumes), **grids)


def box(**grids):
    """2.15 m³ to the centimetre, above 100 m³."""
    return table_of(HEIGHTS, (100 + 43 * h // 20 for h in HEIGHTS), **grids)


def by_trim():
    """The box, with 11 m³ less for each metre by the stern."""
    rows = ([volume - 11 * trim for trim in (-1, 0, 1, 2)] for volume in box().volumes)
    return box(trim=grid("volume", "m3", (-1, 0, 1, 2), *rows, heights=HEIGHTS))


def by_list():
    """The box, gauged 0.75 m off its middle: 13 mm to the degree."""
    rows = [(-26, -13, 0, 13, 26)] * len(HEIGHTS)
    heel = grid("level-correction", "mm", range(-2, 3), *rows, heights=HEIGHTS, axis_unit="°")
    return box(heel=heel)


def told(table):
    return [(finding.height, finding.message) for finding in audit(table)]


def codes(table):
    return [(finding.code, finding.height) for finding in audit(table)]


def case(name):
    return list(csv.reader((CASES / name).read_text().splitlines()))[1:]


@pytest.fixture(scope="module")
def fleet():
    return [sound_table(3, number, most_rows=300) for number in range(100)]


def test_under_one_sound_tank_in_twenty_raises_an_alarm(fleet):
    assert sum(bool(audit(table)) for table in fleet) < 5


def test_nine_large_slips_in_ten_are_found_at_their_height(fleet):
    r = Random(3)
    slips = [slip for table in fleet * 2 if (slip := spoiled(r, table)).is_large]
    found = [slip.height in [finding.height for finding in audit(slip.table)] for slip in slips]
    assert len(found) > 100 and sum(found) > 0.9 * len(found)


def test_a_knuckle_is_no_finding_but_a_slip_on_it_is():
    table = table_of(*zip(*case("knuckle_clean.csv"), strict=True))
    assert audit(table) == []
    assert codes(with_figure(table, "volumes", 20, 0, Decimal(204))) == [("mistyped", 100)]


def test_a_slip_in_a_trim_column_names_the_column():
    rows = case("typo_in_trim_column.csv")
    heights = [row[0] for row in rows]
    trim = grid("volume", "m3", (-1, 0, 1, 2), *(row[1:] for row in rows), heights=heights)
    assert told(table_of(heights, (row[2] for row in rows), trim=trim)) == [
        (100, "At 1 m by the stern, 920 looks mistyped: its neighbours suggest about 290.")
    ]


@pytest.mark.parametrize("row", range(11))
@pytest.mark.parametrize("gauge", Gauge)
def test_a_shifted_decimal_is_one_finding_in_any_row(row, gauge):
    volumes = box().volumes[:: 1 if gauge == Gauge.INNAGE else -1]
    table = with_figure(table_of(HEIGHTS, volumes, gauge), "volumes", row, 0, volumes[row] * 10)
    [finding] = audit(table)
    assert finding.height == 20 * row and finding.message.endswith(f"about {volumes[row]}.")


@pytest.mark.parametrize("row", range(11))
@pytest.mark.parametrize(("column", "name"), [(0, "1 m by the head"), (2, "1 m by the stern")])
def test_a_wrong_digit_is_one_finding_in_any_cell(row, column, name):
    table = by_trim()
    wrong = table.trim.rows[row][column] + 30
    [finding] = audit(with_figure(table, "trim", row, column, wrong))
    assert (finding.height, finding.column, finding.size) == (20 * row, name, pytest.approx(30))


@pytest.mark.parametrize("row", range(11))
@pytest.mark.parametrize(("column", "name"), [(0, "2° to port"), (3, "1° to starboard")])
def test_a_wrong_sign_is_one_finding_in_any_cell(row, column, name):
    right = by_list().heel.rows[row][column]
    assert told(with_figure(by_list(), "heel", row, column, -right)) == [
        (20 * row, f"At {name}, {-right} looks mistyped: its neighbours suggest about {right}.")
    ]


def test_the_even_keel_column_is_told_once():
    in_grid = with_figure(by_trim(), "trim", 5, 1, Decimal(135))
    assert [finding.column for finding in audit(in_grid)] == ["even keel"]
    assert told(with_figure(in_grid, "volumes", 5, 0, Decimal(135))) == [
        (100, "135 looks mistyped: its neighbours suggest about 315.")
    ]


def test_a_wrong_or_missing_or_repeated_row_is_told_once_for_all_columns():
    table = by_trim()

    def of_rows(rows, heights):
        trim = replace(table.trim, heights=heights, rows=tuple(table.trim.rows[n] for n in rows))
        volumes = tuple(table.volumes[n] for n in rows)
        return codes(replace(table, heights=heights, volumes=volumes, trim=trim))

    every, fewer = range(11), [n for n in range(11) if n != 5]
    assert of_rows(fewer, decimals(*(20 * n for n in fewer))) == [("gap", 120)]
    assert of_rows(every, decimals(*(80 if h == 100 else h for h in HEIGHTS))) == [("repeated", 80)]
    assert of_rows([2 if n == 5 else n for n in every], table.heights) == [("mistyped", 100)]


def test_a_row_missing_from_a_grid_alone_names_the_grid():
    trim = by_trim().trim
    trim = replace(
        trim, heights=trim.heights[:4] + trim.heights[5:], rows=trim.rows[:4] + trim.rows[5:]
    )
    assert told(box(trim=trim)) == [
        (100, "In the trim table, rows seem to be missing between 60 and 100.")
    ]


def test_holes_are_no_findings_and_hide_none():
    table = with_figure(with_figure(by_trim(), "trim", 4, 2, None), "trim", 0, 3, None)
    assert audit(table) == []
    assert codes(with_figure(table, "trim", 5, 2, Decimal(403))) == [("mistyped", 100)]


def test_a_wedge_table_rises_with_innage_even_in_an_ullage_table():
    """A wedge holds depth² / trim."""
    rows = [[round(h * h / trim, 1) for trim in (1, 2, 3)] for h in range(12)]
    wedge = grid("volume", "m3", (1, 2, 3), *rows, heights=range(12))
    table = table_of(HEIGHTS, box().volumes[::-1], Gauge.ULLAGE, wedge=wedge)
    assert audit(table) == []
    [finding] = audit(with_figure(table, "wedge", 8, 1, Decimal(23)))
    assert (finding.height, finding.column) == (8, "2 m by the stern in the wedge table")


def test_findings_rank_by_volume_whatever_their_unit():
    """52 mm of level is 14 m³ at the box's mean of 530 m³ in 2 m."""
    table = with_figure(by_list(), "heel", 3, 4, Decimal(-26))
    findings = audit(with_figure(table, "volumes", 7, 0, Decimal(421)))
    assert [(finding.height, round(finding.size)) for finding in findings] == [(140, 20), (60, 14)]


@pytest.mark.parametrize(
    "heights",
    [
        (0, 10, 20, 30, 40, 90, 140, 190, 240, 250, 260, 263),
        (0, 10, 20, 29, 30, 40, 41, 50, 60, 70, 80),
        (0, 1, 10, 11, 20, 30, 40, 50),
    ],
)
def test_changes_of_step_and_extra_rows_are_no_gaps(heights):
    assert audit(table_of(heights, (round(h * 1.37, 1) for h in heights))) == []


def test_rounded_heights_are_no_findings():
    """Rows 1.1 cm apart, printed to the centimetre."""
    rows = range(200)
    assert (
        audit(table_of((round(n * 1.1) for n in rows), (round(n * 3.217, 3) for n in rows))) == []
    )


def test_four_significant_digits_are_no_findings():
    assert audit(table_of(range(600), (f"{n * 3.02:.4g}" for n in range(600)))) == []


def test_a_step_that_shifts_every_later_row_is_found():
    volumes = (volume + 40 * (row > 5) for row, volume in enumerate(box().volumes))
    assert told(table_of(HEIGHTS, volumes)) == [
        (120, "The increment is 83 where its neighbours have about 43.")
    ]


@pytest.mark.parametrize("rows", range(1, 6))
@pytest.mark.parametrize("cell", [None, 0])
def test_tiny_and_empty_tables_give_nothing(rows, cell):
    trim = grid("volume", "m3", (1,), *[(cell,)] * rows, heights=range(rows))
    heel = grid("level-correction", "mm", (1, 2), *[(cell, cell)] * rows, heights=range(rows))
    assert audit(table_of(range(rows), [0] * rows, trim=trim, heel=heel)) == []
