"""The main job, in Chromium against `vefsite demo`. Figures are those of 17.9 Annex C."""

from playwright.sync_api import expect

from tests.browser.steps import add_vessel, download, fill, follow, press
from tests.support.cases import rows_of
from tests.support.pdfs import info_of, text_of


def test_from_a_new_vessel_to_the_form_by_keyboard(browse):
    add_vessel(browse("admin"), "Typed Consensus", imo="9074729")
    page = browse("officer")
    follow(page, "Typed Consensus")
    follow(page, "Log a loading")
    for row in reversed(rows_of("vef/api-annex-c.csv")):
        expect(page.get_by_label("Voyage number")).to_be_focused()
        page.keyboard.press("Control+a")
        row["vessel_tcv"] = f"{int(row['vessel_tcv']):,}"
        for name in ("voyage", "date", "port", "cargo", "vessel_tcv", "obq_rob", "shore_tcv"):
            page.keyboard.insert_text(row[name])
            page.keyboard.press("Tab")
        if row["voyage"] == "35":
            expect(page.locator("[data-net]")).to_have_text("848,602 bbl")
            expect(page.locator("[data-ratio]")).to_have_text("1.00414")
        with page.expect_navigation():
            page.get_by_label("Bill of lading TCV").press("Enter")
        if row["voyage"] == "33":
            expect(page.get_by_role("alert")).to_contain_text("differ by 4.70 %")
            press(page, "It is right: save")
        expect(page.locator("[data-message]")).to_contain_text(f"Voyage {row['voyage']} is saved")

    follow(page, "VEF")
    expect(page.locator("#vefl")).to_contain_text("1.0011")
    expect(page.locator("#vefl")).to_contain_text("10 of 13 voyages qualify")
    expect(page.locator("#vefd")).to_contain_text("No valid VEF")
    expect(page.locator(".chart > svg circle")).to_have_count(13)
    pdf = download(page, "Download the form (PDF)")
    assert info_of(pdf)["Pages"] == "1"
    assert all(part in text_of(pdf) for part in ("1.0011", "IMO 9074729", "7,784,507", "DRAFT"))


def test_a_dropped_link_loses_nothing_and_a_double_click_saves_once(browse):
    vessel = add_vessel(browse("admin"), "Slow Link")
    page = browse("officer")
    page.goto(f"{vessel}load/add/")
    fill(page, voyage="1", port="Sines", vessel_tcv="500,250.5", shore_tcv="500000")
    page.context.set_offline(True)
    with page.expect_event("requestfailed"):
        page.keyboard.press("Enter")
    page.wait_for_url("chrome-error://**")
    page.context.set_offline(False)

    page = page.context.new_page()
    page.goto(f"{vessel}load/add/")
    expect(page.get_by_text("has been put back")).to_be_visible()
    expect(page.locator("[data-net]")).to_have_text("500,250.5 bbl")
    with page.expect_navigation():
        page.get_by_role("button", name="Save and close").dblclick()
    expect(page.get_by_role("cell", name="Sines")).to_have_count(1)
    follow(page, "Log a loading")
    expect(page.get_by_label("Vessel sailing TCV")).to_have_value("")


def test_the_demo_fleet_shows_each_situation(browse):
    page = browse("admin")
    for vessel, words in {
        "Annex C": "1.0011",
        "Annex A": "1.0008",
        "Boreas": "No valid VEF",
        "Αίολος": "shore figure pending",
        "Полярис": "Recalibrate",
    }.items():
        expect(page.get_by_role("row").filter(has_text=vessel)).to_contain_text(words)
    expect(page.get_by_text("Rival")).to_have_count(0)
    follow(page, "Aurora (made up)")
    expect(page.get_by_text("First voyage after dry dock")).to_be_visible()
