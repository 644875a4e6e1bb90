"""Against the GTC library on the sheet's own equations, and a seeded Monte Carlo run."""

import math
import random
import statistics
from dataclasses import replace
from decimal import Decimal

import GTC
import pytest

from metrology.tanks.liquid.points import curve_through
from metrology.tanks.liquid.record import Instrument, Run
from metrology.tanks.liquid.sheet import calculation_sheet, measured_points
from metrology.tanks.liquid.uncertainty import Uncertainty, what_it_lacks
from tests.metrology.tanks.test_liquid import dose, run_of
from tests.metrology.tanks.test_liquid_ends import drawn

METER = Instrument("meter", uncertainty=Decimal("0.1"), division_l=Decimal(1))
TAPE = Instrument("tape", uncertainty=Decimal("0.4"))
THERMOMETER = Instrument("thermometer", uncertainty=Decimal("0.4"))
KIT = (METER, TAPE, THERMOMETER, THERMOMETER)
ROOT_3, ROOT_12 = math.sqrt(3), math.sqrt(12)


def density(t):
    x = t - 3.9818
    terms = (7.0134e-8, 7.926504e-6, -7.575677e-8, 7.314894e-10, -3.596458e-12)
    return 999.97358 * (1 - sum(term * x**power for power, term in enumerate(terms, start=1)))


def by_gtc(run):
    """The volume at each dose's level, with every input that does not pass through the level."""
    factor = GTC.ureal(1, 0.0005, label="standard")
    biases = [GTC.ureal(0, 0.2, label="thermometer") for _place in range(2)]
    alpha = GTC.ureal(11e-6, 1.1e-6 / ROOT_3, label="expansion")
    wall = GTC.ureal(0, 2 / ROOT_3, label="wall")
    before, total, volumes = GTC.ureal(0, 1 / ROOT_12, label="reading"), 0, []
    for line in calculation_sheet(run):
        reading = GTC.ureal(float(line.dose.amount), 1 / ROOT_12, label="reading")
        tp, tq = float(line.standard_temp) + biases[0], float(line.tank_temp) + biases[1]
        total += (reading - before) * factor * density(tp) / density(tq)
        volumes.append(
            total * (1 + 2 * alpha * (float(run.reference_temp_c) - line.wall_temp - wall))
        )
        before = reading
    return volumes


def sources_of(value):
    squares = {}
    for part in GTC.reporting.budget(value, trim=0):
        squares[part.label] = squares.get(part.label, 0) + part.u**2
    return {source: math.sqrt(square) for source, square in squares.items()}


@pytest.mark.parametrize(("low", "high"), [(None, 41), (None, 20), (10, 30)])
def test_each_source_against_gtc(low, high):
    run = run_of("meter-doses", instruments=KIT, reference_temp_c=Decimal(15))
    levels, volumes = [float(one.height_mm) for one in calculation_sheet(run)], by_gtc(run)
    found = Uncertainty(run)
    ours = found.at(levels[high]) if low is None else found.between(levels[low], levels[high])
    theirs = sources_of(volumes[high] - (0 if low is None else volumes[low]))
    parts = dict(ours.parts)
    for source in ("standard", "thermometer", "wall", "reading"):
        assert parts[source] == pytest.approx(theirs[source], rel=0.01), source
    # Ours also has the tape's coefficient.
    assert theirs["expansion"] * 0.99 < parts["expansion"] < theirs["expansion"] * 1.3


def test_the_measure_of_ea_4_02_example_s12():
    """Its own u is 0.109 L. By hand, for the inputs that a calibration has: 0.100 L from the
    certificate, 0.012 L from reading the mark, and 200 L x 1.155 K x (1.0e-4 and 1.6e-4) /K."""
    measure = Instrument("measure", uncertainty=Decimal("0.1"), nominal_l=200, division_l=0.04)
    rough = replace(THERMOMETER, uncertainty=Decimal(4 / ROOT_3))
    doses = tuple(dose(200, 100 * n, 15, 16, None) for n in (1, 2, 3))
    run = Run(
        doses, (measure, TAPE, rough, rough), standard="measure", reference_temp_c=Decimal(16)
    )
    budget = Uncertainty(run).at(100)
    parts = dict(budget.parts)
    assert budget.volume == pytest.approx(199.933 / (1 - 0.46e-6 * 500), abs=0.002)
    own = math.hypot(parts["standard"], parts["reading"], parts["thermometer"])
    assert own == pytest.approx(0.109, abs=0.002)


