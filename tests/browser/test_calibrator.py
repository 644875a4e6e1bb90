"""A calibrator on a tablet. Tank 31's figures are the thesis's; the box's are worked by hand."""

from playwright.sync_api import expect

from tests.browser.steps import add_vessel, download, fill, follow, press
from tests.support.pdfs import text_of

TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}


def test_from_doses_to_a_signed_certificate(browse, demo):
    page = browse("calibrator", **TABLET)
    follow(page, "Add a shore site")
    fill(page, name="Test depot")
    press(page, "Save")
    follow(page, "Add tanks")
    fill(page, name="D1")
    press(page, "Save")
    follow(page, "D1")
    follow(page, "Start a liquid calibration")
    fill(page, shape="upright", reference_height_mm="2000")
    press(page, "Save")
    page.get_by_role("link", name="Conditions", exact=True).last.click()
    for stage in ("Conditions", "Examination", "Leaks and function", "Instruments"):
        expect(page.locator("[aria-current=step]")).to_contain_text(stage)
        for answer in page.get_by_label("Yes").all():
            answer.check()
        for instrument in page.get_by_label("Made-up").all():
            instrument.check()
        press(page, "Save and go on")
    for number in (1, 2, 3):
        fill(
            page,
            amount=f"{number},000",
            height_mm=f"{number}00",
            standard_temp_c="20",
            tank_temp_c="20",
        )
        if number == 3:
            fill(page, second_height_mm="304")
        press(page, "Save the dose")
    expect(page.get_by_role("alert")).to_contain_text("Gauge again")
    follow(page, "3")
    fill(page, second_height_mm="300")
    press(page, "Save")
    page.get_by_role("link", name="Closing checks").click()
    zero = page.get_by_role("group", name="The volume at level 0 is known")
    expect(zero.get_by_label("No")).to_be_checked()
    for answer in page.get_by_label("Yes").all():
        answer.check()
    fill(page, closing_reference_height_mm="2000")
    press(page, "Save and go on")
    press(page, "Make the table")
    fill(page, gauge="255")
    press(page, "Look up")
    expect(page.locator("#answer")).to_contain_text("2,550 L")

    follow(page, "Edit the header")
    header = {"gauge_location": "Hatch", "reference_point": "Lip", "gauging_method": "Manual"}
    fill(page, **header, valid_until="2040-01-01")
    press(page, "Save")
    follow(page, "Certify")
    expect(page.locator(".notice.warning")).to_contain_text("read only once")
    fill(page, reason="A trial")
    press(page, "Issue")
    expect(page.locator("iframe.pdf")).to_be_visible(timeout=90_000)
    fill(page, password=demo.passwords["calibrator"])
    press(page, "Sign")
    text = text_of(download(page, "Download the PDF"))
    assert all(
        part in text
        for part in (
            "Tank calibration certificate",
            "3,000 L",
            "expanded uncertainty",
            "A trial",
            "Table C.3",
        )
    )


def test_tank_31s_two_tables_are_compared_and_a_pasted_table_comes_in(browse):
    page = browse("calibrator")
    follow(page, "Demo tank farm (made up)")
    follow(page, "31")
    follow(page, "Table 2")
    press(page, "Compare")
    # (5323.47 - 5357.39) / 5323.47
    expect(page.locator(".answer")).to_contain_text("−0.637 %")
    expect(page.get_by_text("135 in:")).to_be_visible()

    follow(page, "Tanks")
    follow(page, "Import capacity tables")
    fill(page, pasted="Tank 7\nGauge\tVolume\n0\t0\n10\t50\n")
    press(page, "Preview")
    for name, choice in (("gauge", "innage"), ("height_unit", "cm"), ("value_unit", "l")):
        page.locator(f"[name='answer:parts.0.{name}'][value={choice}]").check()
    press(page, "Use these answers")
    press(page, "Import")
    expect(page.locator("[data-message]")).to_contain_text("Tables imported: 1")


def test_a_tables_sign_is_asked_and_shown_in_a_worked_look_up(browse):
    """The file has 300 m³ at 100 cm, and 290 under the heading 1."""
    page = browse("admin")
    page.goto(f"{add_vessel(page, 'Trimmed')}tanks/")
    follow(page, "Import capacity tables")
    rows = "".join(f"{n * 50},{n * 100 + 110},{n * 100 + 100},{n * 100 + 90}\n" for n in range(5))
    fill(page, pasted=f"No.1 COT (P)\nSounding cm,Volume m3 by trim in m,,\n,-1,0,1\n{rows}")
    press(page, "Preview")
    expect(page.get_by_role("button", name="Import", exact=True)).to_have_count(0)
    for side, change in (("head", "more"), ("stern", "less")):
        page.locator(f"[name='answer:parts.0.positive'][value={side}]").check()
        press(page, "Use these answers")
        expect(page.get_by_text(f"At 1 m by the stern it holds 10 m³ {change}")).to_be_visible()
    press(page, "Import")
    expect(page.locator("[data-message]")).to_contain_text("Tables imported: 1")
