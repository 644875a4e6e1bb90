from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press


def test_a_terminal_sends_its_outturn_and_the_officer_accepts_it_in_one_click(browse):
    terminal = browse("terminal")
    follow(terminal, "Αίολος (made up)")
    expect(terminal.get_by_role("link", name="Discharge log")).to_have_count(0)
    follow(terminal, "Transfers")
    fill(terminal, direction="discharge", vessel_tcv="906,998", obq_rob="97", shore_tcv="906,100")
    press(terminal, "Calculate")
    expect(terminal.locator("#result")).to_contain_text("Within the tolerance")
    follow(terminal, "Terminals' figures")
    fill(terminal, voyage="009", unit="bbl", shore_tcv="906,100")
    press(terminal, "Send")

    officer = browse("officer")
    officer.get_by_role("link", name="Inbox").click()
    follow(officer, "Αίολος (made up), voyage 009")
    press(officer, "Accept")
    follow(officer, "Discharge log")
    expect(officer.get_by_role("row").filter(has_text="906,100")).to_contain_text("Qualifies")


def test_a_token_made_on_the_page_works_until_revoked_and_the_reference_loads(browse, demo):
    page = browse("terminal")
    page.goto("/account/tokens/")
    fill(page, name="Stock system")
    press(page, "Make the token")
    headers = {"Authorization": f"Bearer {page.get_by_label('Token', exact=True).input_value()}"}
    assert page.request.get("/api/v1/vessels/", headers=headers).status == 200
    press(page, "Revoke")
    assert page.request.get("/api/v1/vessels/", headers=headers).status == 401
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    follow(page, "API reference")
    expect(page.get_by_text("/transfers/check/").first).to_be_visible()
    assert all(url.startswith((demo.url, "data:")) for url in requested)
