"""Expected values are printed in API MPMS 17.9 and ISO 13740, or in cases/vef/expected.csv."""

import datetime
from decimal import Decimal

import pytest

from metrology.vef import Event, Log, Query, calculate
from metrology.vef.payload import as_json
from tests.support.cases import entries_of, rows_of

AS_OF = datetime.date(2026, 1, 1)


def worked(case, method, events=()):
    return as_json(calculate(Log(entries_of(case), events), Query(AS_OF, method=method)))


def by_status(result, status):
    return [voyage["voyage"] for voyage in result["voyages"] if voyage["status"] == status]


@pytest.mark.parametrize(
    "row", rows_of("vef/expected.csv"), ids=lambda r: f"{r['case']}/{r['method']}"
)
def test_every_case_by_every_method(row):
    result = worked(row["case"], row["method"])
    assert result["vef"] == (row["vef"] or None)
    if row["vef"]:
        assert result["qualifying"] == int(row["qualifying"])
    else:
        assert f"at least {result['needed']} more" in result["reason"]
    assert all(bool(v["reason"]) == (v["status"] != "qualifying") for v in result["voyages"])


def test_annex_c_intermediate_figures():
    result = worked("api-annex-c", "api")
    assert [voyage["ratio"] for voyage in result["voyages"]] == [
        *("1.00414", "1.00198", "1.04702", "1.00172", "0.99945", "1.00161", "0.99644"),
        *("1.00010", "1.00266", "1.00122", "0.99914", "1.00207", "1.00088"),
    ]
    assert (result["low"], result["average_ratio"], result["high"]) == (
        "0.99805",
        "1.00105",
        "1.00405",
    )
    assert result["totals"] == {"vessel_net": "9237929", "shore_tcv": "9228238"}
    assert result["qualifying_totals"] == {"vessel_net": "7784507", "shore_tcv": "7776157"}
    assert result["vef_5_places"] == "1.00107"
    assert result["voyages"][2]["vessel_net"] == "325093"
    assert result["voyages"][12]["shore_tcv"] == "871387"
    assert (by_status(result, "gross-error"), by_status(result, "outlier")) == (
        ["33"],
        ["35", "29"],
    )


def test_annex_c_with_its_dry_dock_recorded_loses_voyage_23():
    dock = Event(datetime.date(2010, 1, 1), datetime.date(2010, 1, 28))
    result = worked("api-annex-c", "api", (dock,))
    assert (result["vef"], result["qualifying"], by_status(result, "excluded")) == (
        "1.0011",
        9,
        ["23"],
    )


def test_iso_annex_a_is_the_ratio_of_sums_and_not_the_printed_mean():
    result = worked("iso-annex-a", "iso-1")
    assert result["totals"] == {"vessel_net": "250744", "shore_tcv": "250366"}
    assert (result["low"], result["average_ratio"], result["high"]) == (
        "0.99851",
        "1.00151",
        "1.00451",
    )
    assert by_status(result, "outlier") == ["8", "2"]
    assert result["qualifying_totals"] == {"vessel_net": "206294", "shore_tcv": "206123"}
    assert result["vef"] == "1.0008"
    ratios = [Decimal(v["ratio"]) for v in result["voyages"] if v["status"] == "qualifying"]
    assert round(sum(ratios) / 8, 4) == Decimal("1.0009")


@pytest.mark.parametrize(
    ("case", "method", "low", "high", "goes", "vef"),
    [
        ("api-annex-d", "api-alternate", "0.130", "0.489", "2", "1.0008"),
        ("iso-annex-a", "iso-2", "0.194", "0.651", "8", "1.0005"),
    ],
)
def test_dixon_rounds_as_printed(case, method, low, high, goes, vef):
    result = worked(case, method)
    first, second = result["dixon_rounds"]
    assert (first["count"], first["critical"]) == (10, "0.477")
    assert (first["low"]["statistic"], first["high"]["statistic"]) == (low, high)
    assert (first["high"]["voyage"], first["high"]["rejected"]) == (goes, True)
    assert not any(
        (first["low"]["rejected"], second["low"]["rejected"], second["high"]["rejected"])
    )
    assert result["vef"] == vef


def test_the_result_is_rounded_twice():
    result = worked("double-rounding", "api")
    assert (result["vef_5_places"], result["vef"]) == ("1.00095", "1.0010")
