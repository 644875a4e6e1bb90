"""A box of 0.1 m³ a millimetre. VCF 1.0502 is Measurement Canada's, for 800 kg/m³ at -40 °C."""

from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from calibration.services.tables import add_table, put_in_force
from reports import selectors
from reports.kinds import SurveyReport
from reports.services.issuing import issue
from reports.services.verifying import verify_here
from surveys.services.entries import fill_entry
from surveys.services.surveys import add_survey, correct_survey
from surveys.surveying import cautions, tables_for
from tests.support.cast import log_entry
from tests.support.documents import pdf_of, signed_by
from tests.support.pdfs import text_of
from tests.support.tanks import BOX, SURVEY, decimals
from vessels import records
from vessels.services import add_tanks

JET = {"gauge": Decimal(900), "temperature": Decimal(-40), "density": Decimal(800), "grade": "Jet"}


@pytest.fixture
def tanks(cast):
    tanks = add_tanks(cast.admin, cast.ship, [{"name": "1P"}, {"name": "1S"}])
    put_in_force(
        cast.admin, cast.ship, [add_table(cast.admin, t, BOX) for t in tanks], SURVEY["date"], True
    )
    return tanks


@pytest.fixture
def pair(cast, tanks):
    residue = {"1P": {"gauge": Decimal(10), "non_liquid": True}}
    return (
        add_survey(cast.officer, cast.ship, {"1P": JET}, **SURVEY, edition="2004"),
        add_survey(cast.officer, cast.ship, residue, **{**SURVEY, "kind": "residue"}),
    )


@pytest.mark.parametrize(
    ("change", "header", "words"),
    [
        ({"gauge": Decimal(1001)}, {}, "Tank 1S: The gauge 1,001 is outside"),
        ({}, {"draft_aft": Decimal(10)}, "Tank 1S: This table is for an even keel"),
        ({"density": None}, {}, "Tank 1S: Give both"),
        ({"density": Decimal("0.8543")}, {}, "Tank 1S: .* such as 854.3"),
        ({"water_gauge": Decimal(950)}, {}, "Tank 1S: There is more free water"),
    ],
)
def test_a_tank_that_cannot_be_worked_is_refused_by_name(cast, tanks, change, header, words):
    with pytest.raises(ValidationError, match=words):
        add_survey(cast.officer, cast.ship, {"1S": {**JET, **change}}, **{**SURVEY, **header})


def test_the_entry_is_recomputed_on_the_shores_tables(cast, pair):
    entry = fill_entry(cast.officer, *pair, "m3", "1980", shore_tcv=Decimal("93.5"))
    assert (entry.vessel_tcv, entry.obq_rob, entry.capacity_pct) == decimals("94.518", 1, "44.5")
    assert (entry.tanks, entry.cargo, entry.same_vcf) == (["1P"], "Jet", True)
    assert "1980" in entry.comments and pair[0].tally.total.tcv.m3 != entry.vessel_tcv
    assert fill_entry(cast.officer, *pair, "m3", "1980") == entry


def test_a_tank_missing_from_the_obq_report_is_not_taken_for_empty(cast, pair):
    cargo = correct_survey(
        cast.officer, pair[0], 1, "Second tank", {"readings": {"1P": JET, "1S": JET}}
    )
    with pytest.raises(ValidationError, match="no reading for 1S"):
        fill_entry(cast.officer, cargo, pair[1], "m3")


def test_a_later_table_never_changes_a_survey_but_a_correction_reaches_entry_and_report(
    cast, tanks, pair
):
    cargo, residue = pair
    entry = fill_entry(cast.officer, cargo, residue, "m3", "1980")
    report = signed_by(issue(cast.officer, cast.ship, lambda: SurveyReport.of(cargo)), cast.officer)
    assert (
        "Ullage report after loading" in text_of(pdf_of(report))
        and verify_here(pdf_of(report)).follows
    )
    doubled = add_table(cast.admin, tanks[0], replace(BOX, volumes=decimals(0, 100, 200)))
    put_in_force(cast.admin, cast.ship, [doubled], SURVEY["date"])
    assert selectors.documents(cast.admin, cast.ship).get().status == "pending"
    assert add_survey(cast.officer, cast.ship, {"1P": JET}, **SURVEY).tally.total.tov.m3 == 180

    cargo = correct_survey(
        cast.officer, cargo, 1, "Misread", {"readings": {"1P": {**JET, "gauge": Decimal(800)}}}
    )
    assert cargo.tally.total.tov.m3 == 80
    assert selectors.documents(cast.admin, cast.ship).get().status == "superseded"
    assert cast.ship.entry_set.get().surveyed.is_behind
    assert fill_entry(cast.officer, cargo, residue, "m3", "1980").vessel_tcv == Decimal("84.016")
    assert (entry.versions.count(), cast.ship.entry_set.get().surveyed.is_behind) == (2, False)


