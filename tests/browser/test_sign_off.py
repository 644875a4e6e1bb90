"""From issue to public verification. Signatures are checked by poppler's pdfsig."""

from playwright.sync_api import expect

from tests.browser.steps import download, fill, follow, press
from tests.support.pdfs import pdfsig, text_of

PASSWORD = "a made-up passphrase"


def test_a_form_goes_through_both_signers_and_anyone_can_check_it(browse, demo, tmp_path):
    officer = browse("officer")
    follow(officer, "ISO 13740 Annex A")
    follow(officer, "Issue for signing")
    press(officer, "Issue")
    expect(officer.locator("iframe.pdf")).to_be_visible(timeout=90_000)
    fill(officer, password=demo.passwords["officer"])
    press(officer, "Sign")
    follow(officer, "Invite an inspector")
    fill(officer, invitee="Newcomer")
    press(officer, "Invite")

    inspector = browse()
    inspector.goto(officer.get_by_label("Link").input_value())
    names = {"company_name": "Test Surveys", "name": "Test Surveyor", "username": "surveyor"}
    fill(inspector, **names, password1=PASSWORD, password2=PASSWORD)
    press(inspector, "Accept")
    inspector.get_by_role("link", name="Inbox").click()
    inspector.get_by_role("link", name="VEF-").first.click()
    fill(inspector, remark="Checked against the B/Ls", password=PASSWORD)
    press(inspector, "Sign")
    pdf = download(inspector, "Download the PDF")
    assert pdfsig(pdf, tmp_path).count("Signature is Valid") == 2
    assert "1.0008" in text_of(pdf) and "Checked against the B/Ls" in text_of(pdf)

    anyone = browse()
    anyone.goto(inspector.get_by_role("link", name="verification page").get_attribute("href"))
    anyone.get_by_label("The PDF you were given").set_input_files(tmp_path / "signed.pdf")
    press(anyone, "Check")
    expect(anyone.locator("#findings .tag.good")).to_have_count(4)
    assert demo.run("verify", tmp_path / "signed.pdf").stdout.count("yes") == 4


def test_the_demo_has_a_form_waiting_for_the_inspector(browse):
    page = browse("inspector")
    page.get_by_role("link", name="Inbox").click()
    expect(page.get_by_role("row").filter(has_text="Aurora").first).to_contain_text("Waiting")
