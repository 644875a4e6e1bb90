"""Expected factors are those of 17.9 Annex C."""

import datetime
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from core.errors import Conflict
from sheets.logs import LogOptions
from sheets.problems import Unreadable
from tests.support.cases import CASES
from tests.support.cast import log_entry
from vessels import records
from vessels.services import add_vessel
from voyages.exports import log_file
from voyages.models import Entry
from voyages.services.imports import Choices, plan_import, run_import, void_import

HEAD = "voyage,date,unit,vessel_tcv,shore_tcv,comments\n"
LOAD = Choices(LogOptions("load"))


def bring(cast, content, choices=LOAD, vessel=None, seen=None):
    content = content.encode() if isinstance(content, str) else content
    plan = run_import(cast.admin, vessel or cast.ship, "file", content, choices, seen)
    return {outcome: count for outcome, count in plan.counts.items() if count}


def test_the_preview_gives_the_vef_and_stores_nothing(cast):
    plan = plan_import(
        cast.officer, cast.ship, (CASES / "as-saved/ship-form.xlsx").read_bytes(), LOAD
    )
    assert (str(plan.result().vef), Entry.objects.count()) == ("1.0011", 0)


def test_the_same_voyages_in_any_layout_come_in_once(cast):
    counts = [bring(cast, path.read_bytes()) for path in sorted((CASES / "as-saved").iterdir())]
    assert counts == [{"new": 13}, {"duplicate": 13}, {"duplicate": 13}]


def test_a_file_does_not_undo_corrections_or_voidings(cast):
    text = HEAD + "1,2024-01-15,bbl,1001,1000,\n2,2024-02-15,bbl,1002,1000,\n"
    bring(cast, text)
    second, first = cast.ship.entry_set.all()
    records.correct(cast.officer, first, 1, "Misread", {"date": datetime.date(2024, 1, 16)})
    records.void(cast.officer, second, 1, "Not ours")
    assert bring(cast, text) == {"duplicate": 1, "voided": 1}
    assert bring(cast, text, Choices(LOAD.reading, revive=True)) == {"duplicate": 1, "new": 1}


def test_a_later_file_fills_in_shore_figures_but_overwrites_none(cast):
    bring(cast, HEAD + "1,2024-01-15,bbl,1001,,\n2,2024-02-15,bbl,1002,1000,\n")
    later = HEAD + "1,2024-01-15,bbl,1001,999,\n2,2024-02-15,bbl,1002,998,\n"
    assert bring(cast, later) == {"completes": 1, "differs": 1}
    assert [entry.shore_tcv for entry in cast.ship.entry_set.all()] == [1000, 999]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "1,2024-01-15,bbl,10,10,\n2,2024-02-15,bbl,10,0,\n", "Row 3, column E"),
        (HEAD + f"1,2024-01-15,bbl,10,10,\n{'9' * 41},2024-02-15,bbl,10,10,\n", "Row 3, column A"),
        (HEAD + "1,2024-01-15,,10,10,\n", "which unit"),
        ("voyage,unit,vessel_tcv,shore_tcv\n1,bbl,10,10\n", "needs dates"),
    ],
)
def test_one_fault_keeps_the_whole_file_out(cast, text, message):
    with pytest.raises(Unreadable, match=message):
        bring(cast, text)
    assert not Entry.objects.exists()


def test_a_telling_comment_waits_for_the_users_decision(cast):
    text = (
        HEAD
        + "1,2024-01-15,bbl,10,10,STS\n2,2024-02-15,bbl,10,10,drydock\n3,2024-03-15,bbl,10,10,STS\n"
    )
    with pytest.raises(ValidationError, match="2, 3, 4"):
        bring(cast, text)
    bring(cast, text, Choices(LOAD.reading, {4: "count"}, "exclude"))
    stated = cast.ship.entry_set.order_by("date").values_list("basis", "exclusion")
    assert list(stated) == [("V", ""), ("S", "after-dry-dock"), ("S", "")]


def test_what_is_imported_is_what_was_previewed(cast):
    text = HEAD + "1,03/04/2024,bbl,10,10,\n"
    seen = plan_import(
        cast.admin, cast.ship, text.encode(), Choices(LogOptions(date_order="dmy"))
    ).key
    with pytest.raises(Conflict):
        bring(cast, text, Choices(LogOptions(date_order="mdy")), seen=seen)


def test_a_wrong_import_is_voided_as_a_whole(cast):
    typed = log_entry(cast)
    bring(cast, (CASES / "vef/api-annex-c.csv").read_bytes())
    assert void_import(cast.officer, cast.ship.entry_set.get(voyage="23"), "Wrong ship") == 13
    assert list(cast.ship.entry_set.filter(voided=False)) == [typed]


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_an_export_imports_back_unchanged(cast, format):
    awkward = {
        "direction": "discharge",
        "unit": "m3",
        "vessel_tcv": Decimal("850.123"),
        "obq_rob": Decimal("1.001"),
        "shore_tcv": Decimal("849.002"),
    }
    log_entry(
        cast,
        **awkward,
        voyage="007",
        port="=cmd|' /C x'!A0",
        cargo="+1",
        officer="'@x",
        capacity_pct=Decimal(1),
    )
    log_entry(
        cast,
        **{**awkward, "shore_tcv": None},
        voyage="Total",
        port="-",
        cargo='Αργό "light"; sweet',
        comments="Two, lines\nof 1,000 bbl",
        tanks=["1P", "Slop S"],
        gauging="A",
        basis="VVEF",
        same_vcf=False,
        exclusion="inaccurate",
        arrival_figures=True,
        active_shore_tank=True,
        inspection_company="#N/A",
    )
    content = log_file(cast.viewer, cast.ship, "discharge", format)
    assert b",=" not in content or format == "xlsx"
    twin = add_vessel(cast.admin, name="Twin")
    with pytest.raises(Unreadable, match="other log"):
        bring(cast, content, vessel=twin)
    bring(cast, content, Choices(LogOptions()), twin)
    assert [e.facts() for e in twin.entry_set.all()] == [
        e.facts() for e in cast.ship.entry_set.all()
    ]


def test_pasted_cells_come_back_for_mending_to_their_owner_alone(cast, client_of):
    address, client = f"/vessels/{cast.ship.pk}/load/import/", client_of(cast.officer)
    preview = client.post(address, {"pasted": "vessel_tcv\tshore_tcv\n1O0\t100"}, follow=True)
    again = f"{address}?again={preview.context['upload'].pk}"
    assert again in preview.text and "1O0" in client.get(again).text
    assert "1O0" not in client_of(cast.admin).get(again).text
