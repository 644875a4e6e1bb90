"""An inspector disagrees with a form. The log is 17.9 Annex C, which gives 1.0011.

Without voyage 31, voyage 35 comes into range: 7,756,119 / 7,743,784 = 1.0016.
Without voyage 25 too: 7,067,398 / 7,054,470 = 1.0018.
"""

from playwright.sync_api import expect

from tests.browser.steps import add_vessel, fill, follow, press
from tests.support.cases import CASES


def test_an_inspector_proposes_another_calculation_and_signs_with_reservation(browse, demo):
    officer, inspector = browse("officer"), browse("inspector")
    vessel = add_vessel(browse("admin"), "Disputed")
    officer.goto(f"{vessel}load/import/")
    officer.locator("[type=file]").set_input_files(CASES / "vef/api-annex-c.csv")
    press(officer, "Preview")
    press(officer, "Import")
    officer.goto(f"{vessel}access/")
    officer.get_by_label("Who").select_option(index=1)
    press(officer, "Invite")
    officer.goto(f"{vessel}issue/")
    press(officer, "Issue")

    def sign(page, user):
        expect(page.locator("iframe.pdf")).to_be_visible(timeout=90_000)
        fill(page, password=demo.passwords[user])
        press(page, "Sign")

    def untick(voyage, reason, figure):
        inspector.goto(officer.url)
        follow(inspector, "Make my own calculation")
        inspector.get_by_role("checkbox", name=voyage, exact=True).uncheck()
        inspector.keyboard.type(reason)
        expect(inspector.locator("[data-own]")).to_have_text(figure)

    sign(officer, "officer")
    untick("31", "Gauged in a swell", "1.0016")
    press(inspector, "Send as a proposal")
    officer.reload()
    expect(officer.get_by_text("Gauged in a swell")).to_be_visible()
    press(officer, "Accept and issue a new form")
    sign(officer, "officer")

    untick("25", "Line not displaced", "1.0018")
    press(inspector, "Sign with reservation instead")
    sign(inspector, "inspector")
    follow(inspector, "Its public verification page")
    expect(inspector.locator("#verdict.caution")).to_contain_text("makes it 1.0018")
