"""Figures are those of 17.9 Annex C."""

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
    fill(page, **{"column-0": "voyage", "column-1": "date", "column-4": "comments"})
    press(page, "Update the preview")
    expect(page.get_by_role("alert")).to_have_count(2)
    fill(page, date_order="mdy", unit="m3")
    press(page, "Update the preview")
    press(page, "Import")
    expect(page.get_by_role("alert")).to_contain_text("Decide whether")
    fill(page, **{"decide-2": "exclude"})
    press(page, "Import")
    expect(page.get_by_role("row").filter(has_text="2025-03-04")).to_contain_text("Excluded")
