import csv
import io
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from calibration.services.tables import add_table
from fleet.overview import Overview
from fleet.trends import trend
from reports.kinds import Certificate
from reports.services.issuing import issue
from tests.support.cast import log_case, log_entry
from tests.support.documents import signed_by
from tests.support.tanks import BOX
from vessels.models import Vessel
from vessels.services import add_tanks, add_vessel
from voyages.recent import RecentLog


@pytest.fixture
def fleet(cast):
    log_case(cast)
    for name in ("Waiting", "=Empty"):
        vessel = Vessel.objects.create(company=cast.ship.company, name=name, former_names=["Old"])
        if name == "Waiting":
            log_case(
                cast, vessel=vessel, shore_tcv=Decimal(100), vessel_tcv=Decimal(101), obq_rob=0
            )
            log_entry(cast, vessel, shore_tcv=None)
    return cast


def names(user, **chosen):
    return [row["name"] for row in Overview(user).rows(**chosen)]


def test_each_need_counts_and_lists_its_vessels(fleet):
    assert Overview(fleet.admin).counts == {
        "all": 3,
        "no-vef": 1,
        "recalibrate": 1,
        "outturns": 1,
        "documents": 0,
        "certificates": 0,
    }
    assert names(fleet.admin, need="no-vef") == ["=Empty"]
    # 101/100 is beyond the 1.0050 at which 17.9 asks for recalibration.
    assert names(fleet.admin, need="recalibrate") == ["Waiting"]
    assert names(fleet.admin, need="outturns") == ["Waiting"]


def test_search_and_sort(fleet):
    assert names(fleet.admin, sort="-vefl") == ["Waiting", "Consensus", "=Empty"]
    assert names(fleet.admin, sort="vefl") == ["Consensus", "Waiting", "=Empty"]
    assert (
        names(fleet.admin, search="9000003") == names(fleet.admin, search="sens") == ["Consensus"]
    )
    assert set(names(fleet.admin, search="old")) == {"Waiting", "=Empty"}
    assert names(fleet.admin, search="Rival") == []
    assert names(fleet.officer) == ["Consensus"]


def test_the_export_follows_the_filter_and_keeps_text_as_text(fleet, client_of):
    def exported(query):
        text = client_of(fleet.admin).get(f"/fleet.csv?{query}").content.decode("utf-8-sig")
        return [(row["vessel"], row["vefl"]) for row in csv.DictReader(io.StringIO(text))]

    assert exported("search=Consensus") == [("Consensus", "1.0011")]  # 17.9 Annex C
    assert exported("need=no-vef") == [("'=Empty", "")]
    assert len(exported("need=nonsense&sort=%00&search=%00")) == 3


@pytest.mark.parametrize("page", ["/", "/vessels/{}/?method=api"])
def test_queries_do_not_grow_with_the_fleet_or_the_log(fleet, client_of, page):
    client = client_of(fleet.admin)

    def queries():
        client.get(page.format(fleet.ship.pk))
        with CaptureQueriesContext(connection) as made:
            assert client.get(page.format(fleet.ship.pk)).status_code == 200
        return len(made)

    def grow():
        for n in range(30):
            Vessel.objects.create(company=fleet.ship.company, name=f"Ship {n}")
            log_entry(fleet, voyage=f"X{fleet.ship.revision}")

    grow()
    before = queries()
    grow()
    assert queries() <= before


def test_the_vessels_page_is_never_stale_nor_another_readers(cast, client_of):
    url = cast.ship.get_absolute_url()
    log_case(cast)
    assert b"Issue for signing" in client_of(cast.admin).get(url).content
    assert b"Issue for signing" not in client_of(cast.viewer).get(url).content
    log_entry(cast, port="Newest port")
    assert b"Newest port" in client_of(cast.viewer).get(url).content


def test_the_trend_begins_with_the_fifth_voyage(cast):
    for day, vessel_tcv in enumerate((1000, 1000, 1001, 1001, 1002, 1002), start=1):
        facts = {"vessel_tcv": vessel_tcv, "obq_rob": 0, "shore_tcv": 1000}
        log_entry(cast, voyage=str(day), date=f"2020-01-0{day}", **facts)
    points = trend(RecentLog.of(cast.ship), "load").series[0].points
    # By hand: 5004/5000, then 6006/6000.
    assert [(point.x.day, str(point.y)) for point in points] == [(5, "1.0008"), (6, "1.0010")]


def test_a_sites_waiting_certificate_is_counted(cast, client_of):
    site = add_vessel(cast.admin, name="Tank farm", kind="site")
    table = add_table(cast.admin, add_tanks(cast.admin, site, [{"name": "31"}])[0], BOX)
    signed_by(issue(cast.admin, site, lambda: Certificate.of(table)))
    page = client_of(cast.calibrator).get("/?need=documents")
    assert {need: count for need, _label, count in page.context["needs"]}["documents"] == 1
    assert [line.name for line in page.context["sites"]] == ["Tank farm"]
    assert Overview(cast.admin).sites(search="harbour") == []


def test_an_imo_number_is_found_with_its_prefix(cast):
    assert names(cast.admin, search="IMO 9000003") == ["Consensus"]
