"""From deck readings to a new VEF. The expected totals are worked out here, from the demo ship's
box-shaped tanks and the formula of table 54A, with none of the product's code."""

import math

from playwright.sync_api import expect

from tests.browser.steps import fill, follow, press

AREAS = [330, 330, 343, 343, 356, 356]
ULLAGES = [1500, 1520, 1480, 1510, 2000, 2010]
HEADER = {"direction": "load", "voyage": "017", "port": "Ceyhan", "group": "A", "edition": "1980"}
PASTE = """([cell, text]) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const options = { clipboardData, bubbles: true, cancelable: true };
  cell.dispatchEvent(new ClipboardEvent("paste", options));
}"""


def expected_tcv():
    y = round(613.9723 / 850**2, 7) * (28 - 15)
    vcf = round(math.exp(-y - 0.8 * y * y), 4)
    # One metre of trim adds 63 mm of ullage. The first tank has 263 mm of free water, less the
    # same.
    total = [
        area * (18_000 - ullage - 63) / 1000 for area, ullage in zip(AREAS, ULLAGES, strict=True)
    ]
    water = [330 * 0.2, 0, 0, 0, 0, 0]
    return sum(round((tov - free) * vcf + free, 3) for tov, free in zip(total, water, strict=True))


def expected_obq():
    slope = 3 / 175
    depth = 0.05 + (3 - 18 * slope) * slope
    return round(330 / 28 * depth**2 / (2 * slope), 3)


def test_from_deck_readings_to_a_log_entry_and_a_new_vef(browse):
    page = browse("officer")
    follow(page, "Aurora (made up)")
    expect(page.locator("#vefl")).to_contain_text("15 of 16")
    follow(page, "Surveys")
    follow(page, "Gauge OBQ or ROB")
    fill(page, **HEADER, draft_forward="5", draft_aft="8")
    page.get_by_label("1P Level").focus()
    for innage in ("50", "0", "0", "0", "0", "0"):
        page.keyboard.type(innage)
        page.keyboard.press("Enter")
    expect(page.locator("#status")).to_contain_text("the wedge formula applies")
    press(page, "Save the survey")
    expect(page.locator(".answer")).to_contain_text(f"{expected_obq():.3f} m³")

    follow(page, "Surveys")
    follow(page, "Gauge the cargo")
    fill(page, draft_forward="10.5", draft_aft="11.5")
    block = "\n".join(
        f"{ullage}\t{'' if n else 263}\t28\t850\tAzeri" for n, ullage in enumerate(ULLAGES)
    )
    page.evaluate(
        PASTE, [page.get_by_label("1P Level").element_handle(), block.replace("2010", "20100")]
    )
    expect(page.get_by_role("alert")).to_contain_text(
        "3S: The gauge is more than the reference height"
    )
    page.context.set_offline(True)
    page.get_by_label("3S Level").fill("2010")
    expect(page.get_by_text("No connection")).to_be_visible()
    page.context.set_offline(False)
    page.reload()
    expect(page.locator("#total b")).to_have_text(f"{expected_tcv():,.3f}")
    press(page, "Save the survey")

    follow(page, "Fill in the log entry")
    net = expected_tcv() - expected_obq()
    fill(page, shore_tcv=f"{net / 1.001:.3f}")
    press(page, "Save")
    expect(page.locator("#result")).to_contain_text("Within the tolerance")
    follow(page, "Load log")
    expect(page.get_by_role("row").filter(has_text="017")).to_contain_text(
        f"{net:,.3f}".rstrip("0")
    )
    follow(page, "VEF")
    expect(page.locator("#vefl")).to_contain_text("16 of 17")
