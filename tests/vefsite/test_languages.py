from tests.support.cast import log_case
from tests.support.pdfs import text_of

SPANISH = {"Accept-Language": "es-MX,es;q=0.9"}


def test_pages_and_forms_follow_the_language_and_the_api_does_not(cast, client_of, api_of):
    log_case(cast)
    client, page = client_of(cast.admin), cast.ship.get_absolute_url()
    # 1.0011 is the result of 17.9 Annex C.
    assert "1.0011" in client.get(page).content.decode()
    assert "1,0011" in client.get(page, headers=SPANISH).content.decode()
    form = text_of(client.get(f"{page}form.pdf", headers=SPANISH).content)
    assert "1,0011" in form and "buque" in form.lower() and "vessel" not in form.lower()

    api, route = api_of(cast.admin), f"/api/v1{page}vef/?method=iso-1"
    assert api.get(route, headers=SPANISH).json() == api.get(route).json()
