from playwright.sync_api import expect

from tests.browser.steps import follow


def test_the_fleet_office_goes_from_a_need_to_the_vessels_trend(browse):
    page = browse("admin")
    with page.expect_navigation():
        page.get_by_role("link", name="Recalibration due").click()
    expect(page.get_by_role("link", name="Aurora (made up)")).to_have_count(0)
    follow(page, "Полярис (made up)")
    follow(page, "VEF over time")
    expect(page.get_by_role("img", name="VEFL over time")).to_be_visible()