def test_the_same_through_the_api(cast, tanks, api_of):
    api, url = api_of(cast.officer), f"/api/v1/vessels/{cast.ship.pk}/surveys/"
    body = {**SURVEY, "edition": "1980", "readings": [{"tank": "1P", **JET}]}
    worked = api.post(f"{url}calculate/", body, "application/json").json()
    assert worked["grades"]["Jet"]["tcv"]["m3"] == "94.518" and not cast.ship.survey_set.exists()
    cargo = api.post(url, body, "application/json").json()
    empty = {**body, "kind": "residue", "readings": [{"tank": "1P", "gauge": "0"}]}
    stated = {"residue": api.post(url, empty, "application/json").json()["id"], "unit": "mt"}
    # 94.518 × (800 - 1.1) / 1000
    assert (
        api.post(f"{url}{cargo['id']}/entry/", stated, "application/json").json()["net"] == "75.51"
    )
    query = "group=B&base=15C&density=800&temperature=-40&edition=1980"
    assert api.get(f"/api/v1/calculations/ctl/?{query}").json()["ctl"] == "1.0502"


def test_bringing_an_entry_up_to_date_keeps_the_officers_words(cast, pair):
    entry = fill_entry(cast.officer, *pair, "m3", "1980")
    words = {"cargo": "Jet A-1", "comments": f"{entry.comments} Heavy swell."}
    records.correct(cast.officer, entry, 1, "Fuller", words)
    entry = fill_entry(cast.officer, *pair, "m3")
    assert (entry.vessel_tcv, entry.comments) == (Decimal("94.518"), words["comments"])
    for version, port in enumerate(("Sines", "Leixões"), start=1):
        correct_survey(cast.officer, pair[0], version, "Port", {"port": port})
        entry = fill_entry(cast.officer, *pair, "m3", "2004")
        assert (entry.port, entry.cargo, entry.comments) == (port, "Jet A-1", "Heavy swell.")


def test_the_surveys_are_no_reason_for_another_shore_figure(cast, pair):
    fill_entry(cast.officer, *pair, "m3", shore_tcv=Decimal(93))
    with pytest.raises(ValidationError, match="Give the reason"):
        fill_entry(cast.officer, *pair, "m3", shore_tcv=Decimal(94), insist_on_reason=True)
    entry = fill_entry(cast.officer, *pair, "m3", reason="Amended B/L", shore_tcv=Decimal(94))
    assert entry.change_reason == "Amended B/L"
    assert "no reason given" in fill_entry(cast.officer, *pair, "m3", basis="V").change_reason


def test_an_operation_is_not_logged_twice_under_another_spelling(cast, pair):
    log_entry(cast, date=SURVEY["date"], cargo="JET")
    with pytest.raises(ValidationError, match="this operation already"):
        fill_entry(cast.officer, *pair, "m3")


def test_after_a_conflict_the_difference_is_shown_and_saving_again_works(
    cast, tanks, pair, client_of
):
    correct_survey(cast.admin, pair[0], 1, "Theirs", {"draft_aft": 10, "draft_forward": 10})
    client, address = client_of(cast.officer), f"{pair[0].get_absolute_url()}correct/"
    typed = {
        **SURVEY,
        "edition": "2004",
        "heel": 0,
        "sediment_pct": 0,
        "water_by": "innage",
        "reason": "Mine",
    }
    typed |= {f"t{tanks[0].pk}-{name}": value for name, value in JET.items()}
    page = client.post(address, {**typed, "version": 1})
    assert page.status_code == 409 and "replace their figures" in page.text
    assert {(one.before, one.after) for one in page.context["conflict"]} == {("10", "9")}
    typed["version"] = page.context["form"]["version"].value()
    assert client.post(address, typed).status_code == 302


def test_a_brimful_tank_and_a_forgotten_one_are_pointed_out(cast, tanks):
    survey = add_survey(cast.officer, cast.ship, {"1P": {**JET, "gauge": Decimal(998)}}, **SURVEY)
    brimful, forgotten = cautions(tables_for(survey), survey.tally)
    assert "full: 1P." in brimful and forgotten == "Not gauged: 1S."
