"""Each kind of page that a user can reach by links, checked by axe-core at two widths."""

import re
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe

pytestmark = pytest.mark.slow

DESKTOP, TABLET = {"width": 1280, "height": 900}, {"width": 768, "height": 1024}
NOT_A_PAGE = re.compile(r"\.\w+$|^/api/|/attachments/|/print/|/pdf/")
WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
# A number that the language's grouping has got into, as in "/vessels/1.000/" or cx="12,5".
BROKEN_NUMBER = re.compile(r'\b(?:c?[xy]|width|height|min|max|step|data-[\w-]+)="-?\d+,\d+"')


def each_kind_of_page(page):
    waiting, seen = ["/"], {"/"}
    while waiting:
        response = page.request.get(path := waiting.pop(0))
        assert response.ok, path
        if "text/html" not in response.headers["content-type"]:
            continue
        page.goto(path)
        yield path
        for link in page.eval_on_selector_all("a[href^='/']", "all => all.map(a => a.href)"):
            path = urlsplit(link).path
            kind = re.sub(r"\d+|discharge|load", "_", path)
            if kind not in seen and not NOT_A_PAGE.search(path):
                seen.add(kind)
                waiting.append(path)


@pytest.mark.parametrize(
    ("user", "viewport", "locale", "fewest"),
    [
        ("admin", TABLET, "es", 35),
        ("officer", DESKTOP, "en", 25),
        ("calibrator", DESKTOP, "es", 20),
        ("inspector", TABLET, "en", 15),
        ("terminal", DESKTOP, "en", 6),
    ],
)
def test_pages_are_accessible_and_fit_the_screen(browse, user, viewport, locale, fewest):
    page, faults, visited = browse(user, viewport=viewport, locale=locale), [], 0
    for path in each_kind_of_page(page):
        visited += 1
        for fault in Axe().run(page, options=WCAG).response["violations"]:
            faults.append((path, fault["id"], fault["nodes"][0]["html"][:120]))
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append((path, "wider than the screen"))
        if page.locator("form[method=post]:has(.figure):not(:has([name=typed_in]))").count():
            faults.append((path, "figures are sent without their language"))
        faults += [(path, found) for found in BROKEN_NUMBER.findall(page.content())]
    assert not faults, "\n".join(map(str, faults))
    assert visited >= fewest

    page.evaluate("document.querySelector('img').removeAttribute('alt')")
    assert Axe().run(page, options=WCAG).violations_count, "The check must be able to fail"
