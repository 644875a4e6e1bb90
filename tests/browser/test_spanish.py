from playwright.sync_api import expect

from tests.browser.steps import add_vessel, fill, follow, press


def test_an_officer_works_in_spanish_with_decimal_commas(browse):
    address = add_vessel(browse("admin"), "Habana (made up)")
    page = browse("officer")
    press(page, "Español")
    expect(page.get_by_role("heading", name="Flota")).to_be_visible()

    page.goto(f"{address}load/add/")
    fill(page, voyage="1", vessel_tcv="80.090,5", obq_rob="10,5", shore_tcv="80.000")
    # By hand: (80 090.5 - 10.5) / 80 000.
    expect(page.locator("form").get_by_text("1,00100")).to_be_visible()
    press(page, "Guardar y cerrar")
    page.goto(f"{address}load/")
    expect(page.get_by_role("row").last).to_contain_text("80.090,5")
    press(page, "English")
    expect(page.get_by_role("row").last).to_contain_text("80,090.5")


def test_a_shared_link_keeps_the_meaning_of_its_figures(browse):
    english, spanish = browse("officer", java_script_enabled=False), browse("admin", locale="es")
    follow(english, "Aurora (made up)")
    follow(english, "Transfers")
    fill(english, vessel_tcv="30,000", shore_tcv="29800")
    press(english, "Calculate")
    spanish.goto(english.url)
    expect(spanish.get_by_text("+200 m³")).to_be_visible()
    press(spanish, "Español")
    expect(spanish.get_by_role("button", name="Calcular")).to_be_visible()
    expect(spanish.locator("[name=vessel_tcv]")).to_be_empty()


def test_a_refused_draft_keeps_its_meaning_in_the_other_language(browse):
    address = add_vessel(browse("admin"), "Matanzas (made up)")
    page = browse("officer")
    page.goto(f"{address}load/add/")
    fill(page, voyage="1", date="soon", vessel_tcv="735,156.5")
    press(page, "Save and close")
    # Another success must not pass for that of the refused entry.
    page.goto(f"{address}discharge/add/")
    page.goto(f"{address}tanks/add/")
    fill(page, name="1P")
    press(page, "Save")
    press(page, "Español")

    page.goto(f"{address}load/add/")
    expect(page.locator("[name=vessel_tcv]")).to_have_value("735.156,5")
    fill(page, date="2024-01-01", shore_tcv="734.900")
    press(page, "Guardar y cerrar")
    expect(page.get_by_role("row").last).to_contain_text("1,00035")  # 735 156.5 / 734 900
