"""Figures are those of 17.9 Annex C."""

import datetime

from playwright.sync_api import expect

from tests.browser.steps import add_vessel, download, fill, follow, press
from tests.support.cases import CASES


def test_a_ships_workbook_comes_in_and_is_corrected_on_the_record(browse):
    vessel = add_vessel(browse("admin"), "Imported")
    page = browse("officer")
    page.goto(vessel)
    follow(page, "Import a spreadsheet")
    page.get_by_label("File").set_input_files(CASES / "as-saved/ship-form.xlsx")
    press(page, "Preview")
    expect(page.locator(".answer")).to_contain_text("1.0011")
    expect(page.locator("legend")).to_contain_text("“M/T CONSENSUS”, not “Imported”")
    press(page, "Take the likeliest for the rest")
    press(page, "Import")
    expect(page.get_by_role("heading", name="VEFL 1.0011")).to_be_visible()
    assert b"849442" in download(page, "CSV")

    follow(page, "34")
    follow(page, "Correct")
    fill(page, shore_tcv="496,200", reason="Amended B/L")
    press(page, "Save")
    follow(page, "34")
    expect(page.get_by_role("row").filter(has_text="Amended B/L")).to_contain_text(
        "1.0011 → 1.0010"
    )


def test_pasted_cells_ask_what_they_leave_open(browse):
    vessel = add_vessel(browse("admin"), "Pasted")
    page = browse("officer")
    page.goto(f"{vessel}load/import/")
    fill(page, pasted="Voy\tDate\tOurs\tTheirs\tRemarks\n1\t03/04/2025\t1001\t1000\tSTS\n")
    press(page, "Preview")
    page.get_by_label("Ours").select_option("vessel_tcv")
    page.get_by_label("Theirs").select_option("shore_tcv")
    press(page, "Update the preview")
    expect(page.get_by_role("heading", name="3 questions")).to_be_visible()
    page.get_by_label("2025-03-04").check()
    page.get_by_label("m3", exact=True).check()
    press(page, "Use these answers")
    expect(page.get_by_role("button", name="Import", exact=True)).to_have_count(0)
    press(page, "Take the likeliest for the rest")
    press(page, "Import")
    expect(page.get_by_role("row").filter(has_text="2025-03-04")).to_contain_text("Excluded")


def preview(page, vessel, name):
    page.goto(f"{vessel}load/import/")
    page.get_by_label("File").set_input_files(CASES / "logs-as-kept" / name)
    press(page, "Preview")


def test_a_question_shows_its_cells_and_effects_and_is_remembered(browse):
    """1.0010 from 6 voyages is the case's expected value."""
    vessels = [add_vessel(browse("admin"), name) for name in ("Asked", "Asked no more")]
    page = browse("officer")
    preview(page, vessels[0], "load-type.csv")
    expect(page.locator("td.asked")).to_have_text(["STS1", "STS1"])
    choice = page.locator("label", has_text="the shore figure came from a vessel")
    expect(choice).to_contain_text("VEFL 1.0010 from 6 voyages")
    expect(page.locator("label", has_text="They count")).to_contain_text("from 8 voyages")
    choice.click()
    press(page, "Use these answers")
    press(page, "Import")
    expect(page.get_by_role("heading", name="VEFL 1.0010")).to_be_visible()

    preview(page, vessels[1], "load-type.csv")
    expect(page.get_by_text("As answered for an earlier file")).to_be_visible()
    press(page, "Import")
    expect(page.get_by_role("heading", name="VEFL 1.0010")).to_be_visible()


def test_both_logs_come_in_at_once(browse):
    vessel, page = add_vessel(browse("admin"), "Both logs"), browse("officer")
    preview(page, vessel, "departure-arrival.csv")
    expect(page.locator(".answer > strong")).to_have_text(["1.0011", "0.9987"])
    press(page, "Import")
    page.goto(f"{vessel}discharge/")
    expect(page.get_by_role("heading", name="VEFD 0.9987")).to_be_visible()


def test_a_long_import_shows_its_progress(browse):
    vessel, page = add_vessel(browse("admin"), "Long log"), browse("officer")
    rows = (
        f"{n},{datetime.date(1960, 1, 1) + datetime.timedelta(n // 2)},{500_300 + n},{500_000 + n}"
        for n in range(30_000)
    )
    content = "\n".join(["Voy,Date,Ship bbl,B/L bbl", *rows]).encode()
    page.goto(f"{vessel}load/import/")
    page.get_by_label("File").set_input_files({"name": "a.csv", "mimeType": "", "buffer": content})
    press(page, "Preview")
    shown = []
    page.on("console", lambda message: shown.append(message.text))
    page.evaluate("""setInterval(() => {
        const bar = document.querySelector("progress");
        if (bar.checkVisibility()) console.log(bar.value);
    }, 50)""")
    press(page, "Import")
    expect(page.locator("[data-message]")).to_contain_text("New entries: 30000")
    assert any(0 < int(value) < 100 for value in shown if value.isdigit())
