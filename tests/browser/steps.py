"""Things that people do in several tests."""


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).first.click()


def fill(page, **values):
    for name, value in values.items():
        field = page.locator(f"[name='{name}']")
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).first.click()
    return started.value.path().read_bytes()


def add_vessel(admin, name, **details):
    """Adds a vessel with the demo's officer on board, and returns its address."""
    admin.goto("/")
    follow(admin, "Add a vessel")
    fill(admin, name=name, **details)
    admin.get_by_label("Demo Chief Officer").check()
    press(admin, "Save")
    return admin.url
