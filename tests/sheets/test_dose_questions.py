"""What the dose reader settles by the data, and what it asks. Every figure is worked by hand."""

import pytest

from sheets.doses import read_doses

HEAD = "Dose,Meter (L),Height (mm)"
TRUTH = [(100, 50), (200, 82), (400, 131)]


def doses(head=HEAD, extra=("", "", ""), before="", after=""):
    rows = [
        f"{n},{litres},{mm}{more}"
        for n, (litres, mm), more in zip((1, 2, 3), TRUTH, extra, strict=True)
    ]
    return "\n".join(filter(None, [before, head, *rows, after]))


def read(text, **answers):
    return read_doses(text.encode(), answers=answers)


def figures(file):
    file.report.require_clear()
    return [(row["amount"], row["height_mm"]) for row in file.rows.values()]


@pytest.mark.parametrize(
    ("text", "questions"),
    [
        (doses(), []),
        (doses(HEAD + ",Zzz", (",100", ",100", ",200")), []),
        (doses(HEAD + ",Zzz", (",7", ",9", ",4")), ["unused-D"]),
        (doses(HEAD + ",Remarks", (",", ",leak at flange", ",")), ["unused-D"]),
        (doses(before="Meter factor 1.002"), ["note-1"]),
        (doses().replace("\n3,", "\n4,"), ["numbering"]),
        (doses("Dose,Meter (L),Height"), ["unit-height_mm"]),
        ("Meter start L,Meter end L,Level mm\n0,100,50\n100,200,82\n200,400,131", []),
        ("Meter L,Level before mm,Level after mm\n100,0,50\n200,50,82\n400,82,131", []),
        ("Счетчик (L),Уровень (mm)\n100,50\n200,82\n400,131", []),
    ],
)
def test_what_could_change_the_table_is_asked_and_the_rest_is_not(text, questions):
    file = read(text)
    assert ([question.option for question in file.report.questions], figures(file)) == (
        questions,
        TRUTH,
    )
    assert not any("second_height_mm" in row for row in file.rows.values())


def test_running_totals_under_a_measures_heading_are_not_added_up():
    text = "Added (L),Height (mm)\n" + "".join(f"{100 * n},{10 * n}\n" for n in range(1, 8))
    assert not read(text).report.is_clear
    assert read(text, amounts="meter_l").standard == "meter"


def test_fahrenheit_is_converted_and_a_ditto_repeats_it():
    file = read('Meter L;Height mm;Tank temp °F\n100;50;68\n200;82;""""')
    assert [row["tank_temp_c"] for row in file.rows.values()] == [20, 20]


def test_a_total_that_does_not_add_up_is_asked_about():
    text = "Dose,Measure L,Height mm\n1,100,50\n2,100,82\nTotal,{},"
    assert read(text.format(200)).report.is_settled
    assert [question.option for question in read(text.format(300)).report.questions] == ["totals"]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD}\nStart,125000,0\n1,125100,50\n2,125200,82\n3,125400,131",
        "Metered increment (L),Height (mm)\n100,50\n100,82\n200,131",
        "Meter (L),Height\n100,5 cm\n200,8.2 cm\n400,13.1 cm",
        "Meter (L),Height (mm),Remarks\n100,50,\n190,80,void\n200,82,\n400,131,",
    ],
)
def test_other_ways_of_keeping_the_record(text):
    assert figures(read(text)) == TRUTH


def test_a_meter_that_did_not_start_at_zero_is_not_assumed_to():
    text = f"{HEAD}\n1,125100,50\n2,125200,82\n3,125400,131"
    assert not read(text).report.is_clear
    assert read_doses(text.encode(), meter_start=125_000).report.is_settled


@pytest.mark.parametrize(
    ("title", "questions"),
    [
        ("Liquid: diesel", ["note-1"]),
        ("Material: stainless steel", ["note-1"]),
        ("Reference temperature 15 °C", ["note-1"]),
        ("Liquid: water", []),
        ("Service: diesel", []),
        ("Reference temperature 20 °C", []),
    ],
)
def test_a_title_that_departs_from_the_defaults_is_asked_about(title, questions):
    file = read(doses(before=title))
    assert [question.option for question in file.report.questions] == questions


def test_dose_zero_is_the_meter_at_the_start():
    file = read(f"{HEAD}\n0,5000,0\n1,5100,50\n2,5200,82\n3,5400,131")
    assert (figures(file), file.report.questions) == (TRUTH, [])


def test_the_mean_of_two_dips_is_worked_out_anew():
    file = read(
        "Meter L,Dip 1 mm,Dip 2 mm,Mean mm\n100,50,51,50.5\n200,82,83,82.5\n400,131,130,130.5"
    )
    assert (figures(file), file.report.questions) == (TRUTH, [])


@pytest.mark.parametrize(("first", "assumed"), [(0, "first-row"), (1, "zero")])
def test_a_reading_at_no_height_may_be_the_meters_start(first, assumed):
    rows = ("70,0", "170,50", "270,82", "470,131")
    lines = (f"{n},{row},20" for n, row in enumerate(rows, start=first))
    text = "\n".join([HEAD + ",Tank temp (C)", *lines])
    assert [(q.option, q.assumed) for q in read(text).report.questions] == [
        ("meter-start", assumed)
    ]
    assert figures(read(text, **{"meter-start": "first-row"})) == TRUTH