def perturbed(run, chance):
    def rectangular(half):
        return Decimal(chance.uniform(-half, half))

    tape, at_standard, at_tank = (Decimal(chance.gauss(0, 0.2)) for _instrument in range(3))
    doses = tuple(
        replace(
            one,
            amount=one.amount + rectangular(0.5),
            # The true level is not a whole number of millimetres.
            height_mm=one.height_mm and one.height_mm + tape + rectangular(1),
            standard_temp_c=one.standard_temp_c and one.standard_temp_c + at_standard,
            tank_temp_c=one.tank_temp_c and one.tank_temp_c + at_tank,
        )
        for one in run.doses
    )
    factor = Decimal(chance.gauss(1, 0.0005))
    run = replace(run, doses=doses, meter_factor=factor, meter_start_l=rectangular(0.5))
    curve = curve_through(run, measured_points(run, calculation_sheet(run)))
    wall = 1 - 22e-6 * chance.uniform(-2, 2)
    return lambda level: curve(level) * wall


@pytest.mark.parametrize(
    "run",
    [run_of("meter-doses", instruments=KIT), drawn(instruments=KIT)],
    ids=["filling", "emptying"],
)
def test_the_whole_against_monte_carlo(run):
    chance = random.Random(1)
    curves, found = [perturbed(run, chance) for _trial in range(600)], Uncertainty(run)

    def without_curve(budget):
        return math.hypot(
            *(u for name, u in budget.parts if name not in ("interpolation", "rounding"))
        )

    for level in (300, 1000, 1290, 2200):
        spread = statistics.stdev(curve(level) for curve in curves)
        assert without_curve(found.at(level)) == pytest.approx(spread, rel=0.08)
    spread = statistics.stdev(curve(1900) - curve(700) for curve in curves)
    assert without_curve(found.between(700, 1900)) == pytest.approx(spread, rel=0.08)


def test_the_meters_factor_is_common_to_all_doses():
    run = run_of("cylinder-2500x8000-doses", instruments=KIT)
    assert dict(Uncertainty(run).at(2500).parts)["standard"] == pytest.approx(19.635, abs=0.01)


def test_nothing_is_worked_out_from_a_record_that_lacks_an_input():
    run = run_of("meter-doses", instruments=KIT)
    assert not what_it_lacks(run)
    for lacking in (
        replace(run, instruments=KIT[1:]),
        replace(run, instruments=(*KIT, Instrument("tape"))),
        replace(run, start_volume_l=Decimal(100)),
        drawn(500, instruments=KIT, start_volume_l=Decimal(39_270)),
    ):
        with pytest.raises(ValueError, match="To work out the uncertainty, record"):
            Uncertainty(lacking)


def test_an_error_that_no_factor_corrects_is_in_the_budget():
    meter = replace(METER, error_pct=Decimal("0.19"), factor=Decimal(1))
    run = run_of("cylinder-2500x8000-doses", instruments=(meter, *KIT[1:]))
    assert dict(Uncertainty(run).at(2500).parts)["error"] == pytest.approx(74.6 / ROOT_3, abs=0.1)
    assert "error" not in dict(
        Uncertainty(replace(run, meter_factor=Decimal("1.0019"))).at(2500).parts
    )


def test_warming_of_the_earlier_doses_is_in_the_budget():
    run = Run((dose(1000, 100), dose(2000, 200, 21, 21)), KIT)
    # The first 1,000 L, taken from 20 to 21 °C.
    gain = 1000 * (998.2057 / 997.9939 - 1)
    assert dict(Uncertainty(run).at(200).parts)["drift"] == pytest.approx(gain / ROOT_3, abs=0.001)


@pytest.mark.parametrize(
    ("last", "mark_mm"), [("30.25", 6.35), ("30.125", 3.175), ("30.0625", 1.5875)]
)
def test_a_tape_in_inches_is_read_to_its_own_marks(last, mark_mm):
    """By hand: 10 L to the millimetre, times 1 mm rectangular and half a mark rectangular."""
    levels = [Decimal(inches) * Decimal("25.4") for inches in ("10", "20", last)]
    doses = tuple(dose(10 * level, level) for level in levels)
    found = Uncertainty(Run(doses, shape="upright", in_barrels=True, instruments=KIT))
    expected = 10 * math.hypot(1 / ROOT_3, mark_mm / ROOT_12)
    assert dict(found.at(508).parts)["level"] == pytest.approx(expected, rel=0.01)


def test_what_is_inferred_at_an_upright_tanks_bottom_lies_within_the_uncertainty():
    """78.54 L to the millimetre: above 150 L that go unnoticed, and above a cone of 50 mm."""
    levels = range(100, 900, 100)
    hiding = Run(tuple(dose(round(150 + 78.54 * h), h) for h in levels), KIT, shape="upright")
    stated = replace(hiding, known_at_zero=True)
    assert Uncertainty(hiding).at(0).expanded > 150 > Uncertainty(stated).at(0).expanded
    cone = replace(stated, doses=tuple(dose(round(78.54 * (h - 100 / 3)), h) for h in levels))
    found = Uncertainty(cone).at(50)
    assert abs(found.volume - 78.54 * 50 / 3) < found.expanded
